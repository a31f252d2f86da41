//! What is said of adaptive plans, for one unit or summed over a fleet.

use opportune::{Proof, UnitPlan};
use opportune_solver::{AdaptivePlan, Status};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::words::{self, Money};
use crate::sections::cost;
use crate::sections::spending::Spending;

pub(super) fn each(plans: &[UnitPlan]) -> impl Iterator<Item = (&Case, &AdaptivePlan)> {
    plans
        .iter()
        .filter_map(|unit| Some((&unit.case, unit.adaptive.as_deref()?)))
}

pub(crate) fn calendar_json(case: &Case, plan: &AdaptivePlan) -> Value {
    plan.calendar
        .iter()
        .map(|step| case.clock().number(step.0 as i64))
        .collect()
}

pub(crate) fn headline(case: &Case, stops: usize, total: f64, money: Money) -> String {
    format!(
        "{} from {}: an adaptive plan with {}, at an expected cost of {}.",
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0),
        words::count(stops, "planned stop"),
        money.full(total),
    )
}

pub(crate) fn verdict(proof: Proof, money: Money) -> String {
    let ending = match proof.status {
        Status::TimeLimit => " before time ran out",
        Status::Interrupted => " before it was interrupted",
        _ => "",
    };
    let floor = match proof.bound > 0.0 {
        true => format!(
            "; no adaptive plan costs less than {}",
            money.full(proof.bound)
        ),
        false => String::new(),
    };
    format!("It is the best that the search found{ending}{floor}.")
}

/// The spending of all `plans` together, and its rows for JSON.
pub(crate) fn add_spending(
    document: &mut Document,
    plans: &[UnitPlan],
    money: Money,
) -> Vec<Value> {
    let case = &plans[0].case;
    let sum = |by_step: fn(&AdaptivePlan) -> &[f64]| -> Vec<f64> {
        (0..case.unit().horizon())
            .map(|step| each(plans).map(|(_, plan)| by_step(plan)[step]).sum())
            .collect()
    };
    let spending = Spending {
        work: &sum(|plan| &plan.work_by_step),
        losses: &sum(|plan| &plan.losses_by_step),
    };
    let records = spending.add(document, case, money);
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
        "  The cost is exact for these rules, but takes no credit for extra stops that \
        parts share.",
    );
    document.in_terminal(|terminal| {
        terminal.text(match will_replan {
            true => {
                "  The next actions suit planning again (--will-replan); the cost is that of \
                keeping to the rules."
            }
            false => {
                "  If you will plan again after each result, failure and stop, give \
                --will-replan."
            }
        })
    });
    json!({ "unplanned_stops": extra_stops, "will_replan": will_replan })
}
