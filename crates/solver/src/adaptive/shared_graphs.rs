//! One set of graphs for many units that differ only in their histories.

use opportune_model::graph::SharedGraph;
use opportune_model::{End, Model, Part, Unit};
use rayon::prelude::*;

use super::limits::rows::Limits;
use super::model::graph_spec;
use super::part::problem::PartProblem;
use super::proof::is_certain;
use super::proof::many_starts::Start;
use crate::options::{Method, Options};

/// By part.
pub(crate) struct SharedGraphs {
    graphs: Vec<SharedGraph>,
    /// As the first unit starts them.
    pub(super) parts: Vec<PartProblem>,
}

/// Under a `min_life` fixed dates can beat all rules, and a unit with nothing left to chance has a
/// quicker search.
pub(crate) fn can_share(unit: &Unit, options: &Options) -> bool {
    let is_plain = |part: &Part| part.law.continuous_wear().is_none() && part.min_life == 0;
    let is_first_plan = !options.will_replan && options.reference_calendar.is_none();
    let has_limits = !Limits::of(unit).is_empty();
    is_first_plan
        && options.method == Method::Auto
        && !has_limits
        && !unit.has_sets_or_beliefs()
        && unit.parts().iter().all(is_plain)
        && !is_certain(unit.parts())
}

impl SharedGraphs {
    /// `model` is that of any of the `units`. `None` if the graphs would be too large, or coarser
    /// than a unit's own.
    pub(crate) fn new(model: &Model, units: &[&Unit]) -> Option<Self> {
        let unit = model.unit();
        let spec = graph_spec(unit, unit.settings().end != End::Stop);
        let graphs = (0..unit.parts().len()).into_par_iter().map(|index| {
            let starts = Vec::from_iter(units.iter().map(|unit| unit.parts()[index].origin()));
            let shared = SharedGraph::new(model, index, spec, &starts).ok()?;
            (shared.graph.stride() == 1).then_some(shared)
        });
        let graphs: Vec<_> = graphs.collect::<Option<_>>()?;
        let parts = graphs.par_iter().enumerate();
        let parts =
            parts.map(|(index, shared)| PartProblem::on(model, index, shared.graph.clone()));
        Some(Self {
            parts: parts.collect(),
            graphs,
        })
    }

    /// The parts as this `unit` starts them, if the graphs hold that.
    pub(super) fn problems(&self, unit: &Unit) -> Option<Vec<PartProblem>> {
        let problems = self.parts.iter().zip(&self.graphs).map(|(part, shared)| {
            let graph = shared.started_at(unit.parts()[part.index].origin())?;
            Some(PartProblem::with_ends(part.index, graph, part.ends.clone()))
        });
        problems.collect()
    }

    pub(crate) fn holds(&self, unit: &Unit) -> bool {
        self.problems(unit).is_some()
    }

    pub(super) fn start(&self, unit: &Unit) -> Option<Start> {
        Some(Start::of(&self.problems(unit)?))
    }
}
