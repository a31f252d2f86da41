//! From what is known of a part to its node.

use std::collections::HashMap;

use opportune_deterioration::{LastObservation, RepairHistory, State};

use super::decision_graph::DecisionGraph;
use super::node::{NodeId, Sighting, Stage};

/// Finds the node of a simulated part.
#[derive(Debug, Clone)]
pub struct Locator {
    from_new: Vec<NodeId>,
    chains: HashMap<Sighting, Vec<NodeId>>,
}

impl DecisionGraph {
    /// An index from what is known of the part to its node.
    pub fn locator(&self) -> Locator {
        let mut chains = HashMap::new();
        for (index, node) in self.nodes().iter().enumerate().skip(1) {
            if matches!(node.stage, Stage::Inspected | Stage::Repaired) {
                chains.insert(node.knowledge.sighting, self.chain_from(NodeId::new(index)));
            }
        }
        Locator {
            from_new: self.chain_from(self.renewed()),
            chains,
        }
    }

    fn chain_from(&self, head: NodeId) -> Vec<NodeId> {
        let mut chain = vec![head];
        let mut node = &self.nodes()[head.index()];
        while let Some(wait) = node.wait.filter(|wait| wait.evident_failure < 1.0) {
            chain.push(wait.next);
            node = &self.nodes()[wait.next.index()];
        }
        chain
    }
}

impl Locator {
    /// The node of a part of which this is `known` at `step`. What the `graph` holds to be all but
    /// impossible is taken to the nearest node that it has.
    pub fn locate(&self, graph: &DecisionGraph, known: LastObservation, step: usize) -> NodeId {
        if known == graph.start().later(step) && step < graph.unchanged().len() {
            return NodeId::UNCHANGED;
        }
        let mut when_seen = known;
        when_seen.steps_ago = 0;
        when_seen.age = known.age.saturating_sub(known.steps_ago);
        let is_unseen = when_seen.wear_age() == 0 && known.state == State::NEW;
        let has_no_repairs = known.repairs.counts == RepairHistory::NONE.counts;
        let chain = if is_unseen && has_no_repairs && !known.repairs.is_latest {
            &self.from_new
        } else {
            let seen_at = step.saturating_sub(known.steps_ago);
            self.nearest_chain(graph.sighting(when_seen, seen_at))
        };
        chain[known.steps_ago.min(chain.len() - 1)]
    }

    fn nearest_chain(&self, sighting: Sighting) -> &[NodeId] {
        if let Some(chain) = self.chains.get(&sighting) {
            return chain;
        }
        let nearest = self.chains.iter().min_by_key(|(other, _)| {
            (
                other.state.index().abs_diff(sighting.state.index()),
                other.repairs.counts != sighting.repairs.counts,
                other.life != sighting.life,
                other.age.abs_diff(sighting.age),
                other.repairs.restored.abs_diff(sighting.repairs.restored),
                (other.state, other.age, other.repairs),
            )
        });
        nearest.map_or(&self.from_new, |(_, chain)| chain)
    }
}
