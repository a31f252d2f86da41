//! The evaluator: prices any plan and lists the rules that it breaks, with no MIP.

use crate::activity::Activity;
use crate::cost::Cost;
use crate::ledger::{Outlay, exceeds};
use crate::model::Model;
use crate::plan::{Action, ActionKind, Plan, PlannedInterval, Span, Step};
use crate::violation::{BrokenRule, Violation};

/// A priced plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// What it costs.
    pub cost: Cost,
    /// The rules that it breaks.
    pub violations: Vec<Violation>,
    /// Inspections that `cost` pays for but takes no gain from. The estimate covers one inspection
    /// in an interval, followed by a replacement within the part's longest wait.
    pub unvalued: Vec<Action>,
}

impl Evaluation {
    fn report(&mut self, part: Option<usize>, step: Step, rule: BrokenRule) {
        self.violations.push(Violation { part, step, rule });
    }

    fn report_action(&mut self, action: Action, rule: BrokenRule) {
        self.report(Some(action.part), action.step, rule);
    }

    fn report_repair(&mut self, activity: Activity, rule: fn(usize) -> BrokenRule) {
        if let Some(repair) = activity.repair() {
            self.report_action(activity.action(), rule(repair));
        }
    }
}

impl Model {
    /// Prices `plan` and lists the rules that it breaks. Its repairs are paid for and count for the
    /// rules, but only a simulation tells what they do to the risk and the wear left.
    pub fn evaluate(&self, plan: &Plan) -> Evaluation {
        let unit = self.unit();
        let mut evaluation = Evaluation::default();
        for activity in plan.activities() {
            if !unit.covers(activity) {
                let part = Some(activity.part).filter(|&part| part < unit.parts().len());
                evaluation.report(part, activity.step, BrokenRule::OutsidePlan);
            } else if activity.repair().is_some() {
                self.add_repair(activity, &mut evaluation);
            }
        }
        evaluation
            .violations
            .extend(self.violations_beyond_dates(plan));
        for (part, intervals) in self.planned_intervals(plan).iter().enumerate() {
            for planned in intervals {
                self.add_interval(part, planned, &mut evaluation);
            }
        }
        self.check_actions(plan, &mut evaluation);
        let outlays = unit.outlays(plan);
        for (step, outlay) in outlays.iter().enumerate() {
            evaluation.cost.occasion += self.weight(Step(step)) * outlay.occasion;
        }
        self.check_hours(&outlays, &mut evaluation);
        self.check_budgets(&outlays, &mut evaluation);
        self.check_commitments(plan, &mut evaluation);
        evaluation
    }

    /// The expected number of new failures of all parts, if every date of `plan` is kept.
    pub fn expected_failures(&self, plan: &Plan) -> f64 {
        let mut failures = 0.0;
        for (part, intervals) in self.planned_intervals(plan).iter().enumerate() {
            for planned in intervals {
                failures += self.new_failures(part, planned.span);
            }
        }
        failures
    }

    fn new_failures(&self, part: usize, span: Span) -> f64 {
        let interval = self.interval(part, span);
        let origin = interval.outlook().origin();
        let risk = self.coefficients(part).risk();
        if origin.state == risk.law.failed() {
            return 0.0;
        }
        risk.failure_chances(origin, interval.length()).iter().sum()
    }

    fn add_interval(&self, part: usize, planned: &PlannedInterval, evaluation: &mut Evaluation) {
        let interval = self.interval(part, planned.span);
        let has_dated_life = self.unit().parts()[part].beyond_dates().is_none();
        if let Some(rule) = interval.broken_life_rule().filter(|_| has_dated_life) {
            let step = match self.due_step(part) {
                Some(due) if rule == BrokenRule::DueAtOnce => due,
                _ => Step(interval.finish()),
            };
            evaluation.report(Some(part), step, rule);
        }
        evaluation.cost += interval.cost_in_plan(&planned.inspections);
        if interval.valued_inspection(&planned.inspections).is_some() {
            return;
        }
        for &step in &planned.inspections {
            let inspection = Action::inspect(Step(step), part);
            if self.unit().parts()[part].is_inspectable() {
                evaluation.unvalued.push(inspection);
            } else {
                evaluation.report_action(inspection, BrokenRule::NotInspectable);
            }
        }
    }

    fn add_repair(&self, activity: Activity, evaluation: &mut Evaluation) {
        let unit = self.unit();
        let Activity {
            step,
            part,
            operation,
        } = activity;
        evaluation.cost.repair += self.weight(step) * unit.parts()[part].cost_of(operation);
        if unit.is_closed(step) || unit.forbidden().includes(activity) {
            evaluation.report_repair(activity, BrokenRule::BarredRepair);
        }
    }

    /// The site's rules on each single action: closed steps and `requires`.
    fn check_actions(&self, plan: &Plan, evaluation: &mut Evaluation) {
        let unit = self.unit();
        for &action in plan
            .actions()
            .iter()
            .filter(|&&action| unit.covers(action.into()))
        {
            if unit.is_closed(action.step) {
                evaluation.report_action(action, BrokenRule::Closed(action.kind));
            }
            if action.kind == ActionKind::Replace {
                for &other in &unit.parts()[action.part].requires {
                    if !plan.contains(Action::replace(action.step, other)) {
                        evaluation.report_action(action, BrokenRule::Requires(other));
                    }
                }
            }
        }
    }

    fn check_hours(&self, outlays: &[Outlay], evaluation: &mut Evaluation) {
        for (step, outlay) in (0..).map(Step).zip(outlays) {
            let needed = outlay.hours;
            let limit = self.unit().hours(step);
            if exceeds(needed, limit) {
                evaluation.report(None, step, BrokenRule::Hours { needed, limit });
            }
        }
    }

    fn check_budgets(&self, outlays: &[Outlay], evaluation: &mut Evaluation) {
        let spending = self.unit().budget_spending(outlays);
        for (position, budget) in self.unit().budgets() {
            let spent = spending[position];
            if exceeds(spent, budget.limit) {
                let rule = BrokenRule::Budget {
                    budget: position,
                    spent,
                };
                evaluation.report(None, Step(budget.steps.start), rule);
            }
        }
    }

    fn check_commitments(&self, plan: &Plan, evaluation: &mut Evaluation) {
        for &action in self.unit().fixed().actions() {
            if !plan.contains(action) {
                evaluation.report_action(action, BrokenRule::FixedWorkMissing(action.kind));
            }
        }
        for &repair in self.unit().fixed().repairs() {
            if !plan.includes(repair) {
                evaluation.report_repair(repair, BrokenRule::FixedRepairMissing);
            }
        }
        for &action in plan.actions() {
            if self.unit().forbidden().contains(action) {
                evaluation.report_action(action, BrokenRule::ForbiddenWork(action.kind));
            }
        }
    }
}
