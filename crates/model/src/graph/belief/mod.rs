//! The graph of a part whose state is never known for sure. Each node is a belief.
//!
//! Waits carry a belief on exactly. A result leads to a mixture of the beliefs of a finite grid.

mod builder;
mod choices;
mod grid;
mod mixture;

use opportune_deterioration::{LastObservation, State};

use super::decision_graph::DecisionGraph;
use super::node::{NodeId, Sighting, Wait};
use crate::hidden_chain::HiddenChain;

pub(super) use builder::{BeliefBuilder, Purpose};
pub use grid::Posterior;

/// The beliefs of a graph's nodes, with the process that lies under them.
#[derive(Debug)]
pub struct Beliefs {
    /// The part's true state, and what a step in each costs.
    pub process: Process,
    /// By node, and by step for the unchanged node.
    by_node: Vec<Vec<f64>>,
    unchanged: Vec<Vec<f64>>,
    /// The nodes of a failure that has been found, in order.
    found_failed: Vec<NodeId>,
    /// The points of the grid that were chosen from what good rules reach.
    seeds: Vec<Posterior>,
    /// Whether every mixture has just the mean of the belief that it stands for. Splitting a belief
    /// is then news, which never harms, so no rules cost less than the graph says.
    pub is_bound: bool,
}

/// A hidden chain with the part's running costs.
#[derive(Debug, Clone)]
pub struct Process {
    /// The moves of the true state.
    pub chain: HiddenChain,
    operating_cost: f64,
    downtime_cost: f64,
    /// By cell, the further failures in a step that a first one brings.
    repeats: Vec<f64>,
}

impl Process {
    /// The step of a part of this `age` that is in this `cell`. It leads to no node.
    #[inline]
    pub fn wait_in(&self, cell: usize, age: usize) -> Wait {
        let failed = self.chain.cells() - 1;
        if cell == failed {
            return Wait::standing_failed(self.downtime_cost, NodeId::UNCHANGED);
        }
        let failing = self.chain.row(cell, age)[failed];
        let evident_failure = if self.chain.is_evident { failing } else { 0.0 };
        Wait {
            running_cost: self.operating_cost,
            hidden_failure: failing - evident_failure,
            evident_failure,
            repeats: evident_failure * self.repeats[cell],
            failed: 0.0,
            next: NodeId::UNCHANGED,
        }
    }

    /// The sum of those over this `mass`.
    pub fn wait(&self, mass: &[f64], age: usize) -> Wait {
        let mut sum = Wait::costing(0.0, NodeId::UNCHANGED);
        for (cell, &chance) in mass.iter().enumerate() {
            let own = self.wait_in(cell, age);
            sum.running_cost += chance * own.running_cost;
            sum.hidden_failure += chance * own.hidden_failure;
            sum.evident_failure += chance * own.evident_failure;
            sum.repeats += chance * own.repeats;
            sum.failed += chance * own.failed;
        }
        sum
    }
}

impl Beliefs {
    /// Whether the part is known to have failed at the node `id`, and so must be seen to.
    pub fn is_found_failed(&self, id: NodeId) -> bool {
        self.found_failed.binary_search(&id).is_ok()
    }

    /// The chance of each cell at the node `id`, as that is at `step`.
    ///
    /// # Panics
    /// If there is no such node.
    #[inline]
    pub fn at(&self, id: NodeId, step: usize) -> &[f64] {
        match id {
            NodeId::UNCHANGED => &self.unchanged[step],
            _ => &self.by_node[id.index()],
        }
    }
}

impl DecisionGraph {
    /// `None` unless its nodes are beliefs.
    #[inline]
    pub fn beliefs(&self) -> Option<&Beliefs> {
        self.facts.beliefs.as_deref()
    }

    /// The age and the repairs of a part of which this is `known`, as far as they matter. Parts of
    /// one class wear alike, and may do the same.
    pub fn class_of(&self, known: LastObservation) -> Sighting {
        self.facts.shape.class_of(known)
    }

    /// A part of this `class` that has just been seen in this `state`.
    pub fn seen_in(&self, class: Sighting, state: State) -> LastObservation {
        self.facts.shape.just_seen(Sighting { state, ..class })
    }
}
