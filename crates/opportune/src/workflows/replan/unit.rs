//! Planning one unit again.

use opportune_model::Calendar;
use opportune_simulation::{Review, Revision, price, replan_adaptive, revise};
use opportune_solver::{AdaptiveModel, Options, SolveError};

use crate::base::options::PlanKind;
use crate::planning::effort::Job;
use crate::workflows::replan::outcome::{
    PreviousCost, UnitReplan, adaptive_replan, kept_replan, solved_replan,
};
use crate::workflows::replan::request::ReplanRequest;

/// One unit from its new start, with what is left of its previous plan.
pub(super) struct Replanner<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) request: &'a ReplanRequest,
    pub(super) review: &'a Review,
    /// The stops of the previous plan, if that was adaptive.
    pub(super) calendar: Option<&'a Calendar>,
    pub(super) has_moved: bool,
}

impl Replanner<'_> {
    pub(super) fn replan(&self) -> Result<UnitReplan, SolveError> {
        self.job.on_chosen_model(
            self.request.kind,
            |adaptive, options| self.adaptive(adaptive, options),
            |options| self.dated(options),
        )
    }

    fn dated(&self, options: &Options) -> Result<UnitReplan, SolveError> {
        let Self { job, review, .. } = *self;
        let mut replan = if !job.is_alone && review.stands(job.model, options, self.has_moved) {
            kept_replan(job.case, job.model, review)
        } else {
            let steadiness = self.request.steadiness();
            let report = |search| job.report(search);
            let new =
                opportune_simulation::replan(job.model, review, steadiness, options, &report)?;
            solved_replan(job.case, job.model, review, new)
        };
        replan.plan = job.finish_dated(replan.plan, options)?;
        Ok(replan)
    }

    fn adaptive(
        &self,
        adaptive: &AdaptiveModel,
        options: &Options,
    ) -> Result<UnitReplan, SolveError> {
        let Self {
            job,
            request,
            review,
            ..
        } = *self;
        let has_only_next_actions = request.kind == PlanKind::Adaptive && self.calendar.is_none();
        if has_only_next_actions && !request.is_steadied() {
            let new = replan_adaptive(job.model, review, options, &|search| job.report(search))?;
            let mut replan = adaptive_replan(job.case, review, new, request.will_replan);
            replan.plan.today = job.price_today(Some(adaptive));
            return Ok(replan);
        }
        if let Some(kept) = self.standing(adaptive, options) {
            return Ok(kept);
        }

        let best = self.revise(adaptive, options)?;
        let is_open = request.kind == PlanKind::Auto
            && !(request.will_replan || request.keep_rules || request.is_steadied());
        if is_open
            && review.has_news()
            && let Some(cost) = job.cost_if_lookahead_pays(&best.plan, options)?
        {
            let mut options = options.clone();
            options.will_replan = true;
            let mut replan = self.finish(adaptive, self.revise(adaptive, &options)?, true);
            replan.plan.simulated = Some(cost);
            return Ok(replan);
        }
        Ok(self.finish(adaptive, best, request.will_replan))
    }

    /// In a fleet, the previous plan if nothing could have changed it.
    fn standing(&self, adaptive: &AdaptiveModel, options: &Options) -> Option<UnitReplan> {
        let Self {
            job,
            request,
            review,
            ..
        } = *self;
        let calendar = self
            .calendar
            .filter(|_| !job.is_alone && !request.will_replan)?;
        let standing = review.standing_plan(adaptive, calendar, options, self.has_moved)?;
        let mut plan = job.finish_adaptive(Some(adaptive), standing, request.kind, false);
        plan.proof = None;
        Some(UnitReplan::new(plan, review, PreviousCost::Kept))
    }

    fn revise(&self, adaptive: &AdaptiveModel, options: &Options) -> Result<Revision, SolveError> {
        let steadiness = self.request.steadiness();
        let report = |search| self.job.report(search);
        revise(
            adaptive,
            self.review,
            self.calendar,
            steadiness,
            options,
            &report,
        )
    }

    fn finish(
        &self,
        adaptive: &AdaptiveModel,
        revision: Revision,
        will_replan: bool,
    ) -> UnitReplan {
        let Self { job, review, .. } = *self;
        let plan = job.finish_adaptive(
            Some(adaptive),
            revision.plan,
            self.request.kind,
            will_replan,
        );
        // Where no rules fit its stops, its dates show what it breaks.
        let previous = revision
            .previous
            .unwrap_or_else(|_| price(job.model, &review.remaining));
        let mut forced = revision.changes.clone();
        forced.retain(|change| {
            revision
                .forced_work
                .iter()
                .any(|&work| change.gives_up(work))
        });
        UnitReplan {
            changes: revision.changes,
            forced,
            forced_stops: revision.forced_stops,
            rules: revision.rules,
            steadiness: revision.steadiness,
            ..UnitReplan::new(plan, review, PreviousCost::Priced(previous))
        }
    }
}
