//! Following a plan many times over, or on and on.

pub(crate) mod follow;
pub(crate) mod request;
pub(crate) mod run;
mod together;
