//! The true course of a part's current life, of which a policy sees only glimpses.

use opportune_deterioration::{LastObservation, State};

use super::continuous_life::ContinuousLife;
use super::mid_step::{self, MidStepTables};
use super::random::{PartStreams, drawn_state};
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
    /// The same for a life that began in mid-step, until it is first inspected.
    AfterHeadStart {
        tables: &'a MidStepTables,
        /// Its age at the end of that step.
        head_start: f64,
        uniform: f64,
        steps_to_failure: Option<usize>,
    },
    /// The life of a part with no condition, from a repair.
    Restored {
        observation: LastObservation,
        steps_to_failure: Option<usize>,
    },
    Continuous(ContinuousLife),
    /// The state at each step, for a part whose wear goes by both its state and its age.
    Drawn {
        states: Vec<State>,
        ends_failed: bool,
    },
}

impl<'a> Life<'a> {
    pub(super) fn at_start(wear: &'a WearTables, part: usize, streams: &mut PartStreams) -> Self {
        if let Some(hidden) = wear.hidden(part) {
            let cell = drawn_state(&hidden.at_start, streams.for_finding()).index();
            let age = wear.model.first_outlook(part).origin().wear_age();
            let Some(belief) = wear.belief(part) else {
                return Self::from_state(wear, part, hidden.chain.states[cell], age, streams);
            };
            let level = hidden
                .chain
                .levels
                .get(cell)
                .copied()
                .unwrap_or(f64::INFINITY);
            return Self::Continuous(ContinuousLife::at(
                belief.wear(),
                level,
                age,
                streams.for_path(),
            ));
        }
        match wear.belief(part) {
            Some(belief) => Self::Continuous(ContinuousLife::at_start(belief, streams.for_path())),
            None => Self::ByStates {
                remaining: wear.life_from_history(part),
                uniform: streams.for_lifetime(),
            },
        }
    }

    /// That of a part of this `age` which is in this true `state`.
    #[inline]
    pub(super) fn from_state(
        wear: &'a WearTables,
        part: usize,
        state: State,
        age: usize,
        streams: &mut PartStreams,
    ) -> Self {
        match wear.hidden(part).filter(|hidden| hidden.goes_by_age) {
            Some(hidden) => {
                let states = hidden.course(state, age, wear.longest_life, streams);
                let ends_failed =
                    states.last().map(|last| last.number()) == Some(hidden.chain.cells());
                Self::Drawn {
                    states,
                    ends_failed,
                }
            }
            None => Self::ByStates {
                remaining: wear.life_from_state(part, state),
                uniform: streams.for_lifetime(),
            },
        }
    }

    /// Begins the next life.
    #[inline]
    pub(super) fn renew(&mut self, wear: &'a WearTables, part: usize, streams: &mut PartStreams) {
        if let Self::Continuous(life) = self {
            life.renew(streams.for_path());
        } else {
            let state = match wear.hidden(part).filter(|hidden| hidden.goes_by_age) {
                Some(hidden) => drawn_state(&hidden.chain.new, streams.for_lifetime()),
                None => State::NEW,
            };
            *self = Self::from_state(wear, part, state, 0, streams);
        }
    }

    /// Goes on from a repair, after which this is `known`.
    pub(super) fn repair(
        &mut self,
        wear: &'a WearTables,
        part: usize,
        known: LastObservation,
        streams: &mut PartStreams,
    ) {
        let risk = wear.model.coefficients(part).risk();
        if let Self::Continuous(life) = self {
            life.repair(known.state, known.wear_age());
        } else if risk.law.has_condition() {
            *self = Self::from_state(wear, part, known.state, known.wear_age(), streams);
        } else {
            let curve = risk.survival_curve(known);
            let survival = |steps| curve.at(steps as f64);
            let uniform = streams.for_lifetime();
            *self = Self::Restored {
                observation: known,
                steps_to_failure: mid_step::steps_until_below(uniform, survival, wear.longest_life),
            };
        }
    }

    /// Begins the next life after a failure in the step that has just ended, `elapsed` steps after
    /// this one began or was last inspected. It gives the number of failures in that step.
    pub(super) fn renew_on_failure(
        &mut self,
        wear: &'a WearTables,
        part: usize,
        elapsed: usize,
        streams: &mut PartStreams,
    ) -> f64 {
        let Some(tables) = wear.mid_step(part).filter(|_| elapsed > 0) else {
            self.renew(wear, part, streams);
            return 1.0;
        };
        let risk = wear.model.coefficients(part).risk();
        let rest = match self {
            Self::Restored { observation, .. } => {
                let life = risk.survival_curve(*observation);
                tables.rest_of_step(&life, elapsed as f64, streams)
            }
            Self::ByStates { remaining, .. } => {
                let life = risk.survival_curve(remaining.observation());
                tables.rest_of_step(&life, elapsed as f64, streams)
            }
            Self::AfterHeadStart { head_start, .. } => {
                tables.rest_of_step(&tables.survival, *head_start + elapsed as f64, streams)
            }
            Self::Continuous(life) => tables.rest_of_step(&tables.survival, life.age(), streams),
            Self::Drawn { .. } => unreachable!("a matrix moves by whole steps"),
        };
        if let Self::Continuous(life) = self {
            life.renew(streams.for_path());
            life.outlast(rest.head_start);
        } else {
            *self = Self::AfterHeadStart {
                tables,
                head_start: rest.head_start,
                uniform: rest.uniform,
                steps_to_failure: tables.steps_to_failure(&rest),
            };
        }
        rest.failures
    }

    /// The steps to its failure from when it began or was last inspected, if that is drawn yet.
    #[inline]
    pub(super) fn steps_to_failure(&self) -> Option<usize> {
        match self {
            Self::ByStates { remaining, uniform } => remaining.steps_to_failure(*uniform),
            Self::AfterHeadStart {
                steps_to_failure, ..
            }
            | Self::Restored {
                steps_to_failure, ..
            } => *steps_to_failure,
            Self::Continuous(life) => life.has_failed().then_some(0),
            Self::Drawn {
                states,
                ends_failed,
            } => ends_failed.then(|| states.len() - 1),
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
        let is_drawn = matches!(self, Self::ByStates { .. } | Self::AfterHeadStart { .. });
        let uniform = if is_drawn { streams.for_finding() } else { 0.0 };
        let found = self.state(wear, part, elapsed, uniform);
        match self {
            Self::ByStates { remaining, uniform } => {
                *uniform = remaining.uniform_given_survival(*uniform, elapsed);
                *remaining = wear.life_from_state(part, found);
            }
            Self::AfterHeadStart {
                tables,
                head_start,
                uniform,
                ..
            } => {
                *self = Self::ByStates {
                    remaining: wear.life_from_state(part, found),
                    uniform: *uniform / tables.survival.at(*head_start + elapsed as f64),
                };
            }
            Self::Drawn { states, .. } => drop(states.drain(..elapsed.min(states.len() - 1))),
            Self::Restored { .. } | Self::Continuous(_) => {}
        }
        found
    }

    /// The same with no effect on the life, drawn by this `uniform` number.
    pub(super) fn state(
        &self,
        wear: &WearTables,
        part: usize,
        elapsed: usize,
        uniform: f64,
    ) -> State {
        match self {
            Self::ByStates { remaining, .. } => {
                let risk = wear.model.coefficients(part).risk();
                remaining.working_state(risk, wear.model.unit().horizon(), elapsed, uniform)
            }
            Self::AfterHeadStart { head_start, .. } => {
                let law = &wear.model.unit().parts()[part].law;
                mid_step::working_state(law, head_start + elapsed as f64, uniform)
            }
            Self::Restored { .. } => State::NEW,
            Self::Continuous(life) => life.state(),
            Self::Drawn { states, .. } => states[elapsed.min(states.len() - 1)],
        }
    }
}
