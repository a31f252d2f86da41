//! The rules of a part whose graph holds beliefs: a finite-state controller.
//!
//! The graph's own policy cannot be followed, since a result leads there to a mixture of beliefs.
//! So the recursion is made again with a cost for each true state, and each result leads to one
//! branch.

mod backup;
mod candidates;
mod course;
mod flow;

use opportune_model::graph::DecisionGraph;
use opportune_model::{Activity, Operation, Step};

pub(crate) use course::{BeliefWalker, Look};
pub(crate) use flow::BranchChances;

/// The position of a branch. What follows a branch has a lower one, so later steps come first.
pub(crate) type BranchId = u32;

/// A piece of work, with all that follows from it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub(crate) step: usize,
    /// Its position among the graph's tasks.
    pub(crate) task: usize,
    /// The next work after each result of an inspection, or each state that a repair leaves.
    pub(crate) next: Vec<Option<BranchId>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Controller {
    /// The exact expected cost, at the prices that it was made for.
    pub(crate) value: f64,
    pub(crate) first: Option<BranchId>,
    /// By step, the next work on a part that is new then.
    pub(crate) after_renewal: Vec<Option<BranchId>>,
    branches: Vec<Branch>,
}

impl Controller {
    pub(crate) fn branch(&self, id: BranchId) -> &Branch {
        &self.branches[id as usize]
    }

    /// The work of a branch, on the `part` at this position.
    pub(crate) fn activity(&self, id: BranchId, graph: &DecisionGraph, part: usize) -> Activity {
        let branch = self.branch(id);
        Activity::new(Step(branch.step), part, branch.operation(graph))
    }
}

impl Branch {
    pub(crate) fn operation(&self, graph: &DecisionGraph) -> Operation {
        let operation = graph.tasks()[self.task].operation;
        operation.expect("a return to the grid makes no branch")
    }
}
