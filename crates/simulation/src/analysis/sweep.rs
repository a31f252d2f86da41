//! Sensitivity: how the best plan moves with one input, and the regret of keeping the base plan.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use opportune_model::{Model, Plan, Unit, Violation};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, Solution, SolveError, solve};

use super::estimate::Estimate;
use super::replications::simulate_by_rules;
use super::sampling::{Sampling, end_of_share};
use super::under_calendar::{UnderCalendar, with_proof_of};

/// Costs within this share of each other differ only by rounding.
const TIE: f64 = 1e-12;

/// A value is still tried if its first plan should come within this long of the deadline.
const GRACE: Duration = Duration::from_millis(500);

/// The result at one value of the input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The best plan that is known, or why there is none. Of an adaptive plan, it has the listed
    /// course.
    pub best: Result<Solution, SolveError>,
    /// The base plan at this value.
    pub keeping: Keeping,
    /// In a sweep of adaptive plans, the whole of the best plan.
    pub adaptive: Option<AdaptivePlan>,
}

/// What becomes of the base plan at another value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Keeping {
    /// The model's estimate covers it, and it costs this much. An adaptive plan keeps its calendar,
    /// with the rules that are best at this value.
    Costs(f64),
    /// The estimate does not cover its inspections, so it and the best plan were both simulated.
    Simulated {
        /// The base plan's cost.
        kept: Estimate,
        /// The best plan's cost, if there is such a plan.
        best: Option<Estimate>,
    },
    /// It breaks these rules.
    Breaks(Vec<Violation>),
    /// The sweep was interrupted, or ran out of time, before this value.
    Skipped,
    /// At this value the unit is too large for an adaptive plan, or no rules fit the calendar.
    Unpriced,
}

impl SweepPoint {
    fn adaptive(best: Result<AdaptivePlan, SolveError>, keeping: Keeping) -> Self {
        Self {
            best: best
                .as_ref()
                .map(AdaptivePlan::listed_solution)
                .map_err(Clone::clone),
            keeping,
            adaptive: best.ok(),
        }
    }

    /// What the base plan costs above the best one, with both priced alike.
    pub fn loss(&self) -> Option<f64> {
        match &self.keeping {
            Keeping::Costs(kept) => Some(kept - self.best.as_ref().ok()?.cost.total()),
            Keeping::Simulated { kept, best } => Some(kept.mean - best.as_ref()?.mean),
            Keeping::Breaks(_) | Keeping::Skipped | Keeping::Unpriced => None,
        }
    }
}

/// Plans each of `variants` of the unit that `base` was made for, and counts them in `done`.
/// Each has the whole time limit, and they share the time until any deadline.
///
/// # Errors
/// Only [`SolveError::Internal`]: a variant with no plan is a result.
pub fn sweep(
    variants: &[Unit],
    base: &Plan,
    options: &Options,
    done: &AtomicUsize,
) -> Result<Vec<SweepPoint>, SolveError> {
    each_variant(variants, options, done, |model, options| {
        plan_variant(model, base, options)
    })
}

/// Like [`sweep`], with adaptive plans. What is kept of the `base` plan is its calendar.
///
/// # Errors
/// Only [`SolveError::Internal`]: a variant with no plan is a result.
pub fn sweep_adaptive(
    variants: &[Unit],
    base: &AdaptivePlan,
    options: &Options,
    done: &AtomicUsize,
) -> Result<Vec<SweepPoint>, SolveError> {
    each_variant(variants, options, done, |model, options| {
        plan_adaptive_variant(model, base, options)
    })
}

fn each_variant(
    variants: &[Unit],
    options: &Options,
    done: &AtomicUsize,
    plan: impl Fn(&Model, &Options) -> Result<SweepPoint, SolveError>,
) -> Result<Vec<SweepPoint>, SolveError> {
    let mut points = Vec::with_capacity(variants.len());
    let mut quickest: Option<Duration> = None;
    for (position, unit) in variants.iter().enumerate() {
        let started = Instant::now();
        let soonest_end = started + quickest.unwrap_or_default();
        let is_late = |deadline| soonest_end.saturating_duration_since(deadline) > GRACE;
        let point =
            if options.interrupt.load(Ordering::Relaxed) || options.deadline.is_some_and(is_late) {
                Ok(SweepPoint::adaptive(
                    Err(SolveError::NoPlanInTime),
                    Keeping::Skipped,
                ))
            } else {
                let mut own = options.clone();
                let values_left = variants.len() - position;
                own.deadline = options
                    .deadline
                    .map(|deadline| end_of_share(deadline, values_left));
                let point = plan(&Model::new(unit.clone()), &own);
                quickest = Some(started.elapsed().min(quickest.unwrap_or(Duration::MAX)));
                point
            };
        done.fetch_add(1, Ordering::Relaxed);
        points.push(point?);
    }
    Ok(points)
}

fn plan_adaptive_variant(
    model: &Model,
    base: &AdaptivePlan,
    options: &Options,
) -> Result<SweepPoint, SolveError> {
    let adaptive = match AdaptiveModel::new(model) {
        Ok(adaptive) => adaptive,
        Err(error) => return Ok(SweepPoint::adaptive(Err(error), Keeping::Unpriced)),
    };
    let mut best = match adaptive.solve(options, &|_| {}) {
        Err(fault @ SolveError::Internal(_)) => return Err(fault),
        other => other,
    };
    let listed = base.listed_course();
    let keeping = match UnderCalendar::new(&adaptive, &base.stops, &listed, options)? {
        Some(kept) if kept.violations.is_empty() => {
            let cost = kept.cost().total();
            if let Ok(best) = &mut best
                && is_as_good(cost, best.cost.total())
            {
                *best = with_proof_of(best, kept.plan);
            }
            Keeping::Costs(cost)
        }
        Some(kept) => Keeping::Breaks(kept.violations),
        None => match model.evaluate(&listed).violations {
            violations if violations.is_empty() => Keeping::Unpriced,
            violations => Keeping::Breaks(violations),
        },
    };
    Ok(SweepPoint::adaptive(best, keeping))
}

/// A tie, or a search that stopped early, is no reason to change the plan.
fn is_as_good(kept: f64, best: f64) -> bool {
    kept <= best + TIE * kept.abs()
}

fn plan_variant(model: &Model, base: &Plan, options: &Options) -> Result<SweepPoint, SolveError> {
    let mut best = match solve(model, options) {
        Err(fault @ SolveError::Internal(_)) => return Err(fault),
        other => other,
    };
    let evaluation = model.evaluate(base);
    let keeping = if !evaluation.violations.is_empty() {
        Keeping::Breaks(evaluation.violations)
    } else if evaluation.unvalued.is_empty() {
        let kept = evaluation.cost.total();
        if let Ok(best) = &mut best
            && is_as_good(kept, best.cost.total())
        {
            best.plan = base.clone();
            best.cost = evaluation.cost;
        }
        Keeping::Costs(kept)
    } else {
        let sampling = Sampling::for_units([model.unit()]);
        let best_plan = best.as_ref().ok().map(|best| &best.plan);
        Keeping::Simulated {
            kept: simulate_by_rules(model, base, &sampling).total,
            best: best_plan.map(|plan| simulate_by_rules(model, plan, &sampling).total),
        }
    };
    Ok(SweepPoint {
        best,
        keeping,
        adaptive: None,
    })
}
