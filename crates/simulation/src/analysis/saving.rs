//! What plans save against the best usual practice.

use opportune_model::Model;
use opportune_solver::SolveError;

use super::estimate::Estimate;
use super::practices::{PRACTICES, usual_practices};
use super::price::inspects;
use super::replications::simulate;
use super::sampling::Sampling;
use super::source::Source;
use crate::engine::counters::add_scaled;
use crate::policies::execution::ExecutionPolicy;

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
/// sides are exact if every unit follows a plan without inspections, and simulated on common random
/// numbers otherwise. `None` if every practice breaks a rule.
///
/// # Errors
/// Only if a policy makes plans, and a solve fails.
pub fn saving(units: &[(&Model, ExecutionPolicy)]) -> Result<Option<Saving>, SolveError> {
    if units.is_empty() {
        return Ok(None);
    }
    let own: Vec<_> = units
        .iter()
        .map(|&(model, policy)| UnitPolicy { model, policy })
        .collect();
    let exact_cost: Option<f64> = own.iter().map(UnitPolicy::exact_cost).sum();
    let own_cost = match exact_cost {
        Some(cost) => FleetCost::Exact(cost),
        None => FleetCost::ByRun(run_totals(&own)?),
    };
    let practices: Vec<_> = own.iter().map(|unit| usual_practices(unit.model)).collect();

    let mut savings = Vec::new();
    for position in 0..PRACTICES {
        let mut usual = Vec::new();
        let mut exact_costs = Vec::new();
        let mut keeps_rules = true;
        for (&UnitPolicy { model, .. }, practices) in own.iter().zip(&practices) {
            let plan = &practices[position].plan;
            let evaluation = model.evaluate(plan);
            keeps_rules &= evaluation.violations.is_empty();
            exact_costs.push(evaluation.cost.total());
            usual.push(UnitPolicy {
                model,
                policy: ExecutionPolicy::ByRules(plan),
            });
        }
        if !keeps_rules {
            continue;
        }
        let practice = practices[0][position].source;
        savings.push(match &own_cost {
            FleetCost::Exact(cost) => Saving {
                practice,
                practice_cost: exact_costs.iter().sum(),
                cost: *cost,
                margin: None,
            },
            FleetCost::ByRun(own_totals) => {
                let usual_totals = run_totals(&usual)?;
                Saving {
                    practice,
                    practice_cost: Estimate::of(&usual_totals).mean,
                    cost: Estimate::of(own_totals).mean,
                    margin: Some(Estimate::of_differences(&usual_totals, own_totals).margin()),
                }
            }
        });
    }
    Ok(savings
        .into_iter()
        .min_by(|a, b| a.practice_cost.total_cmp(&b.practice_cost)))
}

/// A unit, and the way it is run.
struct UnitPolicy<'a> {
    model: &'a Model,
    policy: ExecutionPolicy<'a>,
}

/// The cost of all the units together.
enum FleetCost {
    Exact(f64),
    ByRun(Vec<f64>),
}

impl UnitPolicy<'_> {
    /// The evaluator's cost, if the unit follows a plan without inspections.
    fn exact_cost(&self) -> Option<f64> {
        match self.policy {
            ExecutionPolicy::AsWritten(plan) | ExecutionPolicy::ByRules(plan)
                if !inspects(plan) =>
            {
                Some(self.model.evaluate(plan).cost.total())
            }
            _ => None,
        }
    }
}

/// The cost of each run, summed over `units`.
fn run_totals(units: &[UnitPolicy]) -> Result<Vec<f64>, SolveError> {
    let sampling = Sampling::for_units(units.iter().map(|unit| unit.model.unit()));
    let mut sums = vec![0.0; sampling.runs];
    for (position, unit) in units.iter().enumerate() {
        let simulation = simulate(unit.model, unit.policy, &sampling.for_unit(position))?;
        add_scaled(&mut sums, &simulation.totals, 1.0);
    }
    Ok(sums)
}
