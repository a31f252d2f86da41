//! One sample path of a unit in discrete time: how its parts wear and fail, and what that costs.
//!
//! In each step a controller does the planned work, and then the path advances to the next step.

pub(crate) mod breach;
pub(crate) mod cache;
mod continuous_life;
pub(crate) mod controller;
pub(crate) mod counters;
mod hidden_life;
mod ledger;
mod life;
mod mid_step;
mod random;
mod remaining_life;
pub(crate) mod sample_path;
pub(crate) mod wear_tables;
