//! Shares to begin from: those that would be best if the horizon had no ends.
//!
//! In that steady state the unit stops once a period. A part that would rather be replaced more
//! often pays just enough to be content with the period, and the others pay nothing.

use crate::network::{Network, Span};

use super::{Branch, Foothold, Grid, Relaxation};
use crate::decomposition::paths::lanes::Lanes;

impl Relaxation<'_> {
    pub(crate) fn opening(&self, branch: &Branch) -> Foothold {
        let fractions = steady_fractions(self.paths.network);
        let of_block = |parts: &[usize]| {
            Lanes(std::array::from_fn(|lane| {
                parts.get(lane).map_or(0.0, |&part| fractions[part] as f32)
            }))
        };
        let fractions: Vec<_> = self
            .blocks
            .iter()
            .map(|block| of_block(&block.parts))
            .collect();
        let share = |block: usize, position: usize| {
            fractions[block] * self.stop_costs[branch.steps[position]]
        };
        Foothold {
            steps: branch.steps.clone(),
            shares: Grid::new(fractions.len(), branch.steps.len(), share),
            usage: None,
        }
    }
}

/// The fraction of each stop that each part pays.
fn steady_fractions(network: &Network) -> Vec<f64> {
    let (unit, parts) = (network.model().unit(), network.parts.len());
    let (stop_cost, weights) = (unit.settings().occasion_cost, &network.weights);
    let annuities = unit.discount().annuities(network.horizon());
    let mut tolls = vec![0.0; parts];
    for period in 1..network.horizon().saturating_sub(1) {
        for (part, toll) in tolls.iter_mut().enumerate() {
            // The toll at which this period and the next cost the same per step.
            let per_step = |length: usize| {
                network.cost(
                    part,
                    Span {
                        from: Some(0),
                        to: Some(length),
                    },
                ) / annuities[length]
            };
            let saved_per_toll =
                weights[period] / annuities[period] - weights[period + 1] / annuities[period + 1];
            *toll = ((per_step(period + 1) - per_step(period)) / saved_per_toll)
                .max(*toll)
                .min(stop_cost);
        }
        if tolls.iter().sum::<f64>() >= stop_cost {
            break;
        }
    }
    let total: f64 = tolls.iter().sum();
    tolls
        .iter()
        .map(|toll| {
            if total > 0.0 {
                toll / total
            } else {
                1.0 / parts as f64
            }
        })
        .collect()
}
