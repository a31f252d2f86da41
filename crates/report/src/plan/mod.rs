//! A plan, as a planner reads it.

pub(crate) mod cost;
mod inspections;
mod work;

use std::sync::Arc;

use opportune_model::{Action, ActionKind, End, InspectionRule, Model, Plan};
use opportune_solver::{Solution, Status};
use opportune_tables::{Case, plan_csv};
use serde_json::{Value, json};

pub(crate) use inspections::fields_at;

use crate::Output;
use crate::document::Document;
use crate::words::{self, Money};

/// What the long lists and tables are made from, if they are wanted.
struct Kept {
    case: Case,
    plan: Plan,
    provisional: Vec<bool>,
    rules: Vec<InspectionRule>,
}

/// The output of `plan`.
pub fn plan(case: &Case, model: &Model, solution: &Solution) -> Output {
    plan_with(case, model, solution, None, Document::default())
}

/// A plan that is best only within a `scope`, as in "among plans that …". `lead` follows the verdict.
pub(crate) fn plan_with(
    case: &Case,
    model: &Model,
    solution: &Solution,
    scope: Option<&str>,
    lead: Document,
) -> Output {
    let rules = model.inspection_rules(&solution.plan);
    let money = Money::new(solution.cost.total(), case.currency());
    let mut document = Document::default();
    document.text(headline(case, solution, money));
    document.text(verdict(solution, scope, money));
    document.blocks.extend(lead.blocks);
    work::add_stops(&mut document, case, &solution.plan);
    work::add_timeline(&mut document, case, &solution.plan);
    inspections::add(&mut document, case, &rules);
    cost::add(&mut document, case, &solution.cost, money);
    cost::add_caveat(&mut document, model.unplanned_stop_cost(&solution.plan, &rules), money);

    let summary = json!({
        "status": solution.status.name(),
        "cost": cost::json(&solution.cost),
        "bound": solution.bound,
        "gap": solution.gap(),
        "settings": settings_json(case),
    });
    let (actions, inspections) = (solution.plan.actions().len(), rules.len());
    let (plan, provisional) = (solution.plan.clone(), solution.plan.provisional());
    let kept = Arc::new(Kept { case: case.clone(), plan, provisional, rules });
    let [one, two, three] = [(); 3].map(|()| Arc::clone(&kept));
    Output::new(document, summary)
        .with_list("actions", actions, move |at| action_json(&one.case, one.plan.actions()[at], one.provisional[at]))
        .with_list("inspections", inspections, move |at| inspections::json(&two.case, &two.rules[at]))
        .with_long_table("plan.csv", move || plan_csv(&three.plan, &three.case))
        .with_long_table("rules.csv", move || inspections::csv(&kept.case, &kept.rules))
        .with_warnings(words::case_warnings(case, model, model.plan_warnings(&solution.plan)))
}

fn headline(case: &Case, solution: &Solution, money: Money) -> String {
    let inspections = solution.plan.actions().iter().filter(|action| action.kind == ActionKind::Inspect).count();
    format!(
        "{} from {}: {} and {}, at an {} cost of {}.",
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0),
        words::count(solution.plan.stops().len(), "stop"),
        words::count(inspections, "inspection"),
        if inspections > 0 { "estimated" } else { "expected" },
        money.full(solution.cost.total()),
    )
}

fn verdict(solution: &Solution, scope: Option<&str>, money: Money) -> String {
    let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
    let gap = words::gap(solution.gap());
    let room =
        format!("A better plan could save at most {} ({gap}).", money.full(solution.cost.total() - solution.bound));
    match solution.status {
        Status::Optimal if solution.gap() < 1e-8 && scope.is_empty() => "Proven best: no plan costs less.".into(),
        Status::Optimal if solution.gap() < 1e-8 => format!("Proven best{scope}."),
        Status::Optimal => format!("Proven best to within {gap}{scope}."),
        Status::TimeLimit => {
            format!("Not proven best{scope}: time ran out. {room} A longer --time-limit may narrow that.")
        }
        Status::Interrupted => format!("Not proven best{scope}: the search was interrupted. {room}"),
        _ => format!("Not proven best{scope}: this is the best plan that the search found. {room}"),
    }
}

fn action_json(case: &Case, action: Action, provisional: bool) -> Value {
    let name = &case.unit().parts()[action.part].name;
    words::json_at(
        case.clock(),
        action.step,
        json!({ "component": name, "action": action.kind.name(), "provisional": provisional }),
    )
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
        "currency": case.currency(),
    })
}
