//! One unit's share in planning a whole fleet again.

use opportune_model::{Calendar, Model, Plan, ReferenceCalendar, ReferencePlan, Step};
use opportune_solver::{AdaptivePlan, FleetUnit, Given};

use super::changes::{Change, changes_between};
use super::dated::Steadiness;
use super::frozen::{prohibitive_charge, with_work_fixed};
use super::hold::{FirmCourse, spliced, with_firm_courses};
use super::review::Review;
use super::revision::{changed_stops, next_actions, open_stops};
use super::rules::RuleCheck;

/// What is left of one unit's previous plan.
#[derive(Debug, Clone, Copy)]
pub struct Previous<'a> {
    /// Its work.
    pub review: &'a Review,
    /// Its stops, if it was adaptive.
    pub calendar: Option<&'a Calendar>,
}

impl Previous<'_> {
    /// No more steps are frozen than it covers.
    pub fn applied(self, steadiness: Steadiness) -> Steadiness {
        Steadiness {
            freeze: steadiness.freeze.min(self.review.covered),
            ..steadiness
        }
    }

    /// Has `own` keep to it with this `steadiness`.
    pub fn hold(self, own: &mut FleetUnit, steadiness: Steadiness) {
        let Steadiness {
            freeze,
            change_cost,
        } = self.applied(steadiness);
        let review = self.review;
        if !own.is_adaptive {
            own.unit = with_work_fixed(&own.unit, &review.remaining, freeze);
            own.options.anchor = (change_cost > 0.0)
                .then(|| ReferencePlan::new(review.remaining.clone(), review.covered, change_cost));
        } else if freeze > 0 || change_cost > 0.0 {
            let mut reference = ReferenceCalendar::default();
            reference.calendar = self.stops(own);
            reference.next_actions = next_actions(review, None);
            reference.steps = review.covered;
            reference.frozen_steps = freeze;
            reference.change_cost = change_cost;
            own.options.reference_calendar = Some(reference);
            let mut courses = FirmCourse::all(review, freeze);
            courses.retain(|course| course.is_possible(&own.unit));
            own.unit = with_firm_courses(&own.unit, &courses);
        }
    }

    /// Has `own` change as little as it can in the steps that could not be `frozen`.
    pub fn hold_loosely(self, own: &mut FleetUnit, frozen: usize) {
        let charge = prohibitive_charge(&Model::new(own.unit.clone()), &self.review.remaining);
        let mut review = self.review.clone();
        review.covered = review.covered.min(frozen);
        let steadiness = Steadiness {
            freeze: 0,
            change_cost: charge,
        };
        Previous {
            review: &review,
            ..self
        }
        .hold(own, steadiness);
    }

    /// Itself, with any `new` plan in the steps that it doesn't cover. It had no say in those.
    pub fn completed(self, own: &FleetUnit, new: Option<Given>) -> Given {
        let covered = Step(self.review.covered);
        match new {
            Some(Given::Calendar(new)) => Given::Calendar(spliced(&self.stops(own), &new, covered)),
            Some(Given::Dates(new)) => {
                let later = new.actions().iter().filter(|action| action.step >= covered);
                let actions = self.review.remaining.actions().iter().chain(later);
                Given::Dates(Plan::new(actions.copied()))
            }
            None => Given::Dates(Plan::default()),
        }
    }

    /// Those of the `changes` that give up work of the `frozen` steps. Under a plan that
    /// `is_adaptive`, only firm work is frozen.
    pub fn forced(self, changes: &[Change], frozen: usize, is_adaptive: bool) -> Vec<Change> {
        let courses = FirmCourse::all(self.review, frozen);
        let firm = Vec::from_iter(courses.iter().flat_map(|course| &course.work));
        let is_forced = |change: &&Change| match is_adaptive {
            true => firm.iter().any(|work| change.gives_up(work.action())),
            false => change.first_step().is_some_and(|step| step.0 < frozen),
        };
        changes.iter().filter(is_forced).copied().collect()
    }

    /// The `frozen` steps at which a `new` adaptive plan of `own` has lost a stop, or gained one.
    pub fn forced_stops(
        self,
        own: &FleetUnit,
        new: Option<&AdaptivePlan>,
        frozen: usize,
    ) -> Vec<Step> {
        new.map_or_else(Vec::new, |new| {
            changed_stops(&own.unit, &self.stops(own), &new.stops, frozen)
        })
    }

    /// How the `listed` work of a new plan differs from it, in order of time.
    pub fn changes(self, listed: &Plan) -> Vec<Change> {
        changes_between(&self.review.remaining, listed, self.review)
    }

    /// What its rules, which are those of the `kept` plan, said of each new result, beside the `new`
    /// plan of `own`. Leaving them is `saving` the fleet so much, if they can be kept at all.
    pub fn rule_checks(
        self,
        own: &FleetUnit,
        kept: &AdaptivePlan,
        new: &AdaptivePlan,
        saving: Option<f64>,
    ) -> Vec<RuleCheck> {
        let mut checks = RuleCheck::all(self.review, kept, own.unit.parts());
        checks.retain(|_| self.calendar.is_some());
        for check in &mut checks {
            check.planned = new.parts[check.part].first;
            check.planned_repair = new.parts[check.part].first_repair;
            check.saving = saving.filter(|_| !check.is_followed());
        }
        checks
    }

    /// Those that `own` can still make.
    fn stops(self, own: &FleetUnit) -> Calendar {
        let stops = match self.calendar {
            Some(calendar) => calendar.within(&own.unit),
            None => Calendar::of_plan(&own.unit, &self.review.remaining),
        };
        open_stops(&own.unit, &stops)
    }
}
