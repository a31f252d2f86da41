//! Wear laws from the caller's records, at the step of their plan.

pub(crate) mod lifetimes;
pub(crate) mod log;
pub(crate) mod outcome;
pub(crate) mod request;
pub(crate) mod states;
pub(crate) mod wear;
