//! What is said of a fleet's plans as a whole.

use std::ops::Range;
use std::sync::Arc;

use opportune_model::{FleetEvaluation, SharedRules, Step};
use opportune_simulation::{FleetRuns, FleetTally};
use opportune_tables::{Case, Fleet};

use crate::joint::deferrals::Deferral;
use crate::planning::unit_plan::Proof;

/// A plan with no dates for its steps has no more periods than this.
const MOST_PERIODS: usize = 60;

/// The plans of a fleet whose units share limits or campaigns, taken together. Lists that go by
/// limit follow those of [`Fleet::shared_rules`](opportune_tables::Fleet::shared_rules).
///
/// Each unit's cost has its share of the campaigns. Its proof has the fleet's status and gap, and
/// the bound of the unit alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sharing {
    /// How many units were planned, whether or not all are in the result.
    pub units: usize,
    /// The expected cost of them all.
    pub cost: f64,
    /// What is proven of that.
    pub proof: Proof,
    /// Their campaigns, and what they use of each limit.
    pub evaluation: FleetEvaluation,
    /// By limit, an estimate of what one more unit of it would save, if a sound one could be made.
    pub worths: Option<Vec<f64>>,
    /// The chances of running over, and the forecast by year.
    pub runs: Option<FleetRuns>,
    /// How much less the best plans cost that were found with no shared limits, if those were sought.
    pub cost_of_limits: Option<f64>,
    /// The units whose work is later than in those plans, from the one that this costs most.
    pub deferrals: Vec<Deferral>,
}

/// A tally by year for the units of a `fleet`, whose plans have these `campaigns`.
pub(crate) fn tally(fleet: &Fleet, rules: &SharedRules, campaigns: Vec<Step>) -> Arc<FleetTally> {
    let parts = fleet.cases().iter().map(|case| case.unit().parts().len());
    FleetTally::new(rules, campaigns, years(&fleet.cases()[0]), parts.sum())
}

/// The steps of each year of a `case`, or short runs of steps if those have no length.
fn years(case: &Case) -> Vec<Range<usize>> {
    let clock = case.clock();
    let horizon = case.unit().horizon();
    let length = match clock.step_name() {
        "day" => 365,
        "week" => 52,
        "month" => 12,
        "quarter" => 4,
        "year" => 1,
        _ => horizon.div_ceil(MOST_PERIODS),
    };
    let year_of = |step: usize| match clock.date(step as i64) {
        Some(date) => date.split('-').next().and_then(|year| year.parse().ok()),
        None => Some(step / length),
    };
    let steps = Vec::from_iter(0..horizon);
    let years = steps.chunk_by(|&step, &next| year_of(step) == year_of(next));
    years
        .map(|steps| steps[0]..steps[0] + steps.len())
        .collect()
}
