//! Solves for the best plan from the state of a sample path, and remembers it for that state.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use opportune_deterioration::LastObservation;
use opportune_model::{End, Model, Part, Plan, Record, Step};
use opportune_solver::{AdaptivePlan, Options, SolveError, Status, solve, solve_adaptive};

use super::opening::Opening;
use crate::engine::cache::Cache;
use crate::engine::sample_path::SamplePath;
use crate::engine::wear_tables::{Basis, WearTables};

/// The caches are bounded by rough sizes. A part's entry in the key of a plan has this many
/// numbers, and its actions have one for every so many steps.
const KEY_NUMBERS_PER_PART: usize = 4;
const STEPS_PER_PLAN_NUMBER: usize = 2;
/// An adaptive plan has this many for each part and step, since it has a rule for every result.
const ADAPTIVE_NUMBERS_PER_STEP: usize = 200;
/// An opening has about this many for each part, with its key.
const OPENING_NUMBERS_PER_PART: usize = 16;

/// How long the simulated unit runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RunLength {
    Horizon,
    Endless,
}

/// All that a plan depends on. What it doesn't is left out, so that more states are equal.
#[derive(PartialEq, Eq, Hash)]
struct PlanningState {
    observations: Vec<LastObservation>,
    /// Those of the parts that need beliefs.
    records: Vec<Vec<Record>>,
    /// Whether work in the first step needs no stop of its own.
    is_down: bool,
    /// The current step, or the first from which no rule depends on the date.
    start: Step,
    horizon: usize,
    /// The bits of what has been spent against each budget; 0 for one that has ended.
    spent: Vec<u64>,
}

/// The optimiser of a rolling horizon, which all runs share.
pub(crate) struct Planner<'a> {
    wear: &'a WearTables<'a>,
    options: &'a Options,
    /// Whether the unit retires at the horizon, which then shrinks and doesn't roll.
    retires: bool,
    stationary_from: Step,
    plans: Cache<PlanningState, Arc<Plan>>,
    adaptive_plans: Cache<PlanningState, Arc<AdaptivePlan>>,
    openings: Cache<PlanningState, Arc<Opening>>,
    unproven_plans: AtomicUsize,
}

impl<'a> Planner<'a> {
    pub(super) fn new(wear: &'a WearTables<'a>, options: &'a Options, length: RunLength) -> Self {
        let unit = wear.model.unit();
        let parts = unit.parts().len();
        let numbers_per_part = KEY_NUMBERS_PER_PART + unit.horizon() / STEPS_PER_PLAN_NUMBER;
        Self {
            wear,
            options,
            retires: unit.settings().end == End::Stop && length == RunLength::Horizon,
            stationary_from: unit.stationary_from(),
            plans: Cache::new(parts * numbers_per_part),
            adaptive_plans: Cache::new(ADAPTIVE_NUMBERS_PER_STEP * parts * unit.horizon()),
            openings: Cache::new(OPENING_NUMBERS_PER_PART * parts),
            unproven_plans: AtomicUsize::new(0),
        }
    }

    /// The best plan from the path's current step on, at which the unit may be down anyway.
    pub(super) fn plan(&self, path: &SamplePath, is_down: bool) -> Result<Arc<Plan>, SolveError> {
        let state = self.state(path, is_down, Basis::Dated);
        self.plans.get_or_try(state, |state| {
            let model = self.model_from(state, path);
            let solution = match solve(&model, self.options) {
                // The unit must be kept running, whatever that does to its hours and budgets.
                Err(SolveError::Infeasible | SolveError::NoPlanInTime) => {
                    let relaxed = model.without_couplings().without_commitments();
                    solve(&relaxed, self.options)?
                }
                outcome => outcome?,
            };
            if solution.status != Status::Optimal {
                self.unproven_plans.fetch_add(1, Ordering::Relaxed);
            }
            Ok(Arc::new(solution.plan))
        })
    }

    /// The best adaptive plan from the path's current step on.
    pub(super) fn adaptive_plan(&self, path: &SamplePath) -> Result<Arc<AdaptivePlan>, SolveError> {
        let state = self.state(path, false, Basis::Adaptive);
        self.adaptive_plans.get_or_try(state, |state| {
            let model = self.model_from(state, path);
            self.solve_adaptive(&model).map(Arc::new)
        })
    }

    /// How the best adaptive plan from the path's current step on begins.
    pub(super) fn opening(
        &self,
        path: &SamplePath,
        is_down: bool,
    ) -> Result<Arc<Opening>, SolveError> {
        let state = self.state(path, is_down, Basis::Adaptive);
        self.openings.get_or_try(state, |state| {
            let model = self.model_from(state, path);
            let plan = self.solve_adaptive(&model)?;
            Ok(Arc::new(Opening::of(&model, &plan)))
        })
    }

    fn solve_adaptive(&self, model: &Model) -> Result<AdaptivePlan, SolveError> {
        let plan = match solve_adaptive(model, self.options, &|_| {}) {
            // As with dates, the unit must be kept running.
            Err(SolveError::Infeasible | SolveError::NoPlanInTime | SolveError::Unsuitable(_)) => {
                let relaxed = model.without_couplings().without_commitments();
                solve_adaptive(&relaxed, self.options, &|_| {})?
            }
            outcome => outcome?,
        };
        if plan.status == Status::TimeLimit {
            self.unproven_plans.fetch_add(1, Ordering::Relaxed);
        }
        Ok(plan)
    }

    /// After this many steps a plan is made anew even with no news. It is half of the horizon, so
    /// that the plan never runs out, and all of its work is planned with steps to come in view.
    pub(super) fn replanning_interval(&self) -> usize {
        if self.retires {
            usize::MAX
        } else {
            self.wear.model.unit().horizon().div_ceil(2)
        }
    }

    pub(super) fn unproven_plans(&self) -> usize {
        self.unproven_plans.load(Ordering::Relaxed)
    }

    /// The state that a plan on this `basis` starts from.
    fn state(&self, path: &SamplePath, is_down: bool, basis: Basis) -> PlanningState {
        let unit = self.wear.model.unit();
        let now = path.now();
        let mut observations = Vec::with_capacity(path.parts().len());
        let mut records = Vec::new();
        for (index, part) in path.parts().iter().enumerate() {
            let Some(described) = path.described(index) else {
                observations.push(without_needless_age(
                    part,
                    path.last_observation(index),
                    basis,
                ));
                continue;
            };
            observations.push(described.origin());
            records.push(described.history);
        }
        let mut spent = Vec::new();
        for (budget, amount) in unit.site().budgets.iter().zip(path.spent()) {
            let has_ended = budget.steps.end <= now;
            spent.push(if has_ended { 0 } else { amount.to_bits() });
        }
        PlanningState {
            observations,
            records,
            is_down: is_down || unit.occasion_cost(Step(now)) == 0.0,
            start: Step(now).min(self.stationary_from),
            horizon: if self.retires {
                unit.horizon() - now
            } else {
                unit.horizon()
            },
            spent,
        }
    }

    fn model_from(&self, state: &PlanningState, path: &SamplePath) -> Model {
        let mut outlooks = Vec::with_capacity(state.observations.len());
        for (part, &observation) in state.observations.iter().enumerate() {
            outlooks.push(self.wear.outlook(part, observation));
        }
        let model = self.wear.model;
        let restarted = model.restarted(
            state.start,
            state.horizon,
            outlooks,
            state.is_down,
            path.spent(),
        );
        let described =
            (0..path.parts().len()).filter_map(|part| Some((part, path.described(part)?)));
        described.fold(restarted, |model, (part, own)| model.with_part(part, own))
    }
}

/// Forgets an age that no cost or rule of the `part` depends on. With continuous wear, it tells
/// how far into its band the part is likely to be.
fn without_needless_age(
    part: &Part,
    mut observation: LastObservation,
    basis: Basis,
) -> LastObservation {
    let is_continuous = basis == Basis::Adaptive && part.law.continuous_wear().is_some();
    let has_limits = part.max_life.is_some() || part.min_life > 0;
    if is_continuous || has_limits || !part.law.has_condition() {
        observation
    } else {
        observation.age = observation.steps_ago;
        observation
    }
}
