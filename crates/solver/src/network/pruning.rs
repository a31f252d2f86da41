//! The arcs that reduced-cost fixing leaves: those that a good plan can still have.

use opportune_model::Span;

/// Keeps an arc only if the cheapest path through it is within a limit:
///
/// ```text
/// F_i(p) + c_i(p, q) + B_i(q) ≤ limit_i
/// ```
#[derive(Debug, Clone)]
pub(crate) struct Pruning {
    /// By part.
    pub(crate) parts: Vec<PathLabels>,
}

/// One part's shortest paths, under the multipliers of a Lagrangian bound.
#[derive(Debug, Clone)]
pub(crate) struct PathLabels {
    /// F: from the start to a replacement at each step; infinite where the step is ruled out.
    pub(crate) forward: Vec<f64>,
    /// B: from a replacement at each step to the end.
    pub(crate) backward: Vec<f64>,
    /// The most that a whole path may cost.
    pub(crate) limit: f64,
}

impl Pruning {
    /// One that rules out every step until it is told their labels.
    pub(crate) fn new(parts: usize, horizon: usize) -> Self {
        let labels = PathLabels {
            forward: vec![f64::INFINITY; horizon],
            backward: vec![f64::INFINITY; horizon],
            limit: f64::MAX,
        };
        Self {
            parts: vec![labels; parts],
        }
    }

    pub(crate) fn keeps_arc(&self, part: usize, span: Span, cost: f64) -> bool {
        let labels = &self.parts[part];
        let before = span.from.map_or(0.0, |from| labels.forward[from]);
        let after = span.to.map_or(0.0, |to| labels.backward[to]);
        before + cost + after <= labels.limit
    }

    pub(crate) fn keeps_step(&self, part: usize, step: usize) -> bool {
        self.parts[part].forward[step].is_finite()
    }
}
