//! Plans side by side.

mod data;
mod headline;
pub(crate) mod output;
mod row;
mod tables;
