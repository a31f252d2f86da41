//! What one part's work costs beside its arcs, given the work of all the others.
//!
//! Their stops and set-ups are free to it. It pays for any that it needs alone, for the hours and
//! money that it uses, and a fine for each rule that it breaks.

use opportune_model::{Action, Outlay, Part, Plan, Step, Unit};

use super::prices::Prices;
use crate::network::Network;

/// The share of the fine for a replacement without a part that it requires. That part loses a whole
/// fine by staying away, so it is the likelier of the two to move.
const MISSING_PART_SHARE: f64 = 0.5;

/// By step.
pub(super) struct MarginalCosts {
    /// Infinite where the step is closed.
    pub(super) replace: Vec<f64>,
    pub(super) inspect: Vec<f64>,
}

impl MarginalCosts {
    /// `others` has no work on `part`.
    pub(super) fn new(network: &Network, prices: &Prices, part: usize, others: &Plan) -> Self {
        let unit = network.model().unit();
        let outlays = unit.outlays(others);
        let all_hours: f64 = unit.parts().iter().map(|part| part.hours).sum();
        let context = Context {
            network,
            unit,
            prices,
            index: part,
            part: &unit.parts()[part],
            others,
            spent: unit.budget_spending(&outlays),
            outlays,
            typical_hours: all_hours / unit.parts().len() as f64,
        };
        let steps = 0..network.horizon();
        Self {
            replace: steps
                .clone()
                .map(|step| context.replacement(step))
                .collect(),
            inspect: steps.map(|step| context.inspection(step)).collect(),
        }
    }
}

/// One part among the work of the others.
struct Context<'a> {
    network: &'a Network,
    unit: &'a Unit,
    prices: &'a Prices,
    index: usize,
    part: &'a Part,
    others: &'a Plan,
    /// What the others lay out, by step.
    outlays: Vec<Outlay>,
    /// What they spend, by budget.
    spent: Vec<f64>,
    /// The mean hours of a replacement.
    typical_hours: f64,
}

impl Context<'_> {
    fn replacement(&self, step: usize) -> f64 {
        if !self.network.is_open(step) {
            return f64::INFINITY;
        }
        let overhead = self.own_setup(step) + self.own_stop(step);
        self.money(step, self.part.replace_cost, overhead) + self.hours(step) + self.requires(step)
    }

    fn inspection(&self, step: usize) -> f64 {
        let overhead = if self.part.inspection_needs_stop {
            self.own_stop(step)
        } else {
            0.0
        };
        self.money(step, self.part.inspect_cost.unwrap_or(0.0), overhead)
    }

    /// The stop, unless the others make it.
    fn own_stop(&self, step: usize) -> f64 {
        if self.outlays[step].stops {
            0.0
        } else {
            self.unit.occasion_cost(Step(step))
        }
    }

    /// The set-ups of its groups, but for those that the others need too.
    fn own_setup(&self, step: usize) -> f64 {
        let mut cost = 0.0;
        for group in self.part.groups() {
            let mut parts = self.unit.parts().iter().enumerate();
            if !parts.any(|(other, part)| part.is_in(group) && self.is_replaced(other, step)) {
                cost += self.unit.site().groups[group].setup_cost;
            }
        }
        cost
    }

    /// The `overhead`, and what the budgets charge for it and for the `work`. The arcs pay for the
    /// work itself.
    fn money(&self, step: usize, work: f64, overhead: f64) -> f64 {
        let spending = work + overhead;
        let mut charges = 0.0;
        for (position, budget) in self.unit.budgets() {
            if !budget.steps.contains(&step) {
                continue;
            }
            let mut charge = spending * self.prices.surcharges[position];
            let total = self.spent[position] + work + overhead;
            let excess = (total - budget.limit).clamp(0.0, spending);
            if excess > 0.0 {
                charge += self.prices.fine_for(1.0, excess / self.prices.typical_cost);
            }
            charges += charge;
        }
        self.network.weights[step] * overhead + charges
    }

    fn hours(&self, step: usize) -> f64 {
        let hours = self.part.hours;
        if hours == 0.0 {
            return 0.0;
        }
        let mut charge = hours * self.prices.hours[step];
        let total = self.outlays[step].hours + hours;
        let excess = (total - self.unit.hours(Step(step))).clamp(0.0, hours);
        if excess > 0.0 {
            charge += self.prices.fine_for(hours, excess);
        }
        charge / self.typical_hours
    }

    /// A fine for each required part that is missing, less one for each part that waits for this.
    fn requires(&self, step: usize) -> f64 {
        let required = self.part.requires.iter();
        let missing = required
            .filter(|&&other| other != self.index && !self.is_replaced(other, step))
            .count();
        let mut waiting = 0;
        for (other, part) in self.unit.parts().iter().enumerate() {
            if part.requires.contains(&self.index) && self.is_replaced(other, step) {
                waiting += 1;
            }
        }
        self.prices.fine * (MISSING_PART_SHARE * missing as f64 - f64::from(waiting))
    }

    fn is_replaced(&self, other: usize, step: usize) -> bool {
        self.others.contains(Action::replace(Step(step), other))
    }
}
