//! The work on one node: bound it, look for a plan in it, fix what can be fixed, and branch.

use std::sync::Arc;

use super::branching::choose_window;
use crate::decomposition::lagrangian::branch::Branch;
use crate::decomposition::lagrangian::certificate::certify;
use crate::decomposition::lagrangian::relaxation::Relaxation;
use crate::decomposition::lagrangian::volume::{self, Effort};
use crate::decomposition::lagrangian::warm_start::DualWarmStart;
use crate::decomposition::local_search;
use crate::decomposition::paths::PricedCalendar;

/// A local search is dear beside a node, so one node in this many improves its rounded calendar.
const NODES_PER_SEARCH: usize = 16;

pub(super) struct Node {
    pub(super) branch: Branch,
    /// Its parent's bound.
    pub(super) bound: f64,
    pub(super) warm_start: Arc<DualWarmStart>,
    /// The memory that its warm start is counted for.
    pub(super) warm_start_bytes: usize,
    /// How many nodes were made before it.
    pub(super) number: usize,
}

/// What came of a node.
pub(super) struct Expansion {
    /// `None` if the node is fathomed.
    pub(super) children: Option<Children>,
    /// The least bound of the calendars that were ruled out.
    pub(super) discarded_bound: f64,
    /// A calendar that may beat the incumbent.
    pub(super) found: Option<PricedCalendar>,
}

/// The calendars of a node that are still to be looked at.
pub(super) struct Children {
    pub(super) branches: Vec<Branch>,
    pub(super) bound: f64,
    pub(super) warm_start: DualWarmStart,
}

impl Expansion {
    fn fathomed(bound: f64, found: Option<PricedCalendar>) -> Self {
        Self {
            children: None,
            discarded_bound: bound,
            found,
        }
    }
}

impl Node {
    /// Calendars whose bound reaches `cutoff` are ruled out.
    pub(super) fn expand(
        &self,
        relaxation: &Relaxation,
        cutoff: f64,
        effort: Effort,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Expansion {
        let paths = relaxation.paths;
        let branch = &self.branch;
        if self.bound >= cutoff {
            return Expansion::fathomed(self.bound, None);
        }
        if branch.is_leaf() {
            let only = paths.price(branch.steps.clone());
            return Expansion::fathomed(only.cost, Some(only));
        }
        let dual = volume::maximise(
            relaxation,
            branch,
            &self.warm_start,
            cutoff,
            effort,
            must_stop,
        );
        let certificate = certify(relaxation, branch, &dual.warm_start);
        let bound = certificate.bound.max(self.bound);
        if bound >= cutoff {
            return Expansion::fathomed(bound, None);
        }

        let mut found = paths.price(rounded(branch, &dual.mean_stops));
        if self.number.is_multiple_of(NODES_PER_SEARCH) && found.cost.is_finite() {
            found = local_search::descend(paths, found, must_stop);
        }

        // Reduced-cost fixing.
        let if_stopping = &certificate.bound_if_stopping;
        let mut discarded_bound = f64::INFINITY;
        let mut kept_stops = Vec::with_capacity(if_stopping.len());
        for (&bound, &stop) in if_stopping.iter().zip(&dual.mean_stops) {
            if bound >= cutoff {
                discarded_bound = discarded_bound.min(bound);
            } else {
                kept_stops.push(stop);
            }
        }
        let branches = match branch.without(|position| if_stopping[position] >= cutoff) {
            Some(kept) => split(kept, &kept_stops, &paths.network.weights),
            None => Vec::new(),
        };
        Expansion {
            children: Some(Children {
                branches,
                bound,
                warm_start: dual.warm_start,
            }),
            discarded_bound,
            found: Some(found),
        }
    }
}

/// The calendars with no stop in a window, and those with one. A leaf stays as it is.
fn split(branch: Branch, mean_stops: &[f32], weights: &[f64]) -> Vec<Branch> {
    let Some(window) = choose_window(&branch, mean_stops, weights) else {
        return vec![branch];
    };
    let without_stop = branch.without(|position| window.contains(&position));
    let with_stop = branch.with_stop_in(window);
    without_stop.into_iter().chain([with_stop]).collect()
}

/// Sum-up rounding: a stop wherever the running total of z̄ passes ½, 1½, 2½ and so on.
fn rounded(branch: &Branch, mean_stops: &[f32]) -> Vec<usize> {
    let mut calendar = Vec::new();
    let mut carried = 0.5;
    for (&step, stop) in branch.steps.iter().zip(mean_stops) {
        carried += stop;
        if carried >= 1.0 {
            carried -= 1.0;
            calendar.push(step);
        }
    }
    calendar
}
