//! The rules of a site: its calendar, crew hours, groups, budgets and redundant sets.

use std::ops::Range;

use crate::invalid::{Invalid, cost_problem, optional_cost_problem};
use crate::redundancy::RedundantSet;

/// The rules that a site sets for a unit. Steps count from the start, and may pass the horizon.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The crew hours of each step, unless the calendar gives others; `None` for no limit.
    pub hours: Option<f64>,
    /// Where two entries set the same thing for a step, the later one counts.
    pub calendar: Vec<CalendarEntry>,
    /// Parts refer to them by position.
    pub groups: Vec<Group>,
    /// Periods may overlap.
    pub budgets: Vec<Budget>,
    /// They refer to the unit's parts by position.
    pub sets: Vec<RedundantSet>,
}

/// What is special about some steps.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct CalendarEntry {
    /// The steps.
    pub steps: Range<usize>,
    /// Whether no work can be done.
    pub is_closed: bool,
    /// The cost of a stop; 0 if the unit stops anyway.
    pub occasion_cost: Option<f64>,
    /// The crew hours of each step.
    pub hours: Option<f64>,
}

impl CalendarEntry {
    /// An entry for these `steps` that changes nothing yet.
    pub fn new(steps: Range<usize>) -> Self {
        Self {
            steps,
            ..Self::default()
        }
    }
}

/// Parts that share a set-up, paid once for each step at which any of them is replaced.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// Its name.
    pub name: String,
    /// The cost of the set-up.
    pub setup_cost: f64,
}

impl Group {
    /// A group with this name and set-up cost.
    pub fn new(name: impl Into<String>, setup_cost: f64) -> Self {
        Self {
            name: name.into(),
            setup_cost,
        }
    }
}

/// A limit on the undiscounted cost of the planned work and stops of a period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// The steps of the period.
    pub steps: Range<usize>,
    /// The most that may be spent.
    pub limit: f64,
}

impl Budget {
    /// A budget of `limit` for these `steps`.
    pub fn new(steps: Range<usize>, limit: f64) -> Self {
        Self { steps, limit }
    }
}

/// The rules of one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StepRules {
    pub(crate) is_closed: bool,
    pub(crate) occasion_cost: f64,
    pub(crate) hours: f64,
}

impl StepRules {
    fn apply(&mut self, entry: &CalendarEntry) {
        self.is_closed |= entry.is_closed;
        self.occasion_cost = entry.occasion_cost.unwrap_or(self.occasion_cost);
        self.hours = entry.hours.unwrap_or(self.hours);
    }
}

impl Site {
    pub(crate) fn problems(&self) -> Vec<Invalid> {
        let mut problems = Vec::new();
        for entry in &self.calendar {
            problems.extend(optional_cost_problem("occasion_cost", entry.occasion_cost));
            problems.extend(optional_cost_problem("hours", entry.hours));
        }
        for group in &self.groups {
            problems.extend(cost_problem("setup_cost", group.setup_cost));
        }
        for budget in &self.budgets {
            problems.extend(cost_problem("limit", budget.limit));
        }
        problems.extend(optional_cost_problem("hours", self.hours));
        problems
    }

    /// The rules of each of `steps`, where a stop usually costs `occasion_cost`.
    pub(crate) fn rules(&self, steps: Range<usize>, occasion_cost: f64) -> Vec<StepRules> {
        let usual = StepRules {
            is_closed: false,
            occasion_cost,
            hours: self.hours.unwrap_or(f64::INFINITY),
        };
        let mut rules = vec![usual; steps.len()];
        for entry in &self.calendar {
            let shared = entry.steps.start.max(steps.start)..entry.steps.end.min(steps.end);
            for step in shared {
                rules[step - steps.start].apply(entry);
            }
        }
        rules
    }

    /// The step from which on no rule depends on the date.
    pub(crate) fn stationary_from(&self) -> usize {
        let entry_ends = self.calendar.iter().map(|entry| entry.steps.end);
        let budget_ends = self.budgets.iter().map(|budget| budget.steps.end);
        entry_ends.chain(budget_ends).max().unwrap_or(0)
    }

    /// The same rules from `start` on, with what has been `spent` taken off each budget.
    pub(crate) fn later(&self, start: usize, spent: &[f64]) -> Self {
        let calendar = self.calendar.iter().map(|entry| CalendarEntry {
            steps: counted_from(start, &entry.steps),
            ..entry.clone()
        });
        let budgets = self
            .budgets
            .iter()
            .zip(spent)
            .map(|(budget, spent)| Budget {
                steps: counted_from(start, &budget.steps),
                limit: (budget.limit - spent).max(0.0),
            });
        Self {
            hours: self.hours,
            calendar: calendar.collect(),
            groups: self.groups.clone(),
            budgets: budgets.collect(),
            sets: self.sets.clone(),
        }
    }
}

/// What is left of `steps` at `start`, counted from there.
fn counted_from(start: usize, steps: &Range<usize>) -> Range<usize> {
    steps.start.saturating_sub(start)..steps.end.saturating_sub(start)
}
