//! A step uphill that keeps the shares valid: none negative, and together the cost of their stop.
//!
//! Each share grows with its part's use of the stop, and all shares of a stop then shrink by one
//! cut. Divided by the step's length, that cut estimates how much the unit stops there. A window
//! must have a stop anyway, so it pays some of the cost up front: so much that its stops add up to 1.

use multiversion::multiversion;

use super::{Branch, Grid, Relaxation};
use crate::decomposition::paths::lanes::Lanes;

/// Each step starts from the last one's cuts, so this is close enough. Bounds allow for the rest.
const NEWTON_ROUNDS: usize = 2;

/// All tables are by position.
pub(super) struct Projection<'a> {
    branch: &'a Branch,
    /// For each block, 1 in the lanes that have a part.
    in_use: Vec<Lanes<f32>>,
    costs: Vec<f32>,
    /// How far shares move in a step of length 1: less where money is discounted.
    pace: Vec<f32>,
    cuts: Vec<f32>,
    /// How fast the sum of the shares falls with the cut.
    slopes: Vec<f32>,
    /// The shares, and how many are above 0, summed over blocks.
    sums: Vec<[Lanes<f32>; 2]>,
    /// How much the unit stops there (z).
    pub(super) stops: Vec<f32>,
    /// The cost that no share covers.
    pub(super) unpaid: Vec<f32>,
}

impl<'a> Projection<'a> {
    pub(super) fn new(relaxation: &Relaxation, branch: &'a Branch) -> Self {
        let zeros = vec![0.0; branch.steps.len()];
        let in_use = |parts: usize| Lanes(std::array::from_fn(|lane| f32::from(lane < parts)));
        Self {
            branch,
            in_use: relaxation
                .blocks
                .iter()
                .map(|block| in_use(block.parts.len()))
                .collect(),
            costs: branch
                .steps
                .iter()
                .map(|&step| relaxation.stop_costs[step])
                .collect(),
            pace: branch
                .steps
                .iter()
                .map(|&step| (relaxation.paths.network.weights[step] as f32).max(1e-12))
                .collect(),
            sums: vec![[Lanes::splat(0.0); 2]; zeros.len()],
            cuts: zeros.clone(),
            slopes: zeros.clone(),
            stops: zeros.clone(),
            unpaid: zeros,
        }
    }

    /// Sets `to` a step of this `length` from `from` along `usage`. Gives the squared distance.
    pub(super) fn step(&mut self, from: &Grid, usage: &Grid, length: f32, to: &mut Grid) -> f32 {
        self.cuts
            .iter_mut()
            .zip(&self.stops)
            .for_each(|(cut, stop)| *cut = stop * length);
        for _ in 0..NEWTON_ROUNDS {
            take_step(self, from, usage, length, None);
            self.correct(length);
        }
        take_step(self, from, usage, length, Some(to));
        let mut distance = 0.0;
        for (position, [shares, moved]) in self.sums.iter().enumerate() {
            self.unpaid[position] = self.costs[position] - shares.sum();
            self.stops[position] = (self.cuts[position] / length).clamp(0.0, 1.0);
            distance += moved.sum() / self.pace[position];
        }
        distance
    }

    /// One round of Newton's method on the cuts and on what the windows pay up front.
    fn correct(&mut self, length: f32) {
        for (position, [shares, payers]) in self.sums.iter().enumerate() {
            let payers = payers.sum();
            self.slopes[position] = payers.max(1.0) * self.pace[position];
            // A cut that has taken every share starts again from nothing.
            let cut = if payers == 0.0 {
                self.cuts[position].min(0.0)
            } else {
                self.cuts[position]
            };
            self.cuts[position] =
                cut + (shares.sum() - self.costs[position]) / self.slopes[position];
        }
        for window in &self.branch.windows {
            let (cuts, slopes) = (&mut self.cuts[window.clone()], &self.slopes[window.clone()]);
            let cheapest = self.costs[window.clone()]
                .iter()
                .copied()
                .fold(f32::INFINITY, f32::min);
            let wanted = (length - cuts.iter().sum::<f32>())
                / slopes.iter().map(|slope| slope.recip()).sum::<f32>();
            let up_front = if window.len() == 1 {
                cheapest
            } else {
                wanted.min(cheapest).max(0.0)
            };
            cuts.iter_mut()
                .zip(slopes)
                .for_each(|(cut, slope)| *cut += up_front / slope);
        }
    }
}

/// Sums the shares that the cuts give, with their count or, if they are stored in `to`, their
/// squared distance from `from`.
#[multiversion(targets = "simd")]
fn take_step(
    own: &mut Projection,
    from: &Grid,
    usage: &Grid,
    length: f32,
    mut to: Option<&mut Grid>,
) {
    let zero = Lanes::splat(0.0);
    own.sums.fill([zero; 2]);
    for (block, &in_use) in own.in_use.iter().enumerate() {
        let (old, usage) = (from.row(block), usage.row(block));
        for (position, [shares, other]) in own.sums.iter_mut().enumerate() {
            let push =
                (usage[position] * length - in_use * own.cuts[position]) * own.pace[position];
            let share = (old[position] + push).max(zero);
            *shares = *shares + share;
            match &mut to {
                None => *other = *other + share.map(|share| if share > 0.0 { 1.0 } else { 0.0 }),
                Some(to) => {
                    to.values[block * old.len() + position] = share;
                    *other =
                        *other + share.zip(old[position], |new, old| (new - old) * (new - old));
                }
            }
        }
    }
}
