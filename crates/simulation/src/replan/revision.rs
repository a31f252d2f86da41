//! A new adaptive plan after results, beside the previous plan's stops and rules.

use opportune_model::{Action, Activity, Calendar, Plan, ReferenceCalendar, Step, Unit};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, Progress, SolveError};

use super::changes::{Change, changes_between};
use super::dated::Steadiness;
use super::hold::{FirmCourse, Hold, breaks_rules};
use super::review::Review;
use super::rules::{Follower, RuleCheck};
use crate::analysis::price::Price;
use crate::analysis::under_calendar::UnderCalendar;

/// A new adaptive plan beside the previous plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Revision {
    /// The new plan.
    pub plan: AdaptivePlan,
    /// What was applied. No more steps are frozen than the previous plan covers.
    pub steadiness: Steadiness,
    /// How its listed course differs from the previous plan's remaining work, in order of time.
    pub changes: Vec<Change>,
    /// The previous plan's stops that are still to come.
    pub previous_stops: Calendar,
    /// The exact price of keeping those stops with their best rules, and with the best stops added
    /// in the steps that they don't cover; or why there is none. Stops at closed steps are dropped.
    pub previous: Result<Price, String>,
    /// For each part with a new inspection result, the previous plan's rule. It is empty if that
    /// plan was a dated one, or has no price.
    pub rules: Vec<RuleCheck>,
    /// The firm work of the frozen steps that a rule of the case now bars, and the plan lacks.
    pub forced_work: Vec<Action>,
    /// The frozen steps at which such a rule took a planned stop away, or added one.
    pub forced_stops: Vec<Step>,
}

/// Plans again for the `adaptive` model, which has the results in its history.
///
/// `calendar` has the previous plan's stops, counted from the new start. If that was a dated plan
/// it is `None`, and the stops of its remaining work serve. Work is firm, and so can be frozen, if
/// no inspection comes before it and the part's records are as planned.
///
/// The previous stops stay, and so does what a rule said, where that costs no more than the gap.
/// Each solve has the time limit of `options` to itself, and calls `report` as it goes.
///
/// # Errors
/// If the solver gives no plan.
pub fn revise(
    adaptive: &AdaptiveModel,
    review: &Review,
    calendar: Option<&Calendar>,
    steadiness: Steadiness,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Revision, SolveError> {
    let unit = adaptive.model().unit();
    let steadiness = Steadiness {
        freeze: steadiness.freeze.min(review.covered),
        ..steadiness
    };
    let previous_stops = match calendar {
        Some(calendar) => calendar.within(unit),
        None => Calendar::of_plan(unit, &review.remaining),
    };
    let mut reference = ReferenceCalendar::default();
    reference.calendar = open_stops(unit, &previous_stops);
    reference.steps = review.covered;

    let kept = keep_stops(adaptive, review, &reference, options, report)?;
    let ruled = kept.as_ref().ok().filter(|_| calendar.is_some());
    let ruled = ruled.map(|kept| &kept.plan);
    let mut rules = ruled.map_or_else(Vec::new, |kept| RuleCheck::all(review, kept, unit.parts()));

    reference.next_actions = next_actions(review, ruled);
    reference.frozen_steps = steadiness.freeze;
    reference.change_cost = steadiness.change_cost;
    let courses = FirmCourse::all(review, steadiness.freeze);
    let hold = Hold {
        adaptive,
        reference,
        courses: courses.clone(),
        options,
        report,
    };
    let feasible = kept.as_ref().ok().filter(|kept| kept.violations.is_empty());
    let plan =
        Follower::new(hold.solve()?, report).settle(feasible.map(|kept| &kept.plan), &mut rules)?;

    let listed = plan.listed_course();
    let mut forced_work: Vec<_> = courses.into_iter().flat_map(|course| course.work).collect();
    forced_work.retain(|&action| !listed.includes(action));
    forced_work.sort_unstable();
    Ok(Revision {
        steadiness,
        changes: changes_between(&review.remaining, &listed, review),
        previous: kept.map(|kept| Price {
            cost: kept.cost(),
            violations: kept.violations,
            simulated: false,
        }),
        rules,
        forced_work: forced_work.into_iter().map(Activity::action).collect(),
        forced_stops: changed_stops(unit, &previous_stops, &plan.stops, steadiness.freeze),
        previous_stops,
        plan,
    })
}

pub(super) fn open_stops(unit: &Unit, calendar: &Calendar) -> Calendar {
    let open = calendar.stops().filter(|&(step, _)| !unit.is_closed(step));
    Calendar::new(open.map(|(step, booking)| (step, booking.clone())))
}

/// The stops of the `reference` with their best rules, or why there are none. The outer error is
/// one that ends the re-planning.
fn keep_stops(
    adaptive: &AdaptiveModel,
    review: &Review,
    reference: &ReferenceCalendar,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Result<UnderCalendar, String>, SolveError> {
    let mut options = options.clone();
    options.will_replan = false;

    // The old plan had no say in the steps that the horizon has gained, and is not blamed for them.
    if review.covered < adaptive.model().unit().horizon() {
        let mut frozen = reference.clone();
        frozen.frozen_steps = review.covered;
        options.reference_calendar = Some(frozen);
        match adaptive.solve(&options, report) {
            Ok(plan) => {
                let violations = Vec::new();
                return Ok(Ok(UnderCalendar { plan, violations }));
            }
            // The stops alone may still be priced, and show what they break.
            Err(error) if breaks_rules(&error) || error == SolveError::NoPlanInTime => {}
            Err(error) => return Err(error),
        }
    }
    let kept = UnderCalendar::new(adaptive, &reference.calendar, &review.remaining, &options)?;
    Ok(kept.ok_or_else(|| "its stops no longer fit the rules".to_owned()))
}

/// What the previous plan has next for each part: its listed work, or after news what its rules
/// say, which are those of the `kept` plan.
pub(super) fn next_actions(review: &Review, kept: Option<&AdaptivePlan>) -> Plan {
    let mut next = vec![None; review.is_on_course.len()];
    for work in review.remaining.activities() {
        next[work.part].get_or_insert(work);
    }
    if let Some(kept) = kept {
        for (part, next) in next.iter_mut().enumerate() {
            if !review.is_on_course[part] {
                *next = kept.parts[part].first_activity();
            }
        }
    }
    Plan::of(next.into_iter().flatten())
}

/// Those of the first `steps` at which only one of two calendars has a stop. Where a stop costs
/// nothing, it makes no difference whether it is planned.
pub(super) fn changed_stops(
    unit: &Unit,
    old: &Calendar,
    new: &Calendar,
    steps: usize,
) -> Vec<Step> {
    let mut changed: Vec<_> = (0..steps).map(Step).collect();
    changed.retain(|&step| {
        let matters = unit.occasion_cost(step) > 0.0 || unit.is_closed(step);
        matters && old.booking(step).is_some() != new.booking(step).is_some()
    });
    changed
}
