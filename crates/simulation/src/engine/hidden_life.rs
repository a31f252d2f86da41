//! The true state of a part of which a planner has only beliefs, and the records that they have.

use opportune_deterioration::{State, WearLaw};
use opportune_model::{Event, HiddenChain, Part, Record};
use rand::RngExt;

use super::random::{PartStreams, drawn_state};

/// What all runs share of such a part.
pub(super) struct HiddenTables {
    pub(super) chain: HiddenChain,
    /// By cell.
    pub(super) at_start: Vec<f64>,
    /// Whether its state alone doesn't tell its remaining life, so that each step is drawn.
    pub(super) goes_by_age: bool,
}

impl HiddenTables {
    /// For runs of so many `steps`; `None` unless the `part` needs beliefs.
    pub(super) fn new(part: &Part, steps: usize) -> Option<Self> {
        Some(Self {
            at_start: part.needs_beliefs().then(|| part.filtered().at_start)?,
            chain: HiddenChain::new(part, part.origin().wear_age() + steps),
            goes_by_age: matches!(
                part.law,
                WearLaw::Weibull { .. } | WearLaw::AgeingMarkov { .. }
            ),
        })
    }

    /// The states of a part of this `age` at each step from now, until it fails or for so many
    /// `steps`.
    pub(super) fn course(
        &self,
        mut state: State,
        age: usize,
        steps: usize,
        streams: &mut PartStreams,
    ) -> Vec<State> {
        let mut random = streams.for_path();
        let mut states = vec![state];
        while state.number() < self.chain.cells() && states.len() <= steps {
            let row = self.chain.row(state.index(), age + states.len() - 1);
            state = drawn_state(row, random.random());
            states.push(state);
        }
        states
    }
}

/// What has been recorded of a part in a run, since it was last renewed.
#[derive(Debug, Clone, Default)]
pub(super) struct Logbook {
    /// `None` in the life that was under way at the start.
    renewed_at: Option<usize>,
    events: Vec<(usize, Event)>,
}

impl Logbook {
    pub(super) fn renew(&mut self, step: usize) {
        self.renewed_at = Some(step);
        self.events.clear();
    }

    pub(super) fn add(&mut self, step: usize, event: Event) {
        self.events.push((step, event));
    }

    pub(super) fn last_result(&self) -> Option<State> {
        match self.events.last()? {
            (_, Event::Inspected(result)) => Some(*result),
            _ => None,
        }
    }

    /// The `part` of the case, as a planner would describe it `now`.
    pub(super) fn described(&self, part: &Part, now: usize) -> Part {
        let mut part = part.clone();
        match self.renewed_at {
            Some(step) => {
                part.history.clear();
                part.age = Some(now - step);
                part.wear_age = None;
            }
            None => {
                part.age = part.age.or(part.history.is_empty().then_some(0));
                let ages = part.age.iter_mut().chain(&mut part.wear_age);
                let of_records = part.history.iter_mut().map(|own| &mut own.steps_ago);
                ages.chain(of_records).for_each(|steps| *steps += now);
            }
        }
        part.history
            .extend(self.events.iter().map(|&(step, event)| Record {
                steps_ago: now - step,
                event,
            }));
        part
    }
}
