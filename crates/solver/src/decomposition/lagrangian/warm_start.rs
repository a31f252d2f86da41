//! The multipliers that the volume algorithm starts from.
//!
//! A node starts from its parent's. The root starts from those that would be best if the horizon
//! had no ends. In that steady state the unit stops once a period. A part that would rather be
//! replaced more often pays just enough to be content with the period, and the others pay nothing.

use opportune_model::Span;

use super::branch::Branch;
use super::grid::Grid;
use super::relaxation::Relaxation;
use crate::decomposition::paths::lanes::Lanes;
use crate::network::Network;

/// Where one run of the volume algorithm ended, for the next to begin from.
#[derive(Debug)]
pub(crate) struct DualWarmStart {
    /// The step at each position of the grids.
    pub(super) steps: Vec<usize>,
    /// λ, in the relaxation's unit of money.
    pub(super) multipliers: Grid,
    /// x̄: how much each part is replaced at each stop, as a running mean; `None` at first.
    pub(super) mean_replacements: Option<Grid>,
}

impl DualWarmStart {
    /// The steady state's multipliers, for the steps of `branch`.
    pub(crate) fn steady_state(relaxation: &Relaxation, branch: &Branch) -> Self {
        let by_part = steady_state_fractions(relaxation.paths.network);
        let by_block: Vec<_> = relaxation
            .blocks
            .iter()
            .map(|block| Lanes::gather(&block.parts, 0.0, |part| by_part[part] as f32))
            .collect();
        let multipliers = Grid::from_fn(by_block.len(), branch.steps.len(), |block, position| {
            by_block[block] * relaxation.stop_costs[branch.steps[position]]
        });
        Self {
            steps: branch.steps.clone(),
            multipliers,
            mean_replacements: None,
        }
    }

    /// The position here of each step of `branch`, which has no others.
    pub(super) fn positions_of(&self, branch: &Branch) -> Vec<usize> {
        let steps = branch.steps.iter();
        steps
            .map(|step| self.steps.partition_point(|own| own < step))
            .collect()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.multipliers.bytes() + self.mean_replacements.as_ref().map_or(0, Grid::bytes)
    }
}

/// The fraction of each stop that each part pays.
///
/// A part that is replaced every u steps, at a multiplier λ, costs (c(0, u) + α^u·λ) / A(u) a step,
/// where A is the annuity. So it is as content with u + 1 as with u at
///
/// ```text
/// λ = [ c(0, u + 1)/A(u + 1) − c(0, u)/A(u) ] / [ α^u/A(u) − α^(u + 1)/A(u + 1) ]
/// ```
///
/// The period grows until the parts' multipliers pay for a stop.
fn steady_state_fractions(network: &Network) -> Vec<f64> {
    let unit = network.model().unit();
    let stop_cost = unit.settings().occasion_cost;
    let weights = &network.weights;
    let annuities = unit.discount().annuities(network.horizon());
    let mut multipliers = vec![0.0; network.parts.len()];
    for period in 1..network.horizon().saturating_sub(1) {
        let longer = period + 1;
        let saving = weights[period] / annuities[period] - weights[longer] / annuities[longer];
        for (part, multiplier) in multipliers.iter_mut().enumerate() {
            let rate = network.cost(part, Span::between(0, period)) / annuities[period];
            let longer_rate = network.cost(part, Span::between(0, longer)) / annuities[longer];
            let break_even = (longer_rate - rate) / saving;
            // Past the part's life that is infinite, and then NaN, which `max` passes over.
            *multiplier = break_even.max(*multiplier).min(stop_cost);
        }
        if multipliers.iter().sum::<f64>() >= stop_cost {
            break;
        }
    }
    let total: f64 = multipliers.iter().sum();
    if total > 0.0 {
        multipliers
            .iter()
            .map(|multiplier| multiplier / total)
            .collect()
    } else {
        vec![1.0 / multipliers.len() as f64; multipliers.len()]
    }
}
