//! Each part's plan as a path: an arc for each interval, at its cost with the best inspection.

mod choices;
mod pruning;
mod tolls;

use rayon::prelude::*;

pub(crate) use choices::Inspecting;
pub(crate) use opportune_model::Span;
use opportune_model::{Action, Model, Plan, ReferencePlan, Step};
pub(crate) use pruning::Pruning;
use tolls::Tolls;

/// The arc costs of one part, with the closing replacement. A forbidden arc costs infinity.
#[derive(Debug, Clone)]
pub(crate) struct Arcs {
    /// From the start to a replacement at each step.
    pub(crate) first: Vec<f64>,
    /// Between two replacements.
    pub(crate) between: Between,
    /// From a replacement at each step to the end.
    pub(crate) last: Vec<f64>,
    /// From the start to the end.
    pub(crate) never: f64,
    /// No arc between two replacements is this long.
    pub(crate) reach: usize,
}

/// The costs of the arcs between two replacements.
#[derive(Debug, Clone)]
pub(crate) enum Between {
    /// By length, valued at the earlier replacement: all steps are alike but for the discount.
    ByLength(Vec<f64>),
    /// By the earlier step and then by length, discounted, in rows of `reach`.
    ByStart(Vec<f64>),
}

/// The paths of all parts, and the stops that they share.
#[derive(Debug, Clone)]
pub(crate) struct Network {
    model: Model,
    inspections: bool,
    tolls: Vec<Option<Tolls>>,
    /// The arcs of each part.
    pub(crate) parts: Vec<Arcs>,
    /// The discounted cost of a stop at each step; infinite where it is closed.
    pub(crate) stop_costs: Vec<f64>,
    /// α^t for each step, held above 0 so that a forbidden arc never costs 0·∞.
    pub(crate) weights: Vec<f64>,
}

/// An interval's discounted cost, and the inspection that was chosen for it.
pub(crate) type Choice = (f64, Option<usize>);

impl Network {
    /// The network of `model`, with or without planned `inspections`.
    pub(crate) fn new(model: &Model, inspections: bool, anchor: Option<&ReferencePlan>) -> Self {
        let steps = 0..model.unit().horizon();
        let stop_cost = |step| {
            if model.unit().is_closed(Step(step)) {
                f64::INFINITY
            } else {
                model.stop_cost(Step(step))
            }
        };
        let mut network = Self {
            model: model.clone(),
            inspections,
            tolls: Tolls::of_parts(model.unit(), inspections, anchor),
            parts: Vec::new(),
            stop_costs: steps.clone().map(stop_cost).collect(),
            weights: steps
                .map(|step| model.weight(Step(step)).max(f64::MIN_POSITIVE))
                .collect(),
        };
        network.parts = (0..model.unit().parts().len())
            .into_par_iter()
            .map(|part| network.arcs(part))
            .collect();
        network
    }

    /// About the memory that the network and a solver's copies of it would take.
    pub(crate) fn bytes(model: &Model, inspections: bool, anchor: Option<&ReferencePlan>) -> usize {
        let unsteady = Tolls::of_parts(model.unit(), inspections, anchor)
            .iter()
            .flatten()
            .count();
        20 * unsteady * model.unit().horizon().pow(2)
    }

    /// The same without the rules that tie parts together. Its optimum is a bound on this one's.
    pub(crate) fn uncoupled(&self) -> Self {
        Self {
            model: self.model.without_couplings(),
            ..self.clone()
        }
    }

    /// The model behind it.
    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// The number of steps.
    pub(crate) fn horizon(&self) -> usize {
        self.weights.len()
    }

    /// A stop every `period` steps from `first` on, each brought forward to an open step.
    pub(crate) fn periodic_calendar(&self, first: usize, period: usize) -> Vec<usize> {
        let steps = (first..self.horizon()).step_by(period);
        let is_open = |step: &usize| self.stop_costs[*step].is_finite();
        let mut calendar: Vec<_> = steps
            .filter_map(|step| (0..=step).rev().chain(step..self.horizon()).find(is_open))
            .collect();
        calendar.dedup();
        calendar
    }

    /// Whether all steps are alike for the part.
    pub(crate) fn is_steady(&self, part: usize) -> bool {
        self.tolls[part].is_none()
    }

    /// The discounted cost of an arc.
    #[inline]
    pub(crate) fn cost(&self, part: usize, span: Span) -> f64 {
        let arcs = &self.parts[part];
        match (span.from, span.to, &arcs.between) {
            (None, None, _) => arcs.never,
            (None, Some(to), _) => arcs.first[to],
            (Some(from), None, _) => arcs.last[from],
            (Some(from), Some(to), _) if to - from >= arcs.reach => f64::INFINITY,
            (Some(from), Some(to), Between::ByLength(costs)) => {
                self.weights[from] * costs[to - from]
            }
            (Some(from), Some(to), Between::ByStart(costs)) => costs[from * arcs.reach + to - from],
        }
    }

    /// The plan that replaces each part at the steps given for it, with the best inspections.
    pub(crate) fn plan(&self, replacements: &[Vec<usize>]) -> Plan {
        let mut actions = self.model.unit().fixed().actions().to_vec();
        for (part, steps) in replacements.iter().enumerate() {
            for span in spans(steps) {
                actions.extend(
                    self.choose(part, span, None)
                        .1
                        .map(|step| Action::inspect(Step(step), part)),
                );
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
        let cost = |from, to| self.choose(part, Span { from, to }, None).0;
        let reach = 1 + self.model.unit().parts()[part]
            .life_limit()
            .unwrap_or(horizon)
            .min(horizon - 1);
        let lengths = (1..reach).map(|length| {
            self.cheapest(
                part,
                Span {
                    from: Some(0),
                    to: Some(length),
                },
                None,
            )
        });
        let by_length: Vec<_> = std::iter::once((f64::INFINITY, None))
            .chain(lengths)
            .collect();
        let between = if self.is_steady(part) {
            Between::ByLength(by_length.iter().map(|choice| choice.0).collect())
        } else {
            let arc = |from: usize, length: usize| match from + length {
                to if length == 0 || to >= horizon => f64::INFINITY,
                to => {
                    let (cost, inspection) = by_length[length];
                    let untolled = (
                        self.weights[from] * cost,
                        inspection.map(|step| from + step),
                    );
                    self.choose(
                        part,
                        Span {
                            from: Some(from),
                            to: Some(to),
                        },
                        Some(untolled),
                    )
                    .0
                }
            };
            Between::ByStart(
                (0..horizon * reach)
                    .map(|index| arc(index / reach, index % reach))
                    .collect(),
            )
        };
        Arcs {
            first: (0..horizon).map(|to| cost(None, Some(to))).collect(),
            between,
            last: (0..horizon).map(|from| cost(Some(from), None)).collect(),
            never: cost(None, None),
            reach,
        }
    }

    /// The best choice for an interval under the part's tolls. If the choice with no tolls is
    /// known, it often stands.
    fn choose(&self, part: usize, span: Span, untolled: Option<Choice>) -> Choice {
        let Some(tolls) = &self.tolls[part] else {
            return self.cheapest(part, span, None);
        };
        let span_toll = tolls.of_span(span);
        if span_toll.is_infinite() || self.model.interval(part, span).broken_life_rule().is_some() {
            return (f64::INFINITY, None);
        }
        let steps = self.inspectable_steps(span);
        let toll = |step: usize| tolls.inspect.by_step[step];
        let (cost, inspection) = match (tolls.inspect.fixed_in(steps.clone()), untolled) {
            ([], Some(choice))
                if choice.1.is_none_or(|step| toll(step) == 0.0)
                    && !tolls.inspect.favours_any(steps) =>
            {
                choice
            }
            ([], _) => self.cheapest(part, span, Some(&tolls.inspect.by_step)),
            (fixed, _) => {
                let cost = self.model.interval(part, span).cost_in_plan(fixed);
                (
                    cost.total() + fixed.iter().copied().map(toll).sum::<f64>(),
                    None,
                )
            }
        };
        (cost + span_toll, inspection)
    }

    /// An inspection at the step of a replacement comes before it.
    fn inspectable_steps(&self, span: Span) -> std::ops::Range<usize> {
        span.from.map_or(0, |from| from + 1)..span.to.map_or(self.horizon(), |to| to + 1)
    }

    fn cheapest(&self, part: usize, span: Span, tolls: Option<&[f64]>) -> Choice {
        if self.model.interval(part, span).broken_life_rule().is_some() {
            return (f64::INFINITY, None);
        }
        let cost = |inspection| {
            self.weights[span.start()]
                * self
                    .model
                    .interval(part, span)
                    .cost_at_start(inspection)
                    .total()
        };
        let mut best = (cost(None), None);
        if self.inspections {
            let interval = self.model.interval(part, span);
            let steps = match tolls {
                None => interval.best_inspection_candidates(),
                Some(_) => interval.inspection_steps(),
            };
            for step in steps {
                let cost = cost(Some(step)) + tolls.map_or(0.0, |tolls| tolls[step]);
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
pub(crate) fn spans(steps: &[usize]) -> impl Iterator<Item = Span> {
    let nodes = || steps.iter().copied().map(Some);
    std::iter::once(None)
        .chain(nodes())
        .zip(nodes().chain([None]))
        .map(|(from, to)| Span { from, to })
}
