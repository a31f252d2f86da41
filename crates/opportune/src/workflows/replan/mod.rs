//! New plans after results, beside the previous ones.

pub(crate) mod outcome;
pub(crate) mod request;
pub(crate) mod run;
mod together;
mod unit;
