//! The whole table of rules, for programs and spreadsheets.

use std::sync::Arc;

use opportune::UnitPlan;
use opportune_solver::{AdaptivePlan, AdaptiveRule};
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::base::{fields, words};
use crate::render::output::Output;
use crate::results::plan::adaptive::totals::each;
use crate::results::plan::inspections::{
    branch_fields, next_fields, next_json, repair_field, with_branches_if_any,
};

const COLUMNS: [&str; 13] = [
    "step",
    "date",
    "component",
    "event",
    "state",
    "age",
    "chance",
    "next_action",
    "next_step",
    "next_date",
    "next_repair",
    "repairs_done",
    "age_restored",
];

fn by_part(plan: &AdaptivePlan) -> impl Iterator<Item = (usize, &AdaptiveRule)> {
    plan.parts
        .iter()
        .enumerate()
        .flat_map(|(part, own)| own.rules.iter().map(move |rule| (part, rule)))
}

fn event(rule: &AdaptiveRule) -> &'static str {
    if rule.repairs.is_latest {
        "repaired"
    } else if rule.found.is_some() {
        "inspected"
    } else {
        "renewed"
    }
}

fn label(case: &Case, part: usize, rule: &AdaptiveRule) -> Option<String> {
    let part = &case.unit().parts()[part];
    rule.found.map(|found| match rule.repairs.is_latest {
        true => part.state_label(found),
        false => part.result_label(found),
    })
}

/// What was found, and what comes next.
pub(super) fn outcome_json(case: &Case, part: usize, rule: &AdaptiveRule) -> Value {
    let mut record = json!({
        "state": rule.found.map(|state| state.number()),
        "label": label(case, part, rule),
        "age": rule.age,
        "chance": rule.chance,
        "next": next_json(case, rule.next_activity()),
    });
    if case.unit().parts()[part].needs_beliefs() {
        record["branch"] = rule.branch.into();
        record["next_branch"] = rule.next_branch.into();
    } else if !case.unit().parts()[part].repairs.is_empty() {
        record["repairs_done"] = repairs_done(case, part, rule).into();
        record["age_restored"] = rule.repairs.restored.into();
    }
    record
}

/// How often the part has had each repair that has a limit, as in "weld: 2|recoat: 0".
fn repairs_done(case: &Case, part: usize, rule: &AdaptiveRule) -> Option<String> {
    let counted = case.unit().parts()[part]
        .repairs
        .iter()
        .zip(rule.repairs.counts);
    // A branch stands for the past repairs too.
    let has_branches = case.unit().parts()[part].needs_beliefs();
    let limited = counted.filter(|(repair, _)| repair.max_repairs.is_some() && !has_branches);
    let counts = limited.map(|(repair, count)| format!("{}: {count}", repair.name));
    counts.reduce(|all, count| format!("{all}|{count}"))
}

/// Adds the JSON list. It is made part by part, since one unit can have half a million rules.
pub(super) fn with_list(output: Output, plans: &Arc<[UnitPlan]>) -> Output {
    let parts: Vec<_> = (plans.iter().enumerate())
        .flat_map(|(unit, plan)| (0..plan.case.unit().parts().len()).map(move |part| (unit, part)))
        .collect();
    let plans = Arc::clone(plans);
    output.with_batched_list("rules", parts.len(), move |at| {
        let (unit, part) = parts[at];
        json_of_part(&plans[unit], part)
    })
}

fn json_of_part(unit: &UnitPlan, part: usize) -> Vec<Value> {
    let case = &unit.case;
    let rules = unit
        .adaptive
        .iter()
        .flat_map(|plan| &plan.parts[part].rules);
    let records = rules.map(|rule| {
        let subject = json!({ "component": words::part_name(case, part), "event": event(rule) });
        let rest = fields::joined(subject, outcome_json(case, part, rule));
        fields::of_unit(case, fields::json_at(case.clock(), rule.step, rest))
    });
    records.collect()
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let (header, rows) = table(plans);
    csv_text(&header, rows)
}

pub(crate) fn table(plans: &[UnitPlan]) -> (Vec<&'static str>, impl Iterator<Item = Vec<Field>>) {
    let rules = each(plans)
        .flat_map(|(case, plan)| by_part(plan).map(move |(part, rule)| (case, part, rule)));
    with_branches_if_any(
        plans,
        fields::columns(&plans[0].case, &COLUMNS),
        rules.map(|(case, part, rule)| row(case, part, rule)),
    )
}

fn row(case: &Case, part: usize, rule: &AdaptiveRule) -> Vec<Field> {
    let text = |text: &str| Field::Text(text.to_owned());
    let cells = [
        text(words::part_name(case, part)),
        text(event(rule)),
        label(case, part, rule).map_or(Field::Empty, Field::Text),
        rule.age
            .map_or(Field::Empty, |age| Field::Integer(age as i64)),
        Field::Number(rule.chance),
    ];
    fields::unit_field(case)
        .chain(fields::step_fields(case.clock(), Some(rule.step)))
        .chain(cells)
        .chain(next_fields(case, rule.next_activity()))
        .chain([
            repair_field(case, rule.next_activity()),
            repairs_done(case, part, rule).map_or(Field::Empty, Field::Text),
            match rule.repairs.restored {
                0 => Field::Empty,
                steps => Field::Integer(steps.into()),
            },
        ])
        .chain(branch_fields([rule.branch, rule.next_branch]))
        .collect()
}
