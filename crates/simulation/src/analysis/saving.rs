//! What plans save against the best usual practice.

use opportune_model::{Model, Plan};
use opportune_solver::{AdaptiveModel, SolveError};

use super::estimate::Estimate;
use super::practices::{PRACTICES, usual_practices};
use super::price::inspects;
use super::replications::simulate;
use super::sampling::Sampling;
use super::source::{Candidate, Source};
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
/// sides are exact if every unit follows an adaptive plan or a plan without inspections, and
/// simulated on common random numbers otherwise. A unit with an adaptive plan has its practices
/// priced on that basis. `None` if every practice breaks a rule.
///
/// # Errors
/// If a policy makes plans and a solve fails, or if a unit is too large for its adaptive plan.
pub fn saving(units: &[(&Model, ExecutionPolicy)]) -> Result<Option<Saving>, SolveError> {
    if units.is_empty() {
        return Ok(None);
    }
    let mut own = Vec::new();
    let mut practices = Vec::new();
    for &(model, policy) in units {
        own.push(UnitPolicy::new(model, policy));
        practices.push(priced_practices(model, policy)?);
    }
    let exact_cost: Option<f64> = own.iter().map(UnitPolicy::exact_cost).sum();
    let own_cost = match exact_cost {
        Some(cost) => FleetCost::Exact(cost),
        None => FleetCost::ByRun(run_totals(&own)?),
    };

    let mut savings = Vec::new();
    for position in 0..PRACTICES {
        let mut usual = Vec::new();
        let mut exact_costs = Vec::new();
        let mut keeps_rules = true;
        for (unit, practices) in own.iter().zip(&practices) {
            let practice = &practices[position];
            keeps_rules &= practice.keeps_rules;
            exact_costs.push(practice.cost);
            usual.push(UnitPolicy {
                model: unit.model,
                policy: ExecutionPolicy::ByRules(&practice.plan),
                adaptive_cost: unit.adaptive_cost.and(Some(practice.cost)),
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

/// One of a unit's usual practices.
struct Practice {
    source: Source,
    plan: Plan,
    cost: f64,
    keeps_rules: bool,
}

/// The practices of a unit, each priced on the basis of the unit's own `policy`.
fn priced_practices(
    model: &Model,
    policy: ExecutionPolicy,
) -> Result<[Practice; PRACTICES], SolveError> {
    let adaptive = match policy {
        ExecutionPolicy::Adaptive(_) => Some(AdaptiveModel::new(model)?),
        _ => None,
    };
    let for_practices = adaptive.as_ref().map(AdaptiveModel::model_for_practices);
    Ok(
        usual_practices(for_practices.as_ref().unwrap_or(model)).map(
            |Candidate { source, plan }| {
                let evaluation = model.evaluate(&plan);
                let cost = match &adaptive {
                    Some(adaptive) => adaptive.cost_as_written(&plan),
                    None => evaluation.cost,
                };
                Practice {
                    source,
                    plan,
                    cost: cost.total(),
                    keeps_rules: evaluation.violations.is_empty(),
                }
            },
        ),
    )
}

/// A unit, and the way it is run.
struct UnitPolicy<'a> {
    model: &'a Model,
    policy: ExecutionPolicy<'a>,
    /// Its exact cost, if it is on the adaptive basis. It is then never simulated.
    adaptive_cost: Option<f64>,
}

/// The cost of all the units together.
enum FleetCost {
    Exact(f64),
    ByRun(Vec<f64>),
}

impl<'a> UnitPolicy<'a> {
    fn new(model: &'a Model, policy: ExecutionPolicy<'a>) -> Self {
        let adaptive_cost = match policy {
            ExecutionPolicy::Adaptive(plan) => Some(plan.cost.total()),
            _ => None,
        };
        Self {
            model,
            policy,
            adaptive_cost,
        }
    }

    /// The cost, if the unit follows an adaptive plan or a plan without inspections.
    fn exact_cost(&self) -> Option<f64> {
        match self.policy {
            ExecutionPolicy::AsWritten(plan) | ExecutionPolicy::ByRules(plan)
                if !inspects(plan) =>
            {
                Some(self.model.evaluate(plan).cost.total())
            }
            _ => self.adaptive_cost,
        }
    }
}

/// The cost of each run, summed over `units`.
fn run_totals(units: &[UnitPolicy]) -> Result<Vec<f64>, SolveError> {
    let sampling = Sampling::for_units(units.iter().map(|unit| unit.model.unit()));
    let mut sums = vec![0.0; sampling.runs];
    for (position, unit) in units.iter().enumerate() {
        if let Some(cost) = unit.adaptive_cost {
            sums.iter_mut().for_each(|sum| *sum += cost);
            continue;
        }
        let simulation = simulate(unit.model, unit.policy, &sampling.for_unit(position))?;
        add_scaled(&mut sums, &simulation.totals, 1.0);
    }
    Ok(sums)
}
