//! The true course of a part's current life, of which a policy sees only glimpses.

use opportune_deterioration::State;

use super::continuous_life::ContinuousLife;
use super::random::PartStreams;
use super::remaining_life::RemainingLife;
use super::wear_tables::WearTables;

pub(super) enum Life<'a> {
    /// Wear is not followed step by step. The failure time is drawn when the life begins. An
    /// inspection draws the state given that the part still works, and the failure time is then
    /// read again from the remaining life of that state.
    ByStates {
        remaining: &'a RemainingLife,
        /// The number that picks the failure time from `remaining`.
        uniform: f64,
    },
    Continuous(ContinuousLife),
}

impl<'a> Life<'a> {
    pub(super) fn at_start(wear: &'a WearTables, part: usize, streams: &mut PartStreams) -> Self {
        match wear.belief(part) {
            Some(belief) => Self::Continuous(ContinuousLife::at_start(belief, streams.for_path())),
            None => Self::ByStates {
                remaining: wear.life_from_history(part),
                uniform: streams.for_lifetime(),
            },
        }
    }

    /// Begins the next life.
    #[inline]
    pub(super) fn renew(&mut self, wear: &'a WearTables, part: usize, streams: &mut PartStreams) {
        match self {
            Self::ByStates { remaining, uniform } => {
                *remaining = wear.life_from_state(part, State::NEW);
                *uniform = streams.for_lifetime();
            }
            Self::Continuous(life) => life.renew(streams.for_path()),
        }
    }

    /// The steps to its failure from when it began or was last inspected, if that is drawn yet.
    #[inline]
    pub(super) fn steps_to_failure(&self) -> Option<usize> {
        match self {
            Self::ByStates { remaining, uniform } => remaining.steps_to_failure(*uniform),
            Self::Continuous(life) => life.has_failed().then_some(0),
        }
    }

    /// The state of a part that still works, `elapsed` steps after it began or was last inspected.
    pub(super) fn inspect(
        &mut self,
        wear: &'a WearTables,
        part: usize,
        elapsed: usize,
        streams: &mut PartStreams,
    ) -> State {
        match self {
            Self::ByStates { remaining, uniform } => {
                let risk = wear.model.coefficients(part).risk();
                let horizon = wear.model.unit().horizon();
                let found = remaining.working_state(risk, horizon, elapsed, streams.for_finding());
                *uniform = remaining.uniform_given_survival(*uniform, elapsed);
                *remaining = wear.life_from_state(part, found);
                found
            }
            Self::Continuous(life) => life.state(),
        }
    }
}
