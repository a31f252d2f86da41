//! Where to split a branch: Σ z_t ≥ 1 over a window, against Σ z_t = 0.
//!
//! The relaxation is too low because it smears each stop over many steps, so that every part can
//! keep a rhythm of its own. Ruling out one step only moves the smear to its neighbours. A window
//! pins the rhythm down, and does most where the nearest window is far away.
//!
//! A candidate window that begins at step t and holds the mass m = Σ z̄ has the score
//!
//! ```text
//! min( m / aim, (1 − m) / (1 − aim) ) · √(BASE_SPREAD + spread) · (1 + distance)² · α^t
//! ```
//!
//! The first factor peaks where both children differ from their parent. `spread` is the standard
//! deviation of the window's steps under z̄, and `distance` runs from their mean to the middle of
//! the nearest other window, or to an end of the horizon.

use std::ops::Range;

use crate::decomposition::lagrangian::branch::Branch;

/// A new window is best when it holds this much of a stop, since "none" is the weaker side.
const NEW_WINDOW_MASS: f64 = 0.7;

/// A window that has its stop already is best halved.
const NARROWED_WINDOW_MASS: f64 = 0.5;

/// A window stops growing past this mass, since "some stop" would then change next to nothing.
const MAX_MASS: f64 = 0.9;

/// Lets a window of one step score too, though it has no spread.
const BASE_SPREAD: f64 = 0.3;

/// Floors that give every candidate a mean and a score, even where z̄ is whole.
const LEAST_STOP: f32 = 1e-6;
const LEAST_BALANCE: f64 = 1e-6;

/// A window that lies inside one of the branch's, or outside them all. `None` if the branch has
/// only one calendar. `mean_stops` (z̄) go by position, and the discount `weights` by step.
pub(super) fn choose_window(
    branch: &Branch,
    mean_stops: &[f32],
    weights: &[f64],
) -> Option<Range<usize>> {
    let mut search = WindowSearch {
        branch,
        mean_stops,
        weights,
        best_score: f64::NEG_INFINITY,
        best: None,
    };
    for gap in branch.gaps() {
        let neighbours = search.neighbours(&gap);
        for start in gap.clone() {
            search.try_prefixes(start..gap.end, NEW_WINDOW_MASS, neighbours);
        }
    }
    for window in &branch.windows {
        let neighbours = search.neighbours(window);
        let all_but_last = window.start..window.end - 1;
        search.try_prefixes(all_but_last, NARROWED_WINDOW_MASS, neighbours);
    }
    search.best
}

struct WindowSearch<'a> {
    branch: &'a Branch,
    mean_stops: &'a [f32],
    weights: &'a [f64],
    best_score: f64,
    best: Option<Range<usize>>,
}

/// The middle step of the nearest window on each side, or the end of the horizon on that side.
#[derive(Clone, Copy)]
struct Neighbours {
    before: f64,
    after: f64,
}

impl WindowSearch<'_> {
    fn neighbours(&self, positions: &Range<usize>) -> Neighbours {
        let windows = &self.branch.windows;
        let before = windows.iter().rfind(|window| window.end <= positions.start);
        let after = windows.iter().find(|window| window.start >= positions.end);
        let horizon = self.weights.len() as f64;
        Neighbours {
            before: before.map_or(0.0, |window| self.middle(window)),
            after: after.map_or(horizon, |window| self.middle(window)),
        }
    }

    fn middle(&self, window: &Range<usize>) -> f64 {
        let steps = &self.branch.steps;
        (steps[window.start] + steps[window.end - 1]) as f64 / 2.0
    }

    /// Scores each window that begins with `positions` and ends within them.
    fn try_prefixes(&mut self, positions: Range<usize>, aim: f64, neighbours: Neighbours) {
        let start = positions.start;
        let weight = self.weights[self.branch.steps[start]];
        let mut moments = Moments::default();
        for position in positions {
            let stop = self.mean_stops[position].max(LEAST_STOP);
            moments.add(self.branch.steps[position] as f64, f64::from(stop));
            let score = moments.score(aim, neighbours) * weight;
            if score > self.best_score {
                self.best_score = score;
                self.best = Some(start..position + 1);
            }
            if moments.mass > MAX_MASS {
                break;
            }
        }
    }
}

/// Σ z̄, Σ z̄·t and Σ z̄·t² over a window.
#[derive(Default)]
struct Moments {
    mass: f64,
    first: f64,
    second: f64,
}

impl Moments {
    fn add(&mut self, step: f64, stop: f64) {
        self.mass += stop;
        self.first += stop * step;
        self.second += stop * step * step;
    }

    /// The score before its discount.
    fn score(&self, aim: f64, neighbours: Neighbours) -> f64 {
        let mean = self.first / self.mass;
        let spread = (self.second / self.mass - mean * mean).max(0.0).sqrt();
        let balance = (self.mass / aim).min((1.0 - self.mass) / (1.0 - aim));
        let distance = (mean - neighbours.before).min(neighbours.after - mean);
        balance.max(LEAST_BALANCE) * (BASE_SPREAD + spread).sqrt() * (1.0 + distance).powi(2)
    }
}
