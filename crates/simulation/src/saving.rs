//! What plans save against the best usual practice.

use opportune_model::{ActionKind, Model, Plan};
use opportune_solver::SolveError;

use crate::{Estimate, ExecutionPolicy, Sampling, Source, practices, simulate};

/// Plans against the cheapest usual practice that keeps the rules, both priced in the same way.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Saving {
    /// The practice. An overhaul has the period of the first unit.
    pub practice: Source,
    /// What the practice costs.
    pub practice_cost: f64,
    /// What the plans cost.
    pub cost: f64,
    /// Half the width of the difference's 95% confidence interval; `None` if both costs are exact.
    pub margin: Option<f64>,
}

/// Sets the way each of `units` is run against the usual practices, summed over the units. Both
/// sides are exact if every unit follows a plan without inspections, and simulated on the same
/// luck otherwise. `None` if every practice breaks a rule.
///
/// # Errors
/// Only if a conduct makes plans, and a solve fails.
pub fn saving(units: &[(&Model, ExecutionPolicy)]) -> Result<Option<Saving>, SolveError> {
    let usual: Vec<_> = units
        .iter()
        .map(|(model, _)| usual_practices(model))
        .collect();
    let exact: Option<f64> = units
        .iter()
        .map(|&(model, conduct)| exact_cost(model, conduct))
        .sum();
    let own_runs = if exact.is_some() {
        Vec::new()
    } else {
        run_totals(units)?
    };
    let mut savings = Vec::new();
    for (position, &(practice, _)) in usual.first().into_iter().flatten().enumerate() {
        let plans = || {
            units
                .iter()
                .zip(&usual)
                .map(|(&(model, _), usual)| (model, &usual[position].1))
        };
        let evaluations: Vec<_> = plans().map(|(model, plan)| model.evaluate(plan)).collect();
        if evaluations
            .iter()
            .any(|evaluation| !evaluation.violations.is_empty())
        {
            continue;
        }
        savings.push(if let Some(cost) = exact {
            let practice_cost = evaluations
                .iter()
                .map(|evaluation| evaluation.cost.total())
                .sum();
            Saving {
                practice,
                practice_cost,
                cost,
                margin: None,
            }
        } else {
            let runs = run_totals(&Vec::from_iter(
                plans().map(|(model, plan)| (model, ExecutionPolicy::ByRules(plan))),
            ))?;
            let differences =
                Vec::from_iter(runs.iter().zip(&own_runs).map(|(usual, own)| usual - own));
            let margin = Some(Estimate::of(&differences).margin());
            Saving {
                practice,
                practice_cost: Estimate::of(&runs).mean,
                cost: Estimate::of(&own_runs).mean,
                margin,
            }
        });
    }
    Ok(savings
        .into_iter()
        .min_by(|a, b| a.practice_cost.total_cmp(&b.practice_cost)))
}

fn usual_practices(model: &Model) -> [(Source, Plan); 3] {
    let (overhaul, period) = practices::overhaul(model);
    [
        (Source::Overhaul(period), overhaul),
        (Source::OwnIntervals, practices::own_intervals(model)),
        (Source::RunToFailure, practices::run_to_failure(model)),
    ]
}

fn exact_cost(model: &Model, conduct: ExecutionPolicy) -> Option<f64> {
    let (ExecutionPolicy::AsWritten(plan) | ExecutionPolicy::ByRules(plan)) = conduct else {
        return None;
    };
    plan.actions()
        .iter()
        .all(|action| action.kind == ActionKind::Replace)
        .then(|| model.evaluate(plan).cost.total())
}

/// The cost of each run, summed over `units`.
fn run_totals(units: &[(&Model, ExecutionPolicy)]) -> Result<Vec<f64>, SolveError> {
    let sampling = Sampling::for_units(units.iter().map(|(model, _)| model.unit()));
    let mut sums = vec![0.0; sampling.runs];
    for (position, &(model, conduct)) in units.iter().enumerate() {
        let totals = simulate(model, conduct, &sampling.for_unit(position))?.totals;
        sums.iter_mut()
            .zip(totals)
            .for_each(|(sum, total)| *sum += total);
    }
    Ok(sums)
}
