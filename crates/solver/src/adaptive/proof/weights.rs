//! Where a part is likely to be when the unit stops. The sweep ranks its labels by that.
//!
//! The weights decide which labels are merged, and so how tight the bound is. Any weights give a
//! true bound.

use opportune_model::graph::{DecisionGraph, NodeId};
use opportune_model::{Calendar, Step};

use crate::adaptive::part::policy::{Policy, best_move};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Prices, Pricing};

/// This share of the weight is spread evenly, since other calendars lead to other nodes.
const EVEN_SHARE: f64 = 0.3;

/// A step with no stop counts for this much, so that a calendar without stops gives weights too.
const WEIGHT_WITHOUT_STOP: f64 = 0.01;

/// How often a part arrives at each node under a good calendar.
#[derive(Debug, Clone)]
pub(super) struct Occupancy {
    /// By node, over the steps, and not scaled.
    visits: Vec<f64>,
    /// By step, the chance that the part is still unchanged.
    unchanged: Vec<f64>,
    /// By node, whether any wait leads to it. Only those nodes' values matter to earlier steps.
    is_arrival: Vec<bool>,
}

impl Occupancy {
    pub(super) fn new(part: &PartProblem, pricing: Pricing, calendar: &Calendar) -> Self {
        let graph = &part.graph;
        let mut waits = vec![Vec::new(); pricing.unit.horizon()];
        Policy::best_visiting(part, pricing, calendar, |step, layer| {
            waits[step].clone_from(&layer.waits);
        });

        let mut visits = vec![0.0; graph.size()];
        let mut unchanged = Vec::with_capacity(waits.len());
        let mut chances = vec![0.0; graph.size()];
        chances[NodeId::UNCHANGED.index()] = 1.0;
        let mut prices = Prices::default();
        for (step, waits) in waits.iter().enumerate() {
            let booking = calendar.booking(Step(step));
            let weight = if booking.is_some() {
                1.0
            } else {
                WEIGHT_WITHOUT_STOP
            };
            for (visits, chance) in visits.iter_mut().zip(&chances) {
                *visits += weight * chance;
            }
            unchanged.push(chances[NodeId::UNCHANGED.index()]);
            pricing.fill(part.index, graph, step, booking, &mut prices);
            chances = one_step_on(graph, step, &prices, waits, chances);
        }
        Self {
            visits,
            unchanged,
            is_arrival: arrivals(graph),
        }
    }

    /// A weight for each node that the part can be in at `step`. They sum to 1, and are above 0 at
    /// just the nodes that a wait leads to.
    pub(super) fn weights(&self, graph: &DecisionGraph, step: usize) -> Vec<f64> {
        let reached = graph.reached_by(step);
        let can_be_unchanged = graph.node(NodeId::UNCHANGED, step).is_some();
        let others = self.is_arrival[reached.clone()]
            .iter()
            .filter(|&&is_arrival| is_arrival)
            .count();
        let even = EVEN_SHARE / (others + usize::from(can_be_unchanged)) as f64;
        let visits = self.visits[reached.clone()]
            .iter()
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let per_visit = (1.0 - EVEN_SHARE) * (1.0 - self.unchanged[step]) / visits;

        let mut weights = Vec::with_capacity(reached.end);
        weights.push(if can_be_unchanged {
            even + (1.0 - EVEN_SHARE) * self.unchanged[step]
        } else {
            0.0
        });
        for index in reached {
            weights.push(if self.is_arrival[index] {
                even + per_visit * self.visits[index]
            } else {
                0.0
            });
        }
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for weight in &mut weights {
            *weight /= total;
        }
        weights
    }
}

/// The `chances` of the nodes after the best moves of one step.
fn one_step_on(
    graph: &DecisionGraph,
    step: usize,
    prices: &Prices,
    waits: &[f64],
    mut chances: Vec<f64>,
) -> Vec<f64> {
    let order = graph.reached_by(step).chain([NodeId::UNCHANGED.index()]);
    let mut later = vec![0.0; graph.size()];
    // Work leads to earlier nodes, so each chance is complete when it is read.
    for index in order.rev() {
        let chance = chances[index];
        let id = NodeId::new(index);
        let Some(node) = graph.node(id, step).filter(|_| chance > 0.0) else {
            continue;
        };
        if let Some(position) = best_move(graph, id, step, prices, waits).choice {
            for outcome in graph.outcomes(&graph.choices(node)[position]) {
                chances[outcome.node.index()] += chance * outcome.chance;
            }
        } else if let Some(wait) = node.wait {
            later[graph.renewed().index()] += chance * wait.evident_failure;
            later[wait.next.index()] += chance * (1.0 - wait.evident_failure);
        }
    }
    later
}

fn arrivals(graph: &DecisionGraph) -> Vec<bool> {
    let mut is_arrival = vec![false; graph.size()];
    for wait in graph
        .nodes()
        .iter()
        .chain(graph.unchanged())
        .filter_map(|node| node.wait)
    {
        is_arrival[wait.next.index()] |= wait.evident_failure < 1.0;
        is_arrival[graph.renewed().index()] |= wait.evident_failure > 0.0;
    }
    is_arrival
}
