//! Each part's plans as the paths of an acyclic network.
//!
//! A part has a node for the start, one for a replacement at each step, and one for the end. The
//! arc c_i(p, q) is the interval from node p to node q, at its discounted cost with its best
//! inspection. An arc that breaks one of the part's own rules costs infinity. The parts meet only
//! in the stops, which cost d_t.

pub(crate) mod arcs;
pub(crate) mod inspections;
pub(crate) mod nodes;
mod penalties;
pub(crate) mod pricing;
pub(crate) mod pruning;
mod tolled;

use std::sync::Arc;

use opportune_model::{Action, ActionKind, BeyondDates, Model, Plan, ReferencePlan, Span, Step};
use rayon::prelude::*;

use crate::options::Options;
use crate::solution::SolveError;
use arcs::{Between, PartArcs};
use nodes::{spans, work_of_arc};
use penalties::ArcPenalties;
use pricing::ArcPricer;
use tolled::NetworkTolls;

/// The most memory that a network and the solver's copies of it may take.
const MAX_BYTES: usize = 8 << 30;

/// An arc is held twice in double precision and once in single.
const BYTES_PER_ARC: usize = 20;

/// The arcs of all parts, and the stops that they share.
#[derive(Debug, Clone)]
pub(crate) struct Network {
    model: Model,
    allows_inspections: bool,
    /// By part; `None` if all steps are alike to it.
    penalties: Vec<Option<ArcPenalties>>,
    /// Only of a unit in a fleet.
    tolls: Option<Arc<NetworkTolls>>,
    /// The arcs of each part.
    pub(crate) parts: Vec<PartArcs>,
    /// d_t: the discounted cost of a stop at each step; infinite where it is closed.
    pub(crate) stop_costs: Vec<f64>,
    /// α^t for each step, held above 0 so that a forbidden arc never costs 0·∞.
    pub(crate) weights: Vec<f64>,
}

impl Network {
    /// The network of `model`, with or without planned `inspections`.
    pub(crate) fn new(model: &Model, inspections: bool, reference: Option<&ReferencePlan>) -> Self {
        let penalties = ArcPenalties::of_parts(model.unit(), inspections, reference);
        Self::with_penalties(model, inspections, penalties)
    }

    /// The network that `options` ask for, if it fits in memory.
    pub(crate) fn for_options(model: &Model, options: &Options) -> Result<Self, SolveError> {
        let unit = model.unit();
        if let Some(BeyondDates { part, name, .. }) = unit.beyond_dates(options.inspections) {
            let part = &unit.parts()[part].name;
            let reason = format!("{} {name}, which {part} has", SolveError::BEYOND_DATES);
            return Err(SolveError::Unsuitable(reason));
        }
        let penalties = ArcPenalties::of_parts(unit, options.inspections, options.anchor.as_ref());
        // Only a part with penalties stores an arc for each pair of steps.
        let arcs = penalties.iter().flatten().count() * unit.horizon().pow(2);
        if BYTES_PER_ARC * arcs > MAX_BYTES {
            let reason = "with closed steps, fixed work or change costs, so many parts and steps \
                          would need over 8 GB; lower the horizon";
            return Err(SolveError::Unsuitable(reason.into()));
        }
        Ok(Self::with_penalties(model, options.inspections, penalties))
    }

    fn with_penalties(
        model: &Model,
        allows_inspections: bool,
        penalties: Vec<Option<ArcPenalties>>,
    ) -> Self {
        let mut network = Self {
            model: model.clone(),
            allows_inspections,
            penalties,
            tolls: None,
            parts: Vec::new(),
            stop_costs: Vec::new(),
            weights: Vec::new(),
        };
        for step in (0..model.unit().horizon()).map(Step) {
            let stop_cost = if model.unit().is_closed(step) {
                f64::INFINITY
            } else {
                model.stop_cost(step)
            };
            network.stop_costs.push(stop_cost);
            network
                .weights
                .push(model.weight(step).max(f64::MIN_POSITIVE));
        }
        network.parts = (0..model.unit().parts().len())
            .into_par_iter()
            .map(|part| PartArcs::new(&network.pricer(part)))
            .collect();
        network
    }

    /// The same without the rules that tie parts together. Its optimum is a bound on this one's.
    pub(crate) fn without_couplings(&self) -> Self {
        Self {
            model: self.model.without_couplings(),
            ..self.clone()
        }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn horizon(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn allows_inspections(&self) -> bool {
        self.allows_inspections
    }

    pub(crate) fn is_open(&self, step: usize) -> bool {
        self.stop_costs[step].is_finite()
    }

    pub(crate) fn open_steps(&self) -> Vec<usize> {
        (0..self.horizon())
            .filter(|&step| self.is_open(step))
            .collect()
    }

    /// Whether all steps are alike to the part, but for the discount.
    pub(crate) fn is_stationary(&self, part: usize) -> bool {
        self.penalties[part].is_none()
    }

    /// c_i(p, q), from the stored tables.
    #[inline]
    pub(crate) fn cost(&self, part: usize, span: Span) -> f64 {
        let arcs = &self.parts[part];
        match (span.from, span.to, &arcs.between) {
            (None, None, _) => arcs.whole,
            (None, Some(to), _) => arcs.first[to],
            (Some(from), None, _) => arcs.last[from],
            (Some(from), Some(to), _) if to - from >= arcs.reach => f64::INFINITY,
            (Some(from), Some(to), Between::ByLength(costs)) => {
                self.weights[from] * costs[to - from]
            }
            (Some(from), Some(to), Between::ByStart(costs)) => costs[from * arcs.reach + to - from],
        }
    }

    /// Works out what the tables don't hold: the inspections behind the part's arcs.
    pub(crate) fn pricer(&self, part: usize) -> ArcPricer<'_> {
        ArcPricer {
            model: &self.model,
            part,
            allows_inspections: self.allows_inspections,
            penalties: self.penalties[part].as_ref(),
            weights: &self.weights,
        }
    }

    /// A stop every `period` steps from `first` on. One at a closed step is brought forward to an
    /// open one, or put off if there is none.
    pub(crate) fn periodic_calendar(&self, first: usize, period: usize) -> Vec<usize> {
        let mut calendar = Vec::new();
        for wanted in (first..self.horizon()).step_by(period) {
            let mut steps = (0..=wanted).rev().chain(wanted..self.horizon());
            calendar.extend(steps.find(|&step| self.is_open(step)));
        }
        calendar.dedup();
        calendar
    }

    /// The inspections that every plan must have.
    pub(crate) fn fixed_inspections(&self) -> impl Iterator<Item = Action> {
        let fixed = self.model.unit().fixed().actions().iter().copied();
        fixed.filter(|action| action.kind == ActionKind::Inspect)
    }

    /// The plan that replaces each part at the steps given for it, with the best inspections.
    pub(crate) fn plan(&self, replacements: &[Vec<usize>]) -> Plan {
        let mut actions = self.model.unit().fixed().actions().to_vec();
        for (part, steps) in replacements.iter().enumerate() {
            let pricer = self.pricer(part);
            for span in spans(steps) {
                actions.extend(work_of_arc(part, span, pricer.best_choice(span).inspection));
            }
        }
        Plan::new(actions)
    }
}
