//! Rules that no plan can keep together, and what would help.

use std::ops::Range;

use crate::activity::Activity;
use crate::model::Model;
use crate::plan::{Action, Step};

/// One rule of a unit. Parts and budgets go by position.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// A budget.
    Budget(usize),
    /// The crew hours of all steps.
    Hours,
    /// A run of closed steps.
    Closed(Range<usize>),
    /// A part's `max_life`, or its fixed life.
    MaxLife(usize),
    /// A part's `min_life`.
    MinLife(usize),
    /// A part has failed or cannot keep its life, and is replaced at this step, the first open one.
    Due(usize, Step),
    /// The first part requires the second.
    Requires(usize, usize),
    /// Work that is fixed.
    Fixed(Action),
    /// Work that is forbidden.
    Forbidden(Action),
    /// A part's `life_left`.
    LifeLeft(usize),
    /// A part's `inspect_every`.
    InspectEvery(usize),
    /// A part's `max_failure_chance`.
    FailureChance(usize),
    /// The `max_repairs` of a part's repairs.
    MaxRepairs(usize),
    /// A repair that is fixed.
    FixedRepair(Activity),
    /// A repair that is forbidden.
    ForbiddenRepair(Activity),
}

/// A change to one rule that ends a conflict.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Remedy {
    /// The rule.
    pub rule: Rule,
    /// The least that helps: more money for a budget, more hours at every step, or the steps to add
    /// to a `max_life` or an `inspect_every`, or take off a `min_life` or a `life_left`. `None` if
    /// the rule is to be dropped.
    pub amount: Option<f64>,
    /// Whether a plan then exists. If not, other rules conflict too.
    pub is_enough: bool,
}

/// Rules that no plan can keep together.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// None can be left out, unless time ran out while that was tried. Empty if it ran out at once.
    pub rules: Vec<Rule>,
    /// Any one of these ends this conflict.
    pub remedies: Vec<Remedy>,
}

impl Remedy {
    /// A remedy with these fields.
    pub fn new(rule: Rule, amount: Option<f64>, is_enough: bool) -> Self {
        Self {
            rule,
            amount,
            is_enough,
        }
    }
}

impl Model {
    /// Every rule that a plan must keep: the parts' own first, and the site's last.
    pub fn rules(&self) -> Vec<Rule> {
        let unit = self.unit();
        let mut rules = Vec::new();
        for (index, part) in unit.parts().iter().enumerate() {
            if let Some(step) = self.due_step(index) {
                rules.push(Rule::Due(index, step));
            }
            if part.life_limit().is_some() {
                rules.push(Rule::MaxLife(index));
            }
            if part.min_life > 0 {
                rules.push(Rule::MinLife(index));
            }
            if part.life_limit().is_some() && unit.life_left(index) > 0 {
                rules.push(Rule::LifeLeft(index));
            }
            rules.extend(part.inspect_every.map(|_| Rule::InspectEvery(index)));
            rules.extend(part.max_failure_chance.map(|_| Rule::FailureChance(index)));
            if part.repairs.iter().any(|way| way.max_repairs.is_some()) {
                rules.push(Rule::MaxRepairs(index));
            }
            for &other in &part.requires {
                rules.push(Rule::Requires(index, other));
            }
        }
        for &action in unit.fixed().actions() {
            rules.push(Rule::Fixed(action));
        }
        for &action in unit.forbidden().actions() {
            rules.push(Rule::Forbidden(action));
        }
        rules.extend(
            unit.fixed()
                .repairs()
                .iter()
                .copied()
                .map(Rule::FixedRepair),
        );
        let forbidden = unit.forbidden().repairs().iter();
        rules.extend(forbidden.copied().map(Rule::ForbiddenRepair));
        let closed: Vec<_> = (0..unit.horizon())
            .filter(|&step| unit.is_closed(Step(step)))
            .collect();
        for run in closed.chunk_by(|step, next| step + 1 == *next) {
            rules.push(Rule::Closed(run[0]..run[0] + run.len()));
        }
        if (0..unit.horizon()).any(|step| unit.hours(Step(step)).is_finite()) {
            rules.push(Rule::Hours);
        }
        rules.extend(unit.budgets().map(|(position, _)| Rule::Budget(position)));
        rules
    }
}
