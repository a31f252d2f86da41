//! What to do on each result of a planned inspection.

use opportune_deterioration::State;
use rayon::prelude::*;

use crate::plan::Interval;
use crate::{Action, MAX_AGE, Model, Plan, Step};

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
        let unit = self.unit();
        let is_possible = |&step: &Step| {
            let is_forbidden = |part| unit.forbidden().contains(Action::replace(step, part));
            !unit.is_closed(step)
                && (unit.forbidden().actions().is_empty()
                    || !unit.replaced_with(part).into_iter().any(is_forbidden))
        };
        let due = from.0.saturating_add(wait);
        let (earlier, later) = (
            (from.0..=due).rev(),
            due.saturating_add(1)..due.saturating_add(MAX_AGE),
        );
        earlier
            .chain(later)
            .map(Step)
            .find(is_possible)
            .unwrap_or(Step(due.saturating_add(MAX_AGE)))
    }

    /// The expected cost of a stop for each replacement that `rules` move off the stops of `plan`.
    /// The information cost leaves this out. Moved replacements that share a stop would lower it.
    pub fn unplanned_stop_cost(&self, plan: &Plan, rules: &[InspectionRule]) -> f64 {
        let stops = self.unit().stops(plan);
        let moves = rules.iter().flat_map(|rule| {
            rule.outcomes.iter().map(|outcome| {
                (
                    self.reaction_step(rule.part, rule.step, outcome.wait).0,
                    outcome.chance,
                )
            })
        });
        let needs_a_stop = |&(step, _): &(usize, f64)| {
            step < self.unit().horizon() && stops.binary_search(&Step(step)).is_err()
        };
        moves.filter(needs_a_stop).fold(0.0, |sum, (step, chance)| {
            sum + chance * self.stop_cost(step)
        })
    }

    /// The rule for each inspection of `plan`, in order of step and part.
    pub fn inspection_rules(&self, plan: &Plan) -> Vec<InspectionRule> {
        let intervals = plan.intervals(self.unit().parts().len(), self.unit().horizon());
        let by_part = intervals
            .par_iter()
            .enumerate()
            .flat_map_iter(|(part, intervals)| self.rules_of(part, intervals));
        let mut rules: Vec<_> = by_part.collect();
        rules.sort_by_key(|rule| (rule.step, rule.part));
        rules
    }

    fn rules_of(&self, part: usize, intervals: &[Interval]) -> Vec<InspectionRule> {
        let coefficients = self.coefficients(part);
        let mut rules = Vec::new();
        // All intervals but the first start from new, and so share their chances.
        for alike in [&intervals[..1], &intervals[1..]] {
            let inspections = || {
                alike.iter().flat_map(|interval| {
                    interval
                        .inspections
                        .iter()
                        .map(|&step| (interval.span, step))
                })
            };
            let Some(longest) = inspections().map(|(span, step)| step - span.start()).max() else {
                continue;
            };
            let origin = self.outlook(part, alike[0].span).origin();
            let chances = coefficients.risk().state_chances(origin, longest);
            rules.extend(inspections().map(|(span, step)| {
                let elapsed = step - span.start();
                let outcome = |(index, &chance)| {
                    let state = State::from_index(index);
                    Some(Outcome {
                        state,
                        chance,
                        wait: coefficients.wait(state, origin.age + elapsed)?,
                    })
                };
                let outcomes = chances
                    .row(elapsed)
                    .iter()
                    .enumerate()
                    .filter_map(outcome)
                    .collect();
                InspectionRule {
                    step: Step(step),
                    part,
                    provisional: span.to.map(Step),
                    outcomes,
                }
            }));
        }
        rules
    }
}
