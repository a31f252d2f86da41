//! When every cost is a multiple of some amount, so is every plan's, and bounds can be rounded up.

use crate::network::{Between, Network};

/// Costs in whole hundredths are recognised, up to where doubles still add them exactly enough.
const SCALE: f64 = 100.0;
const LARGEST: f64 = 1e9;

/// The share of the amount that is left for rounding errors in a bound.
const MARGIN: f64 = 0.01;

/// The amount, or 0 if there is none.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grain(f64);

impl Grain {
    pub(super) fn of(network: &Network) -> Self {
        if network.weights.iter().any(|&weight| weight != 1.0) {
            return Self(0.0);
        }
        let arcs = network.parts.iter().flat_map(|arcs| {
            let (Between::ByLength(between) | Between::ByStart(between)) = &arcs.between;
            arcs.first
                .iter()
                .chain(between)
                .chain(&arcs.last)
                .chain([&arcs.never])
        });
        let mut costs = network
            .stop_costs
            .iter()
            .chain(arcs)
            .filter(|cost| cost.is_finite())
            .map(|cost| cost.abs() * SCALE);
        let is_whole =
            |cost: f64| cost <= LARGEST && (cost - cost.round()).abs() <= 4.0 * f64::EPSILON * cost;
        let divisor = costs.try_fold(0, |divisor, cost| {
            is_whole(cost).then(|| greatest_common_divisor(divisor, cost.round() as u64))
        });
        Self(divisor.map_or(0.0, |divisor| divisor as f64 / SCALE))
    }

    pub(super) fn round_up(self, bound: f64) -> f64 {
        if self.0 > 0.0 {
            bound.max((bound / self.0 - MARGIN).ceil() * self.0)
        } else {
            bound
        }
    }

    /// A bound that rounds up to `cost`.
    pub(super) fn below(self, cost: f64) -> f64 {
        cost - self.0 * (1.0 - 2.0 * MARGIN)
    }
}

fn greatest_common_divisor(one: u64, other: u64) -> u64 {
    if one == 0 {
        other
    } else {
        greatest_common_divisor(other % one, one)
    }
}
