//! Adaptive plans: followed in simulation, compared, swept and made anew.

mod beliefs;
mod cases;
mod coarse_steps;
mod comparing;
#[path = "../../../solver/tests/solver/strategies/equipment.rs"]
mod equipment;
mod following;
mod redundancy;
mod revising;
mod support;
mod units;
