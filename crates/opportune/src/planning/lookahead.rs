//! Whether a planner who will plan again should be steered by the lookahead policy.
//!
//! The best plan is best for one who keeps to it, so it books stops early that a planner who plans
//! again can leave open. With few parts that costs several per cent, which the lookahead policy
//! saves. It has no proof, and so it steers only where simulation shows a clear gain.

use opportune_model::Coupling;
use opportune_simulation::{Estimate, ExecutionPolicy, simulate};
use opportune_solver::{AdaptivePlan, Options, SolveError};

use crate::planning::choice::FEWEST_RUNS;
use crate::planning::effort::Job;

/// Up to this size the policy is known to beat solving for the best plan again and again. For more
/// parts that has not been shown, so a re-plan keeps to the rules that the planner was given.
const MOST_PARTS: usize = 4;

/// Solving again for the best plan also saves a little, so the policy must save more than this.
const LEAST_GAIN: f64 = 0.01;

/// Enough for a standard error of under 1% of the cost.
const MOST_RUNS: usize = 2000;

impl Job<'_> {
    /// The policy takes no heed of hours, budgets, groups, required parts, sets or beliefs.
    pub(crate) fn suits_lookahead(&self) -> bool {
        let mut couplings = self.model.unit().couplings().into_iter();
        couplings.all(|coupling| coupling == Coupling::InspectionStops)
            && !self.model.unit().has_sets_or_beliefs()
    }

    /// Whether the policy steers only on request, however well it does in simulation.
    pub(crate) fn has_many_parts(&self) -> bool {
        self.model.unit().parts().len() > MOST_PARTS
    }

    /// What the horizon costs under the lookahead policy, if that clearly beats keeping to the
    /// `best` plan.
    pub(crate) fn cost_if_lookahead_pays(
        &self,
        best: &AdaptivePlan,
        options: &Options,
    ) -> Result<Option<Estimate>, SolveError> {
        let shares_no_stops = self.model.unit().parts().len() == 1;
        if !self.suits_lookahead() || shares_no_stops || self.has_many_parts() {
            return Ok(None);
        }
        let mut sampling = self.sampling.clone();
        sampling.runs = sampling.runs.min(MOST_RUNS);
        let policy = ExecutionPolicy::AdaptiveReplanning(options);
        let simulation = match simulate(self.model, policy, &sampling) {
            Err(SolveError::Unsuitable(_)) => return Ok(None),
            outcome => outcome?,
        };
        if simulation.totals.len() < FEWEST_RUNS {
            return Ok(None);
        }
        let cost = simulation.total;
        let to_beat = best.cost.total() - LEAST_GAIN * best.cost.total().abs();
        Ok((cost.mean + cost.margin() < to_beat).then_some(cost))
    }
}
