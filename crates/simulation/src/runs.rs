//! Many runs over the horizon, and what they show.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use opportune_model::{Cost, End, Model};
use opportune_solver::SolveError;
use rayon::prelude::*;

use crate::conduct::Director;
use crate::tally::Tally;
use crate::wear::Wear;
use crate::world::World;
use crate::{Breach, Estimate, ExecutionPolicy};

/// How to sample. A seed gives the same result on any number of threads.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sampling {
    /// The number of runs over the horizon; at least 2 are made.
    pub runs: usize,
    /// Plans that are simulated with one seed meet the same luck, as far as they can.
    pub seed: u64,
    /// Set it to end early, with the runs or steps so far.
    pub interrupt: Arc<AtomicBool>,
    /// Counts up the runs, or in the long run the steps, for another thread to watch.
    pub done: Arc<AtomicUsize>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            runs: 10_000,
            seed: 1,
            interrupt: Arc::default(),
            done: Arc::default(),
        }
    }
}

impl Sampling {
    /// The default, with fewer runs for a large unit, whose runs take longer and vary less.
    pub(crate) fn for_size(model: &Model) -> Self {
        Self::for_units([model.unit()])
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

/// Means over runs. Costs are discounted, and spending is not.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The total cost.
    pub total: Estimate,
    /// Its parts. `information` is 0: the effect of inspections is in the others.
    pub cost: Cost,
    /// The total cost of each run, in order.
    pub totals: Vec<f64>,
    /// The number of steps with planned work that needs a stop.
    pub stops: f64,
    /// The number of failures of each part.
    pub failures: Vec<f64>,
    /// Spending on replacements, inspections and stops at each step.
    pub work_by_step: Vec<f64>,
    /// Spending on failures, downtime and running in each step.
    pub losses_by_step: Vec<f64>,
    /// The share of the runs in which each rule was broken, if any.
    pub broken_rules: Vec<(Breach, f64)>,
    /// Under an adaptive plan, what parts saved by sharing unplanned stops. The plan's own cost
    /// takes no credit for that, so it is estimated by the mean plus this.
    pub shared_stops: Option<f64>,
    /// How many of the plans that were made along the way were not proven best.
    pub unproven_plans: usize,
}

impl Simulation {
    /// For each of `shares`, the cost that so many of the runs stay within.
    pub fn quantiles<const N: usize>(&self, shares: [f64; N]) -> [f64; N] {
        let mut totals = self.totals.clone();
        shares.map(|share| {
            let rank = ((share * totals.len() as f64).ceil() as usize).clamp(1, totals.len());
            *totals.select_nth_unstable_by(rank - 1, f64::total_cmp).1
        })
    }
}

/// Simulates the horizon `sampling.runs` times.
///
/// # Errors
/// Only if `conduct` makes plans, and a solve fails.
pub fn simulate(
    model: &Model,
    conduct: ExecutionPolicy,
    sampling: &Sampling,
) -> Result<Simulation, SolveError> {
    let (parts, horizon) = (model.unit().parts().len(), model.unit().horizon());
    let wear = Wear::new(model, horizon);
    let director = Director::new(&wear, conduct, false)?;
    let runs = sampling.runs.max(2);
    // Batches are fixed and summed in order, so that threads don't change the rounding.
    let batch_size = if director.plans() {
        2
    } else {
        (1_000_000 / (parts * horizon)).clamp(2, 1024)
    };
    let batch = |first: usize| {
        let mut tally = Tally::new(parts, horizon);
        let totals = (first..runs.min(first + batch_size)).map(|run| {
            sampling.done.fetch_add(1, Ordering::Relaxed);
            run_once(
                &director,
                World::new(
                    &wear,
                    sampling.seed,
                    run as u64,
                    model.unit().discount().factor(),
                    &mut tally,
                ),
            )
        });
        Ok((totals.collect::<Result<Vec<_>, SolveError>>()?, tally))
    };

    let (mut totals, mut sums) = (Vec::new(), Tally::new(parts, horizon));
    let firsts: Vec<_> = (0..runs).step_by(batch_size).collect();
    for round in firsts.chunks(8 * rayon::current_num_threads()) {
        let wanted =
            |&first: &usize| (first == 0 || !sampling.is_interrupted()).then(|| batch(first));
        for outcome in round
            .par_iter()
            .map(wanted)
            .collect::<Vec<_>>()
            .into_iter()
            .map_while(|outcome| outcome)
        {
            let (of_batch, tally) = outcome?;
            totals.extend(of_batch);
            sums.add_scaled(&tally, 1.0);
        }
    }
    let mut means = Tally::new(parts, horizon);
    means.add_scaled(&sums, 1.0 / totals.len() as f64);
    let Tally {
        cost,
        stops,
        failures,
        work,
        losses,
        breaches,
        shared_stops,
    } = means;
    let (total, unproven_plans) = (Estimate::of(&totals), director.unproven_plans());
    Ok(Simulation {
        total,
        cost,
        totals,
        stops,
        failures,
        work_by_step: work,
        losses_by_step: losses,
        shared_stops: matches!(conduct, ExecutionPolicy::Adaptive(_)).then_some(shared_stops),
        broken_rules: breaches.into_iter().collect(),
        unproven_plans,
    })
}

fn run_once(director: &Director, mut world: World) -> Result<f64, SolveError> {
    let unit = world.wear.model.unit();
    let mut actor = director.actor(world.wear);
    while world.now < unit.horizon() {
        actor.act(&mut world)?;
        world.advance();
    }
    if unit.settings().end == End::Continue {
        world.cost.end = (0..unit.parts().len())
            .map(|part| actor.end_cost(&world, part))
            .sum();
    }
    (0..unit.parts().len()).for_each(|part| world.check_age(part));
    world.breaches.sort_unstable();
    world.breaches.dedup();
    Ok(world.settle())
}
