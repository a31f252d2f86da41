//! The price of any plan, whether or not the model's estimate covers its inspections.

use opportune_model::{Cost, Model, Plan, Violation};

use crate::{ExecutionPolicy, Sampling, Simulation, simulate};

/// A priced plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Price {
    /// What it costs.
    pub cost: Cost,
    /// The rules that it breaks as written.
    pub violations: Vec<Violation>,
    /// Whether `cost` is a simulated mean, and not the evaluator's.
    pub simulated: bool,
}

/// The evaluator's price of `plan`, or its simulated cost under the rules of its inspections if
/// the estimate does not cover them.
pub fn price(model: &Model, plan: &Plan) -> Price {
    price_with(model, plan, || {
        by_rules(model, plan, &Sampling::for_size(model)).cost
    })
}

pub(crate) fn price_with(
    model: &Model,
    plan: &Plan,
    simulated_cost: impl FnOnce() -> Cost,
) -> Price {
    let evaluation = model.evaluate(plan);
    let simulated = !evaluation.unvalued.is_empty();
    Price {
        cost: if simulated {
            simulated_cost()
        } else {
            evaluation.cost
        },
        violations: evaluation.violations,
        simulated,
    }
}

pub(crate) fn by_rules(model: &Model, plan: &Plan, sampling: &Sampling) -> Simulation {
    simulate(model, ExecutionPolicy::ByRules(plan), sampling)
        .expect("following a plan solves nothing")
}
