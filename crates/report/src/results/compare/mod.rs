//! Plans side by side.

mod data;
mod headline;
pub(crate) mod output;
pub(crate) mod row;
mod tables;
