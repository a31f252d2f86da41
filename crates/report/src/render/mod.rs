//! From a document to text, a page and files.

mod html;
pub(crate) mod output;
mod terminal;
