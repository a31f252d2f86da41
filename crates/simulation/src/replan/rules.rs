//! What the previous plan's rules said of the new results, and whether the new plan does that.
//!
//! With the results in the history, a part's rule is its next action under the previous calendar.
//! The new plan follows it unless departing saves more than the gap.

use std::sync::atomic::Ordering;
use std::time::Instant;

use opportune_deterioration::FailureMode;
use opportune_model::{Action, Activity, Calendar, Event, Model, Part, Plan, Record, Step};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Progress, SolveError, Status};

use super::hold::{Held, committed, work_before};
use super::review::Review;
use crate::analysis::under_calendar::UnderCalendar;

/// A plan that is nearly the best can need a finer bound to be proven too. That is sought at this
/// share of the gap, which leaves the rest for following the rules.
const FINER_GAP: f64 = 0.25;

/// A share of the cost this small is rounding.
const ROUNDING: f64 = 1e-9;

/// The previous plan's rule for a part's new inspection result, beside the new plan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RuleCheck {
    /// The position of the part in its unit.
    pub part: usize,
    /// What was found.
    pub result: Record,
    /// The next action by the rule; `None` if there is none within the horizon.
    pub said: Option<Action>,
    /// The next action in the new plan.
    pub planned: Option<Action>,
    /// If the two differ, what the new plan saves against the best plan found that follows this
    /// rule. It is `None` if they don't, or if no such plan keeps the site's rules.
    pub saving: Option<f64>,
    /// The position of the repair that `said` stands for, if it is one.
    pub said_repair: Option<usize>,
    /// The same for `planned`.
    pub planned_repair: Option<usize>,
}

impl RuleCheck {
    /// Whether the new plan does what the rule said.
    pub fn is_followed(&self) -> bool {
        self.said_activity() == self.planned_activity()
    }

    /// The next work by the rule.
    pub fn said_activity(&self) -> Option<Activity> {
        Some(Activity::of(self.said?, self.said_repair))
    }

    /// The next work in the new plan.
    pub fn planned_activity(&self) -> Option<Activity> {
        Some(Activity::of(self.planned?, self.planned_repair))
    }

    /// For each part whose latest news is an inspection result, the rule of the `kept` plan.
    pub(super) fn all(review: &Review, kept: &AdaptivePlan, parts: &[Part]) -> Vec<Self> {
        let mut checks = Vec::new();
        for (part, finding) in review.findings.iter().enumerate() {
            let Some(result) = *finding else { continue };
            let is_found_failed =
                result.event == Event::Failed && parts[part].failure == FailureMode::Hidden;
            if is_found_failed || matches!(result.event, Event::Inspected(_)) {
                let said = kept.parts[part].first;
                checks.push(Self {
                    part,
                    result,
                    said,
                    planned: said,
                    saving: None,
                    said_repair: kept.parts[part].first_repair,
                    planned_repair: kept.parts[part].first_repair,
                });
            }
        }
        checks
    }
}

/// Brings the best plan as near to the previous plan's rules as the gap allows.
pub(super) struct Follower<'a> {
    /// The best plan, with the best bound so far.
    held: Held,
    has_finer_bound: bool,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl<'a> Follower<'a> {
    pub(super) fn new(held: Held, report: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            held,
            has_finer_bound: false,
            report,
        }
    }

    /// The new plan. `kept` is the previous calendar with its best rules, if they keep the limits.
    pub(super) fn settle(
        mut self,
        kept: Option<&AdaptivePlan>,
        checks: &mut [RuleCheck],
    ) -> Result<AdaptivePlan, SolveError> {
        let kept = match kept {
            Some(kept) if self.held.options.reference_calendar.is_some() => {
                self.best_rules(&kept.stops)?
            }
            _ => kept.cloned(),
        };
        let mut plan = self.held.plan.clone();
        if let Some(kept) = &kept
            && self.accepts(kept)?
        {
            plan = kept.clone();
        }

        // By check, what following its rule on the new calendar added to the cost.
        let mut extra_costs = vec![None; checks.len()];
        let mut followed = Vec::new();
        let started = Instant::now();
        for (check, extra_cost) in checks.iter().zip(&mut extra_costs) {
            let Some(said) = check.said_activity() else {
                continue;
            };
            if plan.parts[check.part].first_activity() == Some(said) || self.is_out_of_time(started)
            {
                continue;
            }
            followed.push(said);
            let trial = self.following(&followed, &plan, kept.as_ref())?;
            match trial {
                Some(trial) if self.accepts(&trial)? => plan = trial,
                _ => {
                    followed.pop();
                    *extra_cost = trial.map(|trial| trial.cost.total() - plan.cost.total());
                }
            }
        }

        let by_keeping = kept.map(|kept| kept.cost.total() - plan.cost.total());
        for (check, extra_cost) in checks.iter_mut().zip(extra_costs) {
            check.planned = plan.parts[check.part].first;
            check.planned_repair = plan.parts[check.part].first_repair;
            if !check.is_followed() {
                let least = extra_cost.into_iter().chain(by_keeping).reduce(f64::min);
                check.saving = least.map(|saving| saving.max(0.0));
            }
        }
        plan.bound = self.held.plan.bound.min(plan.cost.total());
        plan.status = self.held.plan.status;
        Ok(plan)
    }

    fn best_rules(&self, calendar: &Calendar) -> Result<Option<AdaptivePlan>, SolveError> {
        let Held {
            adaptive, options, ..
        } = &self.held;
        let ruled = UnderCalendar::new(adaptive, calendar, &Plan::default(), options)?;
        Ok(ruled.and_then(UnderCalendar::feasible))
    }

    /// The best rules that begin with these `actions`, on the calendar of `plan`. The last action
    /// brings its stop along from the `kept` plan.
    fn following(
        &self,
        actions: &[Activity],
        plan: &AdaptivePlan,
        kept: Option<&AdaptivePlan>,
    ) -> Result<Option<AdaptivePlan>, SolveError> {
        let model = self.held.adaptive.model();
        let mut calendar = plan.stops.clone();
        if let Some(&action) = actions.last()
            && model.unit().stops_for(action)
            && calendar.booking(action.step).is_none()
        {
            let booking = kept.and_then(|kept| kept.stops.booking(action.step));
            calendar = calendar.with(action.step, booking.cloned());
        }
        let earlier = actions
            .iter()
            .flat_map(|action| work_before(model.unit(), action.part, action.step));
        let unit = committed(model.unit(), Plan::of(actions.iter().copied()), earlier);
        let adaptive = AdaptiveModel::new(&Model::new(unit))?;
        let ruled = UnderCalendar::new(&adaptive, &calendar, &Plan::default(), &self.held.options)?;
        Ok(ruled.and_then(UnderCalendar::feasible))
    }

    /// Whether `plan` may stand in for the best one: it is within the gap of it, as well proven,
    /// and has the same frozen stops.
    fn accepts(&mut self, plan: &AdaptivePlan) -> Result<bool, SolveError> {
        let options = &self.held.options;
        // In these cases the best plan was not chosen by its cost alone.
        if options.will_replan || self.is_charged() || !self.has_frozen_stops(plan) {
            return Ok(false);
        }
        let cost = plan.cost.total();
        let least_allowed = cost - (options.gap + ROUNDING) * cost.abs();
        let best = &self.held.plan;
        if best.cost.total() < least_allowed {
            return Ok(false);
        }
        if best.status != Status::Optimal {
            return Ok(true);
        }
        if best.bound < least_allowed && !self.has_finer_bound {
            self.has_finer_bound = true;
            let mut finer = options.clone();
            finer.gap *= FINER_GAP;
            match self.held.adaptive.solve(&finer, self.report) {
                Ok(proven) => self.held.plan.bound = best.bound.max(proven.bound),
                Err(SolveError::NoPlanInTime) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.held.plan.bound >= least_allowed)
    }

    fn is_charged(&self) -> bool {
        let reference = self.held.options.reference_calendar.as_ref();
        reference.is_some_and(|reference| reference.change_cost > 0.0)
    }

    /// A stop that costs nothing is listed only if it is used, and so is not compared.
    fn has_frozen_stops(&self, plan: &AdaptivePlan) -> bool {
        let unit = self.held.adaptive.model().unit();
        let reference = self.held.options.reference_calendar.as_ref();
        let frozen_steps = reference.map_or(0, |reference| reference.frozen_steps);
        (0..frozen_steps).map(Step).all(|step| {
            unit.occasion_cost(step) == 0.0
                || plan.stops.booking(step).is_some()
                    == self.held.plan.stops.booking(step).is_some()
        })
    }

    /// All the trials together have one time limit.
    fn is_out_of_time(&self, started: Instant) -> bool {
        let options = &self.held.options;
        started.elapsed() >= options.time_allowed(started)
            || options.interrupt.load(Ordering::Relaxed)
    }
}
