//! A part's decision graph, with the price of the wear left at the horizon.

use opportune_model::graph::{Cut, DecisionGraph, GraphSpec, TooLarge};
use opportune_model::{End, Model};

use super::end_values::{self, EndValues};

/// The finite-horizon decision problem of one part.
#[derive(Debug, Clone)]
pub(crate) struct PartProblem {
    /// The position of the part in its unit.
    pub(crate) index: usize,
    pub(crate) graph: DecisionGraph,
    pub(crate) ends: EndValues,
}

impl PartProblem {
    pub(crate) fn new(model: &Model, index: usize, spec: GraphSpec) -> Result<Self, TooLarge> {
        Ok(Self::on(
            model,
            index,
            DecisionGraph::new(model, index, spec)?,
        ))
    }

    pub(crate) fn on(model: &Model, index: usize, graph: DecisionGraph) -> Self {
        let ends = match model.unit().settings().end {
            End::Stop => end_values::of_retiring_part(&graph, model.unit().horizon()),
            _ => end_values::of_continuing_part(model, index, &graph),
        };
        Self { index, graph, ends }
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
        Self {
            index: self.index,
            graph: cut.graph,
            ends,
        }
    }

    /// The expected cost of a hidden failure before the start.
    pub(crate) fn cost_at_start(&self) -> f64 {
        self.graph.failed_at_start() * self.graph.failure_cost()
    }
}
