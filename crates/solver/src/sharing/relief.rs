//! The least by which some limits must be raised for any plans to keep them all.
//!
//! It is the same search, with each amount for sale at a price that outweighs any saving.

use std::time::{Duration, Instant};

use opportune_model::Resource;

use super::solver::FleetSolver;
use crate::deadline::Deadline;
use crate::master::Goal;
use crate::solution::SolveError;

/// Doubling a usual limit costs so many times the units' own plans.
const OUTWEIGHING: f64 = 1e4;

/// The amounts are proven to this share. Places come whole, and need less.
const GAP: f64 = 1e-3;
const GAP_FOR_STOPS: f64 = 0.02;

/// More of some limits, with which there are plans that keep all.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Relief {
    /// What to add, by limit. Stops and hours are raised alike at every step, and each budget by
    /// itself.
    pub amounts: Vec<f64>,
    /// Whether it is proven that hardly less would do.
    pub is_least: bool,
}

impl FleetSolver {
    /// The least that is found in this `time` by which to raise the `limits` on these `resources`;
    /// `None` if nothing is found to help.
    ///
    /// # Errors
    /// If a unit's solver fails.
    pub fn relief(
        &mut self,
        limits: &[f64],
        resources: &[Resource],
        time: Duration,
    ) -> Result<Option<Relief>, SolveError> {
        let shared = self.blocks.rows.rules().limits.clone();
        let own_costs =
            (0..self.blocks.blocks.len()).map(|block| self.pool.column(block, 0).cost.abs());
        let magnitude = own_costs.sum::<f64>().max(f64::MIN_POSITIVE.sqrt());
        let mut problem = self.problem(limits);

        // By limit, the position of its relief.
        let mut reliefs = vec![None; shared.len()];
        for &resource in resources {
            let eased =
                Vec::from_iter((0..shared.len()).filter(|&at| shared[at].resource == resource));
            let finite = eased
                .iter()
                .map(|&at| limits[at])
                .filter(|limit| limit.is_finite());
            let size = finite.fold(0.0, f64::max).max(self.usual_amount(resource));
            let most = self.greatest_amount(resource, problem.greatest_cost);
            problem.greatest_cost += OUTWEIGHING * magnitude / size * most;
            for (rank, &limit) in eased.iter().enumerate() {
                if rank == 0 || resource == Resource::Money {
                    problem.reliefs.push(OUTWEIGHING * magnitude / size);
                }
                reliefs[limit] = Some(problem.reliefs.len() - 1);
            }
        }
        for (row, limit) in problem
            .rows
            .iter_mut()
            .zip(self.blocks.rows.limits_by_row())
        {
            row.relief = limit.and_then(|limit| reliefs[limit]);
            row.gate = row.gate.filter(|_| row.relief.is_none());
            // A cut holds only for the limit as it is.
            if row.ceiling.is_some() && row.relief.take().is_some() {
                row.limit = f64::INFINITY;
            }
        }

        let interrupt = self.options.interrupt.clone();
        let goal = Goal {
            gap: if resources == [Resource::Stops] {
                GAP_FOR_STOPS
            } else {
                GAP
            },
            deadline: Deadline::new(Instant::now(), time, &interrupt),
            is_patient: false,
            wants_prices: false,
            report: &|_, _| {},
        };
        let outcome = self.search(&problem, self.alone().bound, None, goal)?;
        let Some(best) = outcome.best else {
            return Ok(None);
        };
        let amounts = shared.iter().zip(reliefs).map(|(limit, relief)| {
            let amount = relief.map_or(0.0, |relief| best.reliefs[relief]);
            if limit.resource == Resource::Stops {
                amount.ceil()
            } else {
                amount
            }
        });
        let amounts = Vec::from_iter(amounts);
        let is_one_place =
            resources == [Resource::Stops] && amounts.iter().all(|&more| more <= 1.0);
        Ok(Some(Relief {
            amounts,
            is_least: outcome.is_proven || is_one_place,
        }))
    }

    /// About what one unit's stop takes, as a scale for limits of 0.
    fn usual_amount(&self, resource: Resource) -> f64 {
        let unit = &self.blocks.units[0].unit;
        match resource {
            Resource::Money => unit.overhaul_cost(),
            _ => 1.0,
        }
    }

    /// No plans need more relief than this, if none costs more than `greatest_cost`.
    fn greatest_amount(&self, resource: Resource, greatest_cost: f64) -> f64 {
        let parts = self.blocks.units.iter().flat_map(|own| own.unit.parts());
        let hours: f64 = parts.clone().map(|part| part.most_hours()).sum();
        match resource {
            Resource::Money => greatest_cost,
            Resource::Stops => parts.count() as f64,
            _ => hours,
        }
    }
}
