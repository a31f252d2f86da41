//! The best rules for a calendar that is given.

use std::time::Instant;

use opportune_model::{ActionKind, Calendar, Plan};

use super::limits::fit;
use super::limits::rows::Limits;
use super::model::AdaptiveModel;
use super::outcome::assembly::{Draft, cheapest};
use super::outcome::plan::AdaptivePlan;
use super::prices::Pricing;
use super::proof::relaxation::Relaxation;
use super::sets::coordination::Coordinator;
use super::sets::search::priced;
use crate::deadline::Deadline;
use crate::options::Options;
use crate::solution::SolveError;

impl AdaptiveModel {
    /// The best rules for `calendar`. The plan's `bound` is −∞, since no other calendar is tried.
    ///
    /// If the `listed` work that came with the calendar keeps every rule and has no inspections but
    /// fixed ones, keeping to it is a candidate too. Where no rules are found that keep the hours
    /// and budgets, the result ignores those.
    ///
    /// # Errors
    /// [`SolveError::Infeasible`] if no rules keep the life limits and the fixed or forbidden work.
    pub fn plan_for(
        &self,
        calendar: &Calendar,
        listed: &Plan,
        options: &Options,
    ) -> Result<AdaptivePlan, SolveError> {
        let unit = self.model.unit();
        let started = Instant::now();
        let deadline = Deadline::new(started, options.time_allowed(started), &options.interrupt);
        let pricing = Pricing::new(unit, options.inspections);
        let calendar = calendar.within(unit);
        let restricted = self.is_very_large().then(|| {
            Relaxation::new(&self.model, &self.parts, &calendar).restricted(unit, &self.parts)
        });
        let working = restricted.as_deref().unwrap_or(&self.parts);
        let coordinator = Coordinator {
            parts: &self.parts,
            pricing,
            deadline: Some(deadline),
        };
        let has_sets = !unit.site().sets.is_empty();
        let joint = has_sets.then(|| coordinator.settled(&calendar, &self.outage_prices));
        let joint = (joint.flatten()).map(|own| coordinator.polished(own));
        let in_sets = joint
            .as_ref()
            .map(|joint| priced(&self.parts, &joint.prices()));
        let unlimited = match joint.zip(in_sets.as_deref()) {
            Some((joint, parts)) => Some(joint.draft(parts, pricing)),
            None => Draft::best(working, pricing, calendar.clone()),
        };
        let limits = Limits::of(unit);

        let mut candidates = Vec::new();
        if let Some(unlimited) = unlimited.clone() {
            let fitted = fit(unlimited, &limits, f64::INFINITY, deadline)?;
            candidates.extend(fitted.map(|fitted| fitted.draft));
        }
        let mut inspections = listed
            .actions()
            .iter()
            .filter(|action| action.kind == ActionKind::Inspect);
        let is_dated = unit.beyond_dates(false).is_none()
            && inspections.all(|&action| unit.fixed().contains(action));
        if is_dated && self.model.evaluate(listed).violations.is_empty() {
            let prescribed = Draft::prescribed(&self.model, &self.parts, pricing, listed, calendar);
            candidates.extend(prescribed.filter(|draft| limits.are_kept_by(draft)));
        }
        let best = cheapest(candidates)
            .or(unlimited)
            .ok_or(SolveError::Infeasible)?;
        Ok(best.finish())
    }
}
