//! What the results of several workflows have in common.

pub(crate) mod beliefs;
mod conflict;
pub(crate) mod cost;
pub(crate) mod distribution;
pub(crate) mod equipment;
pub(crate) mod inputs;
pub(crate) mod no_plan;
pub(crate) mod periods;
pub(crate) mod rules;
pub(crate) mod sharing;
pub(crate) mod spending;
pub(crate) mod units;
