//! A unit: parts that share their stops, and the settings of its plan.

use std::collections::HashSet;
use std::sync::Arc;

use opportune_deterioration::{Discount, MAX_LOOKAHEAD};

use crate::site::StepRules;
use crate::{Budget, Part, Plan, Site, Step};

/// The longest horizon, in steps.
pub const MAX_HORIZON: usize = 2000;

/// The most parts that a unit can have.
pub const MAX_PARTS: usize = 5000;

/// Sums of costs up to this stay far from overflow.
const MAX_COST: f64 = 1e15;

/// The most memory that the tables of a unit may need, in bytes.
const MAX_TABLE_BYTES: usize = 4 << 30;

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

/// A value that a unit cannot have.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field} {reason}")]
#[non_exhaustive]
pub struct Invalid {
    /// The position of the part in the unit, if [`Unit::new`] found the problem in one.
    pub part: Option<usize>,
    /// The column or setting.
    pub field: &'static str,
    /// What it must be, worded to follow its name.
    pub reason: String,
}

impl Invalid {
    pub(crate) fn new(field: &'static str, reason: impl Into<String>) -> Self {
        Self {
            part: None,
            field,
            reason: reason.into(),
        }
    }
}

pub(crate) fn cost_problem(field: &'static str, cost: f64) -> Option<Invalid> {
    if cost > MAX_COST {
        Some(Invalid::new(
            field,
            format!("must not be above {MAX_COST:e}; give all costs in thousands"),
        ))
    } else if cost >= 0.0 {
        None
    } else {
        Some(Invalid::new(field, "must be a number, 0 or more"))
    }
}

/// Parts and settings that have been checked.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    parts: Arc<[Part]>,
    settings: Settings,
    site: Arc<Site>,
    /// By step of the horizon.
    rules: Arc<[StepRules]>,
    fixed: Plan,
    forbidden: Plan,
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
        let mut names = HashSet::new();
        for (index, part) in parts.iter().enumerate() {
            let repeat =
                (!names.insert(&part.name)).then(|| Invalid::new("component", "must be unique"));
            let group = part
                .group
                .filter(|&group| group >= site.groups.len())
                .map(|_| Invalid::new("group", "must be a group of the site"));
            let stranger = part
                .requires
                .iter()
                .find(|&&other| other >= parts.len())
                .map(|_| Invalid::new("requires", "must name parts of the unit"));
            let found = part
                .problems()
                .into_iter()
                .chain(repeat)
                .chain(group)
                .chain(stranger);
            problems.extend(found.map(|problem| Invalid {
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
        let rules = step_rules(
            &site,
            &settings,
            parts.iter().any(Part::was_renewed_at_start),
        );
        Ok(Self {
            parts: parts.into(),
            settings,
            site,
            rules,
            fixed: Plan::default(),
            forbidden: Plan::default(),
        })
    }

    /// Adds work that every plan must have, and work that none may have. Work past the horizon,
    /// or on a part that the unit doesn't have, is left out.
    pub fn with_commitments(mut self, fixed: Plan, forbidden: Plan) -> Self {
        let (parts, horizon) = (self.parts.len(), self.horizon());
        for (own, added) in [(&mut self.fixed, fixed), (&mut self.forbidden, forbidden)] {
            let added = added
                .actions()
                .iter()
                .filter(|action| action.part < parts && action.step.0 < horizon);
            *own = Plan::new(own.actions().iter().chain(added).copied());
        }
        self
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
        let (site, settings) = (
            self.site.later(start.0, spent),
            Settings {
                horizon,
                ..self.settings
            },
        );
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
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The number of steps to plan (T).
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

    /// The step from which on no rule depends on the date.
    #[doc(hidden)]
    pub fn settled(&self) -> usize {
        let ends = [&self.fixed, &self.forbidden]
            .map(|work| work.actions().last().map_or(0, |action| action.step.0 + 1));
        ends.into_iter().fold(self.site.settled(), usize::max)
    }

    /// The budgets that cover some step of the horizon, with their positions.
    pub fn budgets(&self) -> impl Iterator<Item = (usize, &Budget)> {
        self.site
            .budgets
            .iter()
            .enumerate()
            .filter(|(_, budget)| budget.steps.start < budget.steps.end.min(self.horizon()))
    }

    /// Whether anything but the stops ties its parts together: hours that can run out, set-ups,
    /// `requires`, budgets, or inspections that need a stop.
    #[doc(hidden)]
    pub fn is_coupled(&self) -> bool {
        !self.ties().is_empty()
            || self
                .parts
                .iter()
                .any(|part| part.inspection_needs_stop && part.is_inspectable())
    }

    /// The names of the rules under which one part's work limits or pays for another's.
    #[doc(hidden)]
    pub fn ties(&self) -> Vec<&'static str> {
        let all_hours: f64 = self.parts.iter().map(|part| part.hours).sum();
        let has_setup = |group: usize| self.site.groups[group].setup_cost > 0.0;
        let ties = [
            (
                "crew hours",
                self.rules
                    .iter()
                    .any(|rules| rules.hours < all_hours && !rules.is_closed),
            ),
            ("budgets", self.budgets().next().is_some()),
            (
                "groups",
                self.parts
                    .iter()
                    .any(|part| part.group.is_some_and(has_setup)),
            ),
            (
                "requires",
                self.parts.iter().any(|part| !part.requires.is_empty()),
            ),
        ];
        ties.into_iter()
            .filter(|(_, applies)| *applies)
            .map(|(name, _)| name)
            .collect()
    }

    /// The same unit without those ties. None of its plans costs more than it did.
    pub(crate) fn uncoupled(&self) -> Self {
        let loose = |part: &Part| Part {
            hours: 0.0,
            group: None,
            requires: Vec::new(),
            inspection_needs_stop: false,
            ..part.clone()
        };
        let site = Arc::new(Site {
            budgets: Vec::new(),
            ..Site::clone(&self.site)
        });
        Self {
            parts: self.parts.iter().map(loose).collect(),
            site,
            ..self.clone()
        }
    }

    pub(crate) fn uncommitted(&self) -> Self {
        Self {
            fixed: Plan::default(),
            forbidden: Plan::default(),
            ..self.clone()
        }
    }

    fn rules_at(&self, step: Step) -> StepRules {
        let past_horizon = || {
            self.site
                .rules(step.0..step.0 + 1, self.settings.occasion_cost)[0]
        };
        self.rules.get(step.0).copied().unwrap_or_else(past_horizon)
    }
}

fn step_rules(site: &Site, settings: &Settings, is_down_at_start: bool) -> Arc<[StepRules]> {
    let mut rules = site.rules(0..settings.horizon, settings.occasion_cost);
    if is_down_at_start {
        rules[0].occasion_cost = 0.0;
    }
    rules.into()
}

fn table_bytes(parts: &[Part], horizon: usize) -> usize {
    let numbers = |part: &Part| {
        let lookahead = part
            .life_limit()
            .map_or(MAX_LOOKAHEAD, |limit| limit.min(MAX_LOOKAHEAD));
        let by_state = if part.is_inspectable() {
            part.law.states()
        } else {
            0
        };
        16 * (horizon + lookahead) + by_state * lookahead
    };
    parts.iter().map(numbers).sum::<usize>() * size_of::<f64>()
}
