//! A part's best policy under one calendar: the recursion again, keeping its choices.

use std::sync::Arc;

use opportune_model::graph::{Choice, DecisionGraph, Node, NodeId, WaitRates};
use opportune_model::{Calendar, Step};

use super::problem::PartProblem;
use crate::adaptive::prices::{BARRED, Prices, Pricing};

/// Work must save this share of the cost, so that rounding alone sends nobody out.
pub(super) const WORTHWHILE: f64 = 1e-12;

/// The next work on a part, if no failure comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    step: u32,
    /// The node that the part has reached by then.
    pub(crate) node: NodeId,
    /// A position among that node's choices.
    choice: u8,
}

impl Decision {
    pub(crate) fn step(self) -> usize {
        self.step as usize
    }

    pub(crate) fn node(self, graph: &DecisionGraph) -> &Node {
        graph
            .node(self.node, self.step())
            .expect("a decision is made at a node that exists")
    }

    pub(crate) fn choice(self, graph: &DecisionGraph) -> &Choice {
        &graph.choices(self.node(graph))[usize::from(self.choice)]
    }
}

/// The next work from the start, and from each result or renewal at each step.
#[derive(Debug, Clone, Default)]
pub(crate) struct Policy {
    /// The least expected cost, at the prices that the policy was made for.
    pub(crate) value: f64,
    pub(crate) first: Option<Decision>,
    /// The nodes that results and renewals lead to, in the graph's order.
    pub(crate) entries: Arc<[NodeId]>,
    /// By step and then by entry.
    decisions: Arc<[Option<Decision>]>,
    /// W by step and node, if it was kept.
    pub(crate) waits: Option<Arc<[Vec<f64>]>>,
}

/// The best policy on a shared graph, from every start.
pub(crate) struct SharedPolicy {
    policy: Policy,
    first_step: Layer,
}

impl SharedPolicy {
    pub(crate) fn best(part: &PartProblem, pricing: Pricing, calendar: &Calendar) -> Self {
        let mut waits = vec![Vec::new(); pricing.unit.horizon()];
        let mut first_step = Layer::new(Vec::new());
        let mut policy = Policy::best_visiting(part, pricing, calendar, |step, layer| {
            waits[step] = layer.waits[..part.graph.reached_by(step).end].to_vec();
            if step == 0 {
                first_step = layer.clone();
            }
        });
        policy.waits = Some(waits.into());
        Self { policy, first_step }
    }

    /// The same with less to keep, for plans that are only outlined.
    pub(crate) fn without_waits(part: &PartProblem, pricing: Pricing, calendar: &Calendar) -> Self {
        let mut first_step = Layer::new(Vec::new());
        let policy = Policy::best_visiting(part, pricing, calendar, |step, layer| {
            if step == 0 {
                first_step = layer.clone();
            }
        });
        Self { policy, first_step }
    }

    /// For a `part` with a start of its own on that graph.
    pub(crate) fn started_as(&self, part: &PartProblem) -> Policy {
        let start = part.graph.start_node().index();
        Policy {
            value: part.cost_at_start() + self.first_step.values[start],
            first: self.first_step.next_work[start],
            ..self.policy.clone()
        }
    }
}

impl Policy {
    pub(crate) fn best(part: &PartProblem, pricing: Pricing, calendar: &Calendar) -> Self {
        Self::best_visiting(part, pricing, calendar, |_, _| {})
    }

    /// The same, giving `visit` each step and its tables, last step first.
    pub(crate) fn best_visiting(
        part: &PartProblem,
        pricing: Pricing,
        calendar: &Calendar,
        mut visit: impl FnMut(usize, &Layer),
    ) -> Self {
        let graph = &part.graph;
        let horizon = pricing.unit.horizon();
        let entries = entries(graph);
        let mut decisions = vec![None; horizon * entries.len()];
        let mut later = Layer::new(part.ends.by_node.to_vec());
        let mut now = Layer::new(vec![0.0; graph.size()]);
        let mut prices = Prices::default();
        for step in (0..horizon).rev() {
            pricing.fill(
                part.index,
                graph,
                step,
                calendar.booking(Step(step)),
                &mut prices,
            );
            now.back_up(graph, step, &prices, &later);
            visit(step, &now);
            let of_step = &mut decisions[step * entries.len()..];
            for (decision, entry) in of_step.iter_mut().zip(&entries) {
                *decision = now.next_work[entry.index()];
            }
            std::mem::swap(&mut later, &mut now);
        }
        Self {
            value: part.cost_at_start() + later.values[graph.start_node().index()],
            first: later.next_work[graph.start_node().index()],
            entries: entries.into(),
            decisions: decisions.into(),
            waits: None,
        }
    }

    /// The position of `node` among the entries.
    pub(crate) fn entry(&self, node: NodeId) -> usize {
        self.entries
            .binary_search(&node)
            .expect("outcomes are entries")
    }

    /// The next work on a part that enters this `node` at `step`.
    pub(crate) fn after(&self, node: NodeId, step: usize) -> Option<Decision> {
        self.decisions[step * self.entries.len() + self.entry(node)]
    }
}

/// The nodes that results, repairs and renewals lead to.
pub(crate) fn entries(graph: &DecisionGraph) -> Vec<NodeId> {
    let nodes = graph.nodes().iter().enumerate();
    nodes
        .filter(|(_, node)| node.stage.is_entry())
        .map(|(index, _)| NodeId::new(index))
        .collect()
}

/// The tables of one step, by node.
#[derive(Clone)]
pub(crate) struct Layer {
    /// W.
    pub(crate) waits: Vec<f64>,
    /// V.
    pub(crate) values: Vec<f64>,
    next_work: Vec<Option<Decision>>,
}

impl Layer {
    fn new(values: Vec<f64>) -> Self {
        Self {
            waits: values.clone(),
            next_work: vec![None; values.len()],
            values,
        }
    }

    fn back_up(&mut self, graph: &DecisionGraph, step: usize, prices: &Prices, later: &Self) {
        let rates = graph.wait_rates(step);
        let after_failure = later.values[graph.renewed().index()];
        for index in graph.reached_by(step).chain([NodeId::UNCHANGED.index()]) {
            let id = NodeId::new(index);
            let Some(node) = graph.node(id, step) else {
                self.values[index] = 0.0;
                self.next_work[index] = None;
                continue;
            };
            self.waits[index] = wait_cost(graph, rates, node, after_failure, &later.values);
            let best = best_choice(graph, node, prices, self.waits[index], |outcome| {
                self.values[outcome.index()]
            });
            self.values[index] = best.cost;
            self.next_work[index] = match (best.choice, node.wait) {
                (Some(choice), _) => Some(Decision {
                    step: step as u32,
                    node: id,
                    choice: choice as u8,
                }),
                (None, Some(wait)) if wait.evident_failure < 1.0 => {
                    later.next_work[wait.next.index()]
                }
                (None, _) => None,
            };
        }
    }
}

/// W(n), from the values of the next step.
#[inline(always)]
pub(crate) fn wait_cost(
    graph: &DecisionGraph,
    rates: WaitRates,
    node: &Node,
    after_failure: f64,
    later: &[f64],
) -> f64 {
    let Some(wait) = &node.wait else {
        return BARRED;
    };
    let onward = wait.evident_failure * after_failure
        + (1.0 - wait.evident_failure) * later[wait.next.index()];
    rates.of(wait) + graph.discount() * onward
}

/// The cheapest move at a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Best {
    pub(crate) cost: f64,
    /// A position among the node's choices; `None` for the wait.
    pub(crate) choice: Option<usize>,
}

/// V(n), from the cost of `waiting` and the `value` of each outcome.
#[inline(always)]
pub(crate) fn best_choice(
    graph: &DecisionGraph,
    node: &Node,
    prices: &Prices,
    waiting: f64,
    value: impl Fn(NodeId) -> f64,
) -> Best {
    let mut best = Best {
        cost: (waiting + prices.waits[node.stage as usize]).min(BARRED),
        choice: None,
    };
    for (position, choice) in graph.choices(node).iter().enumerate() {
        let mut cost = prices.tasks[choice.task];
        for outcome in graph.outcomes(choice) {
            cost += outcome.chance * value(outcome.node);
        }
        if cost < best.cost - WORTHWHILE * best.cost.abs() {
            best = Best {
                cost,
                choice: Some(position),
            };
        }
    }
    best
}

/// The same from the `waits` of all nodes, for one node at other prices than the policy's.
pub(crate) fn best_move(
    graph: &DecisionGraph,
    id: NodeId,
    step: usize,
    prices: &Prices,
    waits: &[f64],
) -> Best {
    let Some(node) = graph.node(id, step) else {
        return Best {
            cost: BARRED,
            choice: None,
        };
    };
    best_choice(graph, node, prices, waits[id.index()], |outcome| {
        best_move(graph, outcome, step, prices, waits).cost
    })
}
