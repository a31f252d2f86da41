//! One simulated history of a unit: the true state of its parts, and what is known of them.

mod life_rules;

use opportune_deterioration::{FailureMode, LastObservation, State};
use opportune_model::{Event, Model, Operation, Part, RedundantSet, Step};

use super::counters::Counters;
use super::hidden_life::Logbook;
use super::ledger::Ledger;
use super::life::Life;
use super::random::{PartStreams, RunStreams, drawn_state};
use super::wear_tables::WearTables;

/// The step of something that doesn't happen.
pub(crate) const NEVER: usize = usize::MAX;

/// The age that a `min_life` is held against.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AgeCount {
    /// The steps since the last planned replacement: a renewal on failure moves no date.
    Planned,
    /// The steps since the part was fitted.
    True,
}

/// One part, since it was last renewed, repaired or inspected.
struct PartState<'a> {
    /// The step at which that was; at first, 0.
    seen_at: usize,
    /// What was known of it at that step. A result that can be wrong tells no state but failure.
    observation: LastObservation,
    life: Life<'a>,
    /// The step from which the life counts. A test that the part passes changes nothing in it.
    since: usize,
    /// Whether it has failed and not been renewed.
    is_failed: bool,
    /// The step of its last planned replacement.
    replaced_at: Option<usize>,
    /// Only of a part that needs beliefs.
    logbook: Option<Box<Logbook>>,
    streams: PartStreams,
}

impl<'a> PartState<'a> {
    fn at_start(wear: &'a WearTables, part: usize, run: &RunStreams) -> Self {
        let mut streams = run.of_part(part);
        Self {
            seen_at: 0,
            since: 0,
            observation: wear.model.first_outlook(part).origin(),
            life: Life::at_start(wear, part, &mut streams),
            is_failed: false,
            replaced_at: None,
            logbook: wear.hidden(part).map(|_| Box::default()),
            streams,
        }
    }

    fn failure_step(&self) -> usize {
        if self.is_failed {
            return NEVER;
        }
        let steps = self.life.steps_to_failure();
        steps.map_or(NEVER, |steps| self.since + steps)
    }
}

/// A unit in one run, at its current step.
pub(crate) struct SamplePath<'a> {
    wear: &'a WearTables<'a>,
    parts: &'a [Part],
    states: Vec<PartState<'a>>,
    /// Each part's next failure. They are apart from `states`, since every step reads them all.
    failure_steps: Vec<usize>,
    /// The parts whose wear is followed step by step.
    continuous_parts: Vec<usize>,
    /// Per step: the operating cost of the working parts and the downtime cost of the others.
    running_cost: f64,
    had_breakdown: bool,
    ledger: Ledger<'a>,
}

impl<'a> SamplePath<'a> {
    /// The unit at its start. Each `run` of each `seed` has random numbers of its own.
    pub(crate) fn new(
        wear: &'a WearTables<'a>,
        seed: u64,
        run: u64,
        discount_factor: f64,
        counters: &'a mut Counters,
    ) -> Self {
        let unit = wear.model.unit();
        let parts = unit.parts();
        let streams = RunStreams::new(seed, run);
        let states: Vec<_> = (0..parts.len())
            .map(|part| PartState::at_start(wear, part, &streams))
            .collect();
        let mut path = Self {
            wear,
            parts,
            failure_steps: states.iter().map(PartState::failure_step).collect(),
            states,
            continuous_parts: (0..parts.len())
                .filter(|&part| wear.belief(part).is_some())
                .collect(),
            running_cost: parts.iter().map(|part| part.operating_cost).sum(),
            had_breakdown: false,
            ledger: Ledger::new(unit, discount_factor, counters),
        };
        path.fail_parts();
        path
    }

    #[inline]
    pub(crate) fn wear(&self) -> &'a WearTables<'a> {
        self.wear
    }

    #[inline]
    pub(crate) fn model(&self) -> &'a Model {
        self.wear.model
    }

    #[inline]
    pub(crate) fn parts(&self) -> &'a [Part] {
        self.parts
    }

    #[inline]
    pub(crate) fn now(&self) -> usize {
        self.ledger.now
    }

    /// Whether an evident part failed in the step that ends now.
    #[inline]
    pub(crate) fn had_breakdown(&self) -> bool {
        self.had_breakdown
    }

    /// Whether this part was one of them, and so is new.
    #[inline]
    pub(crate) fn has_broken_down(&self, part: usize) -> bool {
        self.had_breakdown && self.last_observation(part).age == 0
    }

    /// Whether more work in this step needs no stop of its own.
    #[inline]
    pub(crate) fn has_stopped(&self) -> bool {
        self.ledger.has_stopped
    }

    /// What has been spent against each budget.
    pub(crate) fn spent(&self) -> &[f64] {
        &self.ledger.spent
    }

    /// The last thing known about a part, as of now.
    pub(crate) fn last_observation(&self, part: usize) -> LastObservation {
        let state = &self.states[part];
        state.observation.later(self.now() - state.seen_at)
    }

    /// The state that a part is in, drawn by this `uniform` number where only its failure time has
    /// been. That changes nothing.
    pub(crate) fn true_state(&self, part: usize, uniform: f64) -> State {
        let state = &self.states[part];
        match state.is_failed {
            true => self.parts[part].law.failed(),
            false => state
                .life
                .state(self.wear, part, self.now() - state.since, uniform),
        }
    }

    /// What is known of a part now. If it needs beliefs, that has a draw of its true state.
    pub(crate) fn with_true_state(&mut self, part: usize) -> LastObservation {
        let known = self.last_observation(part);
        if self.states[part].logbook.is_none() {
            return known;
        }
        let uniform = self.states[part].streams.for_finding();
        known.found(self.true_state(part, uniform))
    }

    /// A part that needs beliefs, with all its records up to now.
    pub(crate) fn described(&self, part: usize) -> Option<Part> {
        let logbook = self.states[part].logbook.as_ref()?;
        Some(logbook.described(&self.parts[part], self.now()))
    }

    /// The result of a part's inspection, or the state after its repair, if that is its last
    /// record.
    pub(crate) fn last_finding(&self, part: usize) -> State {
        let state = &self.states[part];
        let result = state.logbook.as_ref().and_then(|own| own.last_result());
        result.unwrap_or(state.observation.state)
    }

    /// Has each stop pay these `costs`, by step, for a campaign of its own.
    pub(crate) fn pay_outside_campaigns(&mut self, costs: &'a [f64]) {
        self.ledger.outside_campaigns = costs;
    }

    /// All that a stop costs in this step.
    pub(crate) fn stop_cost(&self) -> f64 {
        self.model().unit().occasion_cost(Step(self.now())) + self.ledger.campaign_cost()
    }

    /// Runs the unit to the next step.
    pub(crate) fn advance(&mut self) {
        let sets = &self.model().unit().site().sets;
        let is_down = |set: &&RedundantSet| set.is_down(|part| self.states[part].is_failed);
        let of_sets: f64 = sets
            .iter()
            .filter(is_down)
            .map(|set| set.downtime_cost)
            .sum();
        self.ledger.close_step(self.running_cost + of_sets);
        self.had_breakdown = false;
        self.add_continuous_wear();
        if !sets.is_empty() {
            self.fail_sets(sets);
        }
        self.fail_parts();
    }

    /// Pays for the `sets` that the failures of the step which ends now leave with too few members.
    fn fail_sets(&mut self, sets: &[RedundantSet]) {
        let now = self.now();
        let stands_failed = |part: usize| self.states[part].is_failed;
        let is_out = |part: usize| stands_failed(part) || self.failure_steps[part] == now;
        let failing = sets
            .iter()
            .filter(|set| set.is_down(is_out) && !set.is_down(stands_failed));
        let cost = failing.map(|set| set.failure_cost).sum();
        self.ledger.pay_loss(cost);
    }

    /// Stops the unit, unless it has stopped in this step.
    pub(crate) fn stop(&mut self) {
        self.ledger.pay_stop();
    }

    /// Lets this step's work use the stop of a breakdown, which is part of the failure's cost.
    #[inline]
    pub(crate) fn use_breakdown_as_stop(&mut self) {
        self.ledger.has_stopped |= self.had_breakdown;
    }

    /// Pays for a group's set-up, unless this step has had it.
    pub(crate) fn set_up(&mut self, group: usize) {
        self.ledger.pay_setup(group);
    }

    /// Counts an `amount` that parts were spared in this step, because they shared it.
    pub(crate) fn count_shared(&mut self, amount: f64) {
        self.ledger.count_shared(amount);
    }

    /// Pays for an inspection whose result nobody uses.
    pub(crate) fn pay_inspection(&mut self, part: usize) {
        self.check_inspection_interval(part);
        self.ledger.pay_work(&self.parts[part], Operation::Inspect);
    }

    /// Inspects a part, and gives the result. If it has a condition, its wear goes on from its true
    /// state.
    pub(crate) fn inspect(&mut self, part: usize) -> State {
        self.pay_inspection(part);
        let now = self.now();
        let known = self.last_observation(part);
        let description = &self.parts[part];
        let law = &description.law;
        let state = &mut self.states[part];
        let found = if state.is_failed {
            law.failed()
        } else if law.has_condition() {
            let elapsed = now - std::mem::replace(&mut state.since, now);
            (state.life).inspect(self.wear, part, elapsed, &mut state.streams)
        } else {
            State::NEW
        };
        state.seen_at = now;
        state.observation = known.found(found);
        let mut result = found;
        if let Some(accuracy) = &description.accuracy {
            result = drawn_state(
                &accuracy.chances[found.index()],
                state.streams.for_finding(),
            );
            if !description.shows_failure(result) && known.state != law.failed() {
                state.observation.state = State::NEW;
            }
        }
        if let Some(logbook) = &mut state.logbook {
            logbook.add(now, Event::Inspected(result));
        }
        self.failure_steps[part] = state.failure_step();
        result
    }

    /// Does the `repair` at this position, unless that is not for the state that is known. Where
    /// none is, it acts on the true one, and shows what it leaves.
    pub(crate) fn repair(&mut self, part: usize, repair: usize) {
        let known = self.last_observation(part);
        let description = &self.parts[part];
        let is_hidden = self.states[part].logbook.is_some();
        let before = match is_hidden {
            true => self.with_true_state(part).state,
            false => known.state,
        };
        let results = description.repairs[repair].results(before);
        if results.is_empty() && !is_hidden {
            return;
        }
        self.check_max_life(part);
        self.check_inspection_interval(part);
        self.ledger.pay_work(description, Operation::Repair(repair));
        let left_in = match results {
            [] => before,
            results => drawn_state(results, self.states[part].streams.for_finding()),
        };
        let is_working = left_in != description.law.failed();
        if is_working {
            self.put_in_service(part);
        }
        let state = &mut self.states[part];
        if let Some(logbook) = &mut state.logbook {
            let repaired = Event::Repaired {
                repair,
                state: left_in,
            };
            logbook.add(
                self.ledger.now,
                if is_working { repaired } else { Event::Failed },
            );
        }
        state.observation = description.after_repair(known, repair, left_in);
        state.seen_at = self.ledger.now;
        state.since = self.ledger.now;
        // A state that was drawn must be gone on from, but continuous wear is known already.
        if !results.is_empty() || !matches!(state.life, Life::Continuous(_)) {
            (state.life).repair(self.wear, part, state.observation, &mut state.streams);
        }
        self.failure_steps[part] = state.failure_step();
    }

    /// Replaces a part, unless that has been done in this step.
    pub(crate) fn replace(&mut self, part: usize) {
        self.replace_counting(part, AgeCount::Planned);
    }

    /// The same, with this way to `count` the age for its `min_life`.
    pub(crate) fn replace_counting(&mut self, part: usize, count: AgeCount) {
        let now = self.now();
        if self.states[part].replaced_at == Some(now) {
            return;
        }
        self.check_inspection_interval(part);
        self.ledger.pay_work(&self.parts[part], Operation::Replace);
        if self.parts[part].min_life > 0 || self.parts[part].life_limit().is_some() {
            self.check_life_limits(part, count);
        }
        self.states[part].replaced_at = Some(now);
        self.renew(part);
    }

    /// Ends a run at the horizon with this terminal cost, and gives its total cost. Each rule that
    /// it broke counts once.
    pub(crate) fn finish(mut self, end_cost: f64) -> f64 {
        self.ledger.cost.end = end_cost;
        for part in 0..self.parts.len() {
            self.check_max_life(part);
            self.check_inspection_interval(part);
            self.check_life_left(part);
        }
        self.ledger.breaches.sort_unstable();
        self.ledger.breaches.dedup();
        self.ledger.post()
    }

    /// Gives all that has been counted so far, and counts on from 0, with no spending by step.
    pub(crate) fn take_counters(&mut self) -> Counters {
        self.ledger.post();
        std::mem::replace(self.ledger.counters, Counters::new(self.parts.len(), 0))
    }

    /// Ends the downtime of a part that stands failed.
    fn put_in_service(&mut self, part: usize) {
        if std::mem::take(&mut self.states[part].is_failed) {
            self.running_cost += self.parts[part].operating_cost - self.parts[part].downtime_cost;
        }
    }

    /// Begins a new life.
    fn renew(&mut self, part: usize) {
        self.put_in_service(part);
        let state = &mut self.states[part];
        state.life.renew(self.wear, part, &mut state.streams);
        self.begin_life(part);
    }

    /// Notes that a part is new, once its life has been drawn.
    fn begin_life(&mut self, part: usize) {
        let state = &mut self.states[part];
        state.since = self.ledger.now;
        state.seen_at = self.ledger.now;
        state.observation = LastObservation::NEW;
        if let Some(logbook) = &mut state.logbook {
            logbook.renew(self.ledger.now);
        }
        self.failure_steps[part] = state.failure_step();
    }

    /// Adds the wear of the step that ends now. A part that it takes to its failure level is due.
    #[inline]
    fn add_continuous_wear(&mut self) {
        for &part in &self.continuous_parts {
            let state = &mut self.states[part];
            if let Life::Continuous(life) = &mut state.life
                && !state.is_failed
            {
                life.advance();
                if life.has_failed() {
                    self.failure_steps[part] = self.ledger.now;
                }
            }
        }
    }

    /// Fails the parts whose time has come.
    #[inline]
    fn fail_parts(&mut self) {
        let now = self.now();
        // Most steps have no failure, and this is the quickest way to see that.
        if !self.failure_steps.contains(&now) {
            return;
        }
        for part in 0..self.parts.len() {
            if self.failure_steps[part] == now {
                self.fail(part);
            }
        }
    }

    fn fail(&mut self, index: usize) {
        let part = &self.parts[index];
        // A part that is known to have failed before the start "fails" at step 0.
        let is_on_record = self.states[index].observation.state == part.law.failed();
        let is_evident = part.failure == FailureMode::Evident;
        if is_evident && !is_on_record {
            return self.break_down(index);
        }
        if !is_on_record {
            self.ledger.count_failures(index, 1.0);
        }
        // As in the evaluator, an evident failure on record has been paid for; a hidden one not.
        if !is_evident {
            self.ledger.pay_failures(part, 1.0);
        }
        self.states[index].is_failed = true;
        self.failure_steps[index] = NEVER;
        self.running_cost += part.downtime_cost - part.operating_cost;
    }

    /// Renews a part after an evident failure, and pays for all that the step held.
    fn break_down(&mut self, part: usize) {
        let state = &mut self.states[part];
        let elapsed = self.ledger.now - state.since;
        let failures = state
            .life
            .renew_on_failure(self.wear, part, elapsed, &mut state.streams);
        self.begin_life(part);
        self.ledger.count_failures(part, failures);
        self.ledger.pay_failures(&self.parts[part], failures);
        self.had_breakdown = true;
    }
}
