//! How a simulated planner acts on what happens: one controller for each kind of policy.

mod adaptive;
mod end_cost;
pub(crate) mod execution;
pub(crate) mod factory;
mod lookahead;
mod planner;
mod replanning;
mod schedule;
