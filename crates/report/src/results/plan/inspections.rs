//! What to do on each result of each inspection.

use opportune::UnitPlan;
use opportune_deterioration::State;
use opportune_model::{End, InspectionRule, Outcome, Part, Step};
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{fields, words};

/// Nobody reads more than this on a screen or a page.
const MOST_ROWS: usize = 2000;

/// The step at which a result has the part replaced; `None` if the unit retires first.
fn replacement(case: &Case, rule: &InspectionRule, outcome: &Outcome) -> Option<Step> {
    let step = rule.step.0 + outcome.wait;
    (step < case.unit().horizon() || case.unit().settings().end == End::Continue)
        .then_some(Step(step))
}

pub(super) fn add(document: &mut Document, case: &Case, rules: &[InspectionRule]) {
    if rules.is_empty() {
        return;
    }
    document.heading("Inspections, and when to replace on each result");
    let mut table = Table::new(["When", "Inspect", "Result (its chance) → replace"]);
    table.brief_rows = 15;
    for rule in rules.iter().take(MOST_ROWS) {
        let part = &case.unit().parts()[rule.part];
        let possible: Vec<_> = rule
            .outcomes
            .iter()
            .filter(|outcome| outcome.chance > 0.0)
            .collect();
        let alike =
            possible.chunk_by(|a, b| replacement(case, rule, a) == replacement(case, rule, b));
        let answers = alike.map(|outcomes| {
            let answer = match replacement(case, rule, outcomes[0]) {
                Some(step) if step == rule.step => "at once".to_owned(),
                Some(step) => words::when(case.clock(), step),
                None => "never".to_owned(),
            };
            let chance = words::chance(outcomes.iter().map(|outcome| outcome.chance).sum());
            let found = Vec::from_iter(outcomes.iter().map(|outcome| outcome.state));
            // Lines break between results, never inside one.
            format!("{} ({chance}) → {answer}", states(part, &found)).replace(' ', "\u{a0}")
        });
        table.row([
            words::when(case.clock(), rule.step),
            part.name.clone(),
            answers.collect::<Vec<_>>().join("; "),
        ]);
    }
    document.table(table);
    if rules.len() > MOST_ROWS {
        document.text(format!(
            "  That is the first {MOST_ROWS} of {}; --out writes them all to rules.csv.",
            rules.len()
        ));
    }
    add_state_key(document, case, rules.iter().map(|rule| rule.part));
}

/// Explains the numbers of states, if any of the inspected `parts` has no names for them.
pub(super) fn add_state_key(
    document: &mut Document,
    case: &Case,
    mut parts: impl Iterator<Item = usize>,
) {
    if parts.any(|part| case.unit().parts()[part].state_labels.is_empty()) {
        document.text("  State 1 is as good as new, and higher states are more worn.");
    }
}

/// A run of neighbouring states in words.
pub(super) fn states(part: &Part, run: &[State]) -> String {
    let first = part.state_label(run[0]);
    let last = part.state_label(run[run.len() - 1]);
    let is_number = first.parse::<f64>().is_ok();
    match (run.len(), is_number) {
        (1, true) => format!("state {first}"),
        (1, false) => first,
        (_, true) => format!("states {first}–{last}"),
        (2, false) => format!("{first} or {last}"),
        (_, false) => format!("{first} to {last}"),
    }
}

pub(super) fn json(case: &Case, rule: &InspectionRule) -> Value {
    let at = |step: Option<Step>| step.map(|step| fields::json_at(case.clock(), step, Value::Null));
    let part = &case.unit().parts()[rule.part];
    let results = rule.outcomes.iter().map(|outcome| {
        json!({
            "state": outcome.state.number(),
            "label": part.state_label(outcome.state),
            "chance": outcome.chance,
            "wait": outcome.wait,
            "replace": at(replacement(case, rule, outcome)),
        })
    });
    let rest = json!({
        "component": part.name,
        "provisional": at(rule.provisional),
        "results": results.collect::<Value>(),
    });
    fields::json_at(case.clock(), rule.step, rest)
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let (header, rows) = table(plans);
    csv_text(&header, rows)
}

pub(super) fn table(plans: &[UnitPlan]) -> (Vec<&'static str>, impl Iterator<Item = Vec<Field>>) {
    let header = [
        "step",
        "date",
        "component",
        "state",
        "chance",
        "wait",
        "replace_step",
        "replace_date",
        "provisional_step",
        "provisional_date",
    ];
    (
        fields::columns(&plans[0].case, &header),
        plans
            .iter()
            .flat_map(|plan| rows(&plan.case, &plan.inspection_rules)),
    )
}

fn rows(case: &Case, rules: &[InspectionRule]) -> impl Iterator<Item = Vec<Field>> {
    let at = |step| fields::step_fields(case.clock(), step);
    let outcomes = rules
        .iter()
        .flat_map(|rule| rule.outcomes.iter().map(move |outcome| (rule, outcome)));
    outcomes.map(move |(rule, outcome)| {
        let part = &case.unit().parts()[rule.part];
        let result = [
            Field::Text(part.name.clone()),
            Field::Text(part.state_label(outcome.state)),
            Field::Number(outcome.chance),
            Field::Integer(outcome.wait as i64),
        ];
        fields::unit_field(case)
            .chain(at(Some(rule.step)))
            .chain(result)
            .chain(at(replacement(case, rule, outcome)))
            .chain(at(rule.provisional))
            .collect()
    })
}
