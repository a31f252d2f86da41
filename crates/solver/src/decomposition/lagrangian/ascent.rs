//! The search for shares that give a high bound, by the volume algorithm: each step leaves the best
//! shares so far along a running mean of the parts' paths.

use std::cell::RefCell;

use multiversion::multiversion;

use super::projection::Projection;
use super::{Branch, Grid, Relaxation};
use crate::decomposition::paths::block::{Block, traced};
use crate::decomposition::paths::lanes::{LANES, Lanes};

/// The weight of the newest paths in their running mean.
const BLEND: f32 = 0.025;

/// The weight of the newest estimate of the stops in their running mean.
const STOPS_BLEND: f32 = 0.05;

/// Steps begin at this fraction of the way to the target. They grow after each gain, and shrink
/// after `PATIENCE` rounds without one.
const BOLDNESS: f64 = 0.1;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.66;
const PATIENCE: usize = 5;

/// Progress is judged over this many rounds.
const STRETCH: usize = 25;

/// How hard to try.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    /// The fewest and the most rounds, unless the bound is `enough` sooner.
    pub(crate) rounds: (usize, usize),
    /// The climb ends when a stretch gains less than this fraction of what is still to gain.
    pub(crate) least_gain: f64,
    pub(crate) enough: f64,
}

/// Where a climb ended, for the next to begin from.
#[derive(Debug)]
pub(crate) struct Foothold {
    pub(super) steps: Vec<usize>,
    /// Each part's share of each stop (λ), in the relaxation's unit of money.
    pub(super) shares: Grid,
    /// How much each part is replaced at each stop, as a running mean.
    pub(super) usage: Option<Grid>,
}

impl Foothold {
    pub(crate) fn bytes(&self) -> usize {
        2 * size_of_val(&self.shares.values[..])
    }
}

pub(crate) struct Ascent {
    pub(crate) foothold: Foothold,
    /// By position: about how much the linear relaxation stops there.
    pub(crate) stops: Vec<f32>,
}

impl Relaxation<'_> {
    /// Climbs from the foothold of a branch that has all the steps of this one, which has some.
    pub(crate) fn ascend(
        &self,
        branch: &Branch,
        start: &Foothold,
        effort: Effort,
        must_stop: &dyn Fn() -> bool,
    ) -> Ascent {
        let places: Vec<_> = branch
            .steps
            .iter()
            .map(|step| start.steps.partition_point(|wider| wider < step))
            .collect();
        let narrowed = |grid: &Grid| {
            Grid::new(self.blocks.len(), places.len(), |block, position| {
                grid.row(block)[places[position]]
            })
        };
        let mut trial = narrowed(&start.shares);
        let mut usage = start.usage.as_ref().map_or_else(
            || Grid::new(self.blocks.len(), places.len(), |_, _| Lanes::splat(0.0)),
            narrowed,
        );
        let blend = |round: usize| {
            if start.usage.is_some() {
                BLEND
            } else {
                BLEND.max(1.0 / (round + 1) as f32)
            }
        };
        let bound_of = |shares: &Grid, projection: &Projection, usage: &mut Grid, blend: f32| {
            let follow = |block: usize, usage| {
                follow(
                    &self.blocks[block],
                    &branch.steps,
                    shares.row(block),
                    usage,
                    blend,
                )
            };
            self.sum_over_blocks(usage.rows_mut().collect(), follow)
                + branch.least_unpaid(|position| projection.unpaid[position].into())
        };

        let mut projection = Projection::new(self, branch);
        let mut shares = trial.clone();
        projection.step(&trial, &usage, 1e-12, &mut shares);
        let mut best = bound_of(&shares, &projection, &mut usage, blend(0));
        // Single precision must not leave the certified bound just short.
        let slack = 1e-6 * self.paths.network.parts.len() as f64;
        let enough = effort.enough / self.unit + slack;
        // Aiming past what is enough keeps the steps from dwindling just before it.
        let target = enough + 0.5 * (enough - best) + 100.0 * slack;
        let mut norm = usage
            .values
            .iter()
            .map(|usage| f64::from(usage.sum()))
            .sum::<f64>()
            .max(1.0);
        let mut stops = vec![0.0; places.len()];
        let (mut boldness, mut rounds, mut failures, mut judged) = (BOLDNESS, 0, 0, best);
        while rounds < effort.rounds.1 && best.is_finite() && best < enough && !must_stop() {
            rounds += 1;
            let length = boldness * (target - best) / norm;
            norm = (f64::from(projection.step(&shares, &usage, length as f32, &mut trial))
                / length.powi(2))
            .max(1e-4);
            let bound = bound_of(&trial, &projection, &mut usage, blend(rounds));
            let weight = STOPS_BLEND.max(1.0 / rounds as f32);
            stops
                .iter_mut()
                .zip(&projection.stops)
                .for_each(|(mean, stop)| *mean += weight * (stop - *mean));
            if bound > best {
                (best, failures, boldness) = (bound, 0, (boldness * GROWTH).min(2.0));
                std::mem::swap(&mut shares, &mut trial);
            } else {
                failures += 1;
                if failures % PATIENCE == 0 {
                    boldness = (boldness * SHRINKAGE).max(1e-5);
                }
            }
            if rounds % STRETCH == 0 {
                let gain = best - std::mem::replace(&mut judged, best);
                if rounds >= effort.rounds.0 && gain < effort.least_gain * (enough - best) {
                    break;
                }
            }
        }
        Ascent {
            foothold: Foothold {
                steps: branch.steps.clone(),
                shares,
                usage: Some(usage),
            },
            stops,
        }
    }
}

/// The arrivals, and the stops before them.
type Scratch = (Vec<Lanes<f32>>, Vec<[u32; LANES]>);

thread_local! {
    /// Kept between sweeps, which are too short to allocate in.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// Finds each part's best path, blends it into `usage`, and gives the sum of their costs.
fn follow(
    block: &Block<f32>,
    steps: &[usize],
    shares: &[Lanes<f32>],
    usage: &mut [Lanes<f32>],
    blend: f32,
) -> f64 {
    SCRATCH.with_borrow_mut(|(arrivals, before)| {
        arrivals.resize(steps.len() + 1, Lanes::splat(0.0));
        before.resize(steps.len() + 1, [0; LANES]);
        trace(block, steps, shares, arrivals, before);
        fade(usage, 1.0 - blend);
        for lane in 0..block.parts.len() {
            traced(before, lane).for_each(|position| usage[position].0[lane] += blend);
        }
        arrivals[steps.len()].0.iter().copied().map(f64::from).sum()
    })
}

#[multiversion(targets = "simd")]
fn trace(
    block: &Block<f32>,
    steps: &[usize],
    shares: &[Lanes<f32>],
    arrivals: &mut [Lanes<f32>],
    before: &mut [[u32; LANES]],
) {
    block.trace(steps, shares, arrivals, before);
}

/// Tiny values are dropped, since subnormal numbers are slow on some processors.
#[multiversion(targets = "simd")]
fn fade(usage: &mut [Lanes<f32>], factor: f32) {
    for usage in usage {
        *usage = usage.map(|usage| if usage > 1e-9 { usage * factor } else { 0.0 });
    }
}
