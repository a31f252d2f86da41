//! When every cost is a multiple of some amount, so is every plan's, and bounds can be rounded up.

use crate::network::Network;

/// Costs in whole hundredths are recognised.
const HUNDREDTHS: f64 = 100.0;

/// Up to this many hundredths, doubles still add costs exactly enough.
const MAX_HUNDREDTHS: f64 = 1e9;

/// A cost has been through a few roundings, so it may miss a whole number by this share.
const COST_ERROR: f64 = 4.0 * f64::EPSILON;

/// The share of the amount that is left for rounding errors in a bound.
const MARGIN: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub(super) struct ObjectiveGranularity {
    /// The greatest common divisor of all costs, or 0 if there is none.
    amount: f64,
}

impl ObjectiveGranularity {
    const NONE: Self = Self { amount: 0.0 };

    pub(super) fn of(network: &Network) -> Self {
        let is_discounted = network.weights.iter().any(|&weight| weight != 1.0);
        if is_discounted {
            return Self::NONE;
        }
        let arc_costs = network.parts.iter().flat_map(|arcs| arcs.costs());
        let costs = network.stop_costs.iter().chain(arc_costs);
        let mut divisor = 0;
        for &cost in costs.filter(|cost| cost.is_finite()) {
            let Some(hundredths) = whole_hundredths(cost) else {
                return Self::NONE;
            };
            divisor = greatest_common_divisor(divisor, hundredths);
        }
        Self {
            amount: divisor as f64 / HUNDREDTHS,
        }
    }

    /// The least objective that a plan can have, if none is below `bound`.
    pub(super) fn round_up(self, bound: f64) -> f64 {
        if self.amount > 0.0 {
            bound.max((bound / self.amount - MARGIN).ceil() * self.amount)
        } else {
            bound
        }
    }

    /// A bound that just rounds up to `objective`.
    pub(super) fn cutoff(self, objective: f64) -> f64 {
        objective - self.amount * (1.0 - 2.0 * MARGIN)
    }
}

fn whole_hundredths(cost: f64) -> Option<u64> {
    let hundredths = cost.abs() * HUNDREDTHS;
    let is_whole = (hundredths - hundredths.round()).abs() <= COST_ERROR * hundredths;
    (is_whole && hundredths <= MAX_HUNDREDTHS).then_some(hundredths.round() as u64)
}

fn greatest_common_divisor(one: u64, other: u64) -> u64 {
    if one == 0 {
        other
    } else {
        greatest_common_divisor(other % one, one)
    }
}
