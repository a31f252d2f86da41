//! A given calendar with its best rules, and the site rules that it breaks.

use opportune_model::{
    ActionKind, BrokenRule, Calendar, Cost, Outlay, Plan, Step, Unit, Violation, exceeds,
};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, SolveError};

/// The best rules for a calendar, which may not be able to keep the limits.
#[derive(Debug, Clone)]
pub(crate) struct UnderCalendar {
    pub(crate) plan: AdaptivePlan,
    pub(crate) violations: Vec<Violation>,
}

impl UnderCalendar {
    /// As [`AdaptiveModel::plan_for`]; `None` if no rules keep the life limits and the fixed work.
    pub(crate) fn new(
        adaptive: &AdaptiveModel,
        calendar: &Calendar,
        listed: &Plan,
        options: &Options,
    ) -> Result<Option<Self>, SolveError> {
        let plan = match adaptive.plan_for(calendar, listed, options) {
            Err(SolveError::Infeasible) => return Ok(None),
            outcome => outcome?,
        };
        let violations = site_violations(adaptive.model().unit(), &plan);
        Ok(Some(Self { plan, violations }))
    }

    /// The plan, if it keeps every rule.
    pub(crate) fn feasible(self) -> Option<AdaptivePlan> {
        self.violations.is_empty().then_some(self.plan)
    }

    pub(crate) fn cost(&self) -> Cost {
        self.plan.cost
    }
}

/// The stops of `plan` at closed steps, and the hours and budgets that it runs over, on average or
/// on its listed course. Only the plan for a given calendar can have any.
pub fn site_violations(unit: &Unit, plan: &AdaptivePlan) -> Vec<Violation> {
    let mut violations = Vec::new();
    for &step in plan.calendar.iter().filter(|&&step| unit.is_closed(step)) {
        let rule = BrokenRule::Closed(ActionKind::Replace);
        violations.push(Violation::new(None, step, rule));
    }
    let listed = unit.outlays_under(&plan.stops, &plan.listed_course());
    for (step, (outlay, expected)) in listed.iter().zip(&plan.hours_by_step).enumerate() {
        let needed = outlay.hours.max(*expected);
        let limit = unit.hours(Step(step));
        if exceeds(needed, limit) {
            let rule = BrokenRule::Hours { needed, limit };
            violations.push(Violation::new(None, Step(step), rule));
        }
    }
    for (position, budget) in unit.budgets() {
        let steps = budget.steps.start..budget.steps.end.min(unit.horizon());
        let expected: f64 = plan.work_by_step[steps.clone()].iter().sum();
        let spent = expected.max(listed[steps].iter().map(Outlay::spending).sum());
        if exceeds(spent, budget.limit) {
            let rule = BrokenRule::Budget {
                budget: position,
                spent,
            };
            violations.push(Violation::new(None, Step(budget.steps.start), rule));
        }
    }
    violations
}

/// A `plan` that takes the place of the one that was `solved` for, with what was proven there.
pub(crate) fn with_proof_of(solved: &AdaptivePlan, mut plan: AdaptivePlan) -> AdaptivePlan {
    plan.bound = solved.bound.min(plan.cost.total());
    plan.status = solved.status;
    plan
}
