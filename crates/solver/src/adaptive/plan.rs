//! An adaptive plan, as it is printed and followed.

use opportune_deterioration::{LastObservation, State};
use opportune_model::{Action, Cost, Plan, Step};

use super::Problem;
use crate::Status;
use crate::solution::relative_gap;

/// A calendar of stops, and the rules that each part follows.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdaptivePlan {
    /// The stops that are paid for whatever happens.
    pub calendar: Vec<Step>,
    /// The exact expected cost of following the rules, except that each part pays for its own
    /// unplanned stops even where two share one. `information` is 0.
    pub cost: Cost,
    /// The share of `cost.occasion` that is for stops outside the calendar.
    pub unplanned_stops: f64,
    /// How the search ended.
    pub status: Status,
    /// No adaptive plan costs less than this.
    pub bound: f64,
    /// By part.
    pub parts: Vec<PartRules>,
    /// Expected undiscounted spending on replacements, inspections and stops at each step.
    pub work_by_step: Vec<f64>,
    /// Expected undiscounted spending on failures, downtime and running in each step.
    pub losses_by_step: Vec<f64>,
    /// What a planner should know, each with the position of its part.
    pub warnings: Vec<(usize, String)>,
    pub(super) problem: Problem,
}

/// What one part does.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PartRules {
    /// Its next action, unless it fails first.
    pub first: Option<Action>,
    /// If that is an inspection, each result, with its chance given that the inspection is made.
    pub first_results: Vec<AdaptiveRule>,
    /// Every rule that can come to apply, in order of step.
    pub rules: Vec<AdaptiveRule>,
    /// The chance that it is replaced at each step.
    pub replaced: Vec<f64>,
    /// The chance that it is inspected at each step.
    pub inspected: Vec<f64>,
    /// The expected number of its failures.
    pub failures: f64,
}

/// What to do next with a part, on learning its state.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AdaptiveRule {
    /// When the state is learnt.
    pub step: Step,
    /// What an inspection found; `None` if the part was just replaced, or renewed after a failure.
    pub found: Option<State>,
    /// Its age then, if its life limits make that matter. With no `max_life`, all ages from
    /// `min_life` on count as `min_life`.
    pub age: Option<usize>,
    /// The chance that this rule comes to apply.
    pub chance: f64,
    /// The next action, unless the part fails first; `None` if there is none within the horizon.
    pub next: Option<Action>,
}

impl AdaptivePlan {
    /// The share of the plan's cost that a better adaptive plan could still save.
    pub fn gap(&self) -> f64 {
        relative_gap(self.cost.total(), self.bound)
    }

    /// Each part's next action.
    pub fn next_actions(&self) -> Plan {
        Plan::new(self.parts.iter().filter_map(|part| part.first))
    }

    /// The discounted price of a part's wear at the horizon, given what is `known` of it then.
    #[doc(hidden)]
    pub fn end_cost(&self, part: usize, known: LastObservation) -> f64 {
        self.problem.end_cost(part, known)
    }
}

impl PartRules {
    /// The next action after the part is `found` in a state, or is new, at this `step` and `age`.
    pub fn next(&self, step: Step, found: Option<State>, age: usize) -> Option<Action> {
        let key = |rule: &AdaptiveRule| (rule.step, rule.found, rule.age.unwrap_or(0));
        let up_to_age = &self.rules[..self
            .rules
            .partition_point(|rule| key(rule) <= (step, found, age))];
        up_to_age
            .last()
            .filter(|rule| (rule.step, rule.found) == (step, found))?
            .next
    }
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Problem").finish_non_exhaustive()
    }
}
