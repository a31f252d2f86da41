//! An adaptive plan, as it is printed and followed.

use std::ops::Range;

use opportune_deterioration::{LastObservation, RepairHistory, State};
use opportune_model::{Action, ActionKind, Activity, Calendar, Cost, Operation, Plan, Step};

use crate::adaptive::part::outage::SetForecast;
use crate::solution::{Solution, Status, relative_gap};

/// A calendar of stops, and the rules that each part follows.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdaptivePlan {
    /// The steps of the stops that are paid for whatever happens.
    pub calendar: Vec<Step>,
    /// Those stops, with what each one books.
    pub stops: Calendar,
    /// The exact expected cost of following the rules, except that each part pays for its own
    /// unplanned stops, set-ups and required parts even where two share one. `information` is 0.
    pub cost: Cost,
    /// The share of `cost.occasion` that is for stops outside the calendar.
    pub unplanned_stops: f64,
    /// What required parts gain by being renewed along with others, where the calendar has not
    /// booked that. Plans are ranked without it, and it is then taken off `cost` and `bound`.
    pub renewal_credit: f64,
    /// How the search ended.
    pub status: Status,
    /// No adaptive plan costs less than this, unless it has a higher `change_charge`.
    pub bound: f64,
    /// What the plan is charged for leaving an earlier one. It is not part of `cost`.
    pub change_charge: f64,
    /// By part.
    pub parts: Vec<PartRules>,
    /// What the rules do if nothing fails and wear goes at its usual pace, in order of step and part.
    pub listed: Vec<ListedWork>,
    /// The work that is worth doing if the unit goes down anyway, in order of part and step.
    pub opportunities: Vec<Opportunity>,
    /// Expected undiscounted spending on work and stops at each step.
    pub work_by_step: Vec<f64>,
    /// Expected undiscounted spending on failures, downtime and running in each step.
    pub losses_by_step: Vec<f64>,
    /// Expected crew hours at each step.
    pub hours_by_step: Vec<f64>,
    /// The expected extra stops at each step, with one for each part that calls for one.
    pub extra_stops_by_step: Vec<f64>,
    /// What a planner should know, each with the position of its part.
    pub warnings: Vec<(usize, String)>,
    /// By redundant set.
    pub sets: Vec<SetForecast>,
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
    /// The chance that its own rules replace it at each step.
    pub replaced: Vec<f64>,
    /// The chance that it is inspected at each step.
    pub inspected: Vec<f64>,
    /// The expected number of its failures.
    pub failures: f64,
    /// The position of the repair that `first` stands for, if it is one.
    pub first_repair: Option<usize>,
    /// For each of its repairs, the chance of it at each step.
    pub repaired: Vec<Vec<f64>>,
    /// The [branch](AdaptiveRule::branch) that `first` is on.
    pub first_branch: Option<u32>,
}

/// What to do next with a part, on learning its state.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AdaptiveRule {
    /// When the state is learnt.
    pub step: Step,
    /// What an inspection found or a repair left; `None` if the part was just replaced, or renewed
    /// after a failure.
    pub found: Option<State>,
    /// The age from which it applies, as wear counts it, if that matters. It holds up to the age of
    /// the next rule for the same step, state and repairs.
    pub age: Option<usize>,
    /// The chance that this rule comes to apply.
    pub chance: f64,
    /// The next action, unless the part fails first; `None` if there is none within the horizon.
    pub next: Option<Action>,
    /// The position of the repair that `next` stands for, if it is one.
    pub next_repair: Option<usize>,
    /// The repairs that the part has had, as far as they matter.
    pub repairs: RepairHistory,
    /// For a part that [needs beliefs](opportune_model::Part::needs_beliefs), which of the step's
    /// inspections and repairs it answers, from 1. That number stands for all the part's past.
    pub branch: Option<u32>,
    /// The branch that `next` is on.
    pub next_branch: Option<u32>,
}

/// One piece of work on the listed course.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ListedWork {
    /// What is done.
    pub action: Action,
    /// Whether an earlier result can change it.
    pub is_provisional: bool,
    /// The chance that this work is done at this step, over all that can happen.
    pub chance: f64,
    /// For an inspection, each state that it can find, best first.
    pub results: Vec<ListedResult>,
    /// The position of the repair that `action` stands for, if it is one.
    pub repair: Option<usize>,
    /// The [branch](AdaptiveRule::branch) that an inspection is on.
    pub branch: Option<u32>,
    /// Where it has one: for each of the `results`, the chance of each true state after it.
    pub beliefs: Vec<Vec<f64>>,
}

/// One result of a listed inspection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ListedResult {
    /// The state found.
    pub state: State,
    /// Its chance, if the listed course holds until the inspection.
    pub chance: f64,
    /// The next action; `None` if there is none within the horizon.
    pub next: Option<Action>,
    /// When the listed course from this result on replaces the part; `None` if it doesn't within
    /// the horizon.
    pub replacement: Option<Step>,
    /// The position of the repair that `next` stands for, if it is one.
    pub next_repair: Option<usize>,
    /// The [branch](AdaptiveRule::branch) that `next` is on.
    pub next_branch: Option<u32>,
}

/// Work that the listed course lacks, and that pays if the unit is down for another reason.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Opportunity {
    /// The position of the part in its unit.
    pub part: usize,
    /// The work. After an inspection, the result decides whether the part is replaced.
    pub kind: ActionKind,
    /// When it pays. Closed steps may lie inside.
    pub steps: Range<usize>,
    /// The position of the repair that `kind` stands for, if it is one.
    pub repair: Option<usize>,
}

impl AdaptivePlan {
    /// The share of the plan's cost that a better adaptive plan could still save.
    pub fn gap(&self) -> f64 {
        relative_gap(
            self.cost.total() + self.change_charge,
            self.bound + self.change_charge,
        )
    }

    /// Each part's next action.
    pub fn next_actions(&self) -> Plan {
        Plan::of(self.parts.iter().filter_map(PartRules::first_activity))
    }

    /// The listed course, as a dated plan.
    pub fn listed_course(&self) -> Plan {
        Plan::of(self.listed.iter().map(ListedWork::activity))
    }

    /// The listed course with this plan's own cost and proof, which are not the evaluator's.
    pub fn listed_solution(&self) -> Solution {
        Solution {
            plan: self.listed_course(),
            cost: self.cost,
            status: self.status,
            bound: self.bound,
            change_charge: self.change_charge,
        }
    }
}

impl PartRules {
    /// Its next work, unless it fails first.
    pub fn first_activity(&self) -> Option<Activity> {
        Some(Activity::of(self.first?, self.first_repair))
    }

    /// The next action after the part is `found` in a state, or is new, at this `step` and `age`.
    ///
    /// A result that the wear law all but rules out has no rule of its own, and takes the nearest.
    pub fn next(&self, step: Step, found: Option<State>, age: usize) -> Option<Action> {
        let known = found.map(|state| LastObservation::seen(state, 0, age));
        self.next_activity(step, known).map(Activity::action)
    }

    /// The same for work of any kind, once this is `known` of the part, or else once it is new.
    pub fn next_activity(&self, step: Step, known: Option<LastObservation>) -> Option<Activity> {
        let of_step = self.of_step(step);
        let is_new = known.is_none();
        let known = known.unwrap_or(LastObservation::NEW);
        let of_kind = of_step.iter().filter(|rule| {
            rule.found.is_none() == is_new && rule.repairs.is_latest == known.repairs.is_latest
        });
        let nearest = of_kind.min_by_key(|rule| {
            let state = rule.found.map_or(0, State::index);
            let age = rule.age.unwrap_or(0);
            (
                state.abs_diff(known.state.index()),
                rule.repairs.counts != known.repairs.counts,
                rule.repairs.restored.abs_diff(known.repairs.restored),
                age > known.wear_age(),
                age.abs_diff(known.wear_age()),
            )
        });
        nearest?.next_activity()
    }

    /// For a part whose rules have [branches](AdaptiveRule::branch): that for what is `found` on a
    /// `branch` of this `step`, or with neither, for a part that is new then. A result that has no
    /// chance there takes the nearest.
    pub fn on_branch(
        &self,
        step: Step,
        branch: Option<u32>,
        found: Option<State>,
    ) -> Option<&AdaptiveRule> {
        let index = |state: Option<State>| state.map_or(0, State::index);
        let of_branch = self
            .of_step(step)
            .iter()
            .filter(|rule| rule.branch == branch && rule.found.is_some() == found.is_some());
        of_branch.min_by_key(|rule| index(rule.found).abs_diff(index(found)))
    }

    fn of_step(&self, step: Step) -> &[AdaptiveRule] {
        let from_step = &self.rules[self.rules.partition_point(|rule| rule.step < step)..];
        &from_step[..from_step.partition_point(|rule| rule.step == step)]
    }

    /// The chance of this `operation` at each step, by its own rules.
    ///
    /// # Panics
    /// If the part has no such repair.
    pub fn chances_of(&self, operation: Operation) -> &[f64] {
        match operation {
            Operation::Inspect => &self.inspected,
            Operation::Repair(repair) => &self.repaired[repair],
            _ => &self.replaced,
        }
    }
}

impl AdaptiveRule {
    /// The next work, unless the part fails first.
    pub fn next_activity(&self) -> Option<Activity> {
        Some(Activity::of(self.next?, self.next_repair))
    }
}

impl ListedWork {
    /// What is done.
    pub fn activity(&self) -> Activity {
        Activity::of(self.action, self.repair)
    }
}

impl ListedResult {
    /// The next work.
    pub fn next_activity(&self) -> Option<Activity> {
        Some(Activity::of(self.next?, self.next_repair))
    }
}

impl Opportunity {
    /// The work.
    pub fn operation(&self) -> Operation {
        Operation::of(self.kind, self.repair)
    }
}
