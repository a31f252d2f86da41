//! Sensitivity: how the best plan moves with one input, and the regret of keeping the base plan.

use std::sync::atomic::{AtomicUsize, Ordering};

use opportune_model::{Model, Plan, Unit, Violation};
use opportune_solver::{Options, Solution, SolveError, solve};

use super::estimate::Estimate;
use super::replications::simulate_by_rules;
use super::sampling::Sampling;

/// Costs within this share of each other differ only by rounding.
const TIE: f64 = 1e-12;

/// The result at one value of the input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The best plan that is known, or why there is none.
    pub best: Result<Solution, SolveError>,
    /// The base plan at this value.
    pub keeping: Keeping,
}

/// What becomes of the base plan at another value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Keeping {
    /// The model's estimate covers it, and it costs this much.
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
    /// The sweep was interrupted before this value.
    Skipped,
}

impl SweepPoint {
    /// What the base plan costs above the best one, with both priced alike.
    pub fn loss(&self) -> Option<f64> {
        match &self.keeping {
            Keeping::Costs(kept) => Some(kept - self.best.as_ref().ok()?.cost.total()),
            Keeping::Simulated { kept, best } => Some(kept.mean - best.as_ref()?.mean),
            Keeping::Breaks(_) | Keeping::Skipped => None,
        }
    }
}

/// Plans each of `variants` of the unit that `base` was made for, and counts them in `done`.
/// Each has the whole time limit.
///
/// # Errors
/// Only [`SolveError::Internal`]: a variant with no plan is a result.
pub fn sweep(
    variants: &[Unit],
    base: &Plan,
    options: &Options,
    done: &AtomicUsize,
) -> Result<Vec<SweepPoint>, SolveError> {
    let mut points = Vec::with_capacity(variants.len());
    for unit in variants {
        let point = plan_variant(unit, base, options);
        done.fetch_add(1, Ordering::Relaxed);
        points.push(point?);
    }
    Ok(points)
}

fn plan_variant(unit: &Unit, base: &Plan, options: &Options) -> Result<SweepPoint, SolveError> {
    if options.interrupt.load(Ordering::Relaxed) {
        return Ok(SweepPoint {
            best: Err(SolveError::NoPlanInTime),
            keeping: Keeping::Skipped,
        });
    }
    let model = Model::new(unit.clone());
    let mut best = match solve(&model, options) {
        Err(fault @ SolveError::Internal(_)) => return Err(fault),
        other => other,
    };
    let evaluation = model.evaluate(base);
    let keeping = if !evaluation.violations.is_empty() {
        Keeping::Breaks(evaluation.violations)
    } else if evaluation.unvalued.is_empty() {
        let kept = evaluation.cost.total();
        // A tie, or a search that stopped early, is no reason to change the plan.
        if let Ok(best) = &mut best
            && kept <= best.cost.total() + TIE * kept.abs()
        {
            best.plan = base.clone();
            best.cost = evaluation.cost;
        }
        Keeping::Costs(kept)
    } else {
        let sampling = Sampling::for_units([unit]);
        let best_plan = best.as_ref().ok().map(|best| &best.plan);
        Keeping::Simulated {
            kept: simulate_by_rules(&model, base, &sampling).total,
            best: best_plan.map(|plan| simulate_by_rules(&model, plan, &sampling).total),
        }
    };
    Ok(SweepPoint { best, keeping })
}
