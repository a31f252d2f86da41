//! One life of a part under an inspection rule and its life limits, followed age by age.
//!
//! The inspection study knows a part's condition but not its age, so it cannot price the limits.

use opportune_deterioration::{FailureMode, LastObservation, State};
use opportune_model::Part;

use crate::inspection::Action;

/// The oldest age that is followed.
const OLDEST: usize = 20_000;

/// A discounted chance that no longer matters.
const NEGLIGIBLE: f64 = 1e-13;

/// Discounted expectations from new to the next renewal.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cycle {
    pub(super) working: f64,
    /// The steps that a hidden failure lasts.
    failed: f64,
    failures: f64,
    inspections: f64,
    /// Those that a stop is paid for: all but the ones after an evident failure.
    replacements: f64,
    /// The chance of still running at the oldest age that is followed.
    unfinished: f64,
}

impl Cycle {
    /// `None` if the part can outlast the ages that are followed.
    pub(super) fn cost_per_step(
        &self,
        part: &Part,
        replace_cost: f64,
        inspect_cost: f64,
    ) -> Option<f64> {
        let work = replace_cost * self.replacements + inspect_cost * self.inspections;
        let running = part.failure_cost * self.failures
            + part.operating_cost * self.working
            + part.downtime_cost * self.failed;
        (self.unfinished < 1e-6).then(|| (work + running) / (self.working + self.failed))
    }

    fn add(&mut self, weight: f64, run: &Self) {
        self.working += weight * run.working;
        self.failed += weight * run.failed;
        self.failures += weight * run.failures;
    }
}

/// A part that is left alone after it was seen in one state.
struct Run {
    /// By the steps since: what has happened, and the discounted chance that no failure has shown.
    after: Vec<(Cycle, f64)>,
    /// The discounted chance of each finding at the rule's inspection; the last is a hidden
    /// failure.
    findings: Vec<f64>,
}

pub(super) struct Follower<'a> {
    part: &'a Part,
    actions: &'a [Action],
    discount: f64,
    /// The age by which the part is replaced, or is no longer followed.
    end: usize,
}

impl<'a> Follower<'a> {
    pub(super) fn new(part: &'a Part, actions: &'a [Action], discount_rate: f64) -> Self {
        let end = part.life_limit().unwrap_or(OLDEST).min(OLDEST);
        Self {
            part,
            actions,
            discount: 1.0 / (1.0 + discount_rate),
            end,
        }
    }

    pub(super) fn cycle(&self) -> Cycle {
        let states = self.actions.len();
        let runs: Vec<_> = (0..states).map(|state| self.run(state)).collect();
        let mut cycle = Cycle::default();
        // The discounted chance of seeing each working state at each age.
        let mut seen = vec![0.0; self.end * states];
        seen[0] = 1.0;
        for (age, state) in (0..self.end).flat_map(|age| (0..states).map(move |state| (age, state)))
        {
            let (chance, run) = (seen[age * states + state], &runs[state]);
            if chance < NEGLIGIBLE {
                continue;
            }
            let wait = self.wait(state, age).min(self.end - age);
            let (happened, running) = run.after[wait];
            cycle.add(chance, &happened);
            if age + wait == self.end && self.part.life_limit() != Some(self.end) {
                cycle.unfinished += chance * running;
            } else if age + wait == self.end || self.actions[state] == Action::Replace {
                cycle.replacements += chance * running;
            } else {
                cycle.inspections += chance * running;
                cycle.replacements += chance * run.findings[states];
                let later = &mut seen[(age + wait) * states..][..states];
                later
                    .iter_mut()
                    .zip(&run.findings)
                    .for_each(|(seen, finding)| *seen += chance * finding);
            }
        }
        cycle
    }

    /// The steps until the rule's next work on a part seen in `state` at `age`.
    fn wait(&self, state: usize, age: usize) -> usize {
        match self.actions[state] {
            Action::Inspect(interval) => interval,
            Action::Replace => self.part.min_life.saturating_sub(age),
            Action::RunToFailure => self.end,
        }
    }

    fn run(&self, state: usize) -> Run {
        let (law, is_hidden) = (&self.part.law, self.part.failure == FailureMode::Hidden);
        let (from, steps) = (State::from_index(state), self.wait(state, 0).min(self.end));
        let (mut happened, mut weight, mut after) =
            (Cycle::default(), 1.0, vec![(Cycle::default(), 1.0)]);
        for pair in law
            .survival(LastObservation::seen(from, 0, 0), steps)
            .windows(2)
        {
            happened.working += weight * pair[0];
            happened.failed += if is_hidden {
                weight * (1.0 - pair[0])
            } else {
                0.0
            };
            weight *= self.discount;
            happened.failures += weight * (pair[0] - pair[1]);
            after.push((happened, if is_hidden { weight } else { weight * pair[1] }));
        }
        let mut findings = Vec::new();
        if matches!(self.actions[state], Action::Inspect(_)) {
            findings.extend(
                law.transitions(from, steps)
                    .row(steps)
                    .iter()
                    .map(|chance| weight * chance),
            );
            if !is_hidden {
                findings[self.actions.len()] = 0.0;
            }
        }
        Run { after, findings }
    }
}
