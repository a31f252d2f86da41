//! One simulated history of a unit: the true state of its parts, and what is known of them.

use opportune_deterioration::{FailureMode, LastObservation, State};
use opportune_model::{Model, Operation, Part, Step};

use super::breach::Breach;
use super::counters::Counters;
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
    /// What was known of it at that step.
    observation: LastObservation,
    life: Life<'a>,
    /// The step from which the life counts. A test that the part passes changes nothing in it.
    since: usize,
    /// Whether it has failed and not been renewed.
    is_failed: bool,
    /// The step of its last planned replacement.
    replaced_at: Option<usize>,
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
        self.ledger.close_step(self.running_cost);
        self.had_breakdown = false;
        self.add_continuous_wear();
        self.fail_parts();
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

    /// Inspects a part. If it has a condition, its wear goes on from the state that is found.
    pub(crate) fn inspect(&mut self, part: usize) -> State {
        self.pay_inspection(part);
        let now = self.now();
        let known = self.last_observation(part);
        let law = &self.parts[part].law;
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
        self.failure_steps[part] = state.failure_step();
        found
    }

    /// Does the `repair` at this position, unless that is not for the state that is known.
    pub(crate) fn repair(&mut self, part: usize, repair: usize) {
        let known = self.last_observation(part);
        let description = &self.parts[part];
        let results = description.repairs[repair].results(known.state);
        if results.is_empty() {
            return;
        }
        self.check_max_life(part);
        self.check_inspection_interval(part);
        self.ledger.pay_work(description, Operation::Repair(repair));
        self.put_in_service(part);
        let state = &mut self.states[part];
        let left_in = drawn_state(results, state.streams.for_finding());
        state.observation = description.after_repair(known, repair, left_in);
        state.seen_at = self.ledger.now;
        state.since = self.ledger.now;
        (state.life).repair(self.wear, part, state.observation, &mut state.streams);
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

    /// Notes the limits that a part breaks by being replaced now.
    fn check_life_limits(&mut self, part: usize, count: AgeCount) {
        let now = self.now();
        let state = &self.states[part];
        let planned_age = match state.replaced_at {
            Some(step) => now - step,
            // A part that is overdue from the start is replaced as soon as it can be.
            None if self.model().due_step(part) == Some(Step(now)) => return,
            None => self.model().first_outlook(part).origin().age + now,
        };
        let age = match count {
            AgeCount::Planned => planned_age,
            AgeCount::True => self.last_observation(part).age,
        };
        let may_be_unsafe = self.parts[part].max_failure_chance.is_some() && state.seen_at == now;
        if age < self.parts[part].min_life && !state.is_failed && !may_be_unsafe {
            self.ledger.breaches.push(Breach::MinLife);
        }
        self.check_max_life(part);
    }

    fn check_max_life(&mut self, part: usize) {
        let in_hand = self.parts[part].steps_in_hand(self.last_observation(part));
        if in_hand.is_some_and(|steps| steps < 0) && !self.is_first_chance() {
            self.ledger.breaches.push(Breach::MaxLife);
        }
    }

    fn check_inspection_interval(&mut self, part: usize) {
        if let Some(longest) = self.parts[part].inspect_every
            && self.last_observation(part).steps_ago > longest
            && !self.is_first_chance()
        {
            self.ledger.breaches.push(Breach::InspectEvery);
        }
    }

    fn check_life_left(&mut self, part: usize) {
        let needed = self.model().unit().life_left(part) as i64;
        let in_hand = self.parts[part].steps_in_hand(self.last_observation(part));
        if in_hand.is_some_and(|steps| (0..needed).contains(&steps)) {
            self.ledger.breaches.push(Breach::LifeLeft);
        }
    }

    /// Whether this is the first open step, at which work that was overdue at the start is in time.
    fn is_first_chance(&self) -> bool {
        let unit = self.model().unit();
        let now = self.now();
        now < unit.horizon() && (0..now).all(|step| unit.is_closed(Step(step)))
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
