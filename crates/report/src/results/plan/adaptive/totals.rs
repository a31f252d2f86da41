//! What is said of adaptive plans, for one unit or summed over a fleet.

use opportune::UnitPlan;
use opportune_solver::AdaptivePlan;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::words::Money;
use crate::sections::cost;
use crate::sections::periods::periods;
use crate::sections::spending::Spending;

pub(super) fn each(plans: &[UnitPlan]) -> impl Iterator<Item = (&Case, &AdaptivePlan)> {
    plans
        .iter()
        .filter_map(|unit| Some((&unit.case, unit.adaptive.as_deref()?)))
}

/// The spending of all `plans` together with that on any `campaigns`, and its rows for JSON.
pub(crate) fn add_spending(
    document: &mut Document,
    plans: &[UnitPlan],
    campaigns: &[f64],
    money: Money,
) -> Vec<Value> {
    let case = &plans[0].case;
    let sum = |by_step: fn(&AdaptivePlan) -> &[f64]| -> Vec<f64> {
        (0..case.unit().horizon())
            .map(|step| each(plans).map(|(_, plan)| by_step(plan)[step]).sum())
            .collect()
    };
    let mut work = sum(|plan| &plan.work_by_step);
    for (sum, amount) in work.iter_mut().zip(campaigns) {
        *sum += amount;
    }
    let spending = Spending {
        work: &work,
        losses: &sum(|plan| &plan.losses_by_step),
    };
    let mut records = spending.add(document, case, money);
    for (record, period) in records
        .iter_mut()
        .zip(periods(case.clock(), case.unit().horizon()))
    {
        let stops = plans.iter().flat_map(|plan| &plan.stops);
        record["stops"] = stops
            .filter(|step| period.steps.contains(&step.0))
            .count()
            .into();
    }
    document.chart(spending.chart(case));
    records
}

/// The cost of all `plans` together and how to read it, and the same for JSON.
pub(crate) fn add_cost(document: &mut Document, plans: &[UnitPlan], money: Money) -> Value {
    let extra_stops: f64 = each(plans).map(|(_, plan)| plan.unplanned_stops).sum();
    let total = cost::sum(plans.iter().map(|unit| unit.cost));
    let will_replan = plans.iter().any(|unit| unit.will_replan);
    cost::add(document, &plans[0].case, &total, Some(extra_stops), money);
    document.text(
        "  That is the average cost of following the rules, with no credit for extra stops that \
         parts share.",
    );
    json!({ "unplanned_stops": extra_stops, "will_replan": will_replan })
}
