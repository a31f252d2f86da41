//! A unit with the coefficients of its parts.

use std::sync::Arc;

use opportune_deterioration::{Coefficients, LastObservation, Outlook};
use rayon::prelude::*;

use crate::coefficient_cache::{CoefficientCache, CoefficientSpec};
use crate::part::Part;
use crate::plan::{ActionKind, Plan, PlannedInterval, Step};
use crate::site::Budget;
use crate::unit::Unit;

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

    /// The same, taking from a `cache` the tables that an equal part has had.
    pub fn with_library(unit: Unit, cache: &CoefficientCache) -> Self {
        let tables = unit.parts().par_iter().map(|part| {
            let of_kind = cache.tables(CoefficientSpec::new(&unit, part));
            PartTables {
                first: of_kind.outlook(part.origin()),
                coefficients: Arc::clone(&of_kind.coefficients),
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

    /// The same with other records for the part at this position, which its outlook must agree
    /// with.
    #[doc(hidden)]
    pub fn with_part(mut self, position: usize, part: Part) -> Self {
        let unit = Arc::make_mut(&mut self.unit);
        Arc::make_mut(&mut unit.parts)[position] = part;
        self
    }

    /// The same with no [`Coupling`](crate::Coupling) between its parts. This is a relaxation:
    /// every plan that kept the rules still does, and costs no more.
    pub fn without_couplings(&self) -> Self {
        Self {
            unit: Arc::new(self.unit.without_couplings()),
            ..self.clone()
        }
    }

    /// The same with no work fixed or forbidden.
    pub fn without_commitments(&self) -> Self {
        Self {
            unit: Arc::new(self.unit.without_commitments()),
            ..self.clone()
        }
    }

    /// The same with this work `fixed` and `forbidden` too.
    #[doc(hidden)]
    pub fn with_commitments(&self, fixed: Plan, forbidden: Plan) -> Self {
        Self {
            unit: Arc::new(Unit::clone(&self.unit).with_commitments(fixed, forbidden)),
            ..self.clone()
        }
    }

    /// The same with these `budgets` too.
    #[doc(hidden)]
    pub fn with_budgets(&self, budgets: impl Iterator<Item = Budget>) -> Self {
        let mut unit = Unit::clone(&self.unit);
        Arc::make_mut(&mut unit.site).budgets.extend(budgets);
        Self {
            unit: Arc::new(unit),
            ..self.clone()
        }
    }

    /// Its unit with only the replacements of its fixed work.
    #[doc(hidden)]
    pub fn without_fixed_inspections(&self) -> Unit {
        let fixed = self.unit.fixed().actions().iter().copied();
        Unit {
            fixed: Plan::new(fixed.filter(|action| action.kind == ActionKind::Replace)),
            ..Unit::clone(&self.unit)
        }
    }

    /// The unit.
    #[inline]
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
    #[inline]
    pub fn weight(&self, step: Step) -> f64 {
        self.weights[step.0]
    }

    /// The intervals of `plan`, by part.
    pub(crate) fn planned_intervals(&self, plan: &Plan) -> Vec<Vec<PlannedInterval>> {
        plan.intervals(self.unit().parts().len(), self.unit().horizon())
    }

    /// The discounted cost of a stop at `step`, whether or not it is closed.
    ///
    /// # Panics
    /// Past the horizon.
    pub fn stop_cost(&self, step: Step) -> f64 {
        self.weight(step) * self.unit.occasion_cost(step)
    }

    /// The first open step, if the part has failed or cannot keep its life, and so must be replaced
    /// there. That is the horizon if every step is closed.
    ///
    /// # Panics
    /// If there is no such part.
    pub fn due_step(&self, part: usize) -> Option<Step> {
        self.unit.due_step(part, self.first_outlook(part).origin())
    }
}

impl Unit {
    /// [`Model::due_step`], for a part that was last seen at `origin`.
    pub(crate) fn due_step(&self, part: usize, origin: LastObservation) -> Option<Step> {
        let first_open = self.first_open_step();
        let part = &self.parts()[part];
        let has_failed = origin.state == part.law.failed();
        let in_hand = part.steps_in_hand(origin.later(first_open));
        let is_overdue = in_hand.is_some_and(|steps| steps < 0);
        (has_failed || is_overdue).then_some(Step(first_open))
    }

    /// The horizon, if every step is closed.
    pub(crate) fn first_open_step(&self) -> usize {
        let mut steps = 0..self.horizon();
        let first = steps.find(|&step| !self.is_closed(Step(step)));
        first.unwrap_or(self.horizon())
    }
}
