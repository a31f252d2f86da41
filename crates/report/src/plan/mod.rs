//! A plan, as a planner reads it.

mod adaptive;
mod answer;
mod budgets;
mod calendar;
pub(crate) mod cost;
mod fleet;
mod inspections;
mod risk;
mod unit;
mod work;
mod workbook;

use std::sync::Arc;

use opportune_model::End;
use opportune_solver::Status;
use opportune_tables::{Case, plans_csv};
use serde_json::{Value, json};

pub(crate) use inspections::fields_at;
pub use unit::UnitPlan;

use crate::document::Document;
use crate::words::{self, Money};
use crate::{Output, Units, inputs, spending};
use unit::Proof;

/// The output of `plan`: the details of one unit, or the summary of a fleet.
pub fn plan(units: &Units, plans: Vec<UnitPlan>) -> Output {
    plan_with(units, plans, None, Document::default())
}

/// Plans that are best only within a `scope`, as in "among plans that …". `lead` follows the verdict.
pub(crate) fn plan_with(
    units: &Units,
    plans: Vec<UnitPlan>,
    scope: Option<&str>,
    lead: Document,
) -> Output {
    let warnings = units.warnings(
        plans
            .iter()
            .map(|plan| (&plan.case, plan.remarks.as_slice())),
    );
    let plans: Arc<[UnitPlan]> = plans.into();
    let [one, two, three] = [(); 3].map(|()| Arc::clone(&plans));
    let mut saving = Document::default();
    on_page(&mut saving, &plans, answer::add_saving);
    let lead = Document {
        blocks: [saving.blocks, lead.blocks].concat(),
    };
    let mut output = match &plans[0].adaptive {
        _ if units.is_fleet() => fleet::output(units, &plans, scope, lead),
        Some(own) => adaptive::details(&plans, &own.plan, lead),
        None => {
            details(&plans, scope, lead).with_list("inspections", plans[0].rules.len(), move |at| {
                inspections::json(&one[0].case, &one[0].rules[at])
            })
        }
    };
    inputs::add(&mut output.document, units);
    let output = with_files(output, &plans)
        .titled(inputs::title("Maintenance plan", units))
        .with_batched_list("actions", plans.len(), move |at| actions_json(&two[at]))
        .with_long_table("plan.csv", move || {
            plans_csv(three.iter().map(|plan| (&plan.case, &plan.plan)))
        })
        .with_warnings(warnings);
    let output = match plans[0].adaptive {
        Some(_) => adaptive::with_tables(output, &plans),
        None => with_tables(output, &plans),
    };
    if units.is_fleet() {
        fleet::with_tables(output, &plans[0])
    } else {
        output
    }
}

fn with_files(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let [one, two] = [(); 2].map(|()| Arc::clone(plans));
    let output = output.with_file("plan.xlsx", move || workbook::bytes(&one));
    match plans[0].case.clock().is_dated() {
        true => output.with_file("plan.ics", move || calendar::text(&two).into_bytes()),
        false => output,
    }
}

/// Has `add` make its part of the page, if a page is made.
fn on_page(document: &mut Document, plans: &Arc<[UnitPlan]>, add: fn(&mut Document, &[UnitPlan])) {
    let plans = Arc::clone(plans);
    document.on_page(move |page| add(page, &plans));
}

/// A document that starts with the `headline`, before which a page gives the next stop.
fn opening(plans: &Arc<[UnitPlan]>, headline: String) -> Document {
    let mut document = Document::default();
    on_page(&mut document, plans, answer::add_next_work);
    document.text(headline);
    document
}

fn with_tables(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let [one, two, three] = [(); 3].map(|()| Arc::clone(plans));
    let budgets = move |at: usize| {
        budgets::uses(&one[at])
            .iter()
            .map(|used| used.json(&one[at].case))
            .collect()
    };
    let output = output
        .with_batched_list("budgets", plans.len(), budgets)
        .with_long_table("rules.csv", move || inspections::csv(&two));
    match plans[0].case.unit().budgets().next() {
        Some(_) => output.with_long_table("budget-use.csv", move || budgets::csv(&three)),
        None => output,
    }
}

fn details(plans: &Arc<[UnitPlan]>, scope: Option<&str>, lead: Document) -> Output {
    let plan = &plans[0];
    let (case, total) = (&plan.case, plan.cost.total());
    let money = Money::new(total, case.currency());
    let mut document = opening(
        plans,
        headline(case, plan.stops().len(), plan.inspections(), total, money),
    );
    if let Some(proof) = plan.proof {
        document.text(verdict(proof, total, scope, money));
    }
    document.blocks.extend(lead.blocks);
    document.in_terminal(|terminal| work::add_stops(terminal, plan, work::NAMED_PARTS));
    work::add_timeline(&mut document, plan);
    on_page(&mut document, plans, |page, plans| {
        work::add_stops(page, &plans[0], usize::MAX)
    });
    inspections::add(&mut document, case, &plan.rules);
    on_page(&mut document, plans, add_spending);
    budgets::add(&mut document, plan, money);
    cost::add(&mut document, case, &plan.cost, None, money);
    cost::add_caveat(&mut document, plan.unplanned_stop_cost, money);
    on_page(&mut document, plans, |page, plans| {
        risk::add(page, &plans[0])
    });
    Output::new(
        document,
        words::joined(
            summary(plan),
            json!({ "stops": work::stops_json(case, &plan.plan) }),
        ),
    )
}

/// Spending by period, unless the budgets show all of it.
fn add_spending(page: &mut Document, plans: &[UnitPlan]) {
    let UnitPlan { case, plan, .. } = &plans[0];
    let is_budgeted = |step: usize| {
        case.unit()
            .budgets()
            .any(|(_, budget)| budget.steps.contains(&step))
    };
    if plan
        .actions()
        .iter()
        .all(|action| is_budgeted(action.step.0))
    {
        return;
    }
    let (work, stops): (Vec<_>, Vec<_>) = case
        .unit()
        .outlays(plan)
        .iter()
        .map(|outlay| (outlay.work, outlay.occasion))
        .unzip();
    page.heading("Spending on planned work and stops, not discounted");
    page.bars(spending::bars(
        case,
        &[("Work", &work), (cost::occasion_label(case), &stops)],
    ));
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
        if inspections > 0 {
            "estimated"
        } else {
            "expected"
        },
        money.full(total),
    )
}

fn verdict(proof: Proof, total: f64, scope: Option<&str>, money: Money) -> String {
    let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
    let gap = words::gap(proof.gap);
    let room = format!(
        "A better plan could save at most {} ({gap}).",
        money.full(total - proof.bound)
    );
    match proof.status {
        Status::Optimal if proof.gap < 1e-8 && scope.is_empty() => {
            "Proven best: no plan costs less.".into()
        }
        Status::Optimal if proof.gap < 1e-8 => format!("Proven best{scope}."),
        Status::Optimal => format!("Proven best to within {gap}{scope}."),
        Status::TimeLimit => {
            format!(
                "Not proven best{scope}: time ran out. {room} A longer --time-limit may narrow that."
            )
        }
        Status::Interrupted => {
            format!("Not proven best{scope}: the search was interrupted. {room}")
        }
        _ => format!("Not proven best{scope}: this is the best plan that the search found. {room}"),
    }
}

fn actions_json(
    UnitPlan {
        case,
        plan,
        provisional,
        ..
    }: &UnitPlan,
) -> Vec<Value> {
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
