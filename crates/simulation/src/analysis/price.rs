//! The price of any plan, whether or not the model's estimate covers its inspections.

use opportune_model::{ActionKind, Cost, Model, Plan, Violation};

use super::replications::simulate_by_rules;
use super::sampling::Sampling;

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
/// the estimate does not cover them, or it has repairs.
pub fn price(model: &Model, plan: &Plan) -> Price {
    price_with(model, plan, || {
        simulate_by_rules(model, plan, &Sampling::for_units([model.unit()])).cost
    })
}

/// The same, with `simulated_cost` called only if it is needed.
pub(super) fn price_with(
    model: &Model,
    plan: &Plan,
    simulated_cost: impl FnOnce() -> Cost,
) -> Price {
    let evaluation = model.evaluate(plan);
    let simulated = !evaluation.unvalued.is_empty() || !plan.repairs().is_empty();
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

/// Whether `plan` has an inspection. Without one, the evaluator's price is exact.
pub(crate) fn inspects(plan: &Plan) -> bool {
    plan.actions()
        .iter()
        .any(|action| action.kind == ActionKind::Inspect)
}

impl Price {
    /// A `cost` that needed no simulation.
    #[doc(hidden)]
    pub fn exact(cost: Cost, violations: Vec<Violation>) -> Self {
        Self {
            cost,
            violations,
            simulated: false,
        }
    }
}
