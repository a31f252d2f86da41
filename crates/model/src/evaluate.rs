//! The evaluator: prices any plan and lists the rules that it breaks, with no MIP.

use crate::ledger::exceeds;
use crate::plan::{Interval, Span};
use crate::{Action, ActionKind, Cost, Model, Plan, Step};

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

/// A place where a plan breaks a rule.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The part, if the rule is about one.
    pub part: Option<usize>,
    /// Where it is broken; the horizon for an interval that lasts to the end.
    pub step: Step,
    /// The rule.
    pub rule: BrokenRule,
}

/// A rule that a plan can break.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum BrokenRule {
    /// The part stays in service for too long.
    MaxLife {
        /// The age that it reaches.
        age: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// The part is replaced too young.
    MinLife {
        /// Its age when replaced.
        age: usize,
        /// The least that is allowed.
        limit: usize,
    },
    /// The part has failed or cannot keep its life, and is not replaced at the first open step.
    DueAtOnce,
    /// The part cannot be inspected.
    NotInspectable,
    /// Work of this kind is fixed here, and the plan lacks it.
    FixedWorkMissing(ActionKind),
    /// Work of this kind is forbidden here, and the plan has it.
    ForbiddenWork(ActionKind),
    /// Work of this kind is planned at a closed step.
    Closed(ActionKind),
    /// The step's replacements take too long.
    Hours {
        /// The hours that they take.
        needed: f64,
        /// The hours that the step has.
        limit: f64,
    },
    /// The part is replaced without the part at this position, which it requires.
    Requires(usize),
    /// A period's work costs too much. The step is the period's first.
    Budget {
        /// The position of the budget among the site's.
        budget: usize,
        /// What the plan spends in the period.
        spent: f64,
    },
    /// The work is past the horizon, or on a part that the unit doesn't have.
    OutsidePlan,
}

impl Model {
    /// Prices `plan` and lists the rules that it breaks.
    pub fn evaluate(&self, plan: &Plan) -> Evaluation {
        let (parts, horizon) = (self.unit().parts().len(), self.unit().horizon());
        let mut evaluation = Evaluation::default();
        for action in plan
            .actions()
            .iter()
            .filter(|action| action.part >= parts || action.step.0 >= horizon)
        {
            let part = (action.part < parts).then_some(action.part);
            evaluation.violations.push(Violation {
                part,
                step: action.step,
                rule: BrokenRule::OutsidePlan,
            });
        }
        for (part, intervals) in plan.intervals(parts, horizon).iter().enumerate() {
            for interval in intervals {
                self.add_interval(part, interval, &mut evaluation);
            }
        }
        self.add_site_rules(plan, &mut evaluation);
        let at = |action: &Action, rule| Violation {
            part: Some(action.part),
            step: action.step,
            rule,
        };
        for action in self
            .unit()
            .fixed()
            .actions()
            .iter()
            .filter(|&&action| !plan.contains(action))
        {
            evaluation
                .violations
                .push(at(action, BrokenRule::FixedWorkMissing(action.kind)));
        }
        for action in plan
            .actions()
            .iter()
            .filter(|&&action| self.unit().forbidden().contains(action))
        {
            evaluation
                .violations
                .push(at(action, BrokenRule::ForbiddenWork(action.kind)));
        }
        evaluation
    }

    /// The expected number of new failures of all parts, if every date of `plan` is kept.
    pub fn expected_failures(&self, plan: &Plan) -> f64 {
        let intervals = plan.intervals(self.unit().parts().len(), self.unit().horizon());
        let of_interval = |part: usize, span: Span| {
            let (risk, origin) = (
                self.coefficients(part).risk(),
                self.outlook(part, span).origin(),
            );
            let chances = risk.failure_chances(origin, self.finish(span) - span.start());
            if origin.state == risk.law.failed() {
                0.0
            } else {
                chances.iter().sum::<f64>()
            }
        };
        let spans = intervals
            .iter()
            .enumerate()
            .flat_map(|(part, own)| own.iter().map(move |interval| (part, interval.span)));
        spans.map(|(part, span)| of_interval(part, span)).sum()
    }

    fn add_site_rules(&self, plan: &Plan, evaluation: &mut Evaluation) {
        let unit = self.unit();
        let mut report =
            |part, step, rule| evaluation.violations.push(Violation { part, step, rule });
        for action in plan
            .actions()
            .iter()
            .filter(|action| action.part < unit.parts().len() && action.step.0 < unit.horizon())
        {
            if unit.is_closed(action.step) {
                report(
                    Some(action.part),
                    action.step,
                    BrokenRule::Closed(action.kind),
                );
            }
            let required = unit.parts()[action.part]
                .requires
                .iter()
                .filter(|_| action.kind == ActionKind::Replace);
            for &other in
                required.filter(|&&other| !plan.contains(Action::replace(action.step, other)))
            {
                report(Some(action.part), action.step, BrokenRule::Requires(other));
            }
        }
        let outlays = unit.outlays(plan);
        for (step, outlay) in (0..).map(Step).zip(&outlays) {
            evaluation.cost.occasion += self.weight(step) * outlay.occasion;
            if exceeds(outlay.hours, unit.hours(step)) {
                report(
                    None,
                    step,
                    BrokenRule::Hours {
                        needed: outlay.hours,
                        limit: unit.hours(step),
                    },
                );
            }
        }
        let spending = unit.budget_spending(&outlays);
        for (position, budget) in unit
            .budgets()
            .filter(|(position, budget)| exceeds(spending[*position], budget.limit))
        {
            report(
                None,
                Step(budget.steps.start),
                BrokenRule::Budget {
                    budget: position,
                    spent: spending[position],
                },
            );
        }
    }

    fn add_interval(&self, part: usize, interval: &Interval, evaluation: &mut Evaluation) {
        let mut report = |step, rule| {
            evaluation.violations.push(Violation {
                part: Some(part),
                step: Step(step),
                rule,
            })
        };
        if let Some(rule) = self.broken_life_rule(part, interval.span) {
            report(
                self.due(part)
                    .filter(|_| rule == BrokenRule::DueAtOnce)
                    .unwrap_or(self.finish(interval.span)),
                rule,
            );
        }
        evaluation.cost += self.price_interval(part, interval);
        let valued = self.valued_inspection(part, interval);
        for &step in interval
            .inspections
            .iter()
            .filter(|&&step| Some(step) != valued)
        {
            if self.unit().parts()[part].is_inspectable() {
                evaluation.unvalued.push(Action::inspect(Step(step), part));
            } else {
                report(step, BrokenRule::NotInspectable);
            }
        }
    }

    /// The discounted cost of an interval, its inspections and the replacement that closes it.
    pub(crate) fn price_interval(&self, part: usize, interval: &Interval) -> Cost {
        let valued = self.valued_inspection(part, interval);
        let mut cost = self.interval_cost(part, interval.span, valued)
            * self.weight(Step(interval.span.start()));
        let inspect_cost = self.unit().parts()[part].inspect_cost.unwrap_or(0.0);
        for &step in interval
            .inspections
            .iter()
            .filter(|&&step| Some(step) != valued)
        {
            cost.inspection += self.weight(Step(step)) * inspect_cost;
        }
        cost
    }

    /// The interval's inspection, if it has just one and the information cost covers it.
    fn valued_inspection(&self, part: usize, interval: &Interval) -> Option<usize> {
        match interval.inspections[..] {
            [step] if self.inspection_steps(part, interval.span).contains(&step) => Some(step),
            _ => None,
        }
    }

    pub(crate) fn broken_life_rule(&self, part: usize, span: Span) -> Option<BrokenRule> {
        if span.from.is_none()
            && let Some(step) = self.due(part)
        {
            return span
                .to
                .is_none_or(|to| to > step)
                .then_some(BrokenRule::DueAtOnce);
        }
        let age = self.age_at_finish(part, span);
        let part = &self.unit().parts()[part];
        match part.life_limit() {
            Some(limit) if age > limit => Some(BrokenRule::MaxLife { age, limit }),
            _ if span.to.is_some() && age < part.min_life => Some(BrokenRule::MinLife {
                age,
                limit: part.min_life,
            }),
            _ => None,
        }
    }
}
