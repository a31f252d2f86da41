//! What a plan cost in simulation.

pub(crate) mod long_run;
pub(crate) mod planner;
pub(crate) mod runs;
mod tables;
