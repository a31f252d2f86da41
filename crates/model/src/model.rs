//! A unit with the coefficients of its parts, and the cost of each interval.

use std::ops::Range;
use std::sync::Arc;

use opportune_deterioration::{Coefficients, Outlook};
use rayon::prelude::*;

use crate::plan::Span;
use crate::{CoefficientCache, Cost, End, Step, Unit};

/// A unit with the coefficients of its parts. Clones share the tables.
#[derive(Debug, Clone)]
pub struct Model {
    unit: Arc<Unit>,
    parts: Arc<[PartTables]>,
    /// α^t for t in `0..=horizon`.
    weights: Arc<[f64]>,
}

#[derive(Debug)]
struct PartTables {
    coefficients: Arc<Coefficients>,
    first: Arc<Outlook>,
}

impl Model {
    /// Computes the coefficients of every part.
    pub fn new(unit: Unit) -> Self {
        Self::with_library(unit, &CoefficientCache::default())
    }

    /// The same, taking from a `library` the tables that an equal part has had.
    pub fn with_library(unit: Unit, library: &CoefficientCache) -> Self {
        let settings = unit.settings();
        let share_of_stop = settings.occasion_cost / unit.parts().len() as f64;
        let tables = unit.parts().par_iter().map(|part| {
            let (risk, terms) = (part.risk(unit.discount()), part.terms(share_of_stop));
            let coefficients =
                library.coefficients(risk, terms, settings.horizon, settings.end == End::Continue);
            PartTables {
                first: Arc::new(coefficients.outlook(part.origin())),
                coefficients,
            }
        });
        let parts = tables.collect::<Vec<_>>().into();
        let weights = unit.discount().weights(unit.horizon()).into();
        Self {
            unit: Arc::new(unit),
            parts,
            weights,
        }
    }

    /// The model at a later `start`, with an outlook for each part from what is known by then, and
    /// a `horizon` no longer than this one's. It serves simulation: only its costs are up to date.
    #[doc(hidden)]
    pub fn restarted(
        &self,
        start: Step,
        horizon: usize,
        outlooks: Vec<Arc<Outlook>>,
        is_down: bool,
        spent: &[f64],
    ) -> Self {
        let tables = self.parts.iter().zip(outlooks);
        let parts = tables.map(|(tables, first)| PartTables {
            coefficients: Arc::clone(&tables.coefficients),
            first,
        });
        Self {
            unit: Arc::new(self.unit.later(start, horizon, is_down, spent)),
            parts: parts.collect(),
            weights: Arc::clone(&self.weights),
        }
    }

    /// The same without the rules that tie parts together.
    #[doc(hidden)]
    pub fn uncoupled(&self) -> Self {
        Self {
            unit: Arc::new(self.unit.uncoupled()),
            ..self.clone()
        }
    }

    /// The same with no work fixed or forbidden.
    #[doc(hidden)]
    pub fn uncommitted(&self) -> Self {
        Self {
            unit: Arc::new(self.unit.uncommitted()),
            ..self.clone()
        }
    }

    /// The unit.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The coefficients of the part at this position.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn coefficients(&self, part: usize) -> &Coefficients {
        &self.parts[part].coefficients
    }

    /// The tables of a part's first interval, which starts from its history.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn first_outlook(&self, part: usize) -> &Outlook {
        &self.parts[part].first
    }

    /// What money at `step` counts for at the start (α^t).
    ///
    /// # Panics
    /// Past the horizon.
    pub fn weight(&self, step: Step) -> f64 {
        self.weights[step.0]
    }

    /// The discounted cost of a stop at `step`.
    pub(crate) fn stop_cost(&self, step: usize) -> f64 {
        self.weights[step] * self.unit.occasion_cost(Step(step))
    }

    pub(crate) fn outlook(&self, part: usize, span: Span) -> &Outlook {
        match span.from {
            None => self.first_outlook(part),
            Some(_) => self.coefficients(part).when_new(),
        }
    }

    /// The step at which `span` ends.
    pub(crate) fn finish(&self, span: Span) -> usize {
        span.to.unwrap_or(self.unit.horizon())
    }

    /// The part's age at the end of `span`.
    pub(crate) fn age_at_finish(&self, part: usize, span: Span) -> usize {
        self.outlook(part, span).origin().age + self.finish(span) - span.start()
    }

    /// The first open step, if the part has failed or cannot keep its life, and so is replaced
    /// there. That is the horizon if every step is closed.
    #[doc(hidden)]
    pub fn due(&self, part: usize) -> Option<usize> {
        let horizon = self.unit.horizon();
        let first_open = (0..horizon)
            .find(|&step| !self.unit.is_closed(Step(step)))
            .unwrap_or(horizon);
        let origin = self.first_outlook(part).origin();
        let part = &self.unit.parts()[part];
        (origin.state == part.law.failed()
            || part
                .life_limit()
                .is_some_and(|limit| origin.age + first_open > limit))
        .then_some(first_open)
    }

    /// The steps in `span` at which an inspection is one that the information cost covers.
    pub(crate) fn inspection_steps(&self, part: usize, span: Span) -> Range<usize> {
        let Some(strategy) = self.coefficients(part).strategy() else {
            return 0..0;
        };
        if span.to.is_none() && self.unit.settings().end == End::Stop {
            return 0..0;
        }
        let just_seen = self.outlook(part, span).origin().steps_ago == 0;
        let finish = self.finish(span);
        let too_young = self.unit.parts()[part]
            .min_life
            .saturating_sub(self.age_at_finish(part, span));
        let soonest_replacement = if span.to.is_none() {
            finish + too_young
        } else {
            finish
        };
        let earliest = span.start() + usize::from(just_seen);
        earliest.max(soonest_replacement.saturating_sub(strategy.longest_wait))..finish
    }

    /// The cost of an interval and the replacement that closes it, valued at its start.
    ///
    /// `inspection` must be one of its [`inspection_steps`](Self::inspection_steps).
    pub(crate) fn interval_cost(&self, part: usize, span: Span, inspection: Option<usize>) -> Cost {
        let (coefficients, outlook) = (self.coefficients(part), self.outlook(part, span));
        let part = &self.unit.parts()[part];
        let length = self.finish(span) - span.start();
        let inspected = inspection.map(|step| step - span.start());
        let mut cost = Cost {
            risk: outlook.risk(length),
            ..Cost::default()
        };
        if let Some(before) = inspected {
            cost.inspection = self.weights[before] * part.inspect_cost.unwrap_or(0.0);
        }
        if span.to.is_some() {
            cost.replacement = self.weights[length] * part.replace_cost;
            cost.information = inspected.map_or(0.0, |before| {
                coefficients.information(outlook, before, length - before)
            });
        } else if self.unit.settings().end == End::Continue {
            match inspected.and_then(|before| coefficients.run_on(outlook, length, before)) {
                Some(run_on) => (cost.information, cost.end) = (run_on.information, run_on.end),
                None => cost.end = coefficients.end(outlook, length),
            }
        }
        cost
    }
}
