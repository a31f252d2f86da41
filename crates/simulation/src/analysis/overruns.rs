//! The chance that following an adaptive plan runs over a budget, or over a step's crew hours.

use opportune_model::{Coupling, Model};
use opportune_solver::AdaptivePlan;

use super::replications::simulate_with;
use super::sampling::Sampling;
use crate::engine::breach::Breach;
use crate::policies::execution::ExecutionPolicy;

/// An adaptive plan keeps its limits on average, and results can take it over them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Overruns {
    /// The chance of overspending each of the site's budgets, by position.
    pub budgets: Vec<f64>,
    /// The chance of needing more crew hours than there are, by step.
    pub hours_by_step: Vec<f64>,
    /// The chance of that at any step.
    pub hours: f64,
    /// The runs that the chances are shares of; 0 if the unit has no limit to run over.
    pub runs: usize,
}

/// Simulates `plan`, unless the unit has no limit that it could run over.
pub fn overruns(model: &Model, plan: &AdaptivePlan, sampling: &Sampling) -> Overruns {
    let unit = model.unit();
    let mut overruns = Overruns {
        budgets: vec![0.0; unit.site().budgets.len()],
        hours_by_step: vec![0.0; unit.horizon()],
        hours: 0.0,
        runs: 0,
    };
    let couplings = unit.couplings();
    if !couplings.contains(&Coupling::Hours) && !couplings.contains(&Coupling::Budgets) {
        return overruns;
    }
    // The costs are not used, so no graphs are built for the end prices.
    let simulation = simulate_with(model, ExecutionPolicy::Adaptive(plan), sampling, None)
        .expect("following a plan solves nothing");
    for (breach, share) in simulation.broken_rules {
        match breach {
            Breach::Budget(position) => overruns.budgets[position] = share,
            Breach::Hours => overruns.hours = share,
            _ => {}
        }
    }
    overruns.hours_by_step = simulation.hours_overrun_by_step;
    overruns.runs = simulation.totals.len();
    overruns
}
