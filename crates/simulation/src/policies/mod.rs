//! How a simulated planner acts on what happens: one controller for each kind of policy.

mod adaptive;
pub(crate) mod execution;
pub(crate) mod factory;
mod lookahead;
mod opening;
mod planner;
mod reoptimising;
mod replanning;
pub(crate) mod schedule;
mod stop_work;
