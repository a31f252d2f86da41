//! A part of a unit: how it wears, what work on it costs, and what has happened to it.

use std::sync::Arc;

use opportune_deterioration::{
    Discount, FailureMode, LastObservation, LawIntervals, MAX_LOOKAHEAD, MAX_REPAIRS, Risk, State,
    Terms, WearLaw,
};

use crate::accuracy::Accuracy;
use crate::invalid::{Invalid, optional_cost_problem};
use crate::record::{Event, MAX_AGE, Measurement, Record};
use crate::repair::Repair;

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
    /// The ways in which it can be repaired.
    pub repairs: Vec<Repair>,
    /// Whether a plan may replace it. If not, `replace_cost` is not used.
    pub is_replaceable: bool,
    /// The longest that it may go from one inspection, repair or renewal to the next.
    pub inspect_every: Option<usize>,
    /// It may not wait a step in which it fails with more than this chance, on what is known. For
    /// a hidden part, that is the chance of standing failed at the step's end.
    pub max_failure_chance: Option<f64>,
    /// What it must have left of its longest life when the unit retires.
    pub life_left: usize,
    /// The positions of the groups whose set-ups it needs beside that of its `group`.
    pub more_groups: Vec<usize>,
    /// The positions of the groups whose set-ups an inspection needs, if that needs a stop.
    pub inspection_groups: Vec<usize>,
    /// The age that its wear counts, if `age` goes by another counter.
    pub wear_age: Option<usize>,
    /// How far its law may be off, if that is known. No plan depends on it.
    pub law_intervals: Option<Arc<LawIntervals>>,
    /// What its inspections show; `None` if that is always its true state.
    pub accuracy: Option<Arc<Accuracy>>,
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
            repairs: Vec::new(),
            is_replaceable: true,
            inspect_every: None,
            max_failure_chance: None,
            life_left: 0,
            more_groups: Vec::new(),
            inspection_groups: Vec::new(),
            wear_age: None,
            law_intervals: None,
            accuracy: None,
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
        self.check_required_work(&mut problems);
        self.check_repairs(&mut problems);
        self.check_accuracy(&mut problems);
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
        if self.age.max(self.wear_age).is_some_and(|age| age > MAX_AGE) {
            problems.push(Invalid::new("age", &too_old));
        }
        if self.history.iter().any(|record| record.steps_ago > MAX_AGE) {
            problems.push(Invalid::new("history", too_old));
        }
        let states = self.results();
        let mut events = self.history.iter().map(|record| record.event);
        if (events.clone())
            .any(|event| matches!(event, Event::Inspected(state) if state.index() >= states))
        {
            let reason = format!("must only have states from 1 to {states}");
            problems.push(Invalid::new("history", reason));
        }
        if events.any(|event| {
            matches!(event, Event::Repaired { repair, state }
                if repair >= self.repairs.len() || state >= self.law.failed())
        }) {
            let reason = "must only have repairs of the part, which leave it working";
            problems.push(Invalid::new("history", reason));
        }
    }

    fn check_required_work(&self, problems: &mut Vec<Invalid>) {
        if self.inspect_every == Some(0) {
            problems.push(Invalid::new("inspect_every", "must be at least 1 step"));
        } else if self.inspect_every.is_some() && self.inspect_cost.is_none() {
            let reason = "must come with an inspect_cost, which may be 0";
            problems.push(Invalid::new("inspect_every", reason));
        }
        if let Some(limit) = self.life_limit()
            && self.life_left >= limit.max(1)
        {
            let reason = format!("must be below the part's longest life, {limit} steps");
            problems.push(Invalid::new("life_left", reason));
        }
        match self.max_failure_chance {
            Some(cap) if !(cap > 0.0 && cap < 1.0) => {
                let reason = "must be above 0% and below 100%";
                problems.push(Invalid::new("max_failure_chance", reason));
            }
            Some(_) if self.breaks_cap(self.first_step_failure()) => {
                let reason = "must be raised, since even a new part is likelier to fail";
                problems.push(Invalid::new("max_failure_chance", reason));
            }
            _ => {}
        }
    }

    fn check_repairs(&self, problems: &mut Vec<Invalid>) {
        if self.repairs.len() > MAX_REPAIRS {
            let reason = format!("must not name more than {MAX_REPAIRS} repairs of one part");
            problems.push(Invalid::new("repair", reason));
        }
        for (position, repair) in self.repairs.iter().enumerate() {
            problems.extend(repair.problems(&self.law));
            if self.repair_named(&repair.name) != Some(position) {
                problems.push(Invalid::new("repair", "must be unique for the part"));
            }
        }
        if self.repairs.iter().any(Repair::needs_finding) && self.inspect_cost.is_none() {
            let reason = "must be given, since the part is repaired on what an inspection finds";
            problems.push(Invalid::new("inspect_cost", reason));
        }
        if let Some(cause) = self.need_of_replacement().filter(|_| !self.is_replaceable) {
            problems.push(Invalid::new(
                "replace_cost",
                format!("must be given, {cause}"),
            ));
        }
    }

    /// Why its repairs cannot keep it in service for ever.
    fn need_of_replacement(&self) -> Option<&'static str> {
        let unlimited = self.repairs.iter().filter(|way| way.max_repairs.is_none());
        let mends_failure = |way: &Repair| !way.results(self.law.failed()).is_empty();
        if self.repairs.is_empty() {
            Some("or the part needs a repair")
        } else if self.max_life.is_some() {
            Some("since no repair lengthens a max_life")
        } else if self.life_limit().is_some() && unlimited.clone().count() == 0 {
            Some("since its repairs run out")
        } else if self.failure == FailureMode::Hidden && !unlimited.into_iter().any(mends_failure) {
            Some("or the part needs a repair from its failed state, with no max_repairs")
        } else {
            None
        }
    }

    /// The chance that it fails in its first step.
    pub fn first_step_failure(&self) -> f64 {
        1.0 - self.law.survival(LastObservation::NEW, 1)[1]
    }

    /// Whether this `chance` of failure in a step is above its cap, by more than rounding.
    pub(crate) fn breaks_cap(&self, chance: f64) -> bool {
        self.max_failure_chance
            .is_some_and(|cap| chance > cap * (1.0 + 1e-9))
    }

    /// The position of its repair with this `name`.
    pub fn repair_named(&self, name: &str) -> Option<usize> {
        self.repairs.iter().position(|repair| repair.name == name)
    }

    /// Whether it can have the `repair` at this position, given what is `known` of it. A repair that
    /// goes by the state needs an inspection in its step as well.
    pub fn can_have_repair(&self, repair: usize, known: LastObservation) -> bool {
        self.repairs.get(repair).is_some_and(|way| {
            !way.is_used_up(repair, known) && !way.results(known.state).is_empty()
        })
    }

    /// What is known of it once the `repair` at this position has left it in `state`.
    ///
    /// # Panics
    /// If it has no such repair.
    pub fn after_repair(
        &self,
        known: LastObservation,
        repair: usize,
        state: State,
    ) -> LastObservation {
        let way = &self.repairs[repair];
        let wear_age = way.wear_age_after(&self.law, known.wear_age(), state);
        let mut after = known.found(state).with_wear_age(wear_age);
        after.repairs.is_latest = true;
        if way.max_repairs.is_some() {
            after.repairs.counts[repair] = after.repairs.counts[repair].saturating_add(1);
        }
        after
    }

    /// The positions of all the groups whose set-ups its replacement needs.
    pub fn groups(&self) -> impl Iterator<Item = usize> + Clone {
        self.group
            .into_iter()
            .chain(self.more_groups.iter().copied())
    }

    /// Whether the `group` at this position is among those.
    pub fn is_in(&self, group: usize) -> bool {
        self.groups().any(|own| own == group)
    }

    /// The steps until it reaches its `max_life` or the end of a fixed life, given what is `known`
    /// of it. They are negative once it is past that.
    pub fn steps_in_hand(&self, known: LastObservation) -> Option<i64> {
        let left = |limit: usize, age: usize| limit.min(i64::MAX as usize) as i64 - age as i64;
        let of_age = self.max_life.map(|limit| left(limit, known.age));
        let of_wear = (self.law.life_limit(None)).map(|life| left(life, known.wear_age()));
        of_age.into_iter().chain(of_wear).min()
    }

    /// The longest that it may stay in service: the lower of `max_life` and a fixed life.
    pub fn life_limit(&self) -> Option<usize> {
        self.law.life_limit(self.max_life)
    }

    /// Whether it has an inspection cost, and an inspection has something to find or is required.
    pub fn is_inspectable(&self) -> bool {
        self.has_condition_to_inspect() || self.has_proof_test() || self.inspect_every.is_some()
    }

    /// Whether it has an inspection cost and a condition to observe, as dated plans need.
    pub fn has_condition_to_inspect(&self) -> bool {
        self.inspect_cost.is_some() && self.law.has_condition()
    }

    /// Whether an inspection finds it only working or failed.
    pub fn has_proof_test(&self) -> bool {
        self.inspect_cost.is_some() && !self.law.has_condition() && self.can_stand_failed()
    }

    /// Whether it can fail unseen.
    pub(crate) fn can_stand_failed(&self) -> bool {
        self.failure == FailureMode::Hidden && self.law.life_limit(None).is_none()
    }

    /// What it costs to make it new in the long run. If it is never replaced, a failure or its
    /// dearest repair stands for that.
    pub fn renewal_cost(&self) -> f64 {
        if self.is_replaceable {
            return self.replace_cost;
        }
        let repairs = self.repairs.iter().map(|repair| repair.cost);
        repairs.fold(self.failure_cost, f64::max)
    }

    /// The users' name for `state`, or else its number.
    pub fn state_label(&self, state: State) -> String {
        self.state_labels
            .get(state.index())
            .cloned()
            .unwrap_or_else(|| state.number().to_string())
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
        terms.renewal_cost = self.renewal_cost() + share_of_stop;
        terms.inspect_cost = self.inspect_cost;
        terms.min_life = self.min_life;
        terms.max_life = self.max_life;
        terms.delay_gain = self.delay_gain;
        terms.strategy = self
            .strategy
            .clone()
            .filter(|_| self.has_condition_to_inspect());
        terms
    }
}
