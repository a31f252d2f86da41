//! A unit as its parts' decision graphs, and what can be asked of it.

use std::sync::Arc;

use opportune_deterioration::LastObservation;
use opportune_model::graph::{GraphSpec, Locator};
use opportune_model::{ActionKind, Cost, End, Model, Plan, Step, Unit};
use rayon::prelude::*;

use super::part::as_written;
use super::part::outage::Outages;
use super::part::problem::PartProblem;
use super::preparation::{Prepared, mean, prepare};
use super::sets::joint::OutagePrices;
use crate::solution::SolveError;

/// The nodes and outcomes of all of a unit's graphs. Each takes about 35 bytes.
const MOST_ENTRIES: usize = 32_000_000;

/// Those of one part, so that the sweep can still hold a few hundred labels.
const MOST_ENTRIES_OF_PART: usize = 600_000;

/// Past this many nodes × steps, a pass over the whole graphs takes over a second.
const MOST_WORK_ON_WHOLE_GRAPHS: usize = 60_000_000;

/// The parts of a unit as Markov decision processes. Clones share the graphs.
///
/// It is the one basis on which an adaptive plan, and whatever is compared with it, is priced.
#[derive(Clone)]
pub struct AdaptiveModel {
    pub(super) model: Model,
    pub(super) parts: Arc<[PartProblem]>,
    /// By part, a first guess at what its outages cost its redundant sets.
    pub(super) outage_prices: Arc<[OutagePrices]>,
}

impl std::fmt::Debug for AdaptiveModel {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("AdaptiveModel")
            .finish_non_exhaustive()
    }
}

impl AdaptiveModel {
    /// Builds each part's decision graph.
    ///
    /// # Errors
    /// [`SolveError::Unsuitable`] if the graphs would not fit in memory.
    pub fn new(model: &Model) -> Result<Self, SolveError> {
        Self::reaching(model, model.unit().settings().end != End::Stop)
    }

    /// With graphs that reach past the horizon if the unit `runs_on`.
    pub(super) fn reaching(model: &Model, runs_on: bool) -> Result<Self, SolveError> {
        let prepared = prepare(model, graph_spec(model.unit(), runs_on));
        let Prepared { parts, prices } = prepared.map_err(|index| {
            SolveError::Unsuitable(format!(
                "an adaptive plan would be too large, at {}; use a shorter horizon or fewer \
                 states",
                model.unit().parts()[index].name
            ))
        })?;
        Ok(Self {
            model: model.clone(),
            parts: parts.into(),
            outage_prices: prices.into(),
        })
    }

    /// Whether the graphs' optimum is a bound on the cost of every plan.
    pub(crate) fn is_bound(&self) -> bool {
        self.model.unit().site().sets.is_empty() && self.parts.iter().all(PartProblem::is_bound)
    }

    /// The model on which the usual practices choose their intervals. Each part's own costs have
    /// about what its outages cost its redundant sets.
    #[doc(hidden)]
    pub fn model_for_practices(&self) -> Model {
        let unit = self.model.unit();
        if unit.site().sets.is_empty() {
            return self.model.clone();
        }
        let mut parts = unit.parts().to_vec();
        for (part, prices) in parts.iter_mut().zip(self.outage_prices.iter()) {
            part.failure_cost += mean(prices).failing;
            part.downtime_cost += mean(prices).standing;
        }
        match Unit::on_site(
            parts,
            unit.settings().clone(),
            Arc::new(unit.site().clone()),
        ) {
            Ok(own) => {
                Model::new(own.with_commitments(unit.fixed().clone(), unit.forbidden().clone()))
            }
            Err(_) => self.model.clone(),
        }
    }

    /// Whether plans must be priced on restricted chains.
    pub(super) fn is_very_large(&self) -> bool {
        let nodes: usize = self.parts.iter().map(|part| part.graph.size()).sum();
        nodes * self.model.unit().horizon() > MOST_WORK_ON_WHOLE_GRAPHS
    }

    /// The model that it was built from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The cost of keeping every date of `plan` whatever happens, even if it breaks rules. Its
    /// inspections are paid for, and not acted on. Its repairs are left out.
    ///
    /// It differs from the evaluator's in that `gamma` and `normal` parts follow their continuous
    /// wear, and in that `end` is that of an adaptive plan.
    pub fn cost_as_written(&self, plan: &Plan) -> Cost {
        let unit = self.model.unit();
        let mut replacements = vec![Vec::new(); self.parts.len()];
        let mut cost = Cost::default();
        for action in plan
            .actions()
            .iter()
            .filter(|action| action.step.0 < unit.horizon())
        {
            let Some(part) = unit.parts().get(action.part) else {
                continue;
            };
            let weight = self.model.weight(action.step);
            match action.kind {
                ActionKind::Inspect => cost.inspection += weight * part.inspect_cost.unwrap_or(0.0),
                ActionKind::Replace => {
                    cost.replacement += weight * part.renewal_cost();
                    replacements[action.part].push(action.step.0);
                }
            }
        }
        for (step, outlay) in unit
            .outlays(&Plan::new(plan.actions().iter().copied()))
            .iter()
            .enumerate()
        {
            cost.occasion += self.model.weight(Step(step)) * outlay.occasion;
        }
        let of_parts = self.parts.par_iter().zip(&replacements);
        let of_parts =
            of_parts.map(|(part, steps)| as_written::risk_and_end(&self.model, part, steps));
        let of_parts: Vec<_> = of_parts.collect();
        for (of_part, _) in &of_parts {
            cost += *of_part;
        }
        cost.risk += Outages(of_parts.iter().map(|own| &own.1[..]).collect()).cost(unit);
        cost
    }

    /// The prices of the wear that a simulated run leaves at the horizon.
    pub fn end_prices(&self) -> EndPrices {
        let locators = self
            .parts
            .par_iter()
            .map(|part| part.graph.locator())
            .collect();
        EndPrices {
            adaptive: self.clone(),
            locators,
        }
    }
}

pub(super) fn graph_spec(unit: &Unit, runs_on: bool) -> GraphSpec {
    GraphSpec {
        runs_on,
        most_entries: (MOST_ENTRIES / unit.parts().len()).min(MOST_ENTRIES_OF_PART),
    }
}

/// The price of each part's wear at the horizon, as in an adaptive plan.
#[derive(Debug, Clone)]
pub struct EndPrices {
    adaptive: AdaptiveModel,
    locators: Vec<Locator>,
}

impl EndPrices {
    /// The discounted price for the part at this position, given what is `known` of it then. For
    /// one that needs beliefs, that must have its true state.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn of(&self, part: usize, known: LastObservation) -> f64 {
        let model = &self.adaptive.model;
        let horizon = model.unit().horizon();
        let problem = &self.adaptive.parts[part];
        if problem.graph.beliefs().is_some() {
            let price = problem.end_in_state(problem.graph.class_of(known), known.state);
            return model.weight(Step(horizon)) * price;
        }
        let node = self.locators[part].locate(&problem.graph, known, horizon);
        model.weight(Step(horizon)) * problem.ends.by_node[node.index()]
    }
}
