//! Best-first branch and bound over calendars.
//!
//! Nodes are expanded in batches whose size does not depend on the threads, and their results are
//! merged in order. So a search that finishes always gives the same plan.

mod branching;
mod granularity;
mod node;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::lagrangian::branch::Branch;
use super::lagrangian::certificate::prune;
use super::lagrangian::relaxation::Relaxation;
use super::lagrangian::volume::Effort;
use super::lagrangian::warm_start::DualWarmStart;
use super::local_search;
use crate::network::pruning::Pruning;
use crate::run::Run;
use crate::solution::SolveError;
use granularity::ObjectiveGranularity;
use node::{Children, Node};

/// Every node inherits the root's multipliers and fixings, so they are worth a long search.
const ROOT_EFFORT: Effort = Effort {
    min_rounds: 100,
    max_rounds: 1000,
    least_gain: 0.05,
};

/// Any other node starts warm, and is better branched on than polished.
const NODE_EFFORT: Effort = Effort {
    min_rounds: 0,
    max_rounds: 50,
    least_gain: 0.3,
};

/// Early batches are small, since their results change which nodes matter. A batch has one node for
/// each so many that are done.
const DONE_PER_BATCH_NODE: usize = 4;

/// The two children of one node.
const MIN_BATCH: usize = 2;

/// Enough to keep the threads busy, though nodes differ in length.
const MAX_BATCH: usize = 16;

/// Past this, new nodes share an ancestor's warm start and keep none of their own.
const MAX_WARM_START_BYTES: usize = 400 << 20;

/// The search gives up when its open nodes take about this much.
const MAX_OPEN_BYTES: usize = 1 << 30;

/// About what an open node takes, beside the steps of its branch.
const BYTES_PER_NODE: usize = 256;

pub(crate) struct BranchAndBound<'a> {
    relaxation: &'a Relaxation<'a>,
    granularity: ObjectiveGranularity,
    open: BTreeMap<Priority, Node>,
    /// The least bound of all that has been ruled out.
    discarded_bound: f64,
    /// The root's best multipliers, once it has been expanded.
    root_dual: Option<Arc<DualWarmStart>>,
    nodes_made: usize,
    nodes_expanded: usize,
    warm_start_bytes: usize,
}

/// The lowest bound comes first, and among equal bounds the newest node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// The bits of the bound, made to sort as the float does.
    bound: i64,
    number: Reverse<usize>,
}

impl Priority {
    fn of(node: &Node) -> Self {
        let bits = node.bound.to_bits().cast_signed();
        Self {
            bound: if bits < 0 { bits ^ i64::MAX } else { bits },
            number: Reverse(node.number),
        }
    }
}

impl<'a> BranchAndBound<'a> {
    pub(crate) fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let network = relaxation.paths.network;
        let mut tree = Self {
            relaxation,
            granularity: ObjectiveGranularity::of(network),
            open: BTreeMap::new(),
            discarded_bound: f64::INFINITY,
            root_dual: None,
            nodes_made: 0,
            nodes_expanded: 0,
            warm_start_bytes: 0,
        };
        let branch = Branch::root(network);
        tree.push(Node {
            warm_start: Arc::new(DualWarmStart::steady_state(relaxation, &branch)),
            warm_start_bytes: 0,
            branch,
            bound: f64::NEG_INFINITY,
            number: 0,
        });
        tree
    }

    /// Expands nodes until the incumbent is proven, the run must stop, or a limit is reached.
    pub(crate) fn explore(&mut self, run: &mut Run, node_limit: usize) -> Result<(), SolveError> {
        let node_bytes = BYTES_PER_NODE + size_of::<usize>() * run.network.horizon();
        while !self.open.is_empty()
            && self.open.len() < MAX_OPEN_BYTES / node_bytes
            && self.nodes_expanded < node_limit
            && !run.must_stop()
            && !run.is_proven()
        {
            self.expand_batch(run)?;
            run.raise_bound(self.bound().min(run.objective()));
        }
        Ok(())
    }

    /// What is left of the network once the root's bound has ruled out all that it can.
    pub(crate) fn into_pruning(self, run: &Run) -> Option<Pruning> {
        let dual = self.root_dual?;
        let root = Branch::root(run.network);
        Some(prune(
            self.relaxation,
            &root,
            &dual,
            run.objective_ceiling(),
        ))
    }

    /// Every calendar is in an open node, or has been ruled out.
    fn bound(&self) -> f64 {
        let best_open = self.open.values().next();
        let open_bound = best_open.map_or(f64::INFINITY, |node| node.bound);
        self.granularity
            .round_up(open_bound.min(self.discarded_bound))
    }

    fn expand_batch(&mut self, run: &mut Run) -> Result<(), SolveError> {
        let relaxation = self.relaxation;
        let cutoff = run.cutoff().min(self.granularity.cutoff(run.objective()));
        let effort = if self.nodes_expanded == 0 {
            ROOT_EFFORT
        } else {
            NODE_EFFORT
        };
        let batch = self.pop_batch();
        let expansions: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|node| node.expand(relaxation, cutoff, effort, &|| run.must_stop()))
            .collect();
        for (parent, expansion) in batch.into_iter().zip(expansions) {
            self.discarded_bound = self.discarded_bound.min(expansion.discarded_bound);
            if let Some(found) = expansion.found
                && run.is_beaten_by(found.cost)
            {
                let improved = local_search::descend(relaxation.paths, found, &|| run.must_stop());
                run.offer(relaxation.paths.plan(&improved.calendar))?;
            }
            if let Some(children) = expansion.children {
                self.push_children(parent, children);
            }
        }
        Ok(())
    }

    fn pop_batch(&mut self) -> Vec<Node> {
        let size = (self.nodes_expanded / DONE_PER_BATCH_NODE).clamp(MIN_BATCH, MAX_BATCH);
        let mut batch = Vec::with_capacity(size);
        while batch.len() < size
            && let Some((_, node)) = self.open.pop_first()
        {
            self.nodes_expanded += 1;
            self.warm_start_bytes -= node.warm_start_bytes;
            batch.push(node);
        }
        batch
    }

    fn push_children(&mut self, parent: Node, children: Children) {
        let mut warm_start = Arc::new(children.warm_start);
        let mut warm_start_bytes = warm_start.bytes();
        self.root_dual
            .get_or_insert_with(|| Arc::clone(&warm_start));
        if self.warm_start_bytes >= MAX_WARM_START_BYTES {
            warm_start = parent.warm_start;
            warm_start_bytes = 0;
        }
        for branch in children.branches {
            self.push(Node {
                branch,
                bound: children.bound,
                warm_start: Arc::clone(&warm_start),
                warm_start_bytes,
                number: self.nodes_made,
            });
        }
    }

    fn push(&mut self, node: Node) {
        self.nodes_made += 1;
        self.warm_start_bytes += node.warm_start_bytes;
        self.open.insert(Priority::of(&node), node);
    }
}
