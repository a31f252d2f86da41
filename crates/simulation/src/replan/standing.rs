//! When a previous plan stands without being solved again.

use opportune_deterioration::FailureMode;
use opportune_model::{Calendar, End, Model, Part, Unit};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options};

use super::review::Review;
use crate::analysis::price::inspects;
use crate::analysis::under_calendar::UnderCalendar;

impl Review {
    /// Whether nothing has happened that could make another plan better than the previous one, if
    /// that was the best for the case as it is. `has_moved` tells whether the start has moved on.
    pub fn stands(&self, model: &Model, options: &Options, has_moved: bool) -> bool {
        let unit = model.unit();
        let may_be_chosen = options.inspections || !inspects(&self.remaining);
        if !(self.may_stand(unit, has_moved) && may_be_chosen) {
            return false;
        }
        let evaluation = model.evaluate(&self.remaining);
        // The solver chooses no inspection that its estimate doesn't cover, unless it is fixed.
        let mut unvalued = evaluation.unvalued.iter();
        evaluation.violations.is_empty() && unvalued.all(|&action| unit.fixed().contains(action))
    }

    /// The same for an adaptive plan with this `calendar`: the plan again, if it stands. Nothing is
    /// searched for, so it has no bound.
    ///
    /// It stands only if its calendar still gives the work that was listed, and keeps every rule.
    pub fn standing_plan(
        &self,
        adaptive: &AdaptiveModel,
        calendar: &Calendar,
        options: &Options,
        has_moved: bool,
    ) -> Option<AdaptivePlan> {
        if !self.may_stand(adaptive.model().unit(), has_moved) {
            return None;
        }
        let ruled = UnderCalendar::new(adaptive, calendar, &self.remaining, options).ok()??;
        ruled
            .feasible()
            .filter(|plan| plan.listed_course() == self.remaining)
    }

    /// Whether nothing has been learnt, and the previous plan was made for just these steps.
    fn may_stand(&self, unit: &Unit, has_moved: bool) -> bool {
        if self.has_news() || (has_moved && time_is_news(unit)) {
            return false;
        }
        // A unit with no work may be new to the fleet, or have had no plan.
        let has_work = !self.remaining.is_empty();
        has_work && self.covered == unit.horizon() && self.past_horizon == 0
    }

    /// Whether anything has been reported, or should have been.
    pub fn has_news(&self) -> bool {
        self.findings.iter().any(Option::is_some)
            || !self.unreported.is_empty()
            || !self.assumed.is_empty()
    }
}

/// Steps with no results still extend a rolling horizon, and show that no evident part has failed.
fn time_is_news(unit: &Unit) -> bool {
    unit.settings().end == End::Continue || unit.parts().iter().any(can_break_down)
}

/// A law with a life limit of its own is the `fixed` one, which never fails.
fn can_break_down(part: &Part) -> bool {
    part.failure == FailureMode::Evident && part.law.life_limit(None).is_none()
}
