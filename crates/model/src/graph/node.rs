//! The nodes of a decision graph, and what leads out of them.

use std::ops::Range;

use opportune_deterioration::{RepairHistory, State};

/// The position of a node in its graph, and in any table of values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    /// The part has had no work, result or failure since the start. Only one such information state
    /// is possible at each step, so all of them share this position.
    pub const UNCHANGED: Self = Self(0);

    /// The node at this position.
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its position.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What has been done to a part so far in the current step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Nothing, in this step or since the start.
    Unchanged,
    /// Nothing.
    Arrived,
    /// It has been inspected.
    Inspected,
    /// It has been repaired.
    Repaired,
    /// It has been replaced, or renewed after a failure.
    Renewed,
}

impl Stage {
    /// All stages, in the order of their discriminants.
    pub const ALL: [Self; 5] = [
        Self::Unchanged,
        Self::Arrived,
        Self::Inspected,
        Self::Repaired,
        Self::Renewed,
    ];

    /// Whether work or a renewal leads to its nodes, so that a chain starts there.
    pub fn is_entry(self) -> bool {
        !matches!(self, Self::Unchanged | Self::Arrived)
    }
}

/// Which of a part's lives a sighting belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Life {
    /// One about which only the last result and the age tell anything.
    Any,
    /// The one that is under way at the start, where the history tells more than that.
    First,
}

/// A result, a repair or a renewal, from which a chain of nodes starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sighting {
    /// The life.
    pub life: Life,
    /// The state that was seen.
    pub state: State,
    /// The least age of its class then, as wear counts it. In the first life, that is from the start.
    pub age: usize,
    /// Its repairs until then, as far as they matter.
    pub repairs: RepairHistory,
}

impl Sighting {
    pub(super) const NEW: Self = Self {
        life: Life::Any,
        state: State::NEW,
        age: 0,
        repairs: RepairHistory::NONE,
    };
}

/// An information state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Knowledge {
    /// The last news.
    pub sighting: Sighting,
    /// The steps since.
    pub depth: usize,
}

/// Running on to the next step.
#[derive(Debug, Clone, Copy)]
pub struct Wait {
    /// The operating or downtime cost of the step.
    pub running_cost: f64,
    /// The chance of a hidden failure in the step.
    pub hidden_failure: f64,
    /// The chance of an evident one, which leads to the renewed node.
    pub evident_failure: f64,
    /// The further failures to expect of a part that is renewed before the step ends.
    pub repeats: f64,
    /// The chance that it stands failed when the step begins.
    pub failed: f64,
    /// Where the part is otherwise.
    pub next: NodeId,
}

impl Wait {
    /// A step in which the part works and cannot fail.
    pub(super) fn costing(running_cost: f64, next: NodeId) -> Self {
        Self {
            running_cost,
            hidden_failure: 0.0,
            evident_failure: 0.0,
            repeats: 0.0,
            failed: 0.0,
            next,
        }
    }

    pub(super) fn standing_failed(downtime_cost: f64, next: NodeId) -> Self {
        Self {
            failed: 1.0,
            ..Self::costing(downtime_cost, next)
        }
    }

    /// The expected failures that are charged to the step.
    #[inline(always)]
    pub fn failures(&self) -> f64 {
        self.hidden_failure + self.evident_failure + self.repeats
    }
}

/// Work that can be done at a node. It takes no time, so its outcomes lie in the same step.
#[derive(Debug, Clone)]
pub struct Choice {
    /// The position of its task in the graph's.
    pub task: usize,
    pub(super) outcomes: Range<u32>,
}

/// One result of a [`Choice`].
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    /// Where it leads.
    pub node: NodeId,
    /// Its chance, which is above 0.
    pub chance: f64,
}

/// What is known of a part, and what can be done on that knowledge.
#[derive(Debug, Clone)]
pub struct Node {
    /// What has been done in this step.
    pub stage: Stage,
    /// What is known.
    pub knowledge: Knowledge,
    /// `None` if the part may not wait.
    pub wait: Option<Wait>,
    pub(super) choices: Range<u32>,
}
