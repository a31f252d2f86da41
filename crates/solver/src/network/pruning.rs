//! The arcs that a good plan can still have.

use crate::network::{Network, Span};

/// Keeps an arc only if the cheapest path through it is within a limit.
#[derive(Debug, Clone)]
pub(crate) struct Pruning {
    /// By part.
    pub(crate) parts: Vec<PathCosts>,
}

/// One part's cheapest paths, under tolls that bound the rest of the plan.
#[derive(Debug, Clone)]
pub(crate) struct PathCosts {
    /// From the start to a replacement at each step; infinite where the step is ruled out.
    pub(crate) arrivals: Vec<f64>,
    /// From a replacement at each step to the end.
    pub(crate) departures: Vec<f64>,
    /// The most that a whole path may cost.
    pub(crate) limit: f64,
}

impl Pruning {
    /// One that rules out every step until it is told their costs.
    pub(crate) fn new(network: &Network) -> Self {
        let closed = vec![f64::INFINITY; network.horizon()];
        Self {
            parts: vec![
                PathCosts {
                    arrivals: closed.clone(),
                    departures: closed,
                    limit: f64::MAX
                };
                network.parts.len()
            ],
        }
    }

    pub(crate) fn keeps(&self, part: usize, span: Span, cost: f64) -> bool {
        let paths = &self.parts[part];
        span.from.map_or(0.0, |from| paths.arrivals[from])
            + cost
            + span.to.map_or(0.0, |to| paths.departures[to])
            <= paths.limit
    }

    pub(crate) fn keeps_step(&self, part: usize, step: usize) -> bool {
        self.parts[part].arrivals[step].is_finite()
    }
}
