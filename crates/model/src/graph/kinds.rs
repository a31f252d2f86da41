//! The graphs that a part can have, and the builder of each.

use opportune_deterioration::{State, WearLaw};

use super::belief::{BeliefBuilder, Posterior, Purpose};
use super::builder::{Builder, TooLarge};
use super::decision_graph::DecisionGraph;
use super::shape::GraphSpec;
use crate::model::Model;
use crate::part::Part;
use crate::record::{Event, Record};
use crate::wear_belief::WearBelief;

impl DecisionGraph {
    /// The graph of the part at this position of the `model`.
    pub fn new(model: &Model, index: usize, spec: GraphSpec) -> Result<Self, TooLarge> {
        Self::of_part(model, index, &part_at_start(model, index), spec)
    }

    /// The graph that it would have if it could be inspected, and no result were ever wrong.
    pub fn informed(model: &Model, index: usize, spec: GraphSpec) -> Result<Self, TooLarge> {
        let mut part = part_at_start(model, index);
        if part.accuracy.take().is_some() {
            (part.history).retain(|record| !matches!(record.event, Event::Inspected(_)));
        }
        part.inspect_cost = part.inspect_cost.or(Some(part.renewal_cost()));
        Self::of_part(model, index, &part, spec)
    }

    /// A graph of beliefs with more points, from among those that some rules have `reached`.
    pub fn grown(
        &self,
        model: &Model,
        index: usize,
        spec: GraphSpec,
        reached: &[Posterior],
    ) -> Result<Self, TooLarge> {
        let purpose = Purpose::Planning {
            earlier: self.beliefs(),
            reached,
        };
        BeliefBuilder::graph(model, index, &model.unit().parts()[index], spec, purpose)
    }

    fn of_part(
        model: &Model,
        index: usize,
        part: &Part,
        spec: GraphSpec,
    ) -> Result<Self, TooLarge> {
        if part.needs_beliefs() {
            let purpose = Purpose::Planning {
                earlier: None,
                reached: &[],
            };
            return BeliefBuilder::graph(model, index, part, spec, purpose);
        }
        let due = model.due_step(index).map(|step| step.0);
        // What repairs add to a graph is hard to foresee, so their stride is found by trial.
        let mut least_stride = 1;
        loop {
            let mut builder = Builder::new(model, index, part, spec);
            let stride = builder.shape.stride.max(least_stride);
            builder.shape.stride = stride;
            match builder.build(due) {
                Err(TooLarge) if !part.repairs.is_empty() && stride < model.unit().horizon() => {
                    least_stride = 2 * stride;
                }
                outcome => return outcome.map(|ordered| ordered.graph),
            }
        }
    }

    /// The graph of the same part with no inspections, repairs or rules on its life, along which
    /// any dates of replacement can be priced.
    pub fn unattended(model: &Model, index: usize) -> Self {
        let mut part = part_at_start(model, index);
        part.inspect_cost = None;
        part.inspect_every = None;
        part.max_failure_chance = None;
        part.min_life = 0;
        part.max_life = None;
        if part.life_limit().is_some() {
            part.law = WearLaw::fixed(usize::MAX).expect("a life above 0");
        }
        let belief = WearBelief::new(&part);
        part.repairs.clear();
        part.is_replaceable = true;
        let spec = GraphSpec {
            runs_on: false,
            most_entries: usize::MAX,
        };
        if part.needs_beliefs() {
            let graph = BeliefBuilder::graph(model, index, &part, spec, Purpose::Unattended);
            return graph.expect("no limit was set");
        }
        Builder::with_belief(model, index, &part, belief, spec, None)
            .build(None)
            .expect("no limit was set")
            .graph
    }
}

/// A model that a simulation has restarted knows more of a part than its history does.
fn part_at_start(model: &Model, index: usize) -> Part {
    let mut part = model.unit().parts()[index].clone();
    let known = model.first_outlook(index).origin();
    if known != part.origin() {
        let state = known.state;
        let finding = Record {
            steps_ago: known.steps_ago,
            event: if known.repairs.is_latest {
                Event::Repaired { repair: 0, state }
            } else {
                Event::Inspected(state)
            },
        };
        part.age = Some(known.wear_age());
        part.wear_age = None;
        let is_renewal = known.steps_ago >= known.wear_age() && state == State::NEW;
        part.history = Vec::from_iter((!is_renewal).then_some(finding));
        part.measurements.clear();
    }
    part
}
