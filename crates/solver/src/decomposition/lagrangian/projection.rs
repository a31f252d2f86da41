//! A step along the averaged subgradient, projected so that the multipliers pay for their stop.
//!
//! Some best λ has Σ_i λ_it = d_t at every step outside the windows, so the search keeps to those.
//! A step of length s is
//!
//! ```text
//! λ'_it = max(0, λ_it + α^t·(s·x̄_it − μ_t))    with the shift μ_t such that Σ_i λ'_it = d_t − u
//! ```
//!
//! The shift stands where the subgradient x_it − z_t has z_t, so μ_t / s estimates how much the
//! linear relaxation stops at t. The factor α^t makes the step as small as the money there.
//!
//! Outside the windows u = 0. A window must have a stop anyway, so it pays u ≥ 0 of the cost up
//! front: so much that its estimates add up to 1.

use std::ops::Range;

use multiversion::multiversion;

use super::branch::Branch;
use super::grid::Grid;
use super::relaxation::Relaxation;
use crate::decomposition::paths::lanes::{LANES, Lanes};

/// Each step starts from the last one's shifts, so this is close enough. The reduced costs hold
/// what is still missing, and the bound allows for them.
const NEWTON_ROUNDS: usize = 2;

/// Keeps a discount weight large enough to divide by in single precision.
const LEAST_WEIGHT: f32 = 1e-12;

/// All tables but `has_part` go by position.
pub(super) struct Projection<'a> {
    branch: &'a Branch,
    /// For each block, 1 in the lanes that have a part, and 0 in the spare ones.
    has_part: Vec<Lanes<f32>>,
    /// d_t.
    stop_costs: Vec<f32>,
    /// α^t.
    weights: Vec<f32>,
    /// μ_t.
    shifts: Vec<f32>,
    /// How fast Σ_i λ'_it falls as μ_t grows.
    slopes: Vec<f32>,
    sums: Vec<Sums>,
    /// The estimate of z_t from the last step.
    pub(super) stops: Vec<f32>,
    /// r_t after the last step.
    pub(super) reduced_costs: Vec<f32>,
}

/// Sums over all blocks, at one position.
#[derive(Clone, Copy)]
struct Sums {
    /// λ'.
    multipliers: Lanes<f32>,
    /// While a step is tried, how many λ' are above 0. When it is taken, (λ' − λ)².
    tally: Lanes<f32>,
}

impl Sums {
    const ZERO: Self = Self {
        multipliers: Lanes([0.0; LANES]),
        tally: Lanes([0.0; LANES]),
    };
}

impl<'a> Projection<'a> {
    pub(super) fn new(relaxation: &Relaxation, branch: &'a Branch) -> Self {
        let positions = branch.steps.len();
        let blocks = relaxation.blocks.iter();
        let has_part = blocks.map(|block| Lanes::gather(&block.parts, 0.0, |_| 1.0));
        let stop_costs = branch.steps.iter().map(|&step| relaxation.stop_costs[step]);
        let all_weights = &relaxation.paths.network.weights;
        let weights = branch.steps.iter().map(|&step| all_weights[step] as f32);
        Self {
            branch,
            has_part: has_part.collect(),
            stop_costs: stop_costs.collect(),
            weights: weights.map(|weight| weight.max(LEAST_WEIGHT)).collect(),
            shifts: vec![0.0; positions],
            slopes: vec![0.0; positions],
            sums: vec![Sums::ZERO; positions],
            stops: vec![0.0; positions],
            reduced_costs: vec![0.0; positions],
        }
    }

    /// Sets `to` a step of this `length` away from the multipliers `from`, along `direction` (x̄).
    /// Gives the squared distance, Σ (λ'_it − λ_it)² / α^t.
    pub(super) fn step(
        &mut self,
        from: &Grid,
        direction: &Grid,
        length: f32,
        to: &mut Grid,
    ) -> f32 {
        for (shift, stop) in self.shifts.iter_mut().zip(&self.stops) {
            *shift = stop * length;
        }
        for _ in 0..NEWTON_ROUNDS {
            sum_step(self, from, direction, length, None);
            self.correct_shifts();
            for window in &self.branch.windows {
                self.pay_up_front(window.clone(), length);
            }
        }
        sum_step(self, from, direction, length, Some(to));
        let mut squared_distance = 0.0;
        for (position, sums) in self.sums.iter().enumerate() {
            self.reduced_costs[position] = self.stop_costs[position] - sums.multipliers.sum();
            self.stops[position] = (self.shifts[position] / length).clamp(0.0, 1.0);
            squared_distance += sums.tally.sum() / self.weights[position];
        }
        squared_distance
    }

    /// One round of Newton's method: μ_t ← μ_t + (Σ_i λ'_it − d_t) / slope_t.
    fn correct_shifts(&mut self) {
        for (position, shift) in self.shifts.iter_mut().enumerate() {
            let sums = &self.sums[position];
            let positives = sums.tally.sum();
            let slope = positives.max(1.0) * self.weights[position];
            // A shift that has taken every multiplier to 0 starts again from nothing.
            if positives == 0.0 {
                *shift = shift.min(0.0);
            }
            *shift += (sums.multipliers.sum() - self.stop_costs[position]) / slope;
            self.slopes[position] = slope;
        }
    }

    /// Paying u up front raises each μ_t by u / slope_t. So the shifts add up to s at
    ///
    /// ```text
    /// u = (s − Σ_t μ_t) / Σ_t (1 / slope_t)
    /// ```
    fn pay_up_front(&mut self, window: Range<usize>, length: f32) {
        let shifts = &mut self.shifts[window.clone()];
        let slopes = &self.slopes[window.clone()];
        let stop_costs = self.stop_costs[window].iter().copied();
        let cheapest_stop = stop_costs.fold(f32::INFINITY, f32::min);
        let up_front = if shifts.len() == 1 {
            cheapest_stop
        } else {
            let shortfall = length - shifts.iter().sum::<f32>();
            let response: f32 = slopes.iter().map(|slope| slope.recip()).sum();
            (shortfall / response).min(cheapest_stop).max(0.0)
        };
        for (shift, slope) in shifts.iter_mut().zip(slopes) {
            *shift += up_front / slope;
        }
    }
}

/// Fills the `sums` for the present shifts. With a grid `to` store λ' in, it takes the step.
///
/// Keep this one loop. Split in two, each is vectorised across positions instead of across lanes,
/// which takes many shuffles.
#[multiversion(targets = "simd")]
fn sum_step(
    projection: &mut Projection,
    from: &Grid,
    direction: &Grid,
    length: f32,
    mut to: Option<&mut Grid>,
) {
    projection.sums.fill(Sums::ZERO);
    for (block, &has_part) in projection.has_part.iter().enumerate() {
        let old = from.row(block);
        let direction = direction.row(block);
        for (position, sums) in projection.sums.iter_mut().enumerate() {
            let pull = direction[position] * length - has_part * projection.shifts[position];
            let change = pull * projection.weights[position];
            let new = (old[position] + change).max(Lanes::splat(0.0));
            sums.multipliers = sums.multipliers + new;
            match &mut to {
                None => sums.tally = sums.tally + new.map(|new| if new > 0.0 { 1.0 } else { 0.0 }),
                Some(to) => {
                    to.set(block, position, new);
                    let squared = new.zip(old[position], |new, old| (new - old) * (new - old));
                    sums.tally = sums.tally + squared;
                }
            }
        }
    }
}
