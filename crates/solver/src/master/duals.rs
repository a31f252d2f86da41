//! The Lagrange multipliers, and the bound that any of them give.

use std::sync::Arc;

use super::branch::{Branch, Terms};
use super::problem::Problem;

#[derive(Debug, Clone)]
pub(super) struct Duals {
    /// λ ≥ 0, by row.
    pub(super) prices: Arc<[f64]>,
    /// μ ≥ 0, by bundle and step: what each of its blocks pays to join the switch.
    pub(super) joining: Vec<Vec<f64>>,
}

impl Duals {
    /// No prices, and each switch split equally.
    pub(super) fn first(problem: &Problem) -> Self {
        let blocks = problem.blocks() as f64;
        let costs = problem.switches.iter();
        let shares = costs.map(|switch| switch.as_ref().map_or(0.0, |own| own.cost / blocks));
        Self {
            prices: vec![0.0; problem.rows.len()].into(),
            joining: vec![shares.collect(); problem.bundles.len()],
        }
    }

    /// This `share` of the way to the `other` duals.
    pub(super) fn towards(&self, other: &Self, share: f64) -> Self {
        let blend = |own: &[f64], other: &[f64]| -> Vec<f64> {
            let pairs = own.iter().zip(other);
            pairs
                .map(|(own, other)| own + share * (other - own))
                .collect()
        };
        let of_bundles = self.joining.iter().zip(&other.joining);
        Self {
            prices: blend(&self.prices, &other.prices).into(),
            joining: of_bundles.map(|(own, other)| blend(own, other)).collect(),
        }
    }

    /// By bundle.
    pub(super) fn terms(&self, problem: &Problem, branch: &Branch) -> Vec<Terms> {
        branch.terms(problem, &self.prices, &self.joining)
    }

    /// The terms of the Lagrangian that are not the blocks' own:
    ///
    /// ```text
    /// L = Σ_blocks min [ cost + λ·loads + Σ_joins μ ]  +  min_y Σ_t r_t·y_t  −  Σ_rows λ·limit
    /// r_t = C_t + λ·loads_t − Σ_blocks μ_t
    /// ```
    ///
    /// The limit of a row with a gate is in r_t instead. It gives the best y too, by step.
    pub(super) fn rest_of_lagrangian(
        &self,
        problem: &Problem,
        branch: &Branch,
    ) -> (f64, Vec<bool>) {
        let mut reduced_costs = vec![0.0; problem.steps()];
        for (step, switch) in problem.each_switch() {
            reduced_costs[step] = switch.priced(&self.prices);
            if branch.switches[step].is_none() {
                for (blocks, joining) in problem.bundles.iter().zip(&self.joining) {
                    reduced_costs[step] -= blocks.len() as f64 * joining[step];
                }
            }
        }
        let mut priced_limits = 0.0;
        for (row, &price) in problem.rows.iter().zip(self.prices.iter()) {
            match row.gate {
                _ if price == 0.0 => {}
                Some(step) => reduced_costs[step] -= price * row.limit,
                None => priced_limits += price * row.limit,
            }
        }
        let (least, switched_on) = branch.cheapest_switches(&reduced_costs);
        (least - priced_limits, switched_on)
    }
}
