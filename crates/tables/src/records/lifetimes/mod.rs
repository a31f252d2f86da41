//! A table with one row for each part's life, or for several lives that are alike.

pub(crate) mod columns;
mod outcomes;
pub(super) mod rows;
