//! What some multipliers prove, in double precision. Nothing is ruled out on any other ground.
//!
//! Reduced-cost fixing asks for a bound on the plans that stop at t. Such a plan pays d_t in full,
//! so the multipliers of t can be dropped, and its window W has its stop:
//!
//! ```text
//! L(λ | z_t = 1) = L(λ) − min(0, r_t) + d_t − Σ_i g_it − max(0, least r in W)
//! g_it           = max(0, SP_i − (F_i(t) + B_i(t) − 2·λ_it))
//! ```
//!
//! g_it is what part i gains if a replacement at t is free of its multiplier. Both of its labels
//! F and B include that multiplier.

use multiversion::multiversion;

use super::branch::{Branch, cost_of_window};
use super::relaxation::Relaxation;
use super::warm_start::DualWarmStart;
use crate::decomposition::paths::block::Block;
use crate::decomposition::paths::lanes::Lanes;
use crate::network::pruning::Pruning;

pub(crate) struct Certificate {
    /// L(λ): no plan of the branch costs less.
    pub(crate) bound: f64,
    /// L(λ | z_t = 1), by position: no plan of the branch that stops there costs less.
    pub(crate) bound_if_stopping: Vec<f64>,
}

/// The shortest paths of one block. The tables go by position.
struct BlockLabels {
    /// λ, in money.
    multipliers: Vec<Lanes>,
    /// F.
    forward: Vec<Lanes>,
    /// B.
    backward: Vec<Lanes>,
    /// SP.
    shortest: Lanes,
}

/// Sums over the parts of one block, at one position.
#[derive(Clone)]
struct StopTotals {
    /// Σ λ_it.
    multipliers: f64,
    /// Σ g_it.
    gains: f64,
}

/// Holds for any multipliers, however far they are from the best. They must be for this `branch`.
pub(crate) fn certify(
    relaxation: &Relaxation,
    branch: &Branch,
    dual: &DualWarmStart,
) -> Certificate {
    let mut by_block = vec![Vec::new(); relaxation.blocks.len()];
    let paths = relaxation.sum_over_blocks(by_block.iter_mut().collect(), |block, totals| {
        let labels = BlockLabels::new(relaxation, block, dual);
        *totals = labels.stop_totals();
        labels.shortest.sum()
    });
    let stop_costs = &relaxation.paths.network.stop_costs;
    let mut reduced_costs = Vec::with_capacity(branch.steps.len());
    for (position, &step) in branch.steps.iter().enumerate() {
        let paid: f64 = by_block
            .iter()
            .map(|totals| totals[position].multipliers)
            .sum();
        reduced_costs.push(stop_costs[step] - paid);
    }
    let bound = paths + branch.least_cost_of_stops(|position| reduced_costs[position]);

    let mut bound_if_stopping = Vec::with_capacity(branch.steps.len());
    for (position, &step) in branch.steps.iter().enumerate() {
        let gains: f64 = by_block.iter().map(|totals| totals[position].gains).sum();
        bound_if_stopping.push(bound - reduced_costs[position].min(0.0) + stop_costs[step] - gains);
    }
    for window in &branch.windows {
        let forced = cost_of_window(window, |position| reduced_costs[position]);
        for bound in &mut bound_if_stopping[window.clone()] {
            *bound -= forced;
        }
    }
    Certificate {
        bound,
        bound_if_stopping,
    }
}

/// Rules out the stops and arcs that no plan of `branch` costing `ceiling` or less can have.
///
/// In such a plan, no part's path is dearer than its shortest by more than `ceiling` − L(λ).
pub(crate) fn prune(
    relaxation: &Relaxation,
    branch: &Branch,
    dual: &DualWarmStart,
    ceiling: f64,
) -> Pruning {
    let network = relaxation.paths.network;
    let certificate = certify(relaxation, branch, dual);
    let mut pruning = Pruning::new(network.parts.len(), network.horizon());
    for (index, block) in relaxation.blocks.iter().enumerate() {
        let labels = BlockLabels::new(relaxation, index, dual);
        for (lane, &part) in block.parts.iter().enumerate() {
            let kept = &mut pruning.parts[part];
            kept.limit = labels.shortest.0[lane] + ceiling - certificate.bound;
            for (position, &step) in branch.steps.iter().enumerate() {
                if certificate.bound_if_stopping[position] <= ceiling {
                    kept.forward[step] = labels.forward[position].0[lane];
                    kept.backward[step] = labels.backward[position].0[lane];
                }
            }
        }
    }
    pruning
}

impl BlockLabels {
    fn new(relaxation: &Relaxation, block: usize, dual: &DualWarmStart) -> Self {
        let money_unit = relaxation.money_unit;
        let row = dual.multipliers.row(block).iter();
        let multipliers = row.map(|lanes| lanes.map(|multiplier| in_money(multiplier, money_unit)));
        let mut labels = Self {
            multipliers: multipliers.collect(),
            forward: Vec::new(),
            backward: Vec::new(),
            shortest: Lanes::splat(0.0),
        };
        pass_both_ways(&relaxation.paths.blocks[block], &dual.steps, &mut labels);
        labels
    }

    fn stop_totals(&self) -> Vec<StopTotals> {
        let mut totals = Vec::with_capacity(self.multipliers.len());
        for (position, &multipliers) in self.multipliers.iter().enumerate() {
            let if_free = self.forward[position] + self.backward[position] - multipliers * 2.0;
            let gains = (self.shortest - if_free).max(Lanes::splat(0.0));
            totals.push(StopTotals {
                multipliers: multipliers.sum(),
                gains: gains.sum(),
            });
        }
        totals
    }
}

/// The bound needs λ ≥ 0, whatever single precision has made of a multiplier.
fn in_money(multiplier: f32, money_unit: f64) -> f64 {
    if multiplier > 0.0 && multiplier.is_finite() {
        f64::from(multiplier) * money_unit
    } else {
        0.0
    }
}

#[multiversion(targets = "simd")]
fn pass_both_ways(block: &Block, steps: &[usize], labels: &mut BlockLabels) {
    labels.shortest = block.forward_pass(steps, &labels.multipliers, &mut labels.forward);
    block.backward_pass(steps, &labels.multipliers, &mut labels.backward);
}
