//! What the limits cost at the margin. A proof to a coarse gap can end long before the duals tell.

use std::sync::Arc;
use std::time::Duration;

use super::branch::Branch;
use super::generation::{Effort, LOST_TO_BLOCKS, Relaxation};
use super::pool::Totals;
use super::problem::Subproblems;
use super::state::Search;
use crate::solution::SolveError;

/// Duals are settled once their bound is this near to the master's cost: as a share of what the
/// limits add, or else of all.
const UNEXPLAINED: f64 = 0.1;
const LEAST_UNEXPLAINED: f64 = 2e-4;

/// They say little of a selection that owes more than this share of that to being whole.
const DUE_TO_ROUNDING: f64 = 0.5;

/// That may take so many rounds, and as long as the search itself or else this time.
const MOST_ROUNDS: usize = 60;
const LEAST_TIME: Duration = Duration::from_secs(2);

impl<S: Subproblems> Search<'_, S> {
    /// The duals under the best selection's own switches, from where a `relaxation` ended. `None`
    /// unless they account for most of what the limits add to the `cost_without_limits`.
    pub(super) fn settled_prices(
        &mut self,
        mut relaxation: Relaxation,
        cost_without_limits: f64,
    ) -> Result<Option<Arc<[f64]>>, SolveError> {
        let problem = self.problem;
        let Some(best) = &self.best else {
            return Ok(None);
        };
        let totals = Totals::of_choice(problem, &self.pool.columns, &best.chosen);
        let added = best.cost - cost_without_limits;
        let allowed = (UNEXPLAINED * added).max(LEAST_UNEXPLAINED * self.magnitude);
        let is_settled = |relaxation: &Relaxation| {
            let optimum = relaxation
                .fractional
                .as_ref()
                .filter(|own| own.penalties == 0.0);
            optimum.is_some_and(|own| own.cost - relaxation.bound <= allowed)
        };
        if problem.has_switches() {
            relaxation.fractional = None;
        }
        let goal = self.goal;
        if !is_settled(&relaxation) && !goal.deadline.has_passed() {
            let time = goal.deadline.elapsed().max(LEAST_TIME);
            self.goal.deadline = goal
                .deadline
                .sooner_by(goal.deadline.left().saturating_sub(time));
            self.goal.gap = allowed / self.magnitude;
            let effort = Effort {
                rounds: MOST_ROUNDS,
                closeness: LOST_TO_BLOCKS,
                cutoff: f64::INFINITY,
                is_root: false,
                may_resume: false,
                ascends: false,
                is_rough: false,
            };
            let on = Vec::from_iter((0..problem.steps()).filter(|&step| totals.joining[step] > 0));
            // With a selection in hand, a master would stop as soon as it could not beat that.
            let best = self.best.take();
            relaxation = self.relax(&Branch::with_switches(problem, &on), &relaxation, effort)?;
            self.best = best;
            self.goal = goal;
        }
        let unexplained = self.best_cost() - relaxation.bound;
        let is_near =
            unexplained <= (DUE_TO_ROUNDING * added).max(self.goal.gap * self.magnitude) + allowed;
        Ok((is_near && is_settled(&relaxation)).then_some(relaxation.duals.prices))
    }
}
