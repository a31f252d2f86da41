//! The best stand-alone policy of every part.

mod data;
mod entry;
pub(crate) mod output;
mod text;
