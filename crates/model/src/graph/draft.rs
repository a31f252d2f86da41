//! A graph under construction, and the step that puts its nodes in order.

use std::ops::Range;

use super::decision_graph::{DecisionGraph, PartFacts};
use super::node::{Choice, Knowledge, Node, NodeId, Outcome, Sighting, Stage, Wait};
use super::tasks::Task;

/// Nodes in any order. Some may be unreachable.
pub(super) struct Draft {
    pub(super) nodes: Vec<Node>,
    pub(super) unchanged: Vec<Node>,
    pub(super) choices: Vec<Choice>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) renewed: NodeId,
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

impl Draft {
    /// A draft with only the renewed node, from which nothing leads yet.
    pub(super) fn new(facts: PartFacts) -> Self {
        let mut draft = Self {
            nodes: Vec::new(),
            unchanged: Vec::new(),
            choices: Vec::new(),
            outcomes: Vec::new(),
            renewed: NodeId::UNCHANGED,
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
            nodes: graph.nodes.clone(),
            unchanged: graph.unchanged.clone(),
            choices: graph.choices.clone(),
            outcomes: graph.outcomes.clone(),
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
        self.facts.tasks.push(task);
        self.facts.tasks.len() - 1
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
        let mut arrivals = vec![self.renewed];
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
        let mut graph = DecisionGraph {
            nodes: Vec::with_capacity(ordering.sources.len()),
            unchanged: Vec::with_capacity(self.unchanged.len()),
            choices: Vec::new(),
            outcomes: Vec::new(),
            renewed: ordering.position(self.renewed),
            reached,
            facts: self.facts.clone(),
        };
        for source in &ordering.sources {
            let node = self.copy_node(&self.nodes[source.index()], ordering, &mut graph);
            graph.nodes.push(node);
        }
        for node in &self.unchanged {
            let node = self.copy_node(node, ordering, &mut graph);
            graph.unchanged.push(node);
        }
        graph.choices.shrink_to_fit();
        graph.outcomes.shrink_to_fit();
        graph
    }

    /// Copies the choices of `node` to `graph`, so that they lie in the order in which they are read.
    fn copy_node(&self, node: &Node, ordering: &Ordering, graph: &mut DecisionGraph) -> Node {
        let first_choice = graph.choices.len() as u32;
        for choice in self.choices_of(node) {
            let first_outcome = graph.outcomes.len() as u32;
            for outcome in self.outcomes_of(choice) {
                graph.outcomes.push(Outcome {
                    node: ordering.position(outcome.node),
                    ..*outcome
                });
            }
            let outcomes = first_outcome..graph.outcomes.len() as u32;
            graph.choices.push(Choice {
                task: choice.task,
                outcomes,
            });
        }
        Node {
            wait: node.wait.map(|wait| Wait {
                next: ordering.position(wait.next),
                ..wait
            }),
            choices: first_choice..graph.choices.len() as u32,
            ..*node
        }
    }
}

impl Ordering {
    fn position(&self, source: NodeId) -> NodeId {
        self.positions[source.index()].expect("what a reachable node leads to is reachable")
    }
}
