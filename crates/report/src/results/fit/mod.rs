//! A fitted law, how sure it is, how well it fits, and the files for a case.

pub(crate) mod files;
pub(crate) mod lifetimes;
pub(crate) mod log;
mod report;
pub(crate) mod states;
mod tables;
pub(crate) mod wear;
mod weibull;
