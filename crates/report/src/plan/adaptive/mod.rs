//! An adaptive plan: stops that are fixed, and rules that decide the work.

mod next;
mod rules;
mod stops;

use std::sync::Arc;

use opportune_solver::{AdaptivePlan, Status};
use opportune_tables::Case;
use serde_json::{Value, json};

pub(super) use rules::table as rules_table;

use super::unit::Proof;
use super::{UnitPlan, cost, on_page, opening, risk, work};
use crate::Output;
use crate::document::Document;
use crate::spending::{self, Spending};
use crate::words::{self, Money};

/// What an adaptive plan has beyond its next actions.
#[derive(Debug, Clone)]
pub(super) struct Adaptive {
    pub(super) plan: AdaptivePlan,
    pub(super) will_replan: bool,
}

fn each(plans: &[UnitPlan]) -> impl Iterator<Item = (&Case, &AdaptivePlan)> {
    plans
        .iter()
        .filter_map(|unit| Some((&unit.case, &unit.adaptive.as_ref()?.plan)))
}

/// The text and the summary of the one unit in `alone`, whose `plan` this is. `lead` follows the verdict.
pub(super) fn details(alone: &Arc<[UnitPlan]>, plan: &AdaptivePlan, lead: Document) -> Output {
    let unit = &alone[0];
    let (case, total) = (&unit.case, unit.cost.total());
    let money = Money::new(total, case.currency());
    let mut document = opening(alone, headline(case, plan.calendar.len(), total, money));
    if let Some(proof) = unit.proof {
        document.text(verdict(proof, money));
    }
    document.blocks.extend(lead.blocks);
    document.in_terminal(|terminal| stops::add(terminal, case, plan, work::NAMED_PARTS));
    on_page(&mut document, alone, |page, alone| {
        each(alone).for_each(|(case, plan)| stops::add(page, case, plan, usize::MAX));
    });
    next::add(&mut document, case, plan);
    stops::add_chances(&mut document, case, plan);
    stops::add_timeline(&mut document, unit, plan);
    let spending = add_spending(&mut document, alone, money);
    let costs = add_cost(&mut document, alone, money);
    on_page(&mut document, alone, |page, alone| {
        risk::add(page, &alone[0])
    });

    let more = json!({
        "calendar": calendar_json(case, plan),
        "stops": stops::json(case, plan),
        "inspections": next::json(case, plan),
        "spending": spending,
    });
    Output::new(
        document,
        words::joined(words::joined(super::summary(unit), costs), more),
    )
}

/// Adds the lists and tables of `plans` to the `output` that has their text.
pub(super) fn with_tables(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let [listed, tabled, chances] = [(); 3].map(|()| Arc::clone(plans));
    let spending = spending::csv(output.summary["spending"].as_array().into_iter().flatten());
    let rules_of = move |at| {
        each(&listed[at..=at])
            .flat_map(|(case, plan)| rules::json(case, plan))
            .collect()
    };
    output
        .with_list("budgets", 0, |_| Value::Null)
        .with_batched_list("rules", plans.len(), rules_of)
        .with_long_table("rules.csv", move || rules::csv(&tabled))
        .with_long_table("stop-chances.csv", move || stops::csv(&chances))
        .with_table("spending.csv", spending)
}

pub(super) fn calendar_json(case: &Case, plan: &AdaptivePlan) -> Value {
    plan.calendar
        .iter()
        .map(|step| case.clock().number(step.0 as i64))
        .collect()
}

pub(super) fn headline(case: &Case, stops: usize, total: f64, money: Money) -> String {
    format!(
        "{} from {}: an adaptive plan with {}, at an expected cost of {}.",
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0),
        words::count(stops, "planned stop"),
        money.full(total),
    )
}

pub(super) fn verdict(proof: Proof, money: Money) -> String {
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
pub(super) fn add_spending(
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
pub(super) fn add_cost(document: &mut Document, plans: &[UnitPlan], money: Money) -> Value {
    let extra_stops: f64 = each(plans).map(|(_, plan)| plan.unplanned_stops).sum();
    let total = cost::sum(plans.iter().map(|unit| unit.cost));
    let will_replan = plans
        .iter()
        .filter_map(|unit| unit.adaptive.as_ref())
        .any(|adaptive| adaptive.will_replan);
    cost::add(document, &plans[0].case, &total, Some(extra_stops), money);
    document.text("  The cost is exact for these rules, but takes no credit for extra stops that parts share.");
    document.in_terminal(|terminal| {
        terminal.text(match will_replan {
            true => "  The next actions suit planning again (--will-replan); the cost is that of keeping to the rules.",
            false => "  If you will plan again after each result, failure and stop, give --will-replan.",
        })
    });
    json!({ "unplanned_stops": extra_stops, "will_replan": will_replan })
}
