//! The laws and the case that were made from a log.

mod case;
mod data;
mod laws;
pub(crate) mod output;
mod reading;
