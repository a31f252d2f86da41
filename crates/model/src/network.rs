//! Each part's plan as a path: an arc for each interval, at its cost with the best inspection.

use rayon::prelude::*;

pub use crate::plan::Span;
use crate::{Action, Model, Plan, Step};

/// The arc costs of one part, with the closing replacement. A forbidden arc costs infinity.
#[derive(Debug, Clone)]
pub struct Arcs {
    /// From the start to a replacement at each step.
    pub first: Vec<f64>,
    /// Between two replacements, by length, valued at the earlier one. No longer arc is allowed.
    pub between: Vec<f64>,
    /// From a replacement at each step to the end.
    pub last: Vec<f64>,
    /// From the start to the end.
    pub never: f64,
}

/// The paths of all parts, and the stops that they share.
#[derive(Debug, Clone)]
pub struct Network {
    model: Model,
    inspections: bool,
    /// The arcs of each part.
    pub parts: Vec<Arcs>,
    /// The discounted cost of a stop at each step.
    pub stop_costs: Vec<f64>,
    /// α^t for each step.
    pub weights: Vec<f64>,
}

impl Network {
    /// The network of `model`, with or without planned `inspections`.
    pub fn new(model: &Model, inspections: bool) -> Self {
        let steps = 0..model.unit().horizon();
        let mut network = Self {
            model: model.clone(),
            inspections,
            parts: Vec::new(),
            stop_costs: steps.clone().map(|step| model.stop_cost(step)).collect(),
            weights: steps.map(|step| model.weight(Step(step))).collect(),
        };
        network.parts = (0..model.unit().parts().len()).into_par_iter().map(|part| network.arcs(part)).collect();
        network
    }

    /// The model behind it.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The number of steps.
    pub fn horizon(&self) -> usize {
        self.weights.len()
    }

    /// The discounted cost of an arc.
    pub fn cost(&self, part: usize, span: Span) -> f64 {
        let arcs = &self.parts[part];
        match (span.from, span.to) {
            (None, None) => arcs.never,
            (None, Some(to)) => arcs.first[to],
            (Some(from), None) => arcs.last[from],
            (Some(from), Some(to)) => {
                arcs.between.get(to - from).map_or(f64::INFINITY, |&cost| self.discounted(from, cost))
            }
        }
    }

    /// The plan that replaces each part at the steps given for it, with the best inspections.
    pub fn plan(&self, replacements: &[Vec<usize>]) -> Plan {
        let mut actions = Vec::new();
        for (part, steps) in replacements.iter().enumerate() {
            for span in spans(steps) {
                actions.extend(self.best_interval(part, span).1.map(|step| Action::inspect(Step(step), part)));
                actions.extend(span.to.map(|step| Action::replace(Step(step), part)));
            }
        }
        Plan::new(actions)
    }

    pub(crate) fn allows_inspections(&self) -> bool {
        self.inspections
    }

    fn arcs(&self, part: usize) -> Arcs {
        let horizon = self.horizon();
        let cost = |from, to| self.best_interval(part, Span { from, to }).0;
        let longest = self.model.unit().parts()[part].life_limit().unwrap_or(horizon).min(horizon - 1);
        let lengths = (1..=longest).map(|length| cost(Some(0), Some(length)));
        Arcs {
            first: (0..horizon).map(|to| cost(None, Some(to))).collect(),
            between: std::iter::once(f64::INFINITY).chain(lengths).collect(),
            last: (0..horizon).map(|from| self.discounted(from, cost(Some(from), None))).collect(),
            never: cost(None, None),
        }
    }

    /// A weight can underflow to 0, and 0·∞ would be NaN.
    fn discounted(&self, step: usize, cost: f64) -> f64 {
        if cost.is_finite() { self.weights[step] * cost } else { cost }
    }

    /// The least cost of an interval, valued at its start, and the inspection that gives it.
    fn best_interval(&self, part: usize, span: Span) -> (f64, Option<usize>) {
        if self.model.broken_life_rule(part, span).is_some() {
            return (f64::INFINITY, None);
        }
        let mut best = (self.model.interval_cost(part, span, None).total(), None);
        if self.inspections {
            for step in self.model.inspection_steps(part, span) {
                let cost = self.model.interval_cost(part, span, Some(step)).total();
                // Rounding alone must not send anyone out to inspect.
                if cost < best.0 - 1e-12 * best.0.abs() {
                    best = (cost, Some(step));
                }
            }
        }
        best
    }
}

/// The intervals of a part that is replaced at these ascending `steps`.
pub fn spans(steps: &[usize]) -> impl Iterator<Item = Span> {
    let nodes = || steps.iter().copied().map(Some);
    std::iter::once(None).chain(nodes()).zip(nodes().chain([None])).map(|(from, to)| Span { from, to })
}
