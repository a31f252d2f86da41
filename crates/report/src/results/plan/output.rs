//! The whole output for plans: the details of one unit or the summary of a fleet, and the files.

use std::sync::Arc;

use opportune::{Listing, UnitPlan};
use serde_json::{Value, json};

use crate::base::fields;
use crate::render::output::Output;
use crate::results::plan::frame::Frame;
use crate::results::plan::{
    adaptive, budgets, calendar, dated, fleet, inspections, sharing, uncertainty, work, workbook,
};
use crate::sections::units::Units;
use crate::sections::{beliefs, inputs};

pub(crate) fn output(units: &Units, plans: Vec<UnitPlan>, frame: &Frame) -> Output {
    let warnings = units.warnings_with(&plans);
    let plans: Arc<[UnitPlan]> = plans.into();
    let first = &plans[0];
    let mut output = match &first.adaptive {
        _ if units.is_fleet() => fleet::output(units, &plans, frame),
        Some(rules) => adaptive::details::output(&plans, rules, frame),
        None => dated::details(&plans, frame),
    };
    if let Some(fleet) = frame.sharing.as_ref().filter(|_| !units.is_fleet()) {
        sharing::add(&mut output.document, &first.case, fleet);
    }
    if units.is_fleet() {
        adaptive::sets::add(&mut output.document, &plans);
    }
    if let Some(figures) = &frame.uncertainty {
        uncertainty::add(&mut output.document, figures, &first.case);
        output.summary["uncertainty"] = uncertainty::json(figures);
    }
    inputs::add(&mut output.document, units);
    output = output
        .titled(inputs::title("Maintenance plan", units))
        .with_warnings(warnings)
        .with_list_of("actions", &plans, actions_json)
        .with_list_of("budgets", &plans, budgets::json)
        .with_table_of("plan.csv", &plans, |plans| work::plan_table(plans).csv())
        .with_file_of("plan.xlsx", &plans, workbook::bytes);
    if plans
        .iter()
        .any(|plan| plan.case.unit().has_sets_or_beliefs())
    {
        output = output
            .with_list_of("sets", &plans, adaptive::sets::json)
            .with_list_of("beliefs", &plans, |plan| beliefs::at_start_json(&plan.case));
    }
    if first.case.clock().is_dated() {
        let is_replan = frame.is_replan;
        output = output.with_file_of("plan.ics", &plans, move |plans| {
            calendar::text(plans, is_replan).into()
        });
    }
    if first.listing == Listing::WholeHorizon {
        output = output.with_table_of("rules.csv", &plans, inspections::csv);
    }
    if (plans.iter()).any(|plan| plan.case.unit().budgets().next().is_some()) {
        output = output.with_table_of("budget-use.csv", &plans, budgets::csv);
    }
    if plans.iter().any(|plan| plan.adaptive.is_some()) {
        output = adaptive::details::with_tables(output, &plans);
    }
    if let Some(fleet) = &frame.sharing {
        output = sharing::with_data(output, &first.case, fleet);
    }
    if units.is_fleet() {
        fleet::with_tables(output, first)
    } else {
        output
    }
}

fn actions_json(plan: &UnitPlan) -> Vec<Value> {
    let case = &plan.case;
    let records = plan.work().map(|work| {
        let mut record = json!({
            "component": work.component,
            "action": work.activity().operation.name(),
            "provisional": work.is_provisional,
        });
        if let Some(name) = case.unit().repair_name(work.activity()) {
            record["repair"] = name.into();
        }
        if let Some(chance) = work.chance {
            record["chance"] = chance.into();
        }
        fields::of_unit(
            case,
            fields::json_at(case.clock(), work.action.step, record),
        )
    });
    records.collect()
}
