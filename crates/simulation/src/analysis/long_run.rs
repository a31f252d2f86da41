//! A steady-state simulation: the cost per step of a unit that runs on and on, by batch means.
//!
//! After a warm-up of one horizon, the steps are cut into batches. With C_b the cost and n_b the
//! steps of batch b, the estimate is Σ C_b/Σ n_b. Its standard error is that of the mean of the
//! C_b/n_b, which are nearly independent if a batch spans many lives.

use opportune_model::{Cost, Model};
use opportune_solver::SolveError;
use rayon::prelude::*;

use super::estimate::Estimate;
use super::sampling::Sampling;
use crate::engine::breach::Breach;
use crate::engine::controller::Controller;
use crate::engine::counters::Counters;
use crate::engine::sample_path::SamplePath;
use crate::engine::wear_tables::WearTables;
use crate::policies::execution::ExecutionPolicy;
use crate::policies::factory::ControllerFactory;

/// More would hardly sharpen the standard error, and shorter batches are more correlated.
const BATCHES: usize = 40;

/// A standard error needs this many batches, however soon an interrupt comes.
const FEWEST_BATCHES: usize = 2;

/// A long simulation is split into this many replications, so that threads can share it. The
/// number is fixed, so that the result doesn't depend on the threads.
const REPLICATIONS: usize = 4;

/// It is split only if each lasts this many horizons, so that their starts count little.
const HORIZONS_PER_REPLICATION: usize = 100;

/// Progress is counted this many steps at a time, since the threads share the counter.
const STEPS_PER_REPORT: usize = 16;

/// The discount factor of an average cost.
const UNDISCOUNTED: f64 = 1.0;

/// Undiscounted means per step.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LongRunCost {
    /// The cost per step.
    pub total: Estimate,
    /// Its parts.
    pub cost: Cost,
    /// The steps that were counted.
    pub steps: usize,
    /// The share of steps with planned work that needs a stop.
    pub stops: f64,
    /// The failures of each part per step.
    pub failures: Vec<f64>,
    /// How often per step each rule was broken, if at all.
    pub broken_rules: Vec<(Breach, f64)>,
    /// How many of the plans that were made along the way were not proven best.
    pub unproven_plans: usize,
}

/// Simulates `steps` steps, at least 2, after one horizon that is not counted.
///
/// # Errors
/// Only if `policy` makes plans, and a solve fails.
pub fn simulate_long_run(
    model: &Model,
    policy: ExecutionPolicy,
    steps: usize,
    sampling: &Sampling,
) -> Result<LongRunCost, SolveError> {
    let design = Design::new(model.unit().horizon(), steps.max(FEWEST_BATCHES));
    let all_steps = design.warm_up.saturating_add(design.steps);
    let wear = WearTables::new(model, all_steps, policy.basis(sampling.adaptive_basis));
    let factory = ControllerFactory::endless(&wear, policy)?;
    let replications: Result<Vec<_>, SolveError> = (0..design.replications)
        .into_par_iter()
        .map(|replication| replicate(&wear, &factory, sampling, &design, replication))
        .collect();
    let batches = replications?.concat();

    let counted_steps: usize = batches.iter().map(|batch| batch.steps).sum();
    let mut means = Counters::new(model.unit().parts().len(), 0);
    let mut batch_means = Vec::with_capacity(batches.len());
    for batch in &batches {
        means.add_scaled(&batch.sums, 1.0 / counted_steps as f64);
        batch_means.push(batch.sums.cost.total() / batch.steps as f64);
    }
    let mut total = Estimate::of(&batch_means);
    total.mean = means.cost.total();
    Ok(LongRunCost {
        total,
        cost: means.cost,
        steps: counted_steps,
        stops: means.stops,
        failures: means.failures,
        broken_rules: means.breaches.into_iter().collect(),
        unproven_plans: factory.unproven_plans(),
    })
}

/// How the steps are shared out.
struct Design {
    /// The steps at the start of each replication that are not counted.
    warm_up: usize,
    /// The steps that are counted, in all.
    steps: usize,
    batches: usize,
    replications: usize,
}

impl Design {
    fn new(horizon: usize, steps: usize) -> Self {
        let is_long = steps >= REPLICATIONS * HORIZONS_PER_REPLICATION * horizon;
        Self {
            warm_up: horizon,
            steps,
            batches: BATCHES.min(steps),
            replications: if is_long { REPLICATIONS } else { 1 },
        }
    }

    /// The batches are dealt to the replications in turn. Their lengths differ by at most 1, and
    /// add up to `steps`.
    fn batch_lengths(&self, replication: usize) -> impl Iterator<Item = usize> {
        let batches = (replication..self.batches).step_by(self.replications);
        batches.map(|batch| (self.steps + batch) / self.batches)
    }
}

/// Successive steps of one sample path.
#[derive(Clone)]
struct Batch {
    steps: usize,
    sums: Counters,
}

/// The batches of one replication, after its warm-up.
fn replicate(
    wear: &WearTables,
    factory: &ControllerFactory,
    sampling: &Sampling,
    design: &Design,
    replication: usize,
) -> Result<Vec<Batch>, SolveError> {
    let parts = wear.model.unit().parts().len();
    let mut counters = Counters::new(parts, 0);
    let run = replication as u64;
    let mut path = SamplePath::new(wear, sampling.seed, run, UNDISCOUNTED, &mut counters);
    let mut controller = factory.controller(parts);

    run_batch(&mut path, controller.as_mut(), design.warm_up, sampling)?;
    let mut batches = Vec::new();
    for length in design.batch_lengths(replication) {
        let batch = run_batch(&mut path, controller.as_mut(), length, sampling)?;
        let was_cut_short = batch.steps < length;
        if was_cut_short && batches.len() >= FEWEST_BATCHES {
            break;
        }
        batches.push(batch);
    }
    Ok(batches)
}

/// Runs on for `length` steps. An interrupt or the deadline cuts that short, but to no less than one.
fn run_batch(
    path: &mut SamplePath,
    controller: &mut dyn Controller,
    length: usize,
    sampling: &Sampling,
) -> Result<Batch, SolveError> {
    let mut steps = 0;
    while steps < length {
        controller.act(path)?;
        path.advance();
        steps += 1;
        if steps % STEPS_PER_REPORT == 0 {
            sampling.count_done(STEPS_PER_REPORT);
        }
        if sampling.must_stop() {
            break;
        }
    }
    Ok(Batch {
        steps,
        sums: path.take_counters(),
    })
}
