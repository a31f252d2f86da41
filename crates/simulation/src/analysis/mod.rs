//! Experiments on sample paths, and the analysis of their output: estimates, comparisons of plans,
//! sensitivity, and sums over a fleet.

pub(crate) mod as_written;
pub(crate) mod compare;
pub(crate) mod compare_adaptive;
pub(crate) mod compare_in_fleet;
pub(crate) mod estimate;
pub(crate) mod fleet;
pub(crate) mod long_run;
pub(crate) mod overruns;
pub(crate) mod plan_totals;
mod practices;
pub(crate) mod price;
pub(crate) mod regret;
pub(crate) mod replications;
pub(crate) mod sampling;
pub(crate) mod saving;
pub(crate) mod source;
pub(crate) mod sweep;
pub(crate) mod tally;
pub(crate) mod under_calendar;
