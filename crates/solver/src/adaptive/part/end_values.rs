//! The price of the wear that is left at the horizon.
//!
//! If the unit stays in service, it is the part's relative value when each replacement costs c′, but
//! never more than a dated plan is charged on the same knowledge. So no plan looks dearer merely for
//! being adaptive.

use std::sync::Arc;

use opportune_model::graph::{DecisionGraph, Node, NodeId, Stage};
use opportune_model::{Model, Operation, Unit};

use super::relative_values::{OpportunityModel, RelativeValues};
use crate::adaptive::prices::BARRED;

#[derive(Debug, Clone)]
pub(crate) struct EndValues {
    pub(crate) by_node: Arc<[f64]>,
    /// No more than the price of a part that stands failed unseen, whatever is done to it.
    pub(crate) standing_failed: f64,
}

/// Nothing, at the nodes that have the life left that the part must.
pub(super) fn of_retiring_part(graph: &DecisionGraph, horizon: usize) -> EndValues {
    let nodes = (0..graph.size()).map(|index| graph.node(NodeId::new(index), horizon));
    let by_node = nodes.map(|node| match node {
        Some(node) if !graph.may_end_at(node) => BARRED,
        _ => 0.0,
    });
    EndValues {
        by_node: by_node.collect(),
        standing_failed: 0.0,
    }
}

pub(super) fn of_continuing_part(model: &Model, index: usize, graph: &DecisionGraph) -> EndValues {
    let unit = model.unit();
    let horizon = unit.horizon();
    let long_run = model.coefficients(index).long_run();
    let share_of_stop = unit.settings().occasion_cost / unit.parts().len() as f64;
    // A unit that a dated plan can have is charged as that plan is, with no set-ups.
    let setups = unit
        .beyond_dates(false)
        .map_or(0.0, |_| share_of_setups(unit, index));
    let surroundings = OpportunityModel::alone(share_of_stop + setups);
    let relative = RelativeValues::new(
        graph,
        surroundings,
        graph.discount(),
        long_run.cost_per_step,
    );
    let renewal_cost = model.coefficients(index).terms().renewal_cost;
    // δ has each replacement paid at the start of a life, and the graph at its end.
    let interest = (1.0 - graph.discount()) * renewal_cost;
    let dated_gain = long_run.cost_per_step - interest;
    let mut by_node = relative.values;
    by_node[NodeId::UNCHANGED.index()] = relative
        .unchanged_values
        .get(horizon)
        .copied()
        .unwrap_or(0.0);
    // A dated plan's bands of a grid are no basis to compare with, nor is its lack of repairs.
    let part = &unit.parts()[index];
    let suits_dates = part.beyond_dates().is_none() && !unit.is_in_set(index);
    if graph.is_markov() && suits_dates && setups == 0.0 {
        let dated = DatedEnd::new(graph, horizon, dated_gain, long_run.lookahead);
        for (value, dated) in by_node
            .iter_mut()
            .zip(dated.values(renewal_cost, !part.has_proof_test()))
        {
            *value = value.min(dated);
        }
    }
    let credit_per_step = dated_gain.max(relative.cost_per_step) + interest;
    let longest = horizon + long_run.lookahead;
    let annuity = unit.discount().annuities(longest)[longest];
    let greatest_gain = (credit_per_step - graph.downtime_cost()).max(0.0) * annuity;
    EndValues {
        by_node: by_node.into(),
        standing_failed: renewal_cost - greatest_gain,
    }
}

/// The part's share of each set-up that its work needs, if all members of a group pay alike.
fn share_of_setups(unit: &Unit, index: usize) -> f64 {
    let shares = unit.parts()[index].groups().map(|group| {
        let members = unit.parts().iter().filter(|part| part.is_in(group));
        unit.site().groups[group].setup_cost / members.count() as f64
    });
    shares.sum()
}

/// The `end` of a dated plan (see `docs/dated.md`), from each node. The part runs on for q steps,
/// through any failures, and is then replaced or inspected once. With g earned at each step,
///
/// ```text
/// X_q(n) = wait cost − g + α·[ e·X_{q−1}(renewed) + (1 − e)·X_{q−1}(next) ]
/// ```
///
/// from X_0 = c′ for a replacement, and from X_0(n) = b + Σ chance·min_q X_q(result) for an inspection.
struct DatedEnd<'a> {
    graph: &'a DecisionGraph,
    /// The graph's nodes, with the unchanged node of the horizon first and its successors last.
    nodes: Vec<Option<&'a Node>>,
    steps: Vec<OneStep>,
    lookahead: usize,
}

#[derive(Clone, Copy)]
struct OneStep {
    cost: f64,
    failing: f64,
    lasting: f64,
    next: usize,
}

impl<'a> DatedEnd<'a> {
    fn new(graph: &'a DecisionGraph, horizon: usize, gain: f64, lookahead: usize) -> Self {
        let mut nodes: Vec<_> = graph.nodes().iter().map(Some).collect();
        nodes[NodeId::UNCHANGED.index()] = graph.unchanged().get(horizon);
        nodes.extend(graph.unchanged().iter().skip(horizon + 1).map(Some));
        let mut steps = Vec::with_capacity(nodes.len());
        for (position, node) in nodes.iter().enumerate() {
            let Some(wait) = node.and_then(|node| node.wait) else {
                steps.push(OneStep {
                    cost: BARRED,
                    failing: 0.0,
                    lasting: 0.0,
                    next: position,
                });
                continue;
            };
            let next_unchanged = (position + 1).max(graph.size()).min(nodes.len() - 1);
            steps.push(OneStep {
                cost: graph.wait_cost(&wait) - gain,
                failing: graph.discount() * wait.evident_failure,
                lasting: graph.discount() * (1.0 - wait.evident_failure),
                next: if wait.next == NodeId::UNCHANGED {
                    next_unchanged
                } else {
                    wait.next.index()
                },
            });
        }
        Self {
            graph,
            nodes,
            steps,
            lookahead,
        }
    }

    /// A dated plan has no proof tests, so for such a part it never `inspects`.
    fn values(&self, renewal_cost: f64, inspects: bool) -> Vec<f64> {
        let replaced = vec![renewal_cost; self.nodes.len()];
        let at_once = vec![0; self.nodes.len()];
        let until_min_life = self.steps_until_min_life();
        let mut least = self.least_over_waits(replaced.clone(), &until_min_life);
        if inspects
            && self
                .graph
                .tasks()
                .iter()
                .any(|task| task.is(Operation::Inspect))
        {
            // A result is not held back by `min_life`.
            let on_result = if until_min_life == at_once {
                least.clone()
            } else {
                self.least_over_waits(replaced, &at_once)
            };
            let mut soonest = at_once;
            soonest[self.graph.renewed().index()] = 1;
            let inspected = self.least_over_waits(self.inspected_at_once(&on_result), &soonest);
            for (least, inspected) in least.iter_mut().zip(inspected) {
                *least = least.min(inspected);
            }
        }
        least
    }

    fn inspected_at_once(&self, on_result: &[f64]) -> Vec<f64> {
        let graph = self.graph;
        let inspections = graph
            .tasks()
            .iter()
            .filter(|task| task.is(Operation::Inspect));
        let inspect_cost = inspections.map(|task| task.cost).fold(BARRED, f64::min);
        let mut costs = vec![BARRED; self.nodes.len()];
        for (cost, node) in costs.iter_mut().zip(&self.nodes) {
            if let Some(choice) = node.and_then(|node| graph.choice(node, Operation::Inspect)) {
                let results = graph.outcomes(choice).iter();
                let onward = results.map(|result| result.chance * on_result[result.node.index()]);
                *cost = inspect_cost + onward.sum::<f64>();
            }
        }
        costs[graph.renewed().index()] = inspect_cost + on_result[graph.renewed().index()];
        costs
    }

    /// min_q X_q(n) over `soonest(n)` ≤ q ≤ U, from these X_0.
    fn least_over_waits(&self, mut shorter: Vec<f64>, soonest: &[usize]) -> Vec<f64> {
        let mut least = vec![BARRED; shorter.len()];
        let mut longer = shorter.clone();
        for waited in 0..=self.lookahead {
            let after_failure = shorter[self.graph.renewed().index()];
            for (position, step) in self.steps.iter().enumerate() {
                if waited >= soonest[position] && shorter[position] < least[position] {
                    least[position] = shorter[position];
                }
                longer[position] =
                    step.cost + step.failing * after_failure + step.lasting * shorter[step.next];
            }
            std::mem::swap(&mut shorter, &mut longer);
        }
        least
    }

    fn steps_until_min_life(&self) -> Vec<usize> {
        let tasks = self.graph.tasks();
        let has_min_life = tasks.iter().any(|task| task.is_early);
        let is_young = |position: usize| {
            self.nodes[position].is_some_and(|node| match node.stage {
                Stage::Renewed => has_min_life,
                _ => self
                    .graph
                    .choices(node)
                    .iter()
                    .any(|choice| tasks[choice.task].is_early),
            })
        };
        let mut waits = vec![0; self.nodes.len()];
        for (start, wait) in waits.iter_mut().enumerate() {
            let mut position = start;
            while *wait < self.lookahead && is_young(position) {
                position = self.steps[position].next;
                *wait += 1;
            }
        }
        waits
    }
}
