//! The cost per step of a unit that runs on and on.

use std::sync::atomic::Ordering;

use opportune_model::{Cost, Model};
use opportune_solver::SolveError;
use rayon::prelude::*;

use crate::conduct::Director;
use crate::tally::Tally;
use crate::wear::Wear;
use crate::world::World;
use crate::{Breach, Estimate, ExecutionPolicy, Sampling};

/// The standard error comes from the means of this many stretches of steps.
const BATCHES: usize = 40;

/// A long simulation is split into this many histories, however many threads there are.
const CHAINS: usize = 4;

/// It is split only if each history lasts this many horizons, so that their starts count little.
const HORIZONS_PER_CHAIN: usize = 100;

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
/// Only if `conduct` makes plans, and a solve fails.
pub fn simulate_long_run(
    model: &Model,
    conduct: ExecutionPolicy,
    steps: usize,
    sampling: &Sampling,
) -> Result<LongRunCost, SolveError> {
    let (parts, warm_up, steps) = (
        model.unit().parts().len(),
        model.unit().horizon(),
        steps.max(2),
    );
    let wear = Wear::new(model, warm_up.saturating_add(steps));
    let director = Director::new(&wear, conduct, true)?;
    let chains = if steps >= CHAINS * HORIZONS_PER_CHAIN * warm_up {
        CHAINS
    } else {
        1
    };
    let batches = BATCHES.min(steps);

    // Each batch is a length and the tally of its steps.
    let chain = |chain: usize| {
        let mut tally = Tally::new(parts, 0);
        let mut world = World::new(&wear, sampling.seed, chain as u64, 1.0, &mut tally);
        let mut actor = director.actor(&wear);
        let lengths = (chain..batches)
            .step_by(chains)
            .map(|batch| (steps + batch) / batches);
        let mut finished = Vec::new();
        for length in std::iter::once(warm_up).chain(lengths) {
            // An error needs two batches, however soon the interrupt comes.
            let must_stop = |done: usize| done > 0 && sampling.is_interrupted();
            let mut done = 0;
            while done < length && !must_stop(done) {
                actor.act(&mut world)?;
                world.advance();
                done += 1;
                if done % 16 == 0 {
                    sampling.done.fetch_add(16, Ordering::Relaxed);
                }
            }
            world.settle();
            let batch = std::mem::replace(world.tally, Tally::new(parts, 0));
            if done < length && finished.len() > 2 {
                break;
            }
            finished.push((done, batch));
        }
        Ok(finished.split_off(1))
    };
    let batches = (0..chains)
        .into_par_iter()
        .map(chain)
        .collect::<Result<Vec<_>, SolveError>>()?
        .concat();

    let steps: usize = batches.iter().map(|(length, _)| length).sum();
    let mut means = Tally::new(parts, 0);
    batches
        .iter()
        .for_each(|(_, tally)| means.add_scaled(tally, 1.0 / steps as f64));
    let mut total = Estimate::of(&Vec::from_iter(
        batches
            .iter()
            .map(|(length, tally)| tally.cost.total() / *length as f64),
    ));
    total.mean = means.cost.total();
    let Tally {
        cost,
        stops,
        failures,
        breaches,
        ..
    } = means;
    Ok(LongRunCost {
        total,
        cost,
        steps,
        stops,
        failures,
        broken_rules: breaches.into_iter().collect(),
        unproven_plans: director.unproven_plans(),
    })
}
