//! What the work of each step uses of the things that parts share: stops, set-ups, hours and money.

use crate::{Action, ActionKind, Plan, Step, Unit};

/// Sums may pass a limit by this share, which is rounding.
const ROUNDING: f64 = 1e-9;

/// Whether hours or spending break their `limit`.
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

    /// A part, and all the parts that must be replaced when it is.
    #[doc(hidden)]
    pub fn replaced_with(&self, part: usize) -> Vec<usize> {
        let (mut parts, mut next) = (vec![part], 0);
        while let Some(&part) = parts.get(next) {
            for other in &self.parts()[part].requires {
                if !parts.contains(other) {
                    parts.push(*other);
                }
            }
            next += 1;
        }
        parts
    }

    /// What `plan` lays out at each step of the horizon.
    pub fn outlays(&self, plan: &Plan) -> Vec<Outlay> {
        let mut outlays = vec![Outlay::default(); self.horizon()];
        for actions in plan.actions().chunk_by(|a, b| a.step == b.step) {
            let Some(outlay) = outlays.get_mut(actions[0].step.0) else {
                break;
            };
            let mut groups = Vec::new();
            for &action in actions
                .iter()
                .filter(|action| action.part < self.parts().len())
            {
                let part = &self.parts()[action.part];
                outlay.stops |= self.needs_stop(action);
                if action.kind == ActionKind::Inspect {
                    outlay.work += part.inspect_cost.unwrap_or(0.0);
                } else {
                    outlay.work += part.replace_cost;
                    outlay.hours += part.hours;
                    groups.extend(part.group);
                }
            }
            groups.sort_unstable();
            groups.dedup();
            let stop = if outlay.stops {
                self.occasion_cost(actions[0].step)
            } else {
                0.0
            };
            outlay.occasion = groups.iter().fold(stop, |sum, &group| {
                sum + self.site().groups[group].setup_cost
            });
        }
        outlays
    }

    /// The steps at which `plan` stops the unit: for a replacement, or an inspection that needs it.
    pub fn stops(&self, plan: &Plan) -> Vec<Step> {
        self.outlays(plan)
            .iter()
            .enumerate()
            .filter(|(_, outlay)| outlay.stops)
            .map(|(step, _)| Step(step))
            .collect()
    }

    /// What `outlays` spend in the period of each budget.
    pub fn budget_spending(&self, outlays: &[Outlay]) -> Vec<f64> {
        let within =
            |steps: std::ops::Range<usize>| outlays.iter().take(steps.end).skip(steps.start);
        self.site()
            .budgets
            .iter()
            .map(|budget| {
                within(budget.steps.clone()).fold(0.0, |sum, outlay| sum + outlay.spending())
            })
            .collect()
    }
}
