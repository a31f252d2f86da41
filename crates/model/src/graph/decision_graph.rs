//! A finished decision graph, and the ways to read it.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use opportune_deterioration::{LastObservation, State};

use super::belief::Beliefs;
use super::node::{Choice, Life, Node, NodeId, Outcome, Sighting, Wait};
use super::rates::Charges;
use super::shape::Shape;
use super::tasks::Task;
use crate::activity::Operation;
use crate::part::Part;
use crate::unit::Unit;

/// What can be known of one part, what can be done, and what follows.
///
/// Nodes are in order of the first step at which the part can be in them, and the outcomes of a
/// choice come before the node that offers it. No sequence of waits leads back to where it began.
/// Clones share the nodes.
#[derive(Debug, Clone)]
pub struct DecisionGraph {
    /// The first is a placeholder for [`NodeId::UNCHANGED`].
    pub(super) nodes: Arc<[Node]>,
    /// By step, for as long as the part can go without news.
    pub(super) unchanged: Arc<[Node]>,
    pub(super) choices: Arc<[Choice]>,
    pub(super) outcomes: Arc<[Outcome]>,
    pub(super) renewed: NodeId,
    /// By step, the number of nodes that the part can have reached; the last is all of them.
    pub(super) reached: Arc<[u32]>,
    pub(super) facts: PartFacts,
}

/// What a graph holds beside its nodes.
#[derive(Debug, Clone)]
pub(super) struct PartFacts {
    pub(super) tasks: Arc<[Task]>,
    pub(super) discount: f64,
    pub(super) failure_cost: f64,
    pub(super) downtime_cost: f64,
    pub(super) failed: State,
    pub(super) start_node: NodeId,
    /// The chance that the part stands failed at the start, and has yet to be charged for it.
    pub(super) failed_at_start: f64,
    /// The life that an inspection of the part as it is at the start leads to.
    pub(super) first_life: Life,
    pub(super) shape: Shape,
    pub(super) is_markov: bool,
    /// Whether being told its state for nothing can only help.
    pub(super) gains_by_news: bool,
    /// The median working state at each step from the start, and from each sighting.
    pub(super) usual_from_start: Arc<[State]>,
    pub(super) usual_states: Arc<HashMap<Sighting, Arc<[State]>>>,
    pub(super) beliefs: Option<Arc<Beliefs>>,
    pub(super) charges: Charges,
}

impl PartFacts {
    /// Those that need no forecast.
    pub(super) fn new(unit: &Unit, part: &Part, shape: Shape) -> Self {
        Self {
            tasks: Arc::default(),
            discount: unit.discount().factor(),
            failure_cost: part.failure_cost,
            downtime_cost: part.downtime_cost,
            failed: part.law.failed(),
            start_node: NodeId::UNCHANGED,
            failed_at_start: 0.0,
            first_life: Life::Any,
            shape,
            is_markov: true,
            gains_by_news: false,
            usual_from_start: Arc::default(),
            usual_states: Arc::default(),
            beliefs: None,
            charges: Charges::default(),
        }
    }
}

impl DecisionGraph {
    /// The length of a table with a value for each node.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node of a part that has just been replaced, or renewed after a failure.
    #[inline(always)]
    pub fn renewed(&self) -> NodeId {
        self.renewed
    }

    /// The kinds of work that its choices refer to.
    #[inline(always)]
    pub fn tasks(&self) -> &[Task] {
        &self.facts.tasks
    }

    /// α.
    #[inline(always)]
    pub fn discount(&self) -> f64 {
        self.facts.discount
    }

    /// The cost of each failure, due at the end of its step.
    #[inline(always)]
    pub fn failure_cost(&self) -> f64 {
        self.facts.failure_cost
    }

    /// The failed state.
    #[inline(always)]
    pub fn failed(&self) -> State {
        self.facts.failed
    }

    /// The chance of a hidden failure before the start. It is charged at step 0.
    pub fn failed_at_start(&self) -> f64 {
        self.facts.failed_at_start
    }

    /// What is known of the part at the start.
    pub fn start(&self) -> LastObservation {
        self.facts.shape.extent.start
    }

    /// The node at step 0. It is [`NodeId::UNCHANGED`] unless the graph is a shared one.
    pub fn start_node(&self) -> NodeId {
        self.facts.start_node
    }

    /// Inspections and repairs are offered at ages that are multiples of this. It is 1 unless the
    /// graph would then be too large.
    pub fn stride(&self) -> usize {
        self.facts.shape.stride
    }

    /// The node at `id`, as it is at `step`; `None` if the part cannot be unchanged that long.
    #[inline(always)]
    pub fn node(&self, id: NodeId, step: usize) -> Option<&Node> {
        match id {
            NodeId::UNCHANGED => self.unchanged.get(step),
            _ => Some(&self.nodes[id.index()]),
        }
    }

    /// The nodes of [`NodeId::UNCHANGED`], by step.
    pub fn unchanged(&self) -> &[Node] {
        &self.unchanged
    }

    /// The positions of the other nodes that the part can be in at `step`.
    #[inline(always)]
    pub fn reached_by(&self, step: usize) -> Range<usize> {
        1..self.reached[step.min(self.reached.len() - 1)] as usize
    }

    /// All nodes by position. The first stands for no node.
    #[inline(always)]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The work that can be done at `node`.
    #[inline(always)]
    pub fn choices(&self, node: &Node) -> &[Choice] {
        &self.choices[node.choices.start as usize..node.choices.end as usize]
    }

    /// The choice at `node` that does this `operation`.
    pub fn choice(&self, node: &Node, operation: Operation) -> Option<&Choice> {
        self.choices(node)
            .iter()
            .find(|choice| self.tasks()[choice.task].is(operation))
    }

    /// The results of `choice`, best state first.
    #[inline(always)]
    pub fn outcomes(&self, choice: &Choice) -> &[Outcome] {
        &self.outcomes[choice.outcomes.start as usize..choice.outcomes.end as usize]
    }

    /// The part's own expected cost of `wait`, valued at the start of its step.
    #[inline(always)]
    pub fn wait_cost(&self, wait: &Wait) -> f64 {
        wait.running_cost + self.facts.discount * self.facts.failure_cost * wait.failures()
    }

    /// The age, as wear counts it, by which a rule for `sighting` at `step` is told from others, if
    /// that matters.
    pub fn rule_age(&self, sighting: Sighting, step: usize) -> Option<usize> {
        match sighting.life {
            Life::First => Some(self.start().wear_age() + step),
            Life::Any => (self.facts.shape.age_classes.last() > 0).then_some(sighting.age),
        }
    }

    /// What a part counts as of which this has just become `known`, at `step`.
    pub fn sighting(&self, known: LastObservation, step: usize) -> Sighting {
        let shape = &self.facts.shape;
        let state = known.state;
        if state == self.facts.failed && !shape.is_mendable {
            return Sighting {
                state,
                ..Sighting::NEW
            };
        }
        let is_unchanged = self.start().later(step).found(state) == known;
        let (life, age) = match self.facts.first_life {
            Life::First if is_unchanged => (Life::First, step),
            _ => (Life::Any, known.wear_age()),
        };
        Sighting {
            life,
            state,
            age: shape.classes_of(life).of(age),
            repairs: shape.relevant(known.repairs),
        }
    }

    /// The median state of a part that still works so many `steps` after this `sighting`, or after
    /// the start if there is none; `None` if it cannot have lasted.
    pub fn usual_state(&self, sighting: Option<Sighting>, steps: usize) -> Option<State> {
        let states = match sighting {
            Some(sighting) => self.facts.usual_states.get(&sighting)?,
            None => &self.facts.usual_from_start,
        };
        states.get(steps).copied()
    }

    /// What is known of a part at `node`, at the least ages that it can have.
    pub fn known_at(&self, node: &Node) -> LastObservation {
        self.facts.shape.observation(node.knowledge)
    }

    /// Whether a part that is at `node` when the unit retires has the life left that it must.
    pub fn may_end_at(&self, node: &Node) -> bool {
        let shape = &self.facts.shape;
        let in_hand = shape.steps_in_hand(self.known_at(node));
        in_hand.is_none_or(|steps| steps >= shape.extent.life_left)
    }
}
