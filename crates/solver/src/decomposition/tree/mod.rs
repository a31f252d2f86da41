//! Branch and bound over calendars, always taking the branch with the lowest bound first.
//!
//! Branches are expanded in batches whose size does not depend on the threads, and their outcomes
//! are merged in order. So a search that finishes always gives the same plan.

mod expand;
mod grain;
mod split;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::network::Pruning;
use rayon::prelude::*;

use crate::SolveError;
use crate::decomposition::lagrangian::{Branch, Effort, Foothold, Relaxation};
use crate::decomposition::search;
use crate::run::Run;
use expand::{Node, expand};
use grain::Grain;

const BATCH: usize = 16;

/// Past this, new branches start from an ancestor's foothold and keep none of their own.
const FOOTHOLD_BYTES: usize = 400 << 20;

/// The search gives up when its open branches take about this much.
const BRANCH_BYTES: usize = 1 << 30;

pub(crate) struct Tree<'a> {
    relaxation: &'a Relaxation<'a>,
    grain: Grain,
    /// By bound, and among equal bounds the newest first.
    open: BTreeMap<(i64, std::cmp::Reverse<usize>), Node>,
    /// The least bound of all that has been ruled out.
    discarded: f64,
    root: Option<Arc<Foothold>>,
    made: usize,
    expanded: usize,
    foothold_bytes: usize,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let network = relaxation.paths.network;
        let branch = Branch::root(&network.stop_costs);
        let root = Node {
            foothold: Arc::new(relaxation.opening(&branch)),
            branch,
            bound: f64::NEG_INFINITY,
            number: 0,
            bytes: 0,
        };
        let (grain, open, discarded) = (Grain::of(network), BTreeMap::new(), f64::INFINITY);
        let mut tree = Self {
            relaxation,
            grain,
            open,
            discarded,
            root: None,
            made: 0,
            expanded: 0,
            foothold_bytes: 0,
        };
        tree.push(root);
        tree
    }

    /// Expands branches until the plan is proven, the run must stop, or so many `branches` are done.
    pub(crate) fn explore(&mut self, run: &mut Run, branches: usize) -> Result<(), SolveError> {
        let most_open = BRANCH_BYTES / (256 + 8 * run.network.horizon());
        while (1..most_open).contains(&self.open.len())
            && self.expanded < branches
            && !run.must_stop()
            && !run.is_proven()
        {
            self.expand_batch(run)?;
            let lowest = self
                .open
                .first_key_value()
                .map_or(f64::INFINITY, |(_, node)| node.bound);
            run.raise_bound(
                self.grain
                    .round_up(lowest.min(self.discarded))
                    .min(run.cost()),
            );
        }
        Ok(())
    }

    /// What is left of the model once the first bound has ruled out all that it can.
    pub(crate) fn into_pruning(self, run: &Run) -> Option<Pruning> {
        let branch = Branch::root(&run.network.stop_costs);
        self.root
            .as_ref()
            .map(|root| self.relaxation.prune(&branch, root, run.ceiling()))
    }

    fn expand_batch(&mut self, run: &mut Run) -> Result<(), SolveError> {
        let enough = run.enough().min(self.grain.below(run.cost()));
        let effort = match self.expanded {
            0 => Effort {
                rounds: (100, 1000),
                least_gain: 0.05,
                enough,
            },
            _ => Effort {
                rounds: (0, 50),
                least_gain: 0.3,
                enough,
            },
        };
        // Early batches are small, since their results change which branches matter.
        let size = (self.expanded / 4).clamp(2, BATCH);
        let batch: Vec<_> = std::iter::from_fn(|| self.open.pop_first())
            .take(size)
            .map(|(_, node)| node)
            .collect();
        self.expanded += batch.len();
        self.foothold_bytes -= batch.iter().map(|node| node.bytes).sum::<usize>();

        let (relaxation, must_stop) = (self.relaxation, || run.must_stop());
        let outcomes: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|node| expand(relaxation, node, effort, &must_stop))
            .collect();
        for (parent, outcome) in batch.into_iter().zip(outcomes) {
            self.discarded = self.discarded.min(outcome.discarded);
            if let Some(found) = outcome.found.filter(|found| run.is_beaten_by(found.cost)) {
                let found = search::descend(relaxation.paths, found, &|| run.must_stop());
                run.offer_calendar(relaxation.paths, &found.calendar)?;
            }
            let Some(foothold) = outcome.foothold.map(Arc::new) else {
                continue;
            };
            self.root.get_or_insert_with(|| Arc::clone(&foothold));
            let has_room = self.foothold_bytes < FOOTHOLD_BYTES;
            let (bytes, foothold) = if has_room {
                (foothold.bytes(), foothold)
            } else {
                (0, parent.foothold)
            };
            for branch in outcome.branches {
                self.push(Node {
                    branch,
                    bound: outcome.bound,
                    foothold: Arc::clone(&foothold),
                    number: self.made,
                    bytes,
                });
            }
        }
        Ok(())
    }

    fn push(&mut self, node: Node) {
        // The bits of a float, made to sort as the float does.
        let bits = node.bound.to_bits().cast_signed();
        let order = if bits < 0 { bits ^ i64::MAX } else { bits };
        self.made += 1;
        self.foothold_bytes += node.bytes;
        self.open
            .insert((order, std::cmp::Reverse(node.number)), node);
    }
}
