//! The price of a practice that is followed as written.

use opportune_deterioration::WearLaw;
use opportune_model::{Action, ActionKind, Cost, Demand, Model, Plan, Practice, Violation};
use opportune_solver::{AdaptiveModel, SolveError};

use super::replications::simulate_with;
use super::sampling::Sampling;
use crate::policies::execution::ExecutionPolicy;
use crate::policies::schedule::can_stand_failed;

/// What a practice costs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PracticeCost {
    /// Its expected cost.
    pub cost: f64,
    /// Half the width of that cost's 95% confidence interval; `None` if it is exact.
    pub margin: Option<f64>,
    /// The rules that it breaks.
    pub violations: Vec<Violation>,
    /// What it uses of the things that a fleet can share.
    pub demand: Demand,
}

/// Prices `practice` on the basis of an `adaptive` plan of the unit, or else on that of a dated one.
/// It is simulated if it has repairs, or results to act on.
///
/// # Errors
/// If the unit is too large for the adaptive basis.
pub fn price_practice(
    model: &Model,
    adaptive: Option<&AdaptiveModel>,
    practice: &Practice,
    sampling: &Sampling,
) -> Result<PracticeCost, SolveError> {
    let evaluation = model.evaluate(&practice.plan);
    let mut price = PracticeCost {
        cost: 0.0,
        margin: None,
        violations: evaluation.violations,
        demand: Demand::of_dates(model.unit(), &practice.plan),
    };
    if has_exact_cost(model, practice) {
        let exact = match adaptive {
            Some(adaptive) => adaptive.cost_as_written(&practice.plan),
            None => dated_cost(model, practice),
        };
        price.cost = exact.total();
        return Ok(price);
    }
    let mut sampling = sampling.clone();
    sampling.adaptive_basis = adaptive.is_some();
    if is_certain(model) {
        sampling.runs = 1;
    }
    let end_prices = adaptive.map(AdaptiveModel::end_prices);
    let policy = ExecutionPolicy::Practice(practice);
    let simulation = simulate_with(model, policy, &sampling, end_prices.as_ref())?;
    price.cost = simulation.total.mean;
    price.demand = simulation.demand(model.unit(), &practice.plan);
    price.margin = (!is_certain(model)).then(|| simulation.total.margin());
    Ok(price)
}

/// Whether every run of a simulation is the same, so that its cost is exact.
pub(super) fn is_certain(model: &Model) -> bool {
    let mut parts = model.unit().parts().iter();
    parts.all(|part| matches!(part.law, WearLaw::Fixed { .. }))
}

/// The evaluator's cost, with no gain from inspections that nobody acts on.
pub(super) fn dated_cost(model: &Model, practice: &Practice) -> Cost {
    let actions = practice.plan.actions().iter().copied();
    let replacements = actions.filter(|action| action.kind == ActionKind::Replace);
    let mut cost = model.evaluate(&Plan::new(replacements)).cost;
    let with_inspections = model.evaluate(&practice.plan).cost;
    cost.inspection = with_inspections.inspection;
    cost.occasion = with_inspections.occasion;
    cost
}

/// Whether it has no repairs, and no inspection that can lead to work.
pub(super) fn has_exact_cost(model: &Model, practice: &Practice) -> bool {
    let plan = &practice.plan;
    let can_lead_to_work = plan.actions().iter().any(|action| {
        let Some(part) = model.unit().parts().get(action.part) else {
            return false;
        };
        let acts_on_wear = practice.responses[action.part].act_at < part.failed_result();
        action.kind == ActionKind::Inspect
            && part.is_inspectable()
            && (acts_on_wear || can_stand_failed(model, action.part))
            && !plan.contains(Action::replace(action.step, action.part))
    });
    plan.repairs().is_empty() && !can_lead_to_work
}
