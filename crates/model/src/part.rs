//! A part of a unit: how it wears, what work on it costs, and what has happened to it.

use std::cmp::Reverse;

use opportune_deterioration::{
    Discount, FailureMode, LastObservation, MAX_LOOKAHEAD, Risk, State, Terms, WearLaw,
};

use crate::invalid::{Invalid, optional_cost_problem};

/// The furthest back that an age or a record can reach, in steps.
pub const MAX_AGE: usize = 100_000;

/// Something that happened to a part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// It was inspected and found in this state.
    Inspected(State),
    /// An evident part failed and was renewed, or a hidden one was found failed.
    Failed,
    /// It was replaced.
    Replaced,
}

/// An event in a part's history.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Record {
    /// How long before the start of the plan it happened.
    pub steps_ago: usize,
    /// What happened.
    pub event: Event,
}

/// A state that a part was found in.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) steps_ago: usize,
    pub(crate) state: State,
}

/// The wear that an inspection measured. Adaptive plans start from it, and dated ones from its band.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// How long before the start of the plan it was made.
    pub steps_ago: usize,
    /// The wear, on the scale of the law's `failure_level`.
    pub level: f64,
}

impl Measurement {
    /// This `level` of wear, measured some steps ago.
    pub fn new(steps_ago: usize, level: f64) -> Self {
        Self { steps_ago, level }
    }
}

/// A part, with the fields of its row in the components table. Durations are in steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its name, unique in the unit.
    pub name: String,
    /// How it wears.
    pub law: WearLaw,
    /// The users' names for its states, best first; empty if they go by number.
    pub state_labels: Vec<String>,
    /// What happens when it fails.
    pub failure: FailureMode,
    /// A planned replacement, without the stop (c).
    pub replace_cost: f64,
    /// A failure (a): all-in if evident, the damage alone if hidden.
    pub failure_cost: f64,
    /// An inspection (b); `None` if it cannot be inspected.
    pub inspect_cost: Option<f64>,
    /// Each step that it stands failed.
    pub downtime_cost: f64,
    /// Each step that it works.
    pub operating_cost: f64,
    /// The youngest age for a planned replacement.
    pub min_life: usize,
    /// The longest that it may stay in service.
    pub max_life: Option<usize>,
    /// δ; derived if `None`.
    pub delay_gain: Option<f64>,
    /// u(k), one wait for each state; derived if `None`.
    pub strategy: Option<Vec<usize>>,
    /// The steps since it was fitted. A replacement in `history` overrides it.
    pub age: Option<usize>,
    /// The crew hours of a replacement.
    pub hours: f64,
    /// The position of its group among the site's.
    pub group: Option<usize>,
    /// The positions of the parts that must be replaced whenever it is.
    pub requires: Vec<usize>,
    /// Whether it can only be inspected in a stop (`inspect_at = occasion`).
    pub inspection_needs_stop: bool,
    /// What has happened to it, in any order.
    pub history: Vec<Record>,
    /// For a `gamma` or `normal` part, the wear that was measured at inspections in `history`.
    pub measurements: Vec<Measurement>,
}

impl Part {
    /// A new, evident part with no other costs or limits.
    pub fn new(name: impl Into<String>, law: WearLaw, replace_cost: f64) -> Self {
        Self {
            name: name.into(),
            law,
            state_labels: Vec::new(),
            failure: FailureMode::default(),
            replace_cost,
            failure_cost: 0.0,
            inspect_cost: None,
            downtime_cost: 0.0,
            operating_cost: 0.0,
            min_life: 0,
            max_life: None,
            delay_gain: None,
            strategy: None,
            age: None,
            hours: 0.0,
            group: None,
            requires: Vec::new(),
            inspection_needs_stop: false,
            history: Vec::new(),
            measurements: Vec::new(),
        }
    }

    /// Everything that is wrong with its fields.
    pub fn problems(&self) -> Vec<Invalid> {
        let costs = [
            ("replace_cost", Some(self.replace_cost)),
            ("failure_cost", Some(self.failure_cost)),
            ("inspect_cost", self.inspect_cost),
            ("downtime_cost", Some(self.downtime_cost)),
            ("operating_cost", Some(self.operating_cost)),
            ("delay_gain", self.delay_gain),
            ("hours", Some(self.hours)),
        ];
        let mut problems: Vec<_> = costs
            .into_iter()
            .filter_map(|(field, cost)| optional_cost_problem(field, cost))
            .collect();
        if self.name.is_empty() {
            problems.push(Invalid::new("component", "must not be empty"));
        }
        self.check_durations(&mut problems);
        self.check_history(&mut problems);
        let states = self.law.states();
        if !self.state_labels.is_empty() && self.state_labels.len() != states {
            let reason = format!("must have a label for each of the {states} states");
            problems.push(Invalid::new("matrix", reason));
        }
        problems
    }

    fn check_durations(&self, problems: &mut Vec<Invalid>) {
        if self.max_life == Some(0) {
            problems.push(Invalid::new("max_life", "must be at least 1 step"));
        }
        if let Some(limit) = self.life_limit()
            && limit > 0
            && self.min_life > limit
        {
            let reason = format!("must not be above the part's longest life, {limit} steps");
            problems.push(Invalid::new("min_life", reason));
        }
        let too_long = format!("must not be above {MAX_LOOKAHEAD} steps");
        if self.min_life > MAX_LOOKAHEAD {
            problems.push(Invalid::new("min_life", &too_long));
        }
        if let Some(waits) = &self.strategy
            && self.law.has_condition()
        {
            let states = self.law.states();
            if waits.len() != states {
                let reason = format!("must have one number for each of the {states} states");
                problems.push(Invalid::new("strategy", reason));
            }
            if waits.iter().any(|&wait| wait > MAX_LOOKAHEAD) {
                problems.push(Invalid::new("strategy", too_long));
            }
        }
    }

    fn check_history(&self, problems: &mut Vec<Invalid>) {
        let too_old = format!("must not go back more than {MAX_AGE} steps");
        if self.age.is_some_and(|age| age > MAX_AGE) {
            problems.push(Invalid::new("age", &too_old));
        }
        if self.history.iter().any(|record| record.steps_ago > MAX_AGE) {
            problems.push(Invalid::new("history", too_old));
        }
        let states = self.law.states();
        let mut events = self.history.iter().map(|record| record.event);
        if events.any(|event| matches!(event, Event::Inspected(state) if state.index() >= states)) {
            let reason = format!("must only have states from 1 to {states}");
            problems.push(Invalid::new("history", reason));
        }
    }

    /// The longest that it may stay in service: the lower of `max_life` and a fixed life.
    pub fn life_limit(&self) -> Option<usize> {
        self.law.life_limit(self.max_life)
    }

    /// Whether it has an inspection cost and a condition to observe.
    pub fn is_inspectable(&self) -> bool {
        self.inspect_cost.is_some() && self.law.has_condition()
    }

    /// The users' name for `state`, or else its number.
    pub fn state_label(&self, state: State) -> String {
        self.state_labels
            .get(state.index())
            .cloned()
            .unwrap_or_else(|| state.number().to_string())
    }

    /// The last thing known about it at the start of the plan.
    ///
    /// Work follows the look that prompted it, so a replacement outranks a finding at the same
    /// step. With findings but no replacement or `age`, its age is counted from the first finding.
    pub fn origin(&self) -> LastObservation {
        let oldest_record = self.history.iter().map(|record| record.steps_ago).max();
        let age = self.known_age().or(oldest_record).unwrap_or(0);
        match self.findings().last() {
            Some(last) => LastObservation::seen(last.state, last.steps_ago, age),
            None => LastObservation::aged(age),
        }
    }

    /// Whether its history has it replaced or renewed at the start, so that the unit is down.
    pub(crate) fn was_renewed_at_start(&self) -> bool {
        self.last_renewal() == Some(0)
    }

    pub(crate) fn known_age(&self) -> Option<usize> {
        self.last_renewal().or(self.age)
    }

    /// The states found since it was fitted, oldest first.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let last_renewal = self.last_renewal();
        let mut findings = Vec::new();
        for &Record { steps_ago, event } in &self.history {
            let state = match event {
                Event::Inspected(state) => state,
                Event::Failed => self.law.failed(),
                Event::Replaced => continue,
            };
            let is_of_this_part = match last_renewal {
                Some(renewal) => steps_ago < renewal,
                // An `age` has no place among the events of its step, so a finding there counts.
                None => self.age.is_none_or(|age| steps_ago <= age),
            };
            if is_of_this_part {
                findings.push(Finding { steps_ago, state });
            }
        }
        findings.sort_by_key(|finding| (Reverse(finding.steps_ago), finding.state));
        findings
    }

    /// How many steps ago it was last made new.
    fn last_renewal(&self) -> Option<usize> {
        self.history
            .iter()
            .filter(|record| self.is_renewed_by(record.event))
            .map(|record| record.steps_ago)
            .min()
    }

    fn is_renewed_by(&self, event: Event) -> bool {
        match event {
            Event::Replaced => true,
            Event::Failed => self.failure == FailureMode::Evident,
            Event::Inspected(_) => false,
        }
    }

    pub(crate) fn risk(&self, discount: Discount) -> Risk {
        let mut risk = Risk::new(self.law.clone(), self.failure, discount);
        risk.failure_cost = self.failure_cost;
        risk.operating_cost = self.operating_cost;
        risk.downtime_cost = self.downtime_cost;
        risk
    }

    /// What its coefficients are derived from, if each renewal pays a `share_of_stop`.
    pub(crate) fn terms(&self, share_of_stop: f64) -> Terms {
        let mut terms = Terms::default();
        terms.renewal_cost = self.replace_cost + share_of_stop;
        terms.inspect_cost = self.inspect_cost;
        terms.min_life = self.min_life;
        terms.max_life = self.max_life;
        terms.delay_gain = self.delay_gain;
        terms.strategy = self.strategy.clone().filter(|_| self.is_inspectable());
        terms
    }
}
