//! Each part's next action, and what to do on each result if that is an inspection.

use opportune_model::{Action, ActionKind, Step};
use opportune_solver::{AdaptivePlan, AdaptiveRule};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{fields, words};
use crate::results::plan::adaptive::rules::outcome_json;
use crate::results::plan::inspections::{add_state_key, states};

const NOTHING: &str = "nothing more within the horizon";

/// The next actions that are inspections, in order of time, each with its results.
fn inspections(plan: &AdaptivePlan) -> Vec<(Action, &[AdaptiveRule])> {
    let next = plan.next_actions();
    let inspections = next
        .actions()
        .iter()
        .filter(|action| action.kind == ActionKind::Inspect);
    inspections
        .map(|&action| (action, plan.parts[action.part].first_results.as_slice()))
        .collect()
}

pub(super) fn add(document: &mut Document, case: &Case, plan: &AdaptivePlan) {
    document.heading("Next for each part");
    let mut parts: Vec<_> = plan
        .parts
        .iter()
        .map(|rules| rules.first)
        .enumerate()
        .collect();
    parts.sort_by_key(|(_, first)| (first.is_none(), *first));
    let mut table = Table::new(["Part", "Next action"]);
    for (part, first) in parts {
        table.row([
            words::part_name(case, part).to_owned(),
            instruction(case, plan, first, None),
        ]);
    }
    document.table(table);
    add_results(document, case, plan);
    document.text(
        "  For later results, and after a replacement or a failure, see rules.csv, which \
        --out writes.",
    );
}

fn add_results(document: &mut Document, case: &Case, plan: &AdaptivePlan) {
    let inspections = inspections(plan);
    let mut table = Table::new(["Part", "Result", ">Chance", "What to do"]);
    table.brief_rows = 40;
    for &(inspection, results) in &inspections {
        let part = &case.unit().parts()[inspection.part];
        let mut name = Some(part.name.clone());
        let possible: Vec<_> = results.iter().filter(|rule| rule.chance > 0.0).collect();
        for alike in possible.chunk_by(|a, b| a.next == b.next) {
            table.row([
                name.take().unwrap_or_default(),
                states(
                    part,
                    &Vec::from_iter(alike.iter().filter_map(|rule| rule.found)),
                ),
                words::chance(alike.iter().map(|rule| rule.chance).sum()),
                instruction(case, plan, alike[0].next, Some(inspection.step)),
            ]);
        }
    }
    if !table.rows.is_empty() {
        document.heading("On each result of that inspection");
        document.table(table);
        add_state_key(
            document,
            case,
            inspections.iter().map(|(inspection, _)| inspection.part),
        );
    }
}

/// The `next` action in words, after the result of an inspection if the part was `inspected`.
fn instruction(
    case: &Case,
    plan: &AdaptivePlan,
    next: Option<Action>,
    inspected: Option<Step>,
) -> String {
    let Some(action) = next else {
        return NOTHING.to_owned();
    };
    let work = match (action.kind, inspected) {
        (ActionKind::Replace, _) => "replace",
        (ActionKind::Inspect, None) => "inspect",
        (ActionKind::Inspect, Some(_)) => "look again",
    };
    let day = words::on_step(case, action.step);
    let needs_stop = case.unit().needs_stop(action);
    let is_planned = plan.calendar.contains(&action.step);
    let when = match needs_stop && is_planned {
        _ if inspected == Some(action.step) => "now".to_owned(),
        true => format!("at the stop {day}"),
        false => day,
    };
    let is_extra = needs_stop && !is_planned && case.unit().occasion_cost(action.step) > 0.0;
    format!(
        "{work} {when}{}",
        if is_extra { " (an extra stop)" } else { "" }
    )
}

pub(super) fn json(case: &Case, plan: &AdaptivePlan) -> Value {
    inspections(plan)
        .into_iter()
        .map(|(inspection, results)| inspection_json(case, inspection, results))
        .collect()
}

fn inspection_json(case: &Case, inspection: Action, results: &[AdaptiveRule]) -> Value {
    let results: Value = results
        .iter()
        .map(|rule| outcome_json(case, inspection.part, rule))
        .collect();
    let rest = json!({ "component": words::part_name(case, inspection.part), "results": results });
    fields::json_at(case.clock(), inspection.step, rest)
}
