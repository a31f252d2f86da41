//! Sums over the units of a fleet, which wear independently of each other.

use std::sync::{Mutex, PoisonError};

use opportune_model::{Cost, Unit, Violation};
use opportune_solver::Status;

use crate::{Breach, Comparison, Estimate, LongRunCost, Price, Sampling, Simulation, Source};

/// Sets the units' seeds so far apart that no seed a user would try meets another unit's.
const SEED_STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;

/// Run totals are added as whole numbers of this, so that the order of the units can't change the sum.
const GRAIN: f64 = 1.0 / (1u64 << 48) as f64;

impl Sampling {
    /// The default, with fewer runs for large or many `units`, whose runs take longer and vary less.
    pub fn for_units<'a>(units: impl IntoIterator<Item = &'a Unit>) -> Self {
        let size: usize = units
            .into_iter()
            .map(|unit| unit.parts().len() * unit.horizon())
            .sum();
        Self {
            runs: (1_000_000 / size.max(1) * 100).clamp(200, 10_000),
            ..Self::default()
        }
    }

    /// The same with luck of its own, for the unit at this position in a fleet.
    pub fn for_unit(&self, position: usize) -> Self {
        Self {
            seed: self
                .seed
                .wrapping_add(SEED_STRIDE.wrapping_mul(position as u64)),
            ..self.clone()
        }
    }
}

/// The less certain of two ways for a solve to end.
pub fn worst_status(one: Status, other: Status) -> Status {
    let order = [Status::Interrupted, Status::TimeLimit, Status::Searched];
    order
        .into_iter()
        .find(|status| [one, other].contains(status))
        .unwrap_or(one)
}

impl Estimate {
    fn add_independent(&mut self, other: Self) {
        self.mean += other.mean;
        self.standard_error = self.standard_error.hypot(other.standard_error);
    }
}

/// The cost of a fleet in each run, gathered from any thread as its units finish.
#[derive(Debug, Default)]
pub struct RunTotals(Mutex<Option<Vec<i128>>>);

impl RunTotals {
    /// Moves the totals out of a unit's `simulation`, so that memory doesn't grow with runs × units.
    pub fn absorb(&self, simulation: &mut Simulation) {
        let totals = std::mem::take(&mut simulation.totals);
        let mut sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let sums = sums.get_or_insert_with(|| vec![0; totals.len()]);
        // After an interrupt, only the runs that every unit has made are runs of the fleet.
        sums.truncate(totals.len());
        sums.iter_mut()
            .zip(totals)
            .for_each(|(sum, total)| *sum = sum.saturating_add((total / GRAIN) as i128));
    }

    /// The sum of the units' `simulations`. Its `failures` are those of each unit's parts in turn.
    pub fn sum(self, simulations: Vec<Simulation>) -> Option<Simulation> {
        let mut fleet = simulations.into_iter().reduce(|mut sum, unit| {
            sum.total.add_independent(unit.total);
            sum.cost += unit.cost;
            sum.stops += unit.stops;
            sum.shared_stops = sum
                .shared_stops
                .zip(unit.shared_stops)
                .map(|(sum, more)| sum + more);
            sum.failures.extend(unit.failures);
            sum.work_by_step
                .iter_mut()
                .zip(unit.work_by_step)
                .for_each(|(sum, work)| *sum += work);
            sum.losses_by_step
                .iter_mut()
                .zip(unit.losses_by_step)
                .for_each(|(sum, losses)| *sum += losses);
            sum.unproven_plans += unit.unproven_plans;
            add_breaches(&mut sum.broken_rules, unit.broken_rules);
            sum
        })?;
        if let Some(sums) = self.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
            fleet.totals = sums.into_iter().map(|sum| sum as f64 * GRAIN).collect();
        }
        Some(fleet)
    }
}

impl LongRunCost {
    /// The sum over `units`. Its `failures` are those of each unit's parts in turn.
    pub fn sum(units: Vec<Self>) -> Option<Self> {
        units.into_iter().reduce(|mut sum, unit| {
            sum.total.add_independent(unit.total);
            sum.cost += unit.cost;
            sum.steps = sum.steps.min(unit.steps);
            sum.stops += unit.stops;
            sum.failures.extend(unit.failures);
            sum.unproven_plans += unit.unproven_plans;
            add_breaches(&mut sum.broken_rules, unit.broken_rules);
            sum
        })
    }
}

fn add_breaches(sums: &mut Vec<(Breach, f64)>, more: Vec<(Breach, f64)>) {
    for (breach, share) in more {
        match sums.iter_mut().find(|(known, _)| *known == breach) {
            Some((_, sum)) => *sum += share,
            None => sums.push((breach, share)),
        }
    }
}

/// The figures of one compared plan, over one unit or several.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlanTotals {
    /// Where it comes from. A sum has the worst status, and the first unit's overhaul period.
    pub source: Source,
    /// What it costs.
    pub cost: Cost,
    /// What to set that against: the optimum's cost, simulated where this plan's is.
    pub baseline: f64,
    /// How much more than that it costs.
    pub difference: f64,
    /// Whether any of its cost comes from simulation.
    pub priced_by_simulation: bool,
    /// Whether it has inspections. Its cost is then not exact, unless it is adaptive.
    pub inspects: bool,
    /// The rules that it breaks, each with the position of its unit in the sum.
    pub violations: Vec<(usize, Violation)>,
    /// Its planned stops.
    pub stops: usize,
    /// The expected number of failures.
    pub failures: f64,
    /// What following its rules costs.
    pub simulated: Option<SimulatedTotals>,
}

/// What following the rules of a compared plan costs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SimulatedTotals {
    /// The cost.
    pub total: Estimate,
    /// How much more that is than for the optimum.
    pub extra: Estimate,
    /// The mean number of stops.
    pub stops: f64,
    /// The number of runs.
    pub runs: usize,
}

impl PlanTotals {
    /// The figures of each plan in the `comparison` for one unit.
    pub fn of(comparison: Comparison) -> Vec<Self> {
        let optimum = &comparison.plans[comparison.optimum];
        let estimated = optimum.price.cost.total();
        let simulated = optimum
            .simulated
            .as_ref()
            .map_or(estimated, |(simulation, _)| simulation.total.mean);
        let baseline = |price: &Price| {
            if price.simulated {
                simulated
            } else {
                estimated
            }
        };
        let totals = comparison.plans.into_iter().map(|compared| Self {
            source: compared.source,
            cost: compared.price.cost,
            baseline: baseline(&compared.price),
            difference: compared.price.cost.total() - baseline(&compared.price),
            priced_by_simulation: compared.price.simulated,
            inspects: compared.inspects,
            violations: compared
                .price
                .violations
                .into_iter()
                .map(|violation| (0, violation))
                .collect(),
            stops: compared.stops,
            failures: compared.failures,
            simulated: compared
                .simulated
                .map(|(simulation, extra)| SimulatedTotals {
                    total: simulation.total,
                    extra,
                    stops: simulation.stops,
                    runs: simulation.totals.len(),
                }),
        });
        totals.collect()
    }

    /// Plan by plan, the sum over `units`. It has an adaptive plan only if every unit has.
    pub fn sum(mut units: Vec<Vec<Self>>) -> Vec<Self> {
        let is_adaptive = |plan: &Self| matches!(plan.source, Source::Adaptive(_));
        if !units.iter().all(|plans| plans.iter().any(is_adaptive)) {
            units
                .iter_mut()
                .for_each(|plans| plans.retain(|plan| !is_adaptive(plan)));
        }
        let mut units = units.into_iter().enumerate();
        let mut sums = units.next().map(|(_, first)| first).unwrap_or_default();
        for (position, plans) in units {
            sums.iter_mut()
                .zip(plans)
                .for_each(|(sum, plan)| sum.add(position, plan));
        }
        sums
    }

    fn add(&mut self, position: usize, unit: Self) {
        if let (Source::Optimum(sum), Source::Optimum(status))
        | (Source::Adaptive(sum), Source::Adaptive(status))
        | (Source::OptimumWithoutInspections(sum), Source::OptimumWithoutInspections(status)) =
            (&mut self.source, unit.source)
        {
            *sum = worst_status(*sum, status);
        }
        self.simulated = match (self.simulated, unit.simulated) {
            (Some(mut sum), Some(more)) => {
                sum.total.add_independent(more.total);
                sum.extra.add_independent(more.extra);
                Some(SimulatedTotals {
                    stops: sum.stops + more.stops,
                    runs: sum.runs.min(more.runs),
                    ..sum
                })
            }
            (Some(sum), None) => Some(unit.added_exactly(sum)),
            (None, more) => more.map(|more| self.added_exactly(more)),
        };
        self.cost += unit.cost;
        self.baseline += unit.baseline;
        self.difference += unit.difference;
        self.priced_by_simulation |= unit.priced_by_simulation;
        self.inspects |= unit.inspects;
        self.violations.extend(
            unit.violations
                .into_iter()
                .map(|(_, violation)| (position, violation)),
        );
        self.stops += unit.stops;
        self.failures += unit.failures;
    }

    /// A unit is not simulated if none of its plans inspects. Its prices are then exact.
    fn added_exactly(&self, mut sum: SimulatedTotals) -> SimulatedTotals {
        sum.total.mean += self.cost.total();
        sum.extra.mean += self.difference;
        sum.stops += self.stops as f64;
        sum
    }
}
