//! One graph for the same part of many units, each with its own history.
//!
//! Each start has nodes of its own up to the first open step, since rules treat a part that is
//! overdue at the start as they treat no other. From there it joins the ordinary chains.

use std::collections::HashMap;
use std::sync::Arc;

use opportune_deterioration::{LastObservation, State};

use super::builder::{Builder, Position, TooLarge};
use super::decision_graph::DecisionGraph;
use super::node::{Knowledge, Life, NodeId, Sighting};
use super::shape::GraphSpec;
use crate::model::Model;

/// An evident part that had less chance than this of lasting is too far along its chain to join it.
const LEAST_SURVIVAL: f64 = 1e-6;

/// A graph with a node for each of many starts. Its unchanged chain is that of the first unit.
#[derive(Debug, Clone)]
pub struct SharedGraph {
    /// The graph.
    pub graph: DecisionGraph,
    starts: HashMap<LastObservation, Start>,
}

#[derive(Debug, Clone)]
struct Start {
    node: NodeId,
    failed_at_start: f64,
    usual_states: Arc<[State]>,
}

impl SharedGraph {
    /// For the part at this position of the `model`, whose law must be Markov or go by age alone.
    /// Of the `starts`, those are left out that the graph cannot hold exactly.
    pub fn new(
        model: &Model,
        index: usize,
        spec: GraphSpec,
        starts: &[LastObservation],
    ) -> Result<Self, TooLarge> {
        let unit = model.unit();
        let part = &unit.parts()[index];
        let own_start = part.origin();
        let mut widest = own_start;
        for start in starts {
            widest.age = widest.age.max(start.age);
            widest.steps_ago = widest.steps_ago.max(start.steps_ago);
        }
        let mut builder = Builder::for_starts(model, index, part, spec, widest);
        let mut added = HashMap::new();
        for &start in starts {
            added.entry(start).or_insert_with(|| {
                builder.start_from(start);
                builder.add_start(start)
            });
        }
        builder.start_from(own_start);
        let ordered = builder.build(unit.due_step(index, own_start).map(|step| step.0))?;
        let positions: HashMap<_, _> = ordered.sources.iter().zip((0..).map(NodeId::new)).collect();
        let starts = added.into_iter().filter_map(|(known, start)| {
            let start = start?;
            let node = positions[&start.node];
            Some((known, Start { node, ..start }))
        });
        Ok(Self {
            starts: starts.collect(),
            graph: ordered.graph,
        })
    }

    /// The graph from a start at which this is `known`. It shares the nodes, and keeps their positions.
    pub fn started_at(&self, known: LastObservation) -> Option<DecisionGraph> {
        let start = self.starts.get(&known)?;
        let mut graph = self.graph.clone();
        graph.facts.shape.extent.start = known;
        graph.facts.start_node = start.node;
        graph.facts.failed_at_start = start.failed_at_start;
        graph.facts.usual_from_start = Arc::clone(&start.usual_states);
        Some(graph)
    }
}

impl Builder<'_> {
    fn start_from(&mut self, start: LastObservation) {
        self.shape.extent.start = start;
        self.forecaster.start_from(start);
    }

    fn add_start(&mut self, start: LastObservation) -> Option<Start> {
        let first_open = self.unit.first_open_step();
        if start.wear_age() > start.age || first_open + 1 >= self.unit.horizon() {
            return None;
        }
        let due = self.unit.due_step(self.index, start).map(|step| step.0);
        let chain = self.unchanged_chain(due, first_open);
        let mut next = match chain.last()?.wait {
            Some(wait) if wait.evident_failure < 1.0 => self.join(start, chain.len() - 1)?,
            _ => self.draft.renewed,
        };
        for mut node in chain.into_iter().rev() {
            if let Some(wait) = &mut node.wait {
                wait.next = next;
            }
            next = NodeId::new(self.draft.nodes.len());
            self.draft.nodes.push(node);
        }
        self.draft.starts.push(next);
        Some(Start {
            node: next,
            failed_at_start: self.draft.facts.failed_at_start,
            usual_states: Arc::clone(&self.draft.facts.usual_from_start),
        })
    }

    /// The ordinary node that a part reaches from `start` by the end of `step`.
    fn join(&mut self, start: LastObservation, step: usize) -> Option<NodeId> {
        let sighting = Sighting {
            life: Life::Any,
            state: start.state,
            age: start.wear_age().checked_sub(start.steps_ago)?,
            repairs: self.shape.relevant(start.repairs),
        };
        let depth = start.steps_ago + step;
        let forecast = self.forecaster.after(sighting);
        let can_have_lasted =
            !self.forecaster.renews(start.state) || forecast.survival(depth) > LEAST_SURVIVAL;
        let has_own_forecast =
            !self.part.law.wears_by_age() || self.shape.age_classes.is_exact(sighting.age);
        let steps_left = self
            .shape
            .longest_wait(sighting)
            .checked_sub(start.steps_ago)?;
        let steps_needed = self
            .shape
            .steps_in_hand(start)
            .unwrap_or(usize::MAX)
            .min(self.unit.horizon());
        if !can_have_lasted || !has_own_forecast || steps_left < steps_needed {
            return None;
        }
        let later = self.one_step_on(Position {
            forecast: &forecast,
            knowledge: Knowledge { sighting, depth },
        });
        Some(self.node_for(later))
    }
}
