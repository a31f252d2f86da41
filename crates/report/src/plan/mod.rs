//! A plan, as a planner reads it.

mod adaptive;
mod budgets;
pub(crate) mod cost;
mod fleet;
mod inspections;
mod unit;
mod work;

use std::sync::Arc;

use opportune_model::End;
use opportune_solver::Status;
use opportune_tables::{Case, plans_csv};
use serde_json::{Value, json};

pub(crate) use inspections::fields_at;
pub use unit::UnitPlan;

use crate::document::Document;
use crate::words::{self, Money};
use crate::{Output, Units};
use unit::Proof;

/// The output of `plan`: the details of one unit, or the summary of a fleet.
pub fn plan(units: &Units, plans: Vec<UnitPlan>) -> Output {
    plan_with(units, plans, None, Document::default())
}

/// Plans that are best only within a `scope`, as in "among plans that …". `lead` follows the verdict.
pub(crate) fn plan_with(units: &Units, plans: Vec<UnitPlan>, scope: Option<&str>, lead: Document) -> Output {
    let warnings = units.warnings(plans.iter().map(|plan| (&plan.case, plan.remarks.as_slice())));
    let plans: Arc<[UnitPlan]> = plans.into();
    let [one, two, three] = [(); 3].map(|()| Arc::clone(&plans));
    let output = match &plans[0].adaptive {
        _ if units.is_fleet() => fleet::output(units, &plans, scope, lead),
        Some(own) => adaptive::details(&plans[0], &own.plan, lead),
        None => details(&plans[0], scope, lead).with_list("inspections", plans[0].rules.len(), move |at| {
            inspections::json(&one[0].case, &one[0].rules[at])
        }),
    };
    let output = output
        .with_batched_list("actions", plans.len(), move |at| actions_json(&two[at]))
        .with_long_table("plan.csv", move || plans_csv(three.iter().map(|plan| (&plan.case, &plan.plan))))
        .with_warnings(warnings);
    let output = match plans[0].adaptive {
        Some(_) => adaptive::with_tables(output, &plans),
        None => with_tables(output, &plans),
    };
    if units.is_fleet() { fleet::with_tables(output, &plans[0]) } else { output }
}

fn with_tables(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let [one, two, three] = [(); 3].map(|()| Arc::clone(plans));
    let budgets = move |at: usize| budgets::uses(&one[at]).iter().map(|used| used.json(&one[at].case)).collect();
    let output = output
        .with_batched_list("budgets", plans.len(), budgets)
        .with_long_table("rules.csv", move || inspections::csv(&two));
    match plans[0].case.unit().budgets().next() {
        Some(_) => output.with_long_table("budget-use.csv", move || budgets::csv(&three)),
        None => output,
    }
}

fn details(plan: &UnitPlan, scope: Option<&str>, lead: Document) -> Output {
    let (case, total) = (&plan.case, plan.cost.total());
    let money = Money::new(total, case.currency());
    let mut document = Document::default();
    document.text(headline(case, plan.stops().len(), plan.inspections(), total, money));
    if let Some(proof) = plan.proof {
        document.text(verdict(proof, total, scope, money));
    }
    document.blocks.extend(lead.blocks);
    work::add_stops(&mut document, case, &plan.plan);
    work::add_timeline(&mut document, case, &plan.plan);
    inspections::add(&mut document, case, &plan.rules);
    budgets::add(&mut document, plan, money);
    cost::add(&mut document, case, &plan.cost, None, money);
    cost::add_caveat(&mut document, plan.unplanned_stop_cost, money);
    Output::new(document, words::joined(summary(plan), json!({ "stops": work::stops_json(case, &plan.plan) })))
}

/// The keys that every kind of plan has for one unit.
fn summary(plan: &UnitPlan) -> Value {
    let summary = json!({
        "status": plan.status(),
        "cost": cost::json(&plan.cost),
        "bound": plan.proof.map(|proof| proof.bound),
        "gap": plan.proof.map(|proof| proof.gap),
        "settings": settings_json(&plan.case),
    });
    words::of_unit(&plan.case, summary)
}

fn headline(case: &Case, stops: usize, inspections: usize, total: f64, money: Money) -> String {
    format!(
        "{} from {}: {} and {}, at an {} cost of {}.",
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0),
        words::count(stops, "stop"),
        words::count(inspections, "inspection"),
        if inspections > 0 { "estimated" } else { "expected" },
        money.full(total),
    )
}

fn verdict(proof: Proof, total: f64, scope: Option<&str>, money: Money) -> String {
    let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
    let gap = words::gap(proof.gap);
    let room = format!("A better plan could save at most {} ({gap}).", money.full(total - proof.bound));
    match proof.status {
        Status::Optimal if proof.gap < 1e-8 && scope.is_empty() => "Proven best: no plan costs less.".into(),
        Status::Optimal if proof.gap < 1e-8 => format!("Proven best{scope}."),
        Status::Optimal => format!("Proven best to within {gap}{scope}."),
        Status::TimeLimit => {
            format!("Not proven best{scope}: time ran out. {room} A longer --time-limit may narrow that.")
        }
        Status::Interrupted => format!("Not proven best{scope}: the search was interrupted. {room}"),
        _ => format!("Not proven best{scope}: this is the best plan that the search found. {room}"),
    }
}

fn actions_json(UnitPlan { case, plan, provisional, .. }: &UnitPlan) -> Vec<Value> {
    let records = plan.actions().iter().zip(provisional).map(|(action, provisional)| {
        let name = words::part_name(case, action.part);
        let work = json!({ "component": name, "action": action.kind.name(), "provisional": provisional });
        words::of_unit(case, words::json_at(case.clock(), action.step, work))
    });
    records.collect()
}

pub(crate) fn settings_json(case: &Case) -> Value {
    let (settings, clock) = (case.unit().settings(), case.clock());
    json!({
        "start": clock.date(0).map_or(json!(clock.number(0)), Value::from),
        "step": clock.step_name(),
        "horizon": settings.horizon,
        "occasion_cost": settings.occasion_cost,
        "discount_rate_per_step": settings.discount_rate,
        "end": if settings.end == End::Stop { "stop" } else { "continue" },
        "hours": case.unit().site().hours,
        "currency": case.currency(),
    })
}
