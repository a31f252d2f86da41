//! A dated plan with no inspections as a decision graph, so that the same algorithms can solve it.

use super::decision_graph::DecisionGraph;
use super::draft::Draft;
use super::node::{Knowledge, Node, NodeId, Outcome, Sighting, Stage, Wait};
use super::tasks::Task;
use crate::activity::Operation;
use crate::interval::Interval;
use crate::model::Model;
use crate::plan::{Span, Step};
use crate::violation::BrokenRule;

/// A graph whose nodes are the steps since a planned replacement. A failure moves no date, so it is
/// only a running cost: each wait costs what R(u) gains in its step.
#[derive(Debug, Clone)]
pub struct DatedGraph {
    /// The graph.
    pub graph: DecisionGraph,
    /// By node, the plan's `end` if the part is there at the horizon, valued then. It is infinite
    /// where the part would have too little of its life left.
    pub ends: Vec<f64>,
}

impl DatedGraph {
    /// The graph of the part at this position of the `model`.
    pub fn new(model: &Model, part: usize) -> Self {
        let horizon = model.unit().horizon();
        let mut facts = DecisionGraph::unattended(model, part).facts;
        let cost_at_start = model.first_outlook(part).risk(0);
        facts.failed_at_start = if cost_at_start > 0.0 {
            cost_at_start / facts.failure_cost
        } else {
            0.0
        };
        let mut chains = Chains {
            model,
            part,
            draft: Draft::new(facts),
            ends: vec![0.0; 2],
        };

        let task = chains.draft.add_task(Task::new(
            model.unit(),
            part,
            Operation::Replace,
            Stage::Unchanged,
        ));
        for length in 0..=horizon {
            let node = chains.node(None, length, task, NodeId::UNCHANGED);
            let is_last = node.wait.is_none();
            chains.draft.unchanged.push(node);
            if is_last {
                break;
            }
        }
        chains.ends[NodeId::UNCHANGED.index()] = chains.end(None, horizon);

        let task = chains.draft.add_task(Task::new(
            model.unit(),
            part,
            Operation::Replace,
            Stage::Arrived,
        ));
        let mut id = chains.draft.renewed;
        for length in 0..=horizon {
            let next = NodeId::new(id.index() + 1);
            let node = chains.node(Some(0), length, task, next);
            let is_last = node.wait.is_none();
            chains.draft.nodes[id.index()] = node;
            if is_last {
                break;
            }
            id = chains.draft.add_node(Stage::Arrived, knowledge(length + 1));
            chains
                .ends
                .push(chains.end(Some(horizon - length - 1), length + 1));
        }
        let ordered = chains.draft.finish();
        let ends = ordered
            .sources
            .iter()
            .map(|source| chains.ends[source.index()])
            .collect();
        Self {
            graph: ordered.graph,
            ends,
        }
    }
}

struct Chains<'a> {
    model: &'a Model,
    part: usize,
    draft: Draft,
    ends: Vec<f64>,
}

impl Chains<'_> {
    /// The node `length` steps into an interval that starts with a replacement at step 0, or at the
    /// start if there is no `from`.
    fn node(&mut self, from: Option<usize>, length: usize, task: usize, next: NodeId) -> Node {
        let stage = match from {
            None => Stage::Unchanged,
            Some(_) if length == 0 => Stage::Renewed,
            Some(_) => Stage::Arrived,
        };
        let mut node = Node {
            stage,
            knowledge: knowledge(length),
            wait: None,
            choices: 0..0,
        };
        if stage != Stage::Renewed && self.interval(from, length).broken_life_rule().is_none() {
            let renewed = Outcome {
                node: self.draft.renewed,
                chance: 1.0,
            };
            self.draft.add_choice(&mut node.choices, task, &[renewed]);
        }
        if length < self.model.unit().horizon() {
            let longer = self.interval(from, length + 1);
            if matches!(
                longer.broken_life_rule(),
                None | Some(BrokenRule::MinLife { .. })
            ) {
                let added_risk = longer.outlook().risk(length + 1) - longer.outlook().risk(length);
                let running_cost = added_risk / self.weight(length);
                node.wait = Some(Wait::costing(running_cost, next));
            }
        }
        node
    }

    fn end(&self, from: Option<usize>, length: usize) -> f64 {
        let last = self.model.interval(self.part, Span { from, to: None });
        match last.broken_life_rule() {
            Some(BrokenRule::LifeLeft { .. }) => f64::INFINITY,
            _ => last.cost_at_start(None).end / self.weight(length),
        }
    }

    fn interval(&self, from: Option<usize>, length: usize) -> Interval<'_> {
        self.model.interval(
            self.part,
            Span {
                from,
                to: Some(length),
            },
        )
    }

    fn weight(&self, steps: usize) -> f64 {
        self.model.weight(Step(steps)).max(f64::MIN_POSITIVE)
    }
}

fn knowledge(depth: usize) -> Knowledge {
    Knowledge {
        sighting: Sighting::NEW,
        depth,
    }
}
