//! The cost of keeping a part's dates whatever happens, on the same process as an adaptive plan.

use opportune_deterioration::LastObservation;
use opportune_model::graph::{DecisionGraph, NodeId};
use opportune_model::{Cost, End, Model};

use super::outage::Outage;
use super::problem::PartProblem;

/// The part's `risk` and `end` if it is replaced at these ascending `steps`, and never inspected,
/// with its outages by step.
///
/// The dates may break the part's life limits. Its wear at the horizon is then priced as at the
/// limit.
pub(crate) fn risk_and_end(
    model: &Model,
    part: &PartProblem,
    steps: &[usize],
) -> (Cost, Vec<Outage>) {
    let graph = DecisionGraph::unattended(model, part.index);
    let horizon = model.unit().horizon();
    let weights = model.unit().discount().weights(horizon);
    let mut cost = Cost::default();
    cost.risk = part.cost_at_start();
    let mut outages = vec![Outage::default(); horizon];
    let mut chances = vec![0.0; graph.size()];
    chances[NodeId::UNCHANGED.index()] = 1.0;
    for (step, weight) in weights[..horizon].iter().enumerate() {
        if steps.binary_search(&step).is_ok() {
            chances.fill(0.0);
            chances[graph.renewed().index()] = 1.0;
        }
        let mut later = vec![0.0; graph.size()];
        for (index, &chance) in chances
            .iter()
            .enumerate()
            .filter(|(_, chance)| **chance > 0.0)
        {
            if let Some(wait) = graph
                .node(NodeId::new(index), step)
                .and_then(|node| node.wait)
            {
                cost.risk += weight * chance * graph.wait_cost(&wait);
                outages[step].add(&wait, chance);
                later[graph.renewed().index()] += chance * wait.evident_failure;
                later[wait.next.index()] += chance * (1.0 - wait.evident_failure);
            }
        }
        chances = later;
    }

    if model.unit().settings().end == End::Stop {
        return (cost, outages);
    }
    let locator = part.graph.locator();
    for (index, &chance) in chances
        .iter()
        .enumerate()
        .filter(|(_, chance)| **chance > 0.0)
    {
        let Some(node) = graph.node(NodeId::new(index), horizon) else {
            continue;
        };
        let known = match NodeId::new(index) {
            NodeId::UNCHANGED => graph.start().later(horizon),
            _ => LastObservation::aged(node.knowledge.depth),
        };
        let end = part.ends.by_node[locator.locate(&part.graph, known, horizon).index()];
        cost.end += weights[horizon] * chance * end;
    }
    (cost, outages)
}
