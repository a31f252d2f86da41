//! Sums of simulations over the units of a fleet, which wear independently of each other.

use std::sync::{Mutex, PoisonError};

use opportune_model::{Resource, Step};

use super::long_run::LongRunCost;
use super::replications::Simulation;
use crate::engine::breach::Breach;
use crate::engine::counters::{add_amounts, add_scaled};

/// Run totals are added in fixed point, as whole numbers of this, so that the order of the units
/// can't change the sum. An `i128` then holds costs from 10⁻¹⁴ to 10²³.
const FIXED_POINT_UNIT: f64 = 1.0 / (1u64 << 48) as f64;

/// The cost of a fleet in each run, gathered from any thread as its units finish.
#[derive(Debug, Default)]
pub struct RunTotals(Mutex<Option<Vec<i128>>>);

impl RunTotals {
    /// Moves the totals out of a unit's `simulation`, so that memory doesn't grow with
    /// runs × units.
    pub fn absorb(&self, simulation: &mut Simulation) {
        let totals = std::mem::take(&mut simulation.totals);
        let mut sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let sums = sums.get_or_insert_with(|| vec![0; totals.len()]);
        // After an interrupt, only the runs that every unit has made are runs of the fleet.
        sums.truncate(totals.len());
        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum = sum.saturating_add((total / FIXED_POINT_UNIT) as i128);
        }
    }

    /// The sum of the units' `simulations`. Its `failures` are those of each unit's parts in turn.
    pub fn sum(self, simulations: Vec<Simulation>) -> Option<Simulation> {
        let mut fleet = simulations.into_iter().reduce(Simulation::plus)?;
        if let Some(sums) = self.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
            fleet.totals = sums
                .into_iter()
                .map(|sum| sum as f64 * FIXED_POINT_UNIT)
                .collect();
        }
        Some(fleet)
    }
}

impl Simulation {
    /// Adds a campaign at this `step`, which costs this `amount` at this `weight` in every run.
    #[doc(hidden)]
    pub fn add_campaign(&mut self, step: Step, amount: f64, weight: f64) {
        self.work_by_step[step.0] += amount;
        self.used_by_step[step.0][Resource::Money] += amount;
        self.cost.occasion += weight * amount;
        self.total.mean += weight * amount;
        for total in &mut self.totals {
            *total += weight * amount;
        }
    }

    /// With all of another `unit` added, except the totals of its runs.
    fn plus(mut self, unit: Self) -> Self {
        self.total.add_independent(unit.total);
        self.cost += unit.cost;
        self.stops += unit.stops;
        self.failures.extend(unit.failures);
        add_scaled(&mut self.work_by_step, &unit.work_by_step, 1.0);
        add_scaled(&mut self.losses_by_step, &unit.losses_by_step, 1.0);
        add_scaled(
            &mut self.hours_overrun_by_step,
            &unit.hours_overrun_by_step,
            1.0,
        );
        add_amounts(&mut self.used_by_step, &unit.used_by_step, 1.0);
        add_breaches(&mut self.broken_rules, unit.broken_rules);
        self.shared_stops = match (self.shared_stops, unit.shared_stops) {
            (Some(sum), Some(more)) => Some(sum + more),
            (sum, more) => sum.or(more),
        };
        self.unproven_plans += unit.unproven_plans;
        self
    }
}

impl LongRunCost {
    /// The sum over `units`. Its `failures` are those of each unit's parts in turn.
    pub fn sum(units: Vec<Self>) -> Option<Self> {
        units.into_iter().reduce(Self::plus)
    }

    fn plus(mut self, unit: Self) -> Self {
        self.total.add_independent(unit.total);
        self.cost += unit.cost;
        self.steps = self.steps.min(unit.steps);
        self.stops += unit.stops;
        self.failures.extend(unit.failures);
        add_breaches(&mut self.broken_rules, unit.broken_rules);
        self.unproven_plans += unit.unproven_plans;
        self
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
