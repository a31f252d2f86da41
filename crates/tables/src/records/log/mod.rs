//! A log of dated work, in the history's format or as a maintenance system exports it.

mod columns;
pub(crate) mod contents;
mod costs;
mod events;
pub(crate) mod options;
pub(crate) mod read;
mod words;
