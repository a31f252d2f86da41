//! A part's decision graph, with the price of the wear left at the horizon.

use std::collections::HashMap;
use std::sync::Arc;

use opportune_deterioration::{LastObservation, State};
use opportune_model::graph::{
    Cut, DecisionGraph, GraphSpec, Locator, NodeId, OutagePrice, Posterior, Sighting, TooLarge,
};
use opportune_model::{End, Model};

use super::end_values::{self, EndValues};
use crate::adaptive::prices::BARRED;

/// The finite-horizon decision problem of one part.
#[derive(Debug, Clone)]
pub(crate) struct PartProblem {
    /// The position of the part in its unit.
    pub(crate) index: usize,
    /// That of the first part which has the same problem.
    pub(crate) kind: usize,
    pub(crate) graph: DecisionGraph,
    pub(crate) ends: EndValues,
    /// For a graph of beliefs in a unit that stays in service.
    informed: Option<Arc<InformedEnds>>,
}

/// The wear that is left is priced by its true state, as if later inspections were never wrong. So
/// that price is linear in the belief, and the same under all rules.
#[derive(Debug)]
struct InformedEnds {
    graph: DecisionGraph,
    locator: Locator,
    ends: EndValues,
    horizon: usize,
}

impl InformedEnds {
    fn new(
        model: &Model,
        index: usize,
        spec: GraphSpec,
        steady: OutagePrice,
    ) -> Result<Option<Arc<Self>>, TooLarge> {
        if model.unit().settings().end == End::Stop {
            return Ok(None);
        }
        let graph = DecisionGraph::informed(model, index, spec)?.with_steady_outage_price(steady);
        Ok(Some(Arc::new(Self {
            locator: graph.locator(),
            ends: end_values::of_continuing_part(model, index, &graph),
            graph,
            horizon: model.unit().horizon(),
        })))
    }

    fn of(&self, known: LastObservation) -> f64 {
        self.ends.by_node[self
            .locator
            .locate(&self.graph, known, self.horizon)
            .index()]
    }
}

impl PartProblem {
    pub(crate) fn new(model: &Model, index: usize, spec: GraphSpec) -> Result<Self, TooLarge> {
        if !model.unit().parts()[index].needs_beliefs() {
            return Ok(Self::on(
                model,
                index,
                DecisionGraph::new(model, index, spec)?,
            ));
        }
        let graph = DecisionGraph::new(model, index, within_horizon(spec))?;
        let informed = InformedEnds::new(model, index, spec, OutagePrice::default())?;
        Ok(Self::on_beliefs(model, index, graph, informed))
    }

    pub(crate) fn on(model: &Model, index: usize, graph: DecisionGraph) -> Self {
        let ends = match model.unit().settings().end {
            End::Stop => end_values::of_retiring_part(&graph, model.unit().horizon()),
            _ => end_values::of_continuing_part(model, index, &graph),
        };
        Self::with_ends(index, graph, ends)
    }

    pub(crate) fn with_ends(index: usize, graph: DecisionGraph, ends: EndValues) -> Self {
        Self {
            index,
            kind: index,
            graph,
            ends,
            informed: None,
        }
    }

    fn on_beliefs(
        model: &Model,
        index: usize,
        graph: DecisionGraph,
        informed: Option<Arc<InformedEnds>>,
    ) -> Self {
        let horizon = model.unit().horizon();
        let ends = end_values::of_retiring_part(&graph, horizon);
        let mut part = Self {
            informed,
            ..Self::with_ends(index, graph, ends)
        };
        if let Some(beliefs) = part.graph.beliefs().filter(|_| part.informed.is_some()) {
            let by_node = part
                .ends_by_cell(horizon)
                .enumerate()
                .map(|(index, prices)| {
                    let id = NodeId::new(index);
                    let belief = part
                        .graph
                        .node(id, horizon)
                        .map(|_| beliefs.at(id, horizon));
                    let pairs = belief.into_iter().flatten().zip(prices.iter());
                    pairs.map(|(chance, price)| chance * price).sum()
                });
            part.ends.by_node = by_node.collect();
        }
        part
    }

    /// The same on a grid with more points, from among those that some rules have `reached`.
    pub(crate) fn grown(
        &self,
        model: &Model,
        spec: GraphSpec,
        reached: &[Posterior],
    ) -> Result<Self, TooLarge> {
        let graph = (self.graph).grown(model, self.index, within_horizon(spec), reached)?;
        Ok(Self::on_beliefs(
            model,
            self.index,
            graph,
            self.informed.clone(),
        ))
    }

    /// The same if its outages have this price past the horizon.
    pub(crate) fn with_steady_outage_price(
        &self,
        model: &Model,
        spec: GraphSpec,
        steady: OutagePrice,
    ) -> Result<Self, TooLarge> {
        let graph = self.graph.clone().with_steady_outage_price(steady);
        Ok(match graph.beliefs() {
            _ if steady == OutagePrice::default() => self.clone(),
            None => Self::on(model, self.index, graph),
            Some(_) => {
                let informed = InformedEnds::new(model, self.index, spec, steady)?;
                Self::on_beliefs(model, self.index, graph, informed)
            }
        })
    }

    pub(crate) fn with_outage_prices(&self, by_step: Arc<[OutagePrice]>) -> Self {
        Self {
            graph: self.graph.clone().with_outage_prices(by_step),
            ..self.clone()
        }
    }

    /// The problem of so many like parts together. It serves only to price calendars.
    pub(crate) fn with_copies(mut self, copies: usize) -> Self {
        let by_node = self.ends.by_node.iter();
        self.ends.by_node = by_node.map(|end| end * copies as f64).collect();
        self.ends.standing_failed *= copies as f64;
        self.graph = self.graph.with_copies(copies);
        self
    }

    /// For a graph of beliefs: by cell, the price of the wear left in a part of this `class`.
    pub(crate) fn end_of_class(&self, class: Sighting) -> Vec<f64> {
        let states = self
            .graph
            .beliefs()
            .into_iter()
            .flat_map(|own| &own.process.chain.states);
        states
            .map(|&state| self.end_in_state(class, state))
            .collect()
    }

    pub(crate) fn end_in_state(&self, class: Sighting, state: State) -> f64 {
        let informed = self.informed.as_ref();
        informed.map_or(0.0, |ends| ends.of(self.graph.seen_in(class, state)))
    }

    /// The same for each node at the `horizon`.
    pub(crate) fn ends_by_cell(&self, horizon: usize) -> impl Iterator<Item = Arc<[f64]>> {
        let mut known = HashMap::new();
        (0..self.graph.size()).map(move |index| {
            let node = self.graph.node(NodeId::new(index), horizon);
            let known_then = node.map_or(LastObservation::NEW, |node| self.graph.known_at(node));
            let class = self.graph.class_of(known_then);
            let is_barred = self.informed.is_none() && self.ends.by_node[index] > 0.0;
            let prices = known.entry((class, is_barred)).or_insert_with(|| {
                let by_state = self.end_of_class(class).into_iter();
                Arc::from_iter(by_state.map(|price| if is_barred { BARRED } else { price }))
            });
            Arc::clone(prices)
        })
    }

    /// Whether no rules cost less than the graph says.
    pub(crate) fn is_bound(&self) -> bool {
        self.graph.beliefs().is_none_or(|beliefs| beliefs.is_bound)
    }

    /// The same with each chain cut `depths[k]` steps after state k.
    pub(crate) fn cut(&self, depths: &[usize], cut: Cut) -> Self {
        let cut = self.graph.cut(depths, cut);
        let standing_failed = self.ends.standing_failed;
        let by_node = cut.sources.iter().map(|source| match source {
            Some(source) => self.ends.by_node[source.index()],
            None => standing_failed,
        });
        let ends = EndValues {
            by_node: by_node.collect(),
            standing_failed,
        };
        Self::with_ends(self.index, cut.graph, ends)
    }

    /// The expected cost of a hidden failure before the start.
    pub(crate) fn cost_at_start(&self) -> f64 {
        self.graph.copies() * self.graph.failed_at_start() * self.graph.failure_cost()
    }
}

fn within_horizon(spec: GraphSpec) -> GraphSpec {
    GraphSpec {
        runs_on: false,
        ..spec
    }
}
