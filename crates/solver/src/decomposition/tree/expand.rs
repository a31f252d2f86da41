//! The work on one branch: bound it, look for a plan in it, and split it.

use std::sync::Arc;

use super::split::split;
use crate::decomposition::lagrangian::{Branch, Effort, Foothold, Relaxation};
use crate::decomposition::search::{self, Candidate};

/// One branch in this many has its rounded calendar improved by the local search.
const SEARCH_EVERY: usize = 16;

pub(super) struct Node {
    pub(super) branch: Branch,
    pub(super) bound: f64,
    pub(super) foothold: Arc<Foothold>,
    pub(super) number: usize,
    /// The memory that its foothold is counted for.
    pub(super) bytes: usize,
}

pub(super) struct Outcome {
    /// The calendars that are still to be looked at, their bound, and where to climb from.
    pub(super) branches: Vec<Branch>,
    pub(super) bound: f64,
    pub(super) foothold: Option<Foothold>,
    /// The least bound of the calendars that were ruled out.
    pub(super) discarded: f64,
    pub(super) found: Option<Candidate>,
}

impl Outcome {
    fn closed(bound: f64) -> Self {
        Self {
            branches: Vec::new(),
            bound,
            foothold: None,
            discarded: bound,
            found: None,
        }
    }
}

pub(super) fn expand(
    relaxation: &Relaxation,
    node: &Node,
    effort: Effort,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Outcome {
    let (paths, branch) = (relaxation.paths, &node.branch);
    if node.bound >= effort.enough {
        return Outcome::closed(node.bound);
    }
    if branch.windows.len() == branch.steps.len() {
        let only = Candidate::new(paths, branch.steps.clone());
        let closed = Outcome::closed(only.cost);
        return Outcome {
            found: Some(only),
            ..closed
        };
    }
    let ascent = relaxation.ascend(branch, &node.foothold, effort, must_stop);
    let certificate = relaxation.certify(branch, &ascent.foothold);
    let (bound, positions) = (certificate.bound.max(node.bound), branch.steps.len());
    if bound >= effort.enough {
        return Outcome::closed(bound);
    }

    let mut found = Candidate::new(paths, rounded(branch, &ascent.stops));
    if node.number.is_multiple_of(SEARCH_EVERY) && found.cost.is_finite() {
        found = search::descend(paths, found, must_stop);
    }
    let is_closed = |position: usize| certificate.bound_if_stopping[position] >= effort.enough;
    let (closed, kept): (Vec<_>, Vec<_>) =
        (0..positions).partition(|&position| is_closed(position));
    let stops: Vec<_> = kept
        .into_iter()
        .map(|position| ascent.stops[position])
        .collect();
    let halves = |branch: Branch| match split(&branch, &stops, &paths.network.weights) {
        Some(window) => [
            branch.without(|position| window.contains(&position)),
            Some(branch.with_stop_in(window)),
        ],
        None => [Some(branch), None],
    };
    Outcome {
        branches: branch
            .without(is_closed)
            .into_iter()
            .flat_map(halves)
            .flatten()
            .collect(),
        bound,
        foothold: Some(ascent.foothold),
        discarded: closed
            .into_iter()
            .map(|position| certificate.bound_if_stopping[position])
            .fold(f64::INFINITY, f64::min),
        found: Some(found),
    }
}

/// A stop wherever the running total of `stops` passes a half.
fn rounded(branch: &Branch, stops: &[f32]) -> Vec<usize> {
    let (mut total, mut calendar) = (0.5, Vec::new());
    for (&step, stop) in branch.steps.iter().zip(stops) {
        total += stop;
        if total >= 1.0 {
            total -= 1.0;
            calendar.push(step);
        }
    }
    calendar
}
