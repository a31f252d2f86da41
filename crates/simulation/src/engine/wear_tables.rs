//! The tables that all the sample paths of a unit share, each filled when it is first needed.

use std::sync::{Arc, OnceLock};

use opportune_deterioration::{LastObservation, MAX_LOOKAHEAD, Outlook, State};
use opportune_model::{MAX_AGE, Model, WearBelief};

use super::cache::Cache;
use super::hidden_life::HiddenTables;
use super::mid_step::MidStepTables;
use super::remaining_life::RemainingLife;

/// An outlook has this many tables, each with a number for every step.
const TABLES_PER_OUTLOOK: usize = 3;

/// How `gamma` and `normal` parts wear.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// From band to band, as the evaluator of dated plans has it.
    Dated,
    /// On their underlying process.
    Adaptive,
}

/// The distributions and terminal costs of all the parts of a unit.
pub(crate) struct WearTables<'a> {
    pub(crate) model: &'a Model,
    /// No lifetime is followed for longer; a part that lasts this long never fails.
    pub(super) longest_life: usize,
    parts: Vec<PartTables>,
    outlooks: Cache<OutlookKey, Arc<Outlook>>,
}

struct PartTables {
    /// Only of a part that follows its continuous wear.
    belief: Option<WearBelief>,
    hidden: Option<HiddenTables>,
    mid_step: Option<MidStepTables>,
    life_from_history: RemainingLife,
    /// From each state, just after it was seen.
    life_from_state: Vec<OnceLock<RemainingLife>>,
    outlook_from_state: Vec<OnceLock<Outlook>>,
    /// By the steps since a replacement.
    end_cost_from_new: Vec<OnceLock<f64>>,
    end_cost_from_history: OnceLock<f64>,
}

#[derive(PartialEq, Eq, Hash)]
struct OutlookKey {
    part: usize,
    observation: LastObservation,
}

impl PartTables {
    fn new(model: &Model, part: usize, longest_life: usize, basis: Basis) -> Self {
        let risk = model.coefficients(part).risk();
        let observation = model.first_outlook(part).origin();
        let states = model.unit().parts()[part].law.states();
        Self {
            belief: match basis {
                Basis::Dated => None,
                Basis::Adaptive => WearBelief::new(&model.unit().parts()[part]),
            },
            hidden: HiddenTables::new(&model.unit().parts()[part], longest_life),
            mid_step: MidStepTables::new(risk, longest_life),
            life_from_history: RemainingLife::new(risk, observation, longest_life),
            life_from_state: unfilled(states),
            outlook_from_state: unfilled(states),
            end_cost_from_new: unfilled(model.unit().horizon() + 1),
            end_cost_from_history: OnceLock::new(),
        }
    }
}

fn unfilled<T>(count: usize) -> Vec<OnceLock<T>> {
    (0..count).map(|_| OnceLock::new()).collect()
}

impl<'a> WearTables<'a> {
    /// For sample paths of this many `steps`.
    pub(crate) fn new(model: &'a Model, steps: usize, basis: Basis) -> Self {
        let unit = model.unit();
        let longest_life = steps.min(MAX_AGE);
        Self {
            model,
            longest_life,
            parts: (0..unit.parts().len())
                .map(|part| PartTables::new(model, part, longest_life, basis))
                .collect(),
            outlooks: Cache::new(TABLES_PER_OUTLOOK * (unit.horizon() + MAX_LOOKAHEAD)),
        }
    }

    /// The wear at the start of a part that follows its continuous wear.
    pub(super) fn belief(&self, part: usize) -> Option<&WearBelief> {
        self.parts[part].belief.as_ref()
    }

    /// Only of a part that needs beliefs.
    #[inline]
    pub(super) fn hidden(&self, part: usize) -> Option<&HiddenTables> {
        self.parts[part].hidden.as_ref()
    }

    /// Only of a part that is renewed at the moment of failure.
    pub(super) fn mid_step(&self, part: usize) -> Option<&MidStepTables> {
        self.parts[part].mid_step.as_ref()
    }

    /// The remaining life of a part as it is at the start.
    pub(super) fn life_from_history(&self, part: usize) -> &RemainingLife {
        &self.parts[part].life_from_history
    }

    /// The remaining life of a part that has just been seen in `state`.
    pub(super) fn life_from_state(&self, part: usize, state: State) -> &RemainingLife {
        self.parts[part].life_from_state[state.index()].get_or_init(|| {
            let risk = self.model.coefficients(part).risk();
            RemainingLife::new(risk, just_seen(state), self.longest_life)
        })
    }

    pub(crate) fn outlook(&self, part: usize, observation: LastObservation) -> Arc<Outlook> {
        self.outlooks
            .get_or_compute(OutlookKey { part, observation }, || {
                Arc::new(self.model.coefficients(part).outlook(observation))
            })
    }

    /// The price of the wear left at the horizon, `elapsed` steps after a replacement, as a present
    /// value at that replacement.
    pub(crate) fn end_cost_from_new(&self, part: usize, elapsed: usize) -> f64 {
        *self.parts[part].end_cost_from_new[elapsed].get_or_init(|| {
            let coefficients = self.model.coefficients(part);
            coefficients.end(coefficients.when_new(), elapsed)
        })
    }

    /// The same for a part that has had no work since the start.
    pub(crate) fn end_cost_from_history(&self, part: usize) -> f64 {
        *self.parts[part].end_cost_from_history.get_or_init(|| {
            let outlook = self.model.first_outlook(part);
            let horizon = self.model.unit().horizon();
            self.model.coefficients(part).end(outlook, horizon)
        })
    }

    /// The same `elapsed` steps after `state` was found, if the part is replaced `wait` steps past
    /// the horizon.
    pub(crate) fn end_cost_from_state(
        &self,
        part: usize,
        state: State,
        elapsed: usize,
        wait: usize,
    ) -> f64 {
        let coefficients = self.model.coefficients(part);
        let outlook = self.parts[part].outlook_from_state[state.index()]
            .get_or_init(|| coefficients.outlook(just_seen(state)));
        coefficients.end_after(outlook, elapsed, wait)
    }
}

/// The age can be left out: only the `weibull` law depends on it, and that has no table of its own.
fn just_seen(state: State) -> LastObservation {
    LastObservation::seen(state, 0, 0)
}
