//! What the work of each step uses of what parts share: stops, set-ups, hours and money.

use crate::activity::{Activity, Operation};
use crate::part::Part;
use crate::plan::{Action, Plan, Step};
use crate::site::Budget;
use crate::unit::Unit;

/// Sums may pass a limit by this share, which is rounding.
const ROUNDING: f64 = 1e-9;

/// Whether hours or spending break their `limit`, by more than the rounding of a sum. This is the
/// evaluator's own test.
pub fn exceeds(amount: f64, limit: f64) -> bool {
    amount > limit * (1.0 + ROUNDING)
}

/// The undiscounted cost and the hours of the work at one step.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Outlay {
    /// Replacements, repairs and inspections.
    pub work: f64,
    /// The stop, if the work needs one, and the groups' set-ups.
    pub occasion: f64,
    /// Whether the work needs a stop.
    pub stops: bool,
    /// Crew hours.
    pub hours: f64,
}

impl Outlay {
    /// What counts against a budget.
    pub fn spending(&self) -> f64 {
        self.work + self.occasion
    }
}

impl Part {
    /// Whether this `operation` on it can only be done in a stop.
    ///
    /// # Panics
    /// If it has no such repair, as do the methods below.
    pub fn stops_for(&self, operation: Operation) -> bool {
        match operation {
            Operation::Inspect => self.inspection_needs_stop,
            Operation::Repair(repair) => self.repairs[repair].needs_stop,
            Operation::Replace => true,
        }
    }

    /// The own cost of this `operation` on it.
    pub fn cost_of(&self, operation: Operation) -> f64 {
        match operation {
            Operation::Inspect => self.inspect_cost.unwrap_or(0.0),
            Operation::Repair(repair) => self.repairs[repair].cost,
            Operation::Replace => self.renewal_cost(),
        }
    }

    /// The crew hours of this `operation` on it.
    pub fn hours_of(&self, operation: Operation) -> f64 {
        match operation {
            Operation::Inspect => 0.0,
            Operation::Repair(repair) => self.repairs[repair].hours,
            Operation::Replace => self.hours,
        }
    }

    /// The groups whose set-ups this `operation` on it needs.
    pub fn groups_for(&self, operation: Operation) -> Vec<usize> {
        match operation {
            _ if !self.stops_for(operation) => Vec::new(),
            Operation::Inspect => self.inspection_groups.clone(),
            _ => self.groups().collect(),
        }
    }

    /// All that could be done to it, whether or not it may be.
    pub fn operations(&self) -> impl Iterator<Item = Operation> + use<> {
        let repairs = (0..self.repairs.len()).map(Operation::Repair);
        [Operation::Inspect, Operation::Replace]
            .into_iter()
            .chain(repairs)
    }

    /// The most crew hours that it can take in one step.
    pub fn most_hours(&self) -> f64 {
        let hours = self.operations().map(|operation| self.hours_of(operation));
        hours.fold(0.0, f64::max)
    }
}

impl Unit {
    /// Whether this work can only be done in a stop.
    pub fn needs_stop(&self, action: Action) -> bool {
        self.stops_for(action.into())
    }

    /// The same for work of any kind.
    pub fn stops_for(&self, activity: Activity) -> bool {
        self.parts()[activity.part].stops_for(activity.operation)
    }

    /// `part`, followed by all that must be replaced when it is: those that it requires, those that
    /// they require, and so on.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn replaced_with(&self, part: usize) -> Vec<usize> {
        let mut parts = vec![part];
        let mut visited = 0;
        while let Some(&part) = parts.get(visited) {
            for other in &self.parts()[part].requires {
                if !parts.contains(other) {
                    parts.push(*other);
                }
            }
            visited += 1;
        }
        parts
    }

    /// What `plan` lays out at each step of the horizon.
    pub fn outlays(&self, plan: &Plan) -> Vec<Outlay> {
        let mut outlays = vec![Outlay::default(); self.horizon()];
        let work = Vec::from_iter(plan.activities().filter(|&work| self.covers(work)));
        for of_step in work.chunk_by(|a, b| a.step == b.step) {
            let step = of_step[0].step;
            outlays[step.0] = self.outlay(step, of_step);
        }
        outlays
    }

    fn outlay(&self, step: Step, work: &[Activity]) -> Outlay {
        let mut outlay = Outlay::default();
        let mut groups = Vec::new();
        for &Activity {
            part, operation, ..
        } in work
        {
            let part = &self.parts()[part];
            outlay.stops |= part.stops_for(operation);
            outlay.work += part.cost_of(operation);
            outlay.hours += part.hours_of(operation);
            groups.extend(part.groups_for(operation));
        }
        if outlay.stops {
            outlay.occasion = self.occasion_cost(step);
        }
        groups.sort_unstable();
        groups.dedup();
        for group in groups {
            outlay.occasion += self.site().groups[group].setup_cost;
        }
        outlay
    }

    /// The steps at which `plan` stops the unit: for a replacement, or other work that needs it.
    pub fn stops(&self, plan: &Plan) -> Vec<Step> {
        let outlays = self.outlays(plan);
        let stops = (0..outlays.len()).filter(|&step| outlays[step].stops);
        stops.map(Step).collect()
    }

    /// About what a crew hour's work costs, as a scale for the price of one.
    #[doc(hidden)]
    pub fn cost_per_hour(&self) -> f64 {
        let all_hours: f64 = self.parts().iter().map(Part::most_hours).sum();
        self.overhaul_cost() / all_hours
    }

    /// About what a stop costs with all its work, and at least 1.
    #[doc(hidden)]
    pub fn overhaul_cost(&self) -> f64 {
        let all_work: f64 = self.parts().iter().map(Part::renewal_cost).sum();
        (all_work + self.settings().occasion_cost).max(1.0)
    }

    /// What `outlays` spend in the period of each budget.
    pub fn budget_spending(&self, outlays: &[Outlay]) -> Vec<f64> {
        let mut spending = Vec::new();
        for Budget { steps, .. } in &self.site().budgets {
            let in_period = outlays.iter().take(steps.end).skip(steps.start);
            spending.push(in_period.fold(0.0, |sum, outlay| sum + outlay.spending()));
        }
        spending
    }
}
