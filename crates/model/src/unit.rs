//! A unit: parts that share their stops, and the settings of its plan.

use std::collections::HashSet;
use std::sync::Arc;

use opportune_deterioration::{Discount, MAX_LOOKAHEAD};

use crate::activity::Activity;
use crate::invalid::{Invalid, cost_problem};
use crate::part::Part;
use crate::plan::{Plan, Step};
use crate::site::{Budget, Site, StepRules};

/// The longest horizon, in steps.
pub const MAX_HORIZON: usize = 2000;

/// The most parts that a unit can have.
pub const MAX_PARTS: usize = 5000;

/// The most memory that the tables of a unit may need, in bytes.
const MAX_TABLE_BYTES: usize = 4 << 30;

/// About how many numbers a part's tables hold for each step, beside one for each state.
const NUMBERS_PER_STEP: usize = 16;

/// What becomes of the unit at the end of the horizon.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// It stays in service, so the wear that is left has a price.
    #[default]
    Continue,
    /// It retires.
    Stop,
}

/// The settings of a plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The number of steps to plan (T).
    pub horizon: usize,
    /// The cost of a stop, whatever is replaced in it (d).
    pub occasion_cost: f64,
    /// The discount rate per step.
    pub discount_rate: f64,
    /// What becomes of the unit at the end.
    pub end: End,
}

impl Settings {
    /// Settings with no discounting, for a unit that stays in service.
    pub fn new(horizon: usize, occasion_cost: f64) -> Self {
        Self {
            horizon,
            occasion_cost,
            discount_rate: 0.0,
            end: End::default(),
        }
    }

    /// Everything that is wrong with them.
    pub fn problems(&self) -> Vec<Invalid> {
        let mut problems = Vec::from_iter(cost_problem("occasion_cost", self.occasion_cost));
        if !(1..=MAX_HORIZON).contains(&self.horizon) {
            problems.push(Invalid::new(
                "horizon",
                format!("must be from 1 to {MAX_HORIZON} steps"),
            ));
        }
        if Discount::from_rate(self.discount_rate).is_none() {
            problems.push(Invalid::new("discount_rate", "must be a number, 0 or more"));
        }
        problems
    }
}

/// Parts and settings that have been checked.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    pub(crate) parts: Arc<[Part]>,
    pub(crate) settings: Settings,
    pub(crate) site: Arc<Site>,
    /// By step of the horizon.
    pub(crate) rules: Arc<[StepRules]>,
    pub(crate) fixed: Plan,
    pub(crate) forbidden: Plan,
}

impl Unit {
    /// Checks `parts` and `settings`, and gives every problem with them.
    pub fn new(parts: Vec<Part>, settings: Settings) -> Result<Self, Vec<Invalid>> {
        Self::on_site(parts, settings, Arc::default())
    }

    /// The same for a unit that is bound by the rules of a `site`, which units may share.
    pub fn on_site(
        parts: Vec<Part>,
        settings: Settings,
        site: Arc<Site>,
    ) -> Result<Self, Vec<Invalid>> {
        let mut problems = [settings.problems(), site.problems()].concat();
        if !(1..=MAX_PARTS).contains(&parts.len()) {
            problems.push(Invalid::new(
                "component",
                format!("must name from 1 to {MAX_PARTS} parts"),
            ));
        }
        problems.extend(site.sets.iter().flat_map(|set| set.problems(parts.len())));
        let mut names = HashSet::new();
        for (index, part) in parts.iter().enumerate() {
            let mut found = part.problems();
            if !names.insert(&part.name) {
                found.push(Invalid::new("component", "must be unique"));
            }
            let mut groups = part.groups().chain(part.inspection_groups.iter().copied());
            if groups.any(|group| group >= site.groups.len()) {
                found.push(Invalid::new("group", "must be a group of the site"));
            }
            if part.requires.iter().any(|&other| other >= parts.len()) {
                found.push(Invalid::new("requires", "must name parts of the unit"));
            } else if (part.requires.iter()).any(|&other| !parts[other].is_replaceable) {
                found.push(Invalid::new(
                    "requires",
                    "must name parts that can be replaced",
                ));
            }
            problems.extend(found.into_iter().map(|problem| Invalid {
                part: Some(index),
                ..problem
            }));
        }
        if problems.is_empty() && table_bytes(&parts, settings.horizon) > MAX_TABLE_BYTES {
            let reason = "must be lowered: so many parts with so many states could need over 4 GB. \
                          Use fewer states, or split the unit";
            problems.push(Invalid::new("states", reason));
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        Ok(Self::unchecked(parts, settings, site))
    }

    fn unchecked(parts: Vec<Part>, settings: Settings, site: Arc<Site>) -> Self {
        let is_down_at_start = parts.iter().any(Part::has_unit_down_at_start);
        let rules = step_rules(&site, &settings, is_down_at_start);
        Self {
            parts: parts.into(),
            settings,
            site,
            rules,
            fixed: Plan::default(),
            forbidden: Plan::default(),
        }
    }

    /// A unit of the same settings with these `parts` and this `site`, which must be sound.
    pub(crate) fn with_parts_on(&self, parts: Vec<Part>, site: Arc<Site>) -> Self {
        Self::unchecked(parts, self.settings.clone(), site)
    }

    /// Adds work that every plan must have, and work that none may have. Work past the horizon,
    /// or on a part that the unit doesn't have, is left out.
    pub fn with_commitments(mut self, fixed: Plan, forbidden: Plan) -> Self {
        self.fixed = self.merged(&self.fixed, &fixed);
        self.forbidden = self.merged(&self.forbidden, &forbidden);
        self
    }

    fn merged(&self, own: &Plan, added: &Plan) -> Plan {
        let added = added.activities().filter(|&activity| self.covers(activity));
        Plan::of(own.activities().chain(added))
    }

    /// Whether the work is within the horizon, and on one of its parts that has such a repair.
    pub fn covers(&self, activity: Activity) -> bool {
        let part = self.parts.get(activity.part);
        let is_known = part.is_some_and(|part| activity.repair() < Some(part.repairs.len()));
        is_known && activity.step.0 < self.horizon()
    }

    /// The name of the repair that this work is, if it is one of the unit's.
    pub fn repair_name(&self, activity: Activity) -> Option<&str> {
        let repair = self
            .parts
            .get(activity.part)?
            .repairs
            .get(activity.repair()?)?;
        Some(&repair.name)
    }

    /// What the `part` at this position must have left of its longest life at the horizon.
    pub fn life_left(&self, part: usize) -> usize {
        match self.settings.end {
            End::Stop => self.parts[part].life_left,
            End::Continue => 0,
        }
    }

    /// The work that every plan must have.
    pub fn fixed(&self) -> &Plan {
        &self.fixed
    }

    /// The work that no plan may have.
    pub fn forbidden(&self) -> &Plan {
        &self.forbidden
    }

    /// The same unit from `start` on. The parts' histories are not brought up to date.
    pub(crate) fn later(
        &self,
        start: Step,
        horizon: usize,
        is_down_at_start: bool,
        spent: &[f64],
    ) -> Self {
        let site = self.site.later(start.0, spent);
        let settings = Settings {
            horizon,
            ..self.settings
        };
        Self {
            parts: Arc::clone(&self.parts),
            rules: step_rules(&site, &settings, is_down_at_start),
            settings,
            site: Arc::new(site),
            fixed: self.fixed.window(start, horizon),
            forbidden: self.forbidden.window(start, horizon),
        }
    }

    /// Its parts. Plans refer to them by position.
    #[inline]
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The number of steps to plan (T).
    #[inline]
    pub fn horizon(&self) -> usize {
        self.settings.horizon
    }

    /// How later costs count.
    pub fn discount(&self) -> Discount {
        Discount::from_rate(self.settings.discount_rate).expect("checked when the unit was built")
    }

    /// The undiscounted cost of a stop at `step`: nothing if the unit is down anyway.
    pub fn occasion_cost(&self, step: Step) -> f64 {
        self.rules_at(step).occasion_cost
    }

    /// Whether no work can be done at `step`.
    pub fn is_closed(&self, step: Step) -> bool {
        self.rules_at(step).is_closed
    }

    /// The crew hours of `step`; infinite if there is no limit.
    pub fn hours(&self, step: Step) -> f64 {
        self.rules_at(step).hours
    }

    /// The rules of its site.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// Whether the `part` at this position belongs to a redundant set.
    pub fn is_in_set(&self, part: usize) -> bool {
        (self.site.sets.iter()).any(|set| set.parts().any(|own| own == part))
    }

    /// Whether it has a redundant set, or a part that needs beliefs.
    #[doc(hidden)]
    pub fn has_sets_or_beliefs(&self) -> bool {
        !self.site.sets.is_empty() || self.parts.iter().any(Part::needs_beliefs)
    }

    /// The step from which on no rule depends on the date: the calendar, the budgets and the fixed
    /// and forbidden work all lie before it. It may be past the horizon.
    pub fn stationary_from(&self) -> Step {
        let commitments = self.fixed.activities().chain(self.forbidden.activities());
        let ends = commitments.map(|action| action.step.0 + 1);
        Step(ends.fold(self.site.stationary_from(), usize::max))
    }

    /// The budgets that cover some step of the horizon, with their positions.
    pub fn budgets(&self) -> impl Iterator<Item = (usize, &Budget)> {
        self.site
            .budgets
            .iter()
            .enumerate()
            .filter(|(_, budget)| budget.steps.start < budget.steps.end.min(self.horizon()))
    }

    pub(crate) fn without_commitments(&self) -> Self {
        Self {
            fixed: Plan::default(),
            forbidden: Plan::default(),
            ..self.clone()
        }
    }

    fn rules_at(&self, step: Step) -> StepRules {
        if let Some(&rules) = self.rules.get(step.0) {
            return rules;
        }
        let past_horizon = step.0..step.0 + 1;
        self.site.rules(past_horizon, self.settings.occasion_cost)[0]
    }
}

fn step_rules(site: &Site, settings: &Settings, is_down_at_start: bool) -> Arc<[StepRules]> {
    let mut rules = site.rules(0..settings.horizon, settings.occasion_cost);
    if is_down_at_start {
        rules[0].occasion_cost = 0.0;
    }
    rules.into()
}

/// About the most memory that the coefficient tables of `parts` can take.
fn table_bytes(parts: &[Part], horizon: usize) -> usize {
    let mut numbers = 0;
    for part in parts {
        let lookahead = part.life_limit().unwrap_or(usize::MAX).min(MAX_LOOKAHEAD);
        numbers += NUMBERS_PER_STEP * (horizon + lookahead);
        if part.has_condition_to_inspect() {
            numbers += part.law.states() * lookahead;
        }
    }
    numbers * size_of::<f64>()
}
