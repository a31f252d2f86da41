//! Each part's next action.

use opportune_model::{Action, ActionKind};
use opportune_solver::{AdaptivePlan, AdaptiveRule, PartRules};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, fields, words};
use crate::results::plan::adaptive::results::instruction;
use crate::results::plan::adaptive::rules::outcome_json;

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
        .map(PartRules::first_activity)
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
    document.table(copies::joined(case, table, 0));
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
