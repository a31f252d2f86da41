//! What some shares prove, in double precision. Nothing is ruled out on any other ground.

use crate::network::Pruning;
use multiversion::multiversion;

use super::{Branch, Foothold, Relaxation};
use crate::decomposition::paths::block::Block;
use crate::decomposition::paths::lanes::Lanes;

pub(crate) struct Certificate {
    /// No plan of the branch costs less.
    pub(crate) bound: f64,
    /// By position: no plan of the branch that stops there costs less.
    pub(crate) bound_if_stopping: Vec<f64>,
}

/// The least costs up to and from each stop, both with its toll, and of whole paths.
struct Sweeps {
    tolls: Vec<Lanes>,
    arrivals: Vec<Lanes>,
    departures: Vec<Lanes>,
    best: Lanes,
}

impl Relaxation<'_> {
    /// Holds for any shares, however far they are from the best. They must be for this `branch`.
    pub(crate) fn certify(&self, branch: &Branch, foothold: &Foothold) -> Certificate {
        // By block and position: the tolls, and what the parts would save if they were waived.
        let mut sums = vec![Vec::new(); self.blocks.len()];
        let paths = self.sum_over_blocks(sums.iter_mut().collect(), |block, sums| {
            let Sweeps {
                tolls,
                arrivals,
                departures,
                best,
            } = self.sweeps(block, foothold);
            let waived =
                |position: usize| arrivals[position] + departures[position] - tolls[position] * 2.0;
            *sums = (0..tolls.len())
                .map(|position| {
                    [
                        tolls[position].sum(),
                        (best - waived(position)).max(Lanes::splat(0.0)).sum(),
                    ]
                })
                .collect();
            best.sum()
        });
        let total = |which: usize| {
            Vec::from_iter(
                (0..branch.steps.len())
                    .map(|position| sums.iter().map(|sums| sums[position][which]).sum::<f64>()),
            )
        };
        let (paid, saved) = (total(0), total(1));
        let cost = |position: usize| self.paths.network.stop_costs[branch.steps[position]];
        let unpaid = |position: usize| cost(position) - paid[position];
        let bound = paths + branch.least_unpaid(unpaid);

        // A stop that is certain is paid in full, its parts pay no shares, and its window is met.
        let if_stopping =
            |position| bound - unpaid(position).min(0.0) + cost(position) - saved[position];
        let mut bound_if_stopping: Vec<_> = (0..branch.steps.len()).map(if_stopping).collect();
        for window in &branch.windows {
            let up_front = window
                .clone()
                .map(unpaid)
                .fold(f64::INFINITY, f64::min)
                .max(0.0);
            bound_if_stopping[window.clone()]
                .iter_mut()
                .for_each(|bound| *bound -= up_front);
        }
        Certificate {
            bound,
            bound_if_stopping,
        }
    }

    /// Rules out the stops and arcs that no plan of `branch` costing `ceiling` or less can have.
    pub(crate) fn prune(&self, branch: &Branch, foothold: &Foothold, ceiling: f64) -> Pruning {
        let certificate = self.certify(branch, foothold);
        let mut pruning = Pruning::new(self.paths.network);
        for (index, block) in self.blocks.iter().enumerate() {
            let sweeps = self.sweeps(index, foothold);
            for (lane, &part) in block.parts.iter().enumerate() {
                let paths = &mut pruning.parts[part];
                paths.limit = sweeps.best.0[lane] + ceiling - certificate.bound;
                for (position, &step) in branch.steps.iter().enumerate() {
                    if certificate.bound_if_stopping[position] <= ceiling {
                        paths.arrivals[step] = sweeps.arrivals[position].0[lane];
                        paths.departures[step] = sweeps.departures[position].0[lane];
                    }
                }
            }
        }
        pruning
    }

    fn sweeps(&self, block: usize, foothold: &Foothold) -> Sweeps {
        let money = |share: f32| {
            if share > 0.0 && share.is_finite() {
                f64::from(share) * self.unit
            } else {
                0.0
            }
        };
        let tolls = foothold
            .shares
            .row(block)
            .iter()
            .map(|shares| shares.map(money))
            .collect();
        let mut sweeps = Sweeps {
            tolls,
            arrivals: Vec::new(),
            departures: Vec::new(),
            best: Lanes::splat(0.0),
        };
        sweep(&self.paths.blocks[block], &foothold.steps, &mut sweeps);
        sweeps
    }
}

#[multiversion(targets = "simd")]
fn sweep(block: &Block, steps: &[usize], sweeps: &mut Sweeps) {
    sweeps.best = block.forward(steps, &sweeps.tolls, &mut sweeps.arrivals);
    block.backward(steps, &sweeps.tolls, &mut sweeps.departures);
}
