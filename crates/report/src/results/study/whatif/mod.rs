//! The result of a `whatif` study.

mod charts;
pub(crate) mod output;
mod summary;
mod text;
mod warnings;
mod wording;
