//! A graph under construction, and the step that puts its nodes in order.

use std::collections::HashMap;
use std::ops::Range;

use super::decision_graph::{DecisionGraph, PartFacts};
use super::node::{Choice, Knowledge, Node, NodeId, Outcome, Sighting, Stage, Wait};
use super::tasks::{Task, TaskKey};
use crate::unit::Unit;

/// Nodes in any order. Some may be unreachable.
pub(super) struct Draft {
    pub(super) nodes: Vec<Node>,
    pub(super) unchanged: Vec<Node>,
    pub(super) choices: Vec<Choice>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) tasks: Vec<Task>,
    task_positions: HashMap<TaskKey, usize>,
    pub(super) renewed: NodeId,
    /// Further nodes that a part can be in at step 0.
    pub(super) starts: Vec<NodeId>,
    pub(super) facts: PartFacts,
}

/// A finished graph, and the position that each of its nodes had in the draft.
pub(super) struct Ordered {
    pub(super) graph: DecisionGraph,
    pub(super) sources: Vec<NodeId>,
}

/// The reachable nodes of a draft, in their final order.
struct Ordering {
    sources: Vec<NodeId>,
    /// The inverse of `sources`.
    positions: Vec<Option<NodeId>>,
}

/// The choices of a finished graph, and their outcomes.
#[derive(Default)]
struct Moves {
    choices: Vec<Choice>,
    outcomes: Vec<Outcome>,
}

impl Draft {
    /// A draft with only the renewed node, from which nothing leads yet.
    pub(super) fn new(facts: PartFacts) -> Self {
        let mut draft = Self {
            nodes: Vec::new(),
            unchanged: Vec::new(),
            choices: Vec::new(),
            outcomes: Vec::new(),
            tasks: Vec::new(),
            task_positions: HashMap::new(),
            renewed: NodeId::UNCHANGED,
            starts: Vec::new(),
            facts,
        };
        let new = Knowledge {
            sighting: Sighting::NEW,
            depth: 0,
        };
        draft.add_node(Stage::Unchanged, new);
        draft.renewed = draft.add_node(Stage::Renewed, new);
        draft
    }

    pub(super) fn of(graph: &DecisionGraph) -> Self {
        Self {
            nodes: graph.nodes.to_vec(),
            unchanged: graph.unchanged.to_vec(),
            choices: graph.choices.to_vec(),
            outcomes: graph.outcomes.to_vec(),
            tasks: graph.tasks().to_vec(),
            task_positions: HashMap::new(),
            starts: Vec::new(),
            renewed: graph.renewed,
            facts: graph.facts.clone(),
        }
    }

    /// Adds a node with no wait and no choices.
    pub(super) fn add_node(&mut self, stage: Stage, knowledge: Knowledge) -> NodeId {
        self.nodes.push(Node {
            stage,
            knowledge,
            wait: None,
            choices: 0..0,
        });
        NodeId::new(self.nodes.len() - 1)
    }

    pub(super) fn add_task(&mut self, task: Task) -> usize {
        self.tasks.push(task);
        self.tasks.len() - 1
    }

    /// Gives `node` the task of this `key`, for the `part` at this position.
    pub(super) fn offer(
        &mut self,
        unit: &Unit,
        part: usize,
        node: &mut Node,
        key: TaskKey,
        outcomes: &[Outcome],
    ) {
        let task = *self.task_positions.entry(key).or_insert_with(|| {
            self.tasks.push(Task::of_key(unit, part, key));
            self.tasks.len() - 1
        });
        self.add_choice(&mut node.choices, task, outcomes);
    }

    /// Adds a choice to the `choices` of a node, which must be empty or the last that were added.
    pub(super) fn add_choice(
        &mut self,
        choices: &mut Range<u32>,
        task: usize,
        outcomes: &[Outcome],
    ) {
        if choices.start == choices.end {
            choices.start = self.choices.len() as u32;
        }
        let first_outcome = self.outcomes.len() as u32;
        self.outcomes.extend_from_slice(outcomes);
        self.choices.push(Choice {
            task,
            outcomes: first_outcome..self.outcomes.len() as u32,
        });
        choices.end = self.choices.len() as u32;
    }

    pub(super) fn choices_of(&self, node: &Node) -> &[Choice] {
        &self.choices[node.choices.start as usize..node.choices.end as usize]
    }

    pub(super) fn outcomes_of(&self, choice: &Choice) -> &[Outcome] {
        &self.outcomes[choice.outcomes.start as usize..choice.outcomes.end as usize]
    }

    /// Drops the unreachable nodes, and orders the rest by a breadth-first search over the steps.
    pub(super) fn finish(self) -> Ordered {
        let mut ordering = Ordering {
            sources: vec![NodeId::UNCHANGED],
            positions: vec![None; self.nodes.len()],
        };
        ordering.positions[0] = Some(NodeId::UNCHANGED);
        let mut reached = Vec::new();
        let mut arrivals = [&[self.renewed], &self.starts[..]].concat();
        while !arrivals.is_empty() || reached.len() < self.unchanged.len() {
            let first_of_step = ordering.sources.len();
            for id in arrivals.drain(..) {
                self.place(id, &mut ordering);
            }
            if let Some(node) = self.unchanged.get(reached.len()) {
                self.place_outcomes(node, &mut ordering);
            }
            reached.push(ordering.sources.len() as u32);
            for id in &ordering.sources[first_of_step..] {
                arrivals.extend(self.nodes[id.index()].wait.map(|wait| wait.next));
            }
        }
        let graph = self.renumbered(&ordering, reached);
        Ordered {
            graph,
            sources: ordering.sources,
        }
    }

    fn place(&self, id: NodeId, ordering: &mut Ordering) {
        if ordering.positions[id.index()].is_none() {
            self.place_outcomes(&self.nodes[id.index()], ordering);
            ordering.positions[id.index()] = Some(NodeId::new(ordering.sources.len()));
            ordering.sources.push(id);
        }
    }

    fn place_outcomes(&self, node: &Node, ordering: &mut Ordering) {
        for choice in self.choices_of(node) {
            for outcome in self.outcomes_of(choice) {
                self.place(outcome.node, ordering);
            }
        }
    }

    fn renumbered(&self, ordering: &Ordering, reached: Vec<u32>) -> DecisionGraph {
        let mut moves = Moves::default();
        let mut copy = |node| self.copy_node(node, ordering, &mut moves);
        let sources = ordering.sources.iter();
        let nodes = sources
            .map(|source| copy(&self.nodes[source.index()]))
            .collect();
        let unchanged = self.unchanged.iter().map(copy).collect();
        DecisionGraph {
            nodes,
            unchanged,
            choices: moves.choices.into(),
            outcomes: moves.outcomes.into(),
            renewed: ordering.position(self.renewed),
            reached: reached.into(),
            facts: PartFacts {
                tasks: self.tasks.as_slice().into(),
                ..self.facts.clone()
            },
        }
    }

    /// Copies the choices of `node` to `moves`, so that they lie in the order in which they are read.
    fn copy_node(&self, node: &Node, ordering: &Ordering, moves: &mut Moves) -> Node {
        let first_choice = moves.choices.len() as u32;
        for choice in self.choices_of(node) {
            let first_outcome = moves.outcomes.len() as u32;
            for outcome in self.outcomes_of(choice) {
                moves.outcomes.push(Outcome {
                    node: ordering.position(outcome.node),
                    ..*outcome
                });
            }
            let outcomes = first_outcome..moves.outcomes.len() as u32;
            moves.choices.push(Choice {
                task: choice.task,
                outcomes,
            });
        }
        Node {
            wait: node.wait.map(|wait| Wait {
                next: ordering.position(wait.next),
                ..wait
            }),
            choices: first_choice..moves.choices.len() as u32,
            ..*node
        }
    }
}

impl Ordering {
    fn position(&self, source: NodeId) -> NodeId {
        self.positions[source.index()].expect("what a reachable node leads to is reachable")
    }
}
