//! A terminating simulation: independent replications, or runs, over the horizon.

use std::ops::Range;

use opportune_model::{Amounts, Cost, Demand, End, Model, Plan, Unit};
use opportune_solver::{AdaptiveModel, EndPrices, SolveError};
use rayon::prelude::*;

use super::estimate::Estimate;
use super::sampling::Sampling;
use super::tally::UnitSums;
use crate::engine::breach::Breach;
use crate::engine::counters::{Counters, add_amounts};
use crate::engine::sample_path::SamplePath;
use crate::engine::wear_tables::{Basis, WearTables};
use crate::policies::execution::ExecutionPolicy;
use crate::policies::factory::ControllerFactory;

/// A standard error needs this many runs. No block is smaller, since the first is always made.
const FEWEST_RUNS: usize = 2;

/// A thread takes runs in blocks of about this many steps of a part: a few milliseconds, which is
/// long beside handing the block out and short beside waiting for an interrupt.
const PART_STEPS_PER_BLOCK: usize = 1_000_000;

/// Even a small unit has enough blocks to keep several threads busy.
const MOST_RUNS_PER_BLOCK: usize = 1024;

/// Blocks are added up after this many for each thread, which bounds the memory of their counters.
const BLOCKS_PER_THREAD: usize = 8;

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
    /// The share of the runs in which each step took more crew hours than it has.
    pub hours_overrun_by_step: Vec<f64>,
    /// Under an adaptive plan, what parts saved by sharing unplanned stops, set-ups and required
    /// parts. The plan's own cost takes no credit for that, so it is estimated by the mean plus
    /// this.
    pub shared_stops: Option<f64>,
    /// How many of the plans that were made along the way were not proven best.
    pub unproven_plans: usize,
    /// The money, the stops and the crew hours of each step.
    pub used_by_step: Vec<Amounts>,
}

impl Simulation {
    /// What following the dates of `plan` in this way asks of a fleet.
    pub(super) fn demand(&self, unit: &Unit, plan: &Plan) -> Demand {
        let mut demand = Demand::of_dates(unit, plan);
        demand.expected.clone_from(&self.used_by_step);
        demand
    }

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
/// If `policy` makes plans and a solve fails, or if the unit is too large for the adaptive basis.
pub fn simulate(
    model: &Model,
    policy: ExecutionPolicy,
    sampling: &Sampling,
) -> Result<Simulation, SolveError> {
    let runs_on = model.unit().settings().end == End::Continue;
    let end_prices = match policy.basis(sampling.adaptive_basis) {
        Basis::Adaptive if runs_on => Some(AdaptiveModel::new(model)?.end_prices()),
        _ => None,
    };
    simulate_with(model, policy, sampling, end_prices.as_ref())
}

/// The same with these `end_prices`, or else those of the dated basis.
pub(super) fn simulate_with(
    model: &Model,
    policy: ExecutionPolicy,
    sampling: &Sampling,
    end_prices: Option<&EndPrices>,
) -> Result<Simulation, SolveError> {
    let ending = match end_prices {
        _ if model.unit().settings().end != End::Continue => Ending::Free,
        Some(prices) => Ending::Adaptive(prices),
        None => Ending::Dated,
    };
    replicate(model, policy, sampling, ending)
}

/// What is paid for the wear that is left at the horizon.
#[derive(Clone, Copy)]
enum Ending<'a> {
    Free,
    Dated,
    Adaptive(&'a EndPrices),
}

fn replicate(
    model: &Model,
    policy: ExecutionPolicy,
    sampling: &Sampling,
    ending: Ending,
) -> Result<Simulation, SolveError> {
    let basis = policy.basis(sampling.adaptive_basis);
    let wear = WearTables::new(model, model.unit().horizon(), basis);
    let factory = ControllerFactory::terminating(&wear, policy)?;
    let experiment = Replications {
        wear: &wear,
        factory: &factory,
        sampling,
        ending,
    };
    let Output {
        totals,
        sums,
        of_fleet,
    } = experiment.run_all()?;

    let mut means = experiment.zero_counters();
    means.add_scaled(&sums, 1.0 / totals.len() as f64);
    if let Some(in_fleet) = &sampling.in_fleet {
        in_fleet.hand_in(model.unit(), of_fleet, &means.failures_by_step);
    }
    let is_adaptive_plan = matches!(policy, ExecutionPolicy::Adaptive(_));
    Ok(Simulation {
        total: Estimate::of(&totals),
        cost: means.cost,
        totals,
        stops: means.stops,
        failures: means.failures,
        work_by_step: means.work_by_step,
        losses_by_step: means.losses_by_step,
        broken_rules: means.breaches.into_iter().collect(),
        hours_overrun_by_step: means.hours_overrun_by_step,
        shared_stops: is_adaptive_plan.then_some(means.shared_stops),
        unproven_plans: factory.unproven_plans(),
        used_by_step: means.used_by_step,
    })
}

/// Simulates `plan` under the rules of its inspections, on the dated basis.
pub(super) fn simulate_by_rules(model: &Model, plan: &Plan, sampling: &Sampling) -> Simulation {
    let sampling = Sampling {
        adaptive_basis: false,
        ..sampling.clone()
    };
    simulate(model, ExecutionPolicy::ByRules(plan), &sampling)
        .expect("following a plan solves nothing")
}

/// Has `simulate` simulate each of the `plans`. They share the time, and none makes more runs than
/// the one before it, since only common runs can be compared.
pub(super) fn simulate_each<Followed>(
    plans: &[Followed],
    sampling: &Sampling,
    simulate: impl Fn(&Followed, &Sampling) -> Result<Simulation, SolveError>,
) -> Result<Vec<Simulation>, SolveError> {
    let mut sampling = sampling.clone();
    let mut simulations = Vec::with_capacity(plans.len());
    for (position, plan) in plans.iter().enumerate() {
        let simulation = simulate(plan, &sampling.for_next_of(plans.len() - position))?;
        sampling.runs = simulation.totals.len();
        simulations.push(simulation);
    }
    Ok(simulations)
}

/// What some runs gave.
struct Output {
    /// The total cost of each, in order.
    totals: Vec<f64>,
    sums: Counters,
    of_fleet: UnitSums,
}

struct Replications<'a> {
    wear: &'a WearTables<'a>,
    factory: &'a ControllerFactory<'a>,
    sampling: &'a Sampling,
    ending: Ending<'a>,
}

impl Replications<'_> {
    /// The blocks are fixed and are summed in order, so that threads don't change the rounding.
    fn run_all(&self) -> Result<Output, SolveError> {
        let mut all = self.no_output();
        for round in self
            .blocks()
            .chunks(BLOCKS_PER_THREAD * rayon::current_num_threads())
        {
            let outputs: Vec<_> = round
                .par_iter()
                .map(|runs| self.run_block(runs.clone()))
                .collect();
            for output in outputs {
                // After an early end, only the runs before the first gap count.
                let Some(output) = output? else {
                    return Ok(all);
                };
                all.totals.extend(output.totals);
                all.sums.add_scaled(&output.sums, 1.0);
                all.of_fleet.append(output.of_fleet);
            }
        }
        Ok(all)
    }

    fn blocks(&self) -> Vec<Range<usize>> {
        let unit = self.wear.model.unit();
        let size = if self.factory.solves_plans() {
            FEWEST_RUNS
        } else {
            let part_steps = unit.parts().len() * unit.horizon();
            (PART_STEPS_PER_BLOCK / part_steps).clamp(FEWEST_RUNS, MOST_RUNS_PER_BLOCK)
        };
        let runs = self.sampling.runs.max(FEWEST_RUNS);
        let firsts = (0..runs).step_by(size);
        firsts.map(|first| first..runs.min(first + size)).collect()
    }

    /// `None` after an interrupt or the deadline, unless this is the first block.
    fn run_block(&self, runs: Range<usize>) -> Result<Option<Output>, SolveError> {
        if runs.start > 0 && self.sampling.must_stop() {
            return Ok(None);
        }
        let mut output = self.no_output();
        let mut used = output.sums.used_by_step.clone();
        for run in runs {
            self.sampling.count_done(1);
            let total = self.run_once(run as u64, &mut output.sums, &mut output.of_fleet)?;
            output.totals.push(total);
            // A fleet needs each run's own amounts, so they are summed apart.
            if let Some(in_fleet) = &self.sampling.in_fleet {
                in_fleet.add_run(&output.sums.used_by_step, &mut output.of_fleet);
                add_amounts(&mut used, &output.sums.used_by_step, 1.0);
                output.sums.used_by_step.fill(Amounts::default());
            }
        }
        add_amounts(&mut output.sums.used_by_step, &used, 1.0);
        Ok(Some(output))
    }

    /// Adds one run to `sums` and to what is summed `of_fleet`, and gives its total cost.
    fn run_once(
        &self,
        run: u64,
        sums: &mut Counters,
        of_fleet: &mut UnitSums,
    ) -> Result<f64, SolveError> {
        let unit = self.wear.model.unit();
        let parts = unit.parts().len();
        let discount_factor = unit.discount().factor();
        let mut path = SamplePath::new(self.wear, self.sampling.seed, run, discount_factor, sums);
        let mut controller = self.factory.controller(parts);
        let mut onlooker = None;
        if let Some(in_fleet) = &self.sampling.in_fleet {
            path.pay_outside_campaigns(&in_fleet.outside_campaigns);
            onlooker = in_fleet
                .onlooker(self.sampling.seed, run)
                .map(|own| (in_fleet, own));
        }
        for _ in 0..unit.horizon() {
            controller.act(&mut path)?;
            path.advance();
            if let Some((in_fleet, onlooker)) = &mut onlooker {
                in_fleet.look(&path, onlooker, of_fleet);
            }
        }
        let end_costs = (0..parts).map(|part| match self.ending {
            Ending::Free => 0.0,
            Ending::Dated => controller.end_cost(&path, part),
            Ending::Adaptive(prices) => prices.of(part, path.with_true_state(part)),
        });
        let end_cost = end_costs.sum();
        Ok(path.finish(end_cost))
    }

    fn no_output(&self) -> Output {
        Output {
            totals: Vec::new(),
            sums: self.zero_counters(),
            of_fleet: UnitSums::default(),
        }
    }

    fn zero_counters(&self) -> Counters {
        let unit = self.wear.model.unit();
        Counters::new(unit.parts().len(), unit.horizon())
    }
}

/// Follows the plan of a unit for the sake of its fleet's tally, which the `sampling` has. No costs
/// are kept.
pub fn tally_runs(
    model: &Model,
    policy: ExecutionPolicy,
    sampling: &Sampling,
) -> Result<(), SolveError> {
    replicate(model, policy, sampling, Ending::Free).map(drop)
}
