//! A plan with a date for all its work.

use std::sync::Arc;

use opportune::{Proof, UnitPlan};
use opportune_solver::Status;
use opportune_tables::Case;

use crate::base::document::Document;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::plan::frame::{self, Frame, on_page};
use crate::results::plan::{budgets, inspections, work};
use crate::sections::{cost, spending};

/// A proven gap below this is only rounding.
const NO_GAP: f64 = 1e-8;

/// The text and the summary of the one unit in `alone`.
pub(super) fn details(alone: &Arc<[UnitPlan]>, frame: &Frame) -> Output {
    let plan = &alone[0];
    let case = &plan.case;
    let total = plan.cost.total();
    let money = Money::new(total, case.currency());
    let mut document = frame.opening(
        alone,
        headline(
            case,
            plan.stops.len(),
            frame::inspection_count(plan),
            total,
            money,
        ),
        plan.proof
            .map(|proof| verdict(proof, total, frame.scope.as_deref(), money)),
    );
    document.in_terminal(|terminal| work::add_stops(terminal, plan, work::NAMED_PARTS));
    work::add_timeline(&mut document, plan, &frame.previous);
    on_page(&mut document, alone, |page, alone| {
        work::add_stops(page, &alone[0], usize::MAX)
    });
    inspections::add(&mut document, case, &plan.inspection_rules);
    on_page(&mut document, alone, add_spending);
    budgets::add(&mut document, plan, money);
    cost::add(&mut document, case, &plan.cost, None, money);
    cost::add_caveat(&mut document, plan.uncounted_stop_cost, money);
    frame.add_risks(&mut document, alone);

    let mut summary = frame::summary(plan);
    summary["stops"] = work::stops_json(case, &plan.plan);
    let listed = Arc::clone(alone);
    Output::new(document, summary).with_list(
        "inspections",
        plan.inspection_rules.len(),
        move |at| inspections::json(&listed[0].case, &listed[0].inspection_rules[at]),
    )
}

/// Adds the lists and tables of `plans` to the `output` that has their text.
pub(super) fn with_tables(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let output = output
        .with_list_of("budgets", plans, budgets::json)
        .with_table_of("rules.csv", plans, inspections::csv);
    match plans[0].case.unit().budgets().next() {
        Some(_) => output.with_table_of("budget-use.csv", plans, budgets::csv),
        None => output,
    }
}

/// Spending by period, unless the budgets show all of it.
fn add_spending(page: &mut Document, alone: &[UnitPlan]) {
    let UnitPlan { case, plan, .. } = &alone[0];
    let is_all_budgeted = plan.actions().iter().all(|action| {
        case.unit()
            .budgets()
            .any(|(_, budget)| budget.steps.contains(&action.step.0))
    });
    if is_all_budgeted {
        return;
    }
    let outlays = case.unit().outlays(plan);
    let work: Vec<_> = outlays.iter().map(|outlay| outlay.work).collect();
    let stops: Vec<_> = outlays.iter().map(|outlay| outlay.occasion).collect();
    page.heading("Spending on planned work and stops, not discounted");
    page.bars(spending::bars(
        case,
        &[("Work", &work), (cost::occasion_label(case), &stops)],
    ));
}

pub(super) fn headline(
    case: &Case,
    stops: usize,
    inspections: usize,
    total: f64,
    money: Money,
) -> String {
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

pub(super) fn verdict(proof: Proof, total: f64, scope: Option<&str>, money: Money) -> String {
    let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
    let gap = words::gap(proof.gap);
    let room = format!(
        "A better plan could save at most {} ({gap}).",
        money.full(total - proof.bound)
    );
    match proof.status {
        Status::Optimal if proof.gap < NO_GAP && scope.is_empty() => {
            "Proven best: no plan costs less.".into()
        }
        Status::Optimal if proof.gap < NO_GAP => format!("Proven best{scope}."),
        Status::Optimal => format!("Proven best to within {gap}{scope}."),
        Status::TimeLimit => {
            format!(
                "Not proven best{scope}: time ran out. {room} A longer --time-limit may narrow \
                 that."
            )
        }
        Status::Interrupted => {
            format!("Not proven best{scope}: the search was interrupted. {room}")
        }
        _ => format!("Not proven best{scope}: this is the best plan that the search found. {room}"),
    }
}
