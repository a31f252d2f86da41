//! What the work of each step uses of what parts share: stops, set-ups, hours and money.

use crate::plan::{Action, ActionKind, Plan, Step};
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
    /// Replacements and inspections.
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

impl Unit {
    /// Whether this work can only be done in a stop.
    pub fn needs_stop(&self, action: Action) -> bool {
        action.kind == ActionKind::Replace || self.parts()[action.part].inspection_needs_stop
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
        for actions in plan.actions().chunk_by(|a, b| a.step == b.step) {
            let step = actions[0].step;
            if let Some(outlay) = outlays.get_mut(step.0) {
                *outlay = self.outlay(step, actions);
            }
        }
        outlays
    }

    fn outlay(&self, step: Step, actions: &[Action]) -> Outlay {
        let mut outlay = Outlay::default();
        let mut groups = Vec::new();
        for &action in actions {
            let Some(part) = self.parts().get(action.part) else {
                continue;
            };
            outlay.stops |= self.needs_stop(action);
            match action.kind {
                ActionKind::Inspect => outlay.work += part.inspect_cost.unwrap_or(0.0),
                ActionKind::Replace => {
                    outlay.work += part.replace_cost;
                    outlay.hours += part.hours;
                    groups.extend(part.group);
                }
            }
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

    /// The steps at which `plan` stops the unit: for a replacement, or an inspection that needs it.
    pub fn stops(&self, plan: &Plan) -> Vec<Step> {
        let outlays = self.outlays(plan);
        let stops = (0..outlays.len()).filter(|&step| outlays[step].stops);
        stops.map(Step).collect()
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
