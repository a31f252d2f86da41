//! What to do on each result of a planned inspection.

use opportune_deterioration::State;
use rayon::prelude::*;

use crate::model::Model;
use crate::plan::{Action, Plan, PlannedInterval, Step};
use crate::record::MAX_AGE;

/// A planned inspection with the answer to each of its results.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct InspectionRule {
    /// When it is made.
    pub step: Step,
    /// The position of the part in its unit.
    pub part: usize,
    /// The provisional date of the next replacement; `None` if that is past the horizon.
    pub provisional: Option<Step>,
    /// Each state that it could find, best first.
    pub outcomes: Vec<Outcome>,
}

/// One result of an inspection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The state found.
    pub state: State,
    /// Its chance, if the dates before the inspection are kept (π_s(k)).
    pub chance: f64,
    /// The steps until the part is then replaced (u(k)).
    pub wait: usize,
}

impl Model {
    /// When a part is replaced that should be `wait` steps after step `from`: at the latest step
    /// up to then at which it may be, or else at the first one after.
    pub fn reaction_step(&self, part: usize, from: Step, wait: usize) -> Step {
        let wanted = from.0.saturating_add(wait);
        let last_resort = wanted.saturating_add(MAX_AGE);
        let in_time = (from.0..=wanted).rev();
        let late = wanted.saturating_add(1)..last_resort;
        in_time
            .chain(late)
            .map(Step)
            .find(|&step| self.may_replace(part, step))
            .unwrap_or(Step(last_resort))
    }

    /// Whether `step` is open, and nothing that goes with `part` is forbidden there.
    fn may_replace(&self, part: usize, step: Step) -> bool {
        let unit = self.unit();
        if unit.is_closed(step) {
            return false;
        }
        let forbidden = unit.forbidden();
        if forbidden.actions().is_empty() {
            return true;
        }
        let mut replaced = unit.replaced_with(part).into_iter();
        !replaced.any(|part| forbidden.contains(Action::replace(step, part)))
    }

    /// The expected cost of a stop for each replacement that `rules` move off the stops of `plan`.
    /// The information cost leaves this out. Moved replacements that share a stop would lower it.
    pub fn unplanned_stop_cost(&self, plan: &Plan, rules: &[InspectionRule]) -> f64 {
        let stops = self.unit().stops(plan);
        let mut cost = 0.0;
        for rule in rules {
            for outcome in &rule.outcomes {
                let step = self.reaction_step(rule.part, rule.step, outcome.wait);
                if step.0 < self.unit().horizon() && stops.binary_search(&step).is_err() {
                    cost += outcome.chance * self.stop_cost(step);
                }
            }
        }
        cost
    }

    /// The rule for each inspection of `plan`, in order of step and part.
    pub fn inspection_rules(&self, plan: &Plan) -> Vec<InspectionRule> {
        let intervals = self.planned_intervals(plan);
        let by_part = intervals.par_iter().enumerate();
        let mut rules: Vec<_> = by_part
            .flat_map_iter(|(part, intervals)| {
                // All intervals but the first start from new, and so share their chances.
                let (first, later) = intervals.split_at(1);
                let of_first = self.rules_in(part, first).into_iter();
                of_first.chain(self.rules_in(part, later))
            })
            .collect();
        rules.sort_by_key(|rule| (rule.step, rule.part));
        rules
    }

    /// The rules for `intervals` that all start from the same observation.
    fn rules_in(&self, part: usize, intervals: &[PlannedInterval]) -> Vec<InspectionRule> {
        let longest_elapsed = intervals
            .iter()
            .filter_map(|planned| Some(planned.inspections.last()? - planned.span.start()))
            .max();
        let Some(longest_elapsed) = longest_elapsed else {
            return Vec::new();
        };
        let coefficients = self.coefficients(part);
        let origin = self.interval(part, intervals[0].span).outlook().origin();
        let chances = coefficients.risk().state_chances(origin, longest_elapsed);
        let mut rules = Vec::new();
        for planned in intervals {
            for &step in &planned.inspections {
                let elapsed = step - planned.span.start();
                let mut outcomes = Vec::new();
                for (index, &chance) in chances.row(elapsed).iter().enumerate() {
                    let state = State::from_index(index);
                    if let Some(wait) = coefficients.wait(state, origin.age + elapsed) {
                        outcomes.push(Outcome {
                            state,
                            chance,
                            wait,
                        });
                    }
                }
                rules.push(InspectionRule {
                    step: Step(step),
                    part,
                    provisional: planned.span.to.map(Step),
                    outcomes,
                });
            }
        }
        rules
    }
}
