//! When a previous plan stands without being solved again.

use opportune_deterioration::FailureMode;
use opportune_model::{ActionKind, End, Model, Part, Unit};
use opportune_solver::Options;

use super::Review;

impl Review {
    /// Whether nothing has happened that could make another plan better than the previous one, if
    /// that was the best for the case as it is. `has_moved` tells whether the start has moved on.
    pub fn stands(&self, model: &Model, options: &Options, has_moved: bool) -> bool {
        let (unit, work) = (model.unit(), self.remaining.actions());
        let has_news = self.findings.iter().any(Option::is_some)
            || self.unreported.len() + self.assumed.len() > 0;
        // A unit with no work may be new to the fleet, or have had no plan.
        let fits = !work.is_empty() && self.covered == unit.horizon() && self.past_horizon == 0;
        let may_be_chosen =
            options.inspections || work.iter().all(|action| action.kind == ActionKind::Replace);
        if has_news || !fits || !may_be_chosen || (has_moved && time_is_news(unit)) {
            return false;
        }
        let evaluation = model.evaluate(&self.remaining);
        evaluation.violations.is_empty()
            && evaluation
                .unvalued
                .iter()
                .all(|&action| unit.fixed().contains(action))
    }
}

/// Steps with no results still extend a rolling horizon, and show that no evident part has failed.
fn time_is_news(unit: &Unit) -> bool {
    let would_show =
        |part: &Part| part.failure == FailureMode::Evident && part.law.life_limit(None).is_none();
    unit.settings().end == End::Continue || unit.parts().iter().any(would_show)
}
