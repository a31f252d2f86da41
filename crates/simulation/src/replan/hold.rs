//! Solving for an adaptive plan whose first steps keep the previous stops and the firm work.

use opportune_model::{Activity, Calendar, Model, Operation, Plan, ReferenceCalendar, Step, Unit};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, Progress, SolveError};

use super::frozen::{BIG_M_FACTOR, prohibitive_charge};
use super::review::Review;

/// One part's course through the frozen steps, as far as no result can change it.
#[derive(Debug, Clone)]
pub(super) struct FirmCourse {
    part: usize,
    /// It ends with the part's first inspection, if that is in the frozen steps.
    pub(super) work: Vec<Activity>,
    /// Before this step, the part has no other work.
    until: Step,
}

impl FirmCourse {
    /// The courses of the parts that no news has overtaken.
    pub(super) fn all(review: &Review, frozen_steps: usize) -> Vec<Self> {
        let parts = 0..review.is_on_course.len();
        parts
            .filter(|&part| frozen_steps > 0 && review.is_on_course[part])
            .map(|part| Self::of(&review.remaining, part, Step(frozen_steps)))
            .collect()
    }

    fn of(plan: &Plan, part: usize, mut until: Step) -> Self {
        let mut work = Vec::new();
        for action in plan.activities() {
            if action.part == part && action.step < until {
                work.push(action);
                if action.operation == Operation::Inspect {
                    until = action.step;
                }
            }
        }
        Self { part, work, until }
    }

    pub(super) fn is_possible(&self, unit: &Unit) -> bool {
        self.work.iter().all(|&action| {
            let can_be_done =
                action.operation != Operation::Inspect || unit.parts()[self.part].is_inspectable();
            can_be_done && !unit.is_closed(action.step) && !unit.forbidden().includes(action)
        })
    }

    /// Whether `listed` has this course's work, and nothing in its place.
    fn is_kept_by(&self, unit: &Unit, listed: &Plan) -> bool {
        self.work.iter().all(|&action| listed.includes(action))
            && work_before(unit, self.part, self.until)
                .all(|action| self.work.contains(&action) || !listed.includes(action))
    }
}

/// All the work on `part` that there could be before this `step`.
pub(super) fn work_before(unit: &Unit, part: usize, step: Step) -> impl Iterator<Item = Activity> {
    let operations = unit.parts()[part].operations();
    operations.flat_map(move |operation| {
        (0..step.0).map(move |step| Activity::new(Step(step), part, operation))
    })
}

/// The same unit with this work `fixed`, and all else of `others` forbidden. The unit's own fixed
/// work outranks that, and so does a replacement that another part may require.
pub(super) fn committed(unit: &Unit, fixed: Plan, others: impl Iterator<Item = Activity>) -> Unit {
    let mut is_required = vec![false; unit.parts().len()];
    for &part in unit.parts().iter().flat_map(|part| &part.requires) {
        is_required[part] = true;
    }
    let forbidden = Plan::of(others.filter(|&action| {
        let may_be_required = action.operation == Operation::Replace && is_required[action.part];
        !(may_be_required || fixed.includes(action) || unit.fixed().includes(action))
    }));
    unit.clone().with_commitments(fixed, forbidden)
}

/// The same unit, held to these `courses`.
pub(super) fn with_firm_courses(unit: &Unit, courses: &[FirmCourse]) -> Unit {
    let firm = Plan::of(courses.iter().flat_map(|course| course.work.clone()));
    let others = courses
        .iter()
        .flat_map(|course| work_before(unit, course.part, course.until));
    committed(unit, firm, others)
}

/// The best plan under a hold, with the problem that it is best for.
pub(super) struct Held {
    /// It has the firm work as commitments.
    pub(super) adaptive: AdaptiveModel,
    pub(super) options: Options,
    pub(super) plan: AdaptivePlan,
}

/// What a new plan keeps of the previous one.
pub(super) struct Hold<'a> {
    pub(super) adaptive: &'a AdaptiveModel,
    pub(super) reference: ReferenceCalendar,
    pub(super) courses: Vec<FirmCourse>,
    pub(super) options: &'a Options,
    pub(super) report: &'a (dyn Fn(Progress) + Sync),
}

impl Hold<'_> {
    /// The best plan that holds all of it, or as much as the rules allow.
    pub(super) fn solve(mut self) -> Result<Held, SolveError> {
        let unit = self.adaptive.model().unit();
        self.courses.retain(|course| course.is_possible(unit));
        match self.solve_holding() {
            Err(error) if breaks_rules(&error) && self.reference.frozen_steps > 0 => {}
            outcome => return outcome,
        }
        let nearest = self.nearest_feasible()?;
        let listed = nearest.listed_course();
        self.courses
            .retain(|course| course.is_kept_by(unit, &listed));
        self.reference.calendar = spliced(
            &nearest.stops,
            &self.reference.calendar,
            Step(self.reference.frozen_steps),
        );
        match self.solve_holding() {
            Err(error) if breaks_rules(&error) => self.courses.clear(),
            outcome => return outcome,
        }
        match self.solve_holding() {
            Err(error) if breaks_rules(&error) => self.reference.frozen_steps = 0,
            outcome => return outcome,
        }
        self.solve_holding()
    }

    fn solve_holding(&self) -> Result<Held, SolveError> {
        let adaptive = if self.courses.is_empty() {
            self.adaptive.clone()
        } else {
            let unit = with_firm_courses(self.adaptive.model().unit(), &self.courses);
            AdaptiveModel::new(&Model::new(unit))?
        };
        let mut options = self.options.clone();
        let has_effect = self.reference.frozen_steps > 0 || self.reference.change_cost > 0.0;
        options.reference_calendar = has_effect.then(|| self.reference.clone());
        let plan = adaptive.solve(&options, self.report)?;
        Ok(Held {
            adaptive,
            options,
            plan,
        })
    }

    /// A plan that keeps the rules with the fewest changes in the frozen steps.
    fn nearest_feasible(&self) -> Result<AdaptivePlan, SolveError> {
        let mut reference = self.reference.clone();
        reference.steps = reference.frozen_steps;
        reference.frozen_steps = 0;
        reference.change_cost = prohibitive_charge(self.adaptive.model(), &reference.next_actions);
        let mut options = self.options.clone();
        options.reference_calendar = Some(reference);
        // The gap is a share of the charges too.
        options.gap /= BIG_M_FACTOR;
        self.adaptive.solve(&options, self.report)
    }
}

/// Whether the solver found that no plan, or no rules, keep what was asked.
pub(super) fn breaks_rules(error: &SolveError) -> bool {
    matches!(error, SolveError::Infeasible | SolveError::Unsuitable(_))
}

/// The stops of `early` before this `step`, and those of `late` from it on.
pub(super) fn spliced(early: &Calendar, late: &Calendar, step: Step) -> Calendar {
    let before = early.stops().filter(|(stop, _)| *stop < step);
    let after = late.stops().filter(|(stop, _)| *stop >= step);
    Calendar::new(
        before
            .chain(after)
            .map(|(stop, booking)| (stop, booking.clone())),
    )
}
