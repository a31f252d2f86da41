//! The cost of one arc: an interval with its best inspection and its penalties.

use opportune_model::{Interval, Model, Span};

use super::penalties::ArcPenalties;

/// An inspection must save more than this share of an arc's cost, so that rounding alone sends
/// nobody out to inspect.
const LEAST_SAVING: f64 = 1e-12;

/// One way to run an interval.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    /// Discounted, with any penalties.
    pub(crate) cost: f64,
    /// The step of the inspection that is chosen. Fixed ones are no choice.
    pub(crate) inspection: Option<usize>,
}

impl Choice {
    pub(super) const FORBIDDEN: Self = Self::uninspected(f64::INFINITY);

    pub(super) const fn uninspected(cost: f64) -> Self {
        Self {
            cost,
            inspection: None,
        }
    }

    /// Changes to an inspection at `step`, if its `cost` is lower.
    pub(super) fn consider(&mut self, step: usize, cost: f64) {
        if cost < self.cost - LEAST_SAVING * self.cost.abs() {
            self.cost = cost;
            self.inspection = Some(step);
        }
    }
}

/// Prices the arcs of one part.
pub(crate) struct ArcPricer<'a> {
    pub(super) model: &'a Model,
    pub(super) part: usize,
    pub(super) allows_inspections: bool,
    pub(super) penalties: Option<&'a ArcPenalties>,
    /// The network's α^t.
    pub(super) weights: &'a [f64],
}

impl ArcPricer<'_> {
    /// The cheapest way to run an interval. Its cost is the arc's:
    ///
    /// ```text
    /// c(p, q) = penalty(p, q) + min over s, or no inspection, of [α^p·cost(p, q, s) + penalty(s)]
    /// ```
    pub(super) fn best_choice(&self, span: Span) -> Choice {
        self.best_choice_given(span, None)
    }

    /// The same, and quicker if the best choice with no penalties is known, since it often stands.
    pub(super) fn best_choice_given(&self, span: Span, unpenalised: Option<Choice>) -> Choice {
        let Some(penalties) = self.penalties else {
            return self.cheapest(span, None);
        };
        let interval = self.interval(span);
        let span_penalty = penalties.of_span(span);
        if span_penalty.is_infinite() || interval.broken_life_rule().is_some() {
            return Choice::FORBIDDEN;
        }
        let inspect = &penalties.inspect;
        let fixed = penalties.fixed_inspections(span);
        let mut choice = if !fixed.is_empty() {
            let penalty: f64 = fixed.iter().map(|&step| inspect.by_step[step]).sum();
            Choice::uninspected(interval.cost_in_plan(fixed).total() + penalty)
        } else if let Some(known) = unpenalised
            && known
                .inspection
                .is_none_or(|step| inspect.by_step[step] == 0.0)
            && !penalties.rewards_an_inspection(span)
        {
            known
        } else {
            self.cheapest(span, Some(&inspect.by_step))
        };
        choice.cost += span_penalty;
        choice
    }

    /// The cheapest choice if an inspection pays these `penalties`, by step, and there are no more.
    pub(super) fn cheapest(&self, span: Span, penalties: Option<&[f64]>) -> Choice {
        let interval = self.interval(span);
        if interval.broken_life_rule().is_some() {
            return Choice::FORBIDDEN;
        }
        let weight = self.weights[span.start()];
        let mut best = Choice::uninspected(weight * interval.cost_at_start(None).total());
        if !self.allows_inspections {
            return best;
        }
        let steps = match penalties {
            None => interval.best_inspection_candidates(),
            Some(_) => interval.inspection_steps(),
        };
        for step in steps {
            let cost = weight * interval.cost_at_start(Some(step)).total();
            let penalty = penalties.map_or(0.0, |penalties| penalties[step]);
            best.consider(step, cost + penalty);
        }
        best
    }

    pub(super) fn interval(&self, span: Span) -> Interval<'_> {
        self.model.interval(self.part, span)
    }

    pub(super) fn horizon(&self) -> usize {
        self.weights.len()
    }
}
