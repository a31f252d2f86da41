//! The output for the adaptive plan of one unit, and the tables of any number.

use std::sync::Arc;

use opportune::UnitPlan;
use opportune_solver::AdaptivePlan;
use serde_json::{Value, json};

use crate::base::fields;
use crate::base::words::Money;
use crate::render::output::Output;
use crate::results::plan::adaptive::{next, rules, stops, totals};
use crate::results::plan::frame::{self, Frame, on_page};
use crate::results::plan::work;
use crate::sections::spending;

/// The text and the summary of the one unit in `alone`, whose `plan` this is.
pub(crate) fn output(alone: &Arc<[UnitPlan]>, plan: &AdaptivePlan, frame: &Frame) -> Output {
    let unit = &alone[0];
    let case = &unit.case;
    let total = unit.cost.total();
    let money = Money::new(total, case.currency());
    let mut document = frame.opening(
        alone,
        totals::headline(case, plan.calendar.len(), total, money),
        unit.proof.map(|proof| totals::verdict(proof, money)),
    );
    document.in_terminal(|terminal| stops::add(terminal, case, plan, work::NAMED_PARTS));
    on_page(&mut document, alone, |page, alone| {
        for (case, plan) in totals::each(alone) {
            stops::add(page, case, plan, usize::MAX);
        }
    });
    next::add(&mut document, case, plan);
    stops::add_chances(&mut document, case, plan);
    stops::add_timeline(&mut document, case, plan, &frame.previous);
    let spending = totals::add_spending(&mut document, alone, money);
    let costs = totals::add_cost(&mut document, alone, money);
    frame.add_risks(&mut document, alone);

    let more = json!({
        "calendar": totals::calendar_json(case, plan),
        "stops": stops::json(case, plan),
        "inspections": next::json(case, plan),
        "spending": spending,
    });
    Output::new(
        document,
        fields::joined(fields::joined(frame::summary(unit), costs), more),
    )
}

/// Adds the lists and tables of `plans` to the `output` that has their text.
pub(crate) fn with_tables(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let spending = spending::csv(output.summary["spending"].as_array().into_iter().flatten());
    output
        .with_list("budgets", 0, |_| Value::Null)
        .with_list_of("rules", plans, rules::json)
        .with_table_of("rules.csv", plans, rules::csv)
        .with_table_of("stop-chances.csv", plans, stops::csv)
        .with_table("spending.csv", spending)
}
