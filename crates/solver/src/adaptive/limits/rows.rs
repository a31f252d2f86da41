//! The limits of a unit as the rows of a master problem, and what plans use of each.

use std::ops::Range;

use opportune_model::{Calendar, Outlay, Part, Resource, Step, Unit, exceeds};

use crate::adaptive::outcome::assembly::Draft;
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Pricing, Surcharges};
use crate::tolls::Tolls;

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub(crate) resource: Resource,
    pub(crate) steps: Range<usize>,
    pub(crate) limit: f64,
    /// About what a unit of the resource costs, as a scale for its multiplier.
    pub(crate) worth: f64,
}

/// Each budget, and the hours of each step at which they can run out.
#[derive(Debug, Clone)]
pub(crate) struct Limits {
    pub(crate) rows: Vec<Row>,
    /// α^t.
    weights: Vec<f64>,
}

/// What is used of one limit.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Load {
    pub(super) expected: f64,
    pub(super) listed: f64,
}

impl Load {
    pub(super) fn greater(self) -> f64 {
        self.expected.max(self.listed)
    }
}

impl std::ops::Add for Load {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            expected: self.expected + other.expected,
            listed: self.listed + other.listed,
        }
    }
}

impl Limits {
    pub(crate) fn of(unit: &Unit) -> Self {
        let horizon = unit.horizon();
        let weights = unit.discount().weights(horizon);
        let mut rows = Vec::new();
        for (_, budget) in unit.budgets() {
            let steps = budget.steps.start..budget.steps.end.min(horizon);
            let worth = weights[steps.start];
            rows.push(Row {
                resource: Resource::Money,
                steps,
                limit: budget.limit,
                worth,
            });
        }
        let all_hours: f64 = unit.parts().iter().map(Part::most_hours).sum();
        let cost_per_hour = unit.cost_per_hour();
        for step in (0..horizon).filter(|&step| !unit.is_closed(Step(step))) {
            let limit = unit.hours(Step(step));
            if limit < all_hours {
                let worth = weights[step] * cost_per_hour;
                rows.push(Row {
                    resource: Resource::Hours,
                    steps: step..step + 1,
                    limit,
                    worth,
                });
            }
        }
        Self { rows, weights }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The prices by step that these `multipliers` of the rows, which are present values, amount to.
    pub(super) fn surcharges(&self, multipliers: &[f64]) -> Surcharges {
        let mut by_step = vec![Tolls::default(); self.weights.len()];
        for (row, multiplier) in self.rows.iter().zip(multipliers) {
            for tolls in &mut by_step[row.steps.clone()] {
                match row.resource {
                    Resource::Money => tolls.money += multiplier,
                    _ => tolls.hours += multiplier,
                }
            }
        }
        Surcharges::of_tolls(&by_step, &self.weights)
    }

    pub(super) fn of_calendar(&self, pricing: Pricing, calendar: &Calendar) -> Vec<Load> {
        let mut money = vec![0.0; self.weights.len()];
        for (step, booking) in calendar.stops() {
            money[step.0] = pricing.stop_cost(step.0, booking);
        }
        let spent = self.by_row(&money, &vec![0.0; money.len()]);
        spent
            .into_iter()
            .map(|spent| Load {
                expected: spent,
                listed: spent,
            })
            .collect()
    }

    /// On the listed course too, the part pays for all that it finds unbooked.
    pub(super) fn of_part(
        &self,
        part: &PartProblem,
        plan: &PartPlan,
        pricing: Pricing,
        calendar: &Calendar,
    ) -> Vec<Load> {
        let mut money = vec![0.0; self.weights.len()];
        let mut hours = money.clone();
        for decision in plan.course.work.iter().filter_map(|listed| listed.decision) {
            let step = decision.step();
            let task = &part.graph.tasks()[decision.choice(&part.graph).task];
            let usage = pricing.usage(task, step, calendar.booking(Step(step)));
            money[step] += usage.money();
            hours[step] += usage.hours;
        }
        let expected = self.by_row(&plan.forecast.spending, &plan.forecast.hours);
        let both = expected.into_iter().zip(self.by_row(&money, &hours));
        both.map(|(expected, listed)| Load { expected, listed })
            .collect()
    }

    /// What a whole plan is expected to use of each row.
    pub(super) fn expected(&self, draft: &Draft) -> Vec<f64> {
        self.by_row(&draft.spending(), &draft.hours())
    }

    /// Whether `draft` keeps every limit, both on average and on its listed course.
    pub(crate) fn are_kept_by(&self, draft: &Draft) -> bool {
        if self.is_empty() {
            return true;
        }
        let mut uses = self.greatest_uses(draft).into_iter().zip(&self.rows);
        uses.all(|(amount, row)| !exceeds(amount, row.limit))
    }

    /// By row, what `draft` uses on average or on its listed course, whichever is more.
    pub(crate) fn greatest_uses(&self, draft: &Draft) -> Vec<f64> {
        let outlays = draft
            .pricing
            .unit
            .outlays_under(&draft.calendar, &draft.listed_course());
        let money: Vec<_> = outlays.iter().map(Outlay::spending).collect();
        let hours: Vec<_> = outlays.iter().map(|outlay| outlay.hours).collect();
        let both = self
            .expected(draft)
            .into_iter()
            .zip(self.by_row(&money, &hours));
        both.map(|(expected, listed)| expected.max(listed))
            .collect()
    }

    fn by_row(&self, money: &[f64], hours: &[f64]) -> Vec<f64> {
        let sums = self.rows.iter().map(|row| {
            let by_step = match row.resource {
                Resource::Money => money,
                _ => hours,
            };
            by_step[row.steps.clone()].iter().sum()
        });
        sums.collect()
    }
}
