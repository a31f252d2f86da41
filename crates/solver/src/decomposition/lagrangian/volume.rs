//! The volume algorithm: a subgradient method that maximises L(λ).
//!
//! Each round leaves the best multipliers so far, λ̂, along a running mean x̄ of the shortest
//! paths, where a plain subgradient method would follow the newest paths alone:
//!
//! ```text
//! s = f·(target − L(λ̂)) / ‖v‖²      the step length, for a step-size factor f
//! λ = project(λ̂ + s·x̄)              see `projection`
//! x̄ ← (1 − β)·x̄ + β·x(λ)            x(λ) is 1 where a shortest path replaces its part
//! λ̂ ← λ  if L(λ) > L(λ̂)
//! ```
//!
//! v is the direction that was left of the last step after its projection.

use std::cell::RefCell;

use multiversion::multiversion;

use super::branch::Branch;
use super::grid::Grid;
use super::projection::Projection;
use super::relaxation::Relaxation;
use super::warm_start::DualWarmStart;
use crate::decomposition::paths::block::{Block, Predecessors, traced_path};
use crate::decomposition::paths::lanes::{LANES, Lanes};

/// β. One path says little of a fractional optimum, so x̄ remembers about forty.
const NEWEST_PATH_WEIGHT: f32 = 0.025;

/// The same for the estimates of z, which come from x̄ and so are smooth already.
const NEWEST_STOPS_WEIGHT: f32 = 0.05;

/// An x̄ below this becomes 0, since subnormal numbers are slow on some processors.
const NEGLIGIBLE_MEAN: f32 = 1e-9;

/// A step this short only projects the multipliers that a branch inherits.
const NULL_STEP: f32 = 1e-12;

/// About the error of single precision in one part's path, in the relaxation's unit of money.
const ERROR_PER_PART: f64 = 1e-6;

/// The target lies past the cutoff, or the steps would dwindle just before it: by this share of the
/// gap at the start, and by this many times the error of single precision.
const OVERSHOOT_IN_GAPS: f64 = 0.5;
const OVERSHOOT_IN_ERRORS: f64 = 100.0;

/// Keeps the step length finite when the projection leaves almost nothing of a direction.
const LEAST_SQUARED_NORM: f64 = 1e-4;

/// Progress comes in bursts, so it is judged over this many rounds.
const ROUNDS_PER_REVIEW: usize = 25;

/// How hard to try, unless the bound reaches the cutoff sooner.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) min_rounds: usize,
    pub(crate) max_rounds: usize,
    /// The search ends at a review that has gained less than this share of the gap that is left.
    pub(crate) least_gain: f64,
}

/// Where the volume algorithm ended.
pub(crate) struct DualSolution {
    pub(crate) warm_start: DualWarmStart,
    /// z̄, by position: about how much the linear relaxation stops there.
    pub(crate) mean_stops: Vec<f32>,
}

/// Seeks multipliers with L(λ) ≥ `cutoff`. `branch` has some steps, and `start` has all of them.
pub(crate) fn maximise(
    relaxation: &Relaxation,
    branch: &Branch,
    start: &DualWarmStart,
    cutoff: f64,
    effort: Effort,
    must_stop: &dyn Fn() -> bool,
) -> DualSolution {
    let mut volume = Volume::new(relaxation, branch, start);
    volume.step(NULL_STEP);
    let mut best = volume.evaluate_trial(0);
    volume.accept_trial();

    // Single precision must not leave the certified bound just short.
    let error = ERROR_PER_PART * relaxation.paths.network.parts.len() as f64;
    let cutoff = cutoff / relaxation.money_unit + error;
    let target = cutoff + OVERSHOOT_IN_GAPS * (cutoff - best) + OVERSHOOT_IN_ERRORS * error;

    // With no step to go by, Σ x̄ stands in: it is at least ‖x̄‖².
    let mut squared_norm = volume.mean_replacements.sum().max(1.0);
    let mut factor = StepSizeFactor::new();
    let mut best_at_review = best;
    for round in 1..=effort.max_rounds {
        let is_short = best.is_finite() && best < cutoff;
        if !is_short || must_stop() {
            break;
        }
        let length = factor.value * (target - best) / squared_norm;
        let squared_distance = f64::from(volume.step(length as f32));
        squared_norm = (squared_distance / length.powi(2)).max(LEAST_SQUARED_NORM);
        let bound = volume.evaluate_trial(round);
        volume.average_stops(round);
        if bound > best {
            best = bound;
            volume.accept_trial();
            factor.after_gain();
        } else {
            factor.after_failure();
        }
        if round.is_multiple_of(ROUNDS_PER_REVIEW) {
            let has_stalled = best - best_at_review < effort.least_gain * (cutoff - best);
            if has_stalled && round >= effort.min_rounds {
                break;
            }
            best_at_review = best;
        }
    }
    volume.finish()
}

/// f: the share of the way to the target that a step would go, if L were linear.
struct StepSizeFactor {
    value: f64,
    /// The rounds since the last gain.
    failures: usize,
}

impl StepSizeFactor {
    /// The target is above the optimum, and a warm start is near it, so the first steps are short.
    const INITIAL: f64 = 0.1;
    /// A gain suggests that a longer step would have gained too.
    const GROWTH: f64 = 1.1;
    /// A failure still improves x̄, so only a run of this many shortens the steps.
    const PATIENCE: usize = 5;
    /// Such a run undoes about four gains.
    const SHRINKAGE: f64 = 0.66;
    /// Subgradient steps of this kind converge only for factors up to 2.
    const MAX: f64 = 2.0;
    /// Much shorter steps would be lost in single precision.
    const MIN: f64 = 1e-5;

    fn new() -> Self {
        Self {
            value: Self::INITIAL,
            failures: 0,
        }
    }

    fn after_gain(&mut self) {
        self.failures = 0;
        self.value = (self.value * Self::GROWTH).min(Self::MAX);
    }

    fn after_failure(&mut self) {
        self.failures += 1;
        if self.failures.is_multiple_of(Self::PATIENCE) {
            self.value = (self.value * Self::SHRINKAGE).max(Self::MIN);
        }
    }
}

/// The vectors of the algorithm, on one branch.
struct Volume<'a> {
    relaxation: &'a Relaxation<'a>,
    branch: &'a Branch,
    projection: Projection<'a>,
    /// λ̂.
    best: Grid,
    /// λ.
    trial: Grid,
    /// x̄.
    mean_replacements: Grid,
    /// Whether x̄ is carried on from an earlier run.
    inherits_mean: bool,
    /// z̄.
    mean_stops: Vec<f32>,
}

impl<'a> Volume<'a> {
    fn new(relaxation: &'a Relaxation<'a>, branch: &'a Branch, start: &DualWarmStart) -> Self {
        let positions = start.positions_of(branch);
        let best = start.multipliers.select(&positions);
        let mean_replacements = match &start.mean_replacements {
            Some(inherited) => inherited.select(&positions),
            None => Grid::from_fn(relaxation.blocks.len(), positions.len(), |_, _| {
                Lanes::splat(0.0)
            }),
        };
        Self {
            relaxation,
            branch,
            projection: Projection::new(relaxation, branch),
            trial: best.clone(),
            best,
            mean_replacements,
            inherits_mean: start.mean_replacements.is_some(),
            mean_stops: vec![0.0; positions.len()],
        }
    }

    /// Sets λ a step of this `length` from λ̂, and gives their squared distance.
    fn step(&mut self, length: f32) -> f32 {
        let direction = &self.mean_replacements;
        self.projection
            .step(&self.best, direction, length, &mut self.trial)
    }

    /// Gives L(λ), and blends its shortest paths into x̄.
    fn evaluate_trial(&mut self, round: usize) -> f64 {
        // A new mean weighs its first paths alike.
        let weight = if self.inherits_mean {
            NEWEST_PATH_WEIGHT
        } else {
            NEWEST_PATH_WEIGHT.max(1.0 / (round + 1) as f32)
        };
        let blocks = &self.relaxation.blocks;
        let steps = &self.branch.steps;
        let means = self.mean_replacements.rows_mut().collect();
        let paths = self.relaxation.sum_over_blocks(means, |block, mean| {
            solve_block(&blocks[block], steps, self.trial.row(block), mean, weight)
        });
        let reduced_costs = &self.projection.reduced_costs;
        paths
            + self
                .branch
                .least_cost_of_stops(|position| reduced_costs[position].into())
    }

    fn average_stops(&mut self, round: usize) {
        let weight = NEWEST_STOPS_WEIGHT.max(1.0 / round as f32);
        for (mean, stop) in self.mean_stops.iter_mut().zip(&self.projection.stops) {
            *mean += weight * (stop - *mean);
        }
    }

    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.best, &mut self.trial);
    }

    fn finish(self) -> DualSolution {
        DualSolution {
            warm_start: DualWarmStart {
                steps: self.branch.steps.clone(),
                multipliers: self.best,
                mean_replacements: Some(self.mean_replacements),
            },
            mean_stops: self.mean_stops,
        }
    }
}

/// The tables of a tracing pass.
#[derive(Default)]
struct Scratch {
    labels: Vec<Lanes<f32>>,
    predecessors: Vec<Predecessors>,
}

thread_local! {
    /// Kept between passes, which are too short to allocate in.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// Finds each part's shortest path, gives it this `weight` in the `mean`, and sums their costs.
fn solve_block(
    block: &Block<f32>,
    steps: &[usize],
    multipliers: &[Lanes<f32>],
    mean: &mut [Lanes<f32>],
    weight: f32,
) -> f64 {
    SCRATCH.with_borrow_mut(|scratch| {
        let labels = &mut scratch.labels;
        let predecessors = &mut scratch.predecessors;
        let end = steps.len();
        labels.resize(end + 1, Lanes::splat(0.0));
        predecessors.resize(end + 1, [0; LANES]);
        tracing_pass(block, steps, multipliers, labels, predecessors);
        scale(mean, 1.0 - weight);
        for lane in 0..block.parts.len() {
            for position in traced_path(predecessors, lane) {
                mean[position].0[lane] += weight;
            }
        }
        labels[end].0.iter().copied().map(f64::from).sum()
    })
}

#[multiversion(targets = "simd")]
fn tracing_pass(
    block: &Block<f32>,
    steps: &[usize],
    multipliers: &[Lanes<f32>],
    labels: &mut [Lanes<f32>],
    predecessors: &mut [Predecessors],
) {
    block.tracing_pass(steps, multipliers, labels, predecessors);
}

#[multiversion(targets = "simd")]
fn scale(means: &mut [Lanes<f32>], factor: f32) {
    for lanes in means {
        *lanes = lanes.map(|mean| {
            if mean > NEGLIGIBLE_MEAN {
                mean * factor
            } else {
                0.0
            }
        });
    }
}
