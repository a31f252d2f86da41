//! The output for the adaptive plan of one unit, and the tables of any number.

use std::sync::Arc;

use opportune::{Listing, UnitPlan};
use opportune_solver::AdaptivePlan;
use serde_json::json;

use crate::base::document::Document;
use crate::base::fields;
use crate::base::words::Money;
use crate::render::output::Output;
use crate::results::plan::adaptive::{next, opportunities, results, rules, sets, stops, totals};
use crate::results::plan::frame::{self, Frame, on_page};
use crate::results::plan::{budgets, inspections, timeline, verdict, work};
use crate::sections::{beliefs, spending};

/// The text and the summary of the one unit in `alone`, whose `plan` this is.
pub(crate) fn output(alone: &Arc<[UnitPlan]>, plan: &AdaptivePlan, frame: &Frame) -> Output {
    let unit = &alone[0];
    let case = &unit.case;
    let money = Money::new(unit.cost.total(), case.currency());
    let mut document = frame.opening(
        alone,
        verdict::headline(alone, money),
        frame.verdicts(alone, money),
    );
    match unit.listing {
        Listing::NextActions => add_next_actions(&mut document, alone, plan, frame),
        _ => add_listed_course(&mut document, alone, plan, frame),
    }
    beliefs::add(&mut document, case);
    sets::add(&mut document, alone);
    opportunities::add(&mut document, case, plan);
    let spending = totals::add_spending(&mut document, alone, &[], money);
    budgets::add(&mut document, unit, money);
    let costs = totals::add_cost(&mut document, alone, money);
    frame.add_risks(&mut document, alone);

    let mut summary = fields::joined(frame::summary(unit), costs);
    summary["spending"] = spending.into();
    summary["hours_overrun_chance"] = json!(unit.overruns.as_ref().map(|overruns| overruns.hours));
    if unit.listing == Listing::NextActions {
        summary["stops"] = stops::json(case, plan);
        summary["inspections"] = next::json(case, plan);
        return Output::new(document, summary);
    }
    summary["stops"] = work::stops_json(unit);
    inspections::with_list(Output::new(document, summary), alone)
}

fn add_listed_course(
    document: &mut Document,
    alone: &Arc<[UnitPlan]>,
    plan: &AdaptivePlan,
    frame: &Frame,
) {
    let unit = &alone[0];
    document.in_terminal(|terminal| {
        work::add_stops(terminal, unit, work::NAMED_PARTS);
        budgets::add_hours_risk(terminal, unit);
    });
    timeline::add(document, unit, &frame.previous);
    document.in_terminal(|terminal| results::add_next(terminal, &unit.case, plan, "all-rules.csv"));
    on_page(document, alone, |page, alone| {
        work::add_stops(page, &alone[0], usize::MAX);
        budgets::add_hours_risk(page, &alone[0]);
        for (case, plan) in totals::each(alone) {
            stops::add_chances(page, case, plan);
            results::add_all(page, case, plan);
        }
    });
}

fn add_next_actions(
    document: &mut Document,
    alone: &Arc<[UnitPlan]>,
    plan: &AdaptivePlan,
    frame: &Frame,
) {
    let case = &alone[0].case;
    document.in_terminal(|terminal| stops::add(terminal, case, plan, work::NAMED_PARTS));
    on_page(document, alone, |page, alone| {
        for (case, plan) in totals::each(alone) {
            stops::add(page, case, plan, usize::MAX);
        }
    });
    budgets::add_hours_risk(document, &alone[0]);
    next::add(document, case, plan);
    results::add_next(document, case, plan, "rules.csv");
    stops::add_chances(document, case, plan);
    stops::add_timeline(document, case, plan, &frame.previous);
}

/// Adds the lists and tables of those `plans` that are adaptive to the `output` with their text.
pub(crate) fn with_tables(mut output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    // A fleet has a table of its own.
    if output.summary.get("units").is_none() {
        let periods = output.summary["spending"].as_array().into_iter().flatten();
        let spending = spending::csv(periods);
        output = output.with_table("spending.csv", spending);
    }
    output = match plans[0].listing {
        Listing::NextActions => {
            rules::with_list(output, plans).with_table_of("rules.csv", plans, rules::csv)
        }
        _ => output.with_table_of("all-rules.csv", plans, rules::csv),
    };
    output
        .with_list_of("opportunities", plans, opportunities::json)
        .with_table_of("opportunities.csv", plans, opportunities::csv)
        .with_table_of("stop-chances.csv", plans, stops::csv)
}
