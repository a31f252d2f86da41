//! Shorter chains, for a bound or for a plan.

use std::collections::HashMap;

use super::decision_graph::DecisionGraph;
use super::draft::Draft;
use super::node::{Choice, Node, NodeId, Outcome, Stage, Wait};
use super::tasks::Task;
use crate::activity::Operation;

/// What takes the place of the wait where a chain is cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    /// The part's state is revealed for nothing, and it waits on that knowledge. Information never
    /// harms, so no policy costs more than it did: the graph gives a lower bound.
    Relax,
    /// Nothing, so the part must be worked on. Every policy that is left costs what it did.
    Restrict,
}

/// A graph with shorter chains.
#[derive(Debug, Clone)]
pub struct CutGraph {
    /// The graph. In a relaxed one, a part that stands failed can wait for ever at one node.
    pub graph: DecisionGraph,
    /// For each node, the one that it was. The only new node that a wait leads to is that of a part
    /// that stands failed.
    pub sources: Vec<Option<NodeId>>,
}

impl DecisionGraph {
    /// Whether a result tells the part's whole condition. On a grid it doesn't.
    pub fn is_markov(&self) -> bool {
        self.facts.is_markov
    }

    /// Whether [`Cut::Relax`] gives a bound. On a grid a result replaces what was known before, and
    /// under a cap it can bar a wait. A failed part that can be repaired has no one node to stand at.
    pub fn can_be_relaxed(&self) -> bool {
        self.facts.gains_by_news
    }

    /// The cost of each step that the part stands failed.
    pub fn downtime_cost(&self) -> f64 {
        self.facts.downtime_cost
    }

    /// Cuts each chain at its first inspection that is at least `depths[k]` steps after state k.
    pub fn cut(&self, depths: &[usize], cut: Cut) -> CutGraph {
        let mut draft = Draft::of(self);
        let mut revelation = Revelation::new(&mut draft);
        for (index, node) in self.nodes.iter().enumerate() {
            let longest = depths.get(node.knowledge.sighting.state.index());
            let is_deep = node.knowledge.depth >= longest.copied().unwrap_or(0);
            let inspection = self.choice(node, Operation::Inspect);
            let inspection = inspection.filter(|choice| !self.tasks()[choice.task].undoes_wear);
            if let Some(inspection) = inspection.filter(|_| is_deep && node.wait.is_some()) {
                draft.nodes[index].wait = None;
                if cut == Cut::Relax {
                    revelation.offer(self, &mut draft, NodeId::new(index), inspection);
                }
            }
        }
        let ordered = draft.finish();
        let original = |source: NodeId| (source.index() < self.size()).then_some(source);
        CutGraph {
            graph: ordered.graph,
            sources: ordered.sources.into_iter().map(original).collect(),
        }
    }
}

struct Revelation {
    task: usize,
    /// For each result of an inspection, a node with the same knowledge and no work done.
    twins: HashMap<NodeId, NodeId>,
}

impl Revelation {
    fn new(draft: &mut Draft) -> Self {
        Self {
            task: draft.add_task(Task::revelation(Stage::Arrived)),
            twins: HashMap::new(),
        }
    }

    fn offer(&mut self, graph: &DecisionGraph, draft: &mut Draft, id: NodeId, inspection: &Choice) {
        let mut revealed = Vec::new();
        for outcome in graph.outcomes(inspection) {
            let twin = *self
                .twins
                .entry(outcome.node)
                .or_insert_with(|| add_twin(graph, draft, outcome.node, inspection.task));
            revealed.push(Outcome {
                node: twin,
                ..*outcome
            });
        }
        let mut choices = 0..0;
        for choice in graph.choices(&graph.nodes[id.index()]) {
            draft.add_choice(&mut choices, choice.task, graph.outcomes(choice));
        }
        draft.add_choice(&mut choices, self.task, &revealed);
        draft.nodes[id.index()].choices = choices;
    }
}

fn add_twin(graph: &DecisionGraph, draft: &mut Draft, found: NodeId, inspection: usize) -> NodeId {
    let Node {
        knowledge, wait, ..
    } = graph.nodes[found.index()];
    let twin = draft.add_node(Stage::Arrived, knowledge);
    if knowledge.sighting.state != graph.failed() {
        draft.nodes[twin.index()].wait = wait;
        return twin;
    }
    // Nobody has seen this failure, so the part may stand on, or be worked on as any other.
    let unseen = draft.add_node(Stage::Arrived, knowledge);
    let standing = Some(Wait::standing_failed(graph.downtime_cost(), unseen));
    let replacement = graph.choice(&graph.nodes[found.index()], Operation::Replace);
    let replacement = replacement.expect("a part that is found failed can be replaced");
    let task = Task {
        stage: Stage::Arrived,
        needs_stop: true,
        ..graph.tasks()[replacement.task].clone()
    };
    let task = draft.add_task(task);
    let mut choices = 0..0;
    draft.add_choice(&mut choices, task, graph.outcomes(replacement));
    draft.add_choice(
        &mut choices,
        inspection,
        &[Outcome {
            node: found,
            chance: 1.0,
        }],
    );
    draft.nodes[unseen.index()].choices = choices;
    draft.nodes[unseen.index()].wait = standing;
    draft.nodes[twin.index()].wait = standing;
    twin
}
