//! A case as the program understood it, or everything that is wrong with it.

use opportune_model::Model;
use opportune_tables::{Case, Diagnostics};
use serde_json::{Value, json};

use crate::document::{Document, Table};
use crate::{Output, plan, words};

const PROBLEM_COLUMNS: [&str; 6] = ["severity", "file", "row", "column", "value", "message"];

/// The output of `check` for a case that can be planned.
pub fn check(case: &Case, model: &Model) -> Output {
    let (unit, clock) = (case.unit(), case.clock());
    let mut document = Document::default();
    document.text(format!(
        "The case is ready to plan: {}, for {} from {}.",
        words::count(unit.parts().len(), "part"),
        clock.duration(unit.horizon()),
        clock.label(0)
    ));
    document.heading("Parts");
    let mut table = Table::new(["Part", "Wear law", ">Age", "Last known", "Can be inspected"]);
    let mut parts = Vec::new();
    for part in unit.parts() {
        let origin = part.origin();
        let seen = clock.label(-(origin.steps_ago as i64));
        let is_new = origin.steps_ago == origin.age && origin.state.number() == 1;
        let state = if is_new { "new".to_owned() } else { format!("state {}", part.state_label(origin.state)) };
        let inspectable = if part.is_inspectable() { "yes" } else { "no" };
        table.row([&part.name, part.law.name(), &clock.duration(origin.age), &format!("{state}, {seen}"), inspectable]);
        parts.push(json!({
            "component": part.name,
            "model": part.law.name(),
            "age": origin.age,
            "last_state": origin.state.number(),
            "last_seen_step": clock.number(-(origin.steps_ago as i64)),
            "inspectable": part.is_inspectable(),
        }));
    }
    document.table(table);

    let notes = json!(case.notes());
    let csv = problems_csv(&notes);
    let summary =
        json!({ "valid": true, "problems": notes, "components": parts, "settings": plan::settings_json(case) });
    Output::new(document, summary).with_table("problems.csv", csv).with_warnings(words::case_warnings(
        case,
        model,
        Vec::new(),
    ))
}

/// The output of `check` for a case that cannot be planned. Its text is empty.
pub fn problems(diagnostics: &Diagnostics) -> Output {
    let problems = json!(Vec::from_iter(diagnostics.iter()));
    let csv = problems_csv(&problems);
    Output::new(Document::default(), json!({ "valid": false, "problems": problems })).with_table("problems.csv", csv)
}

fn problems_csv(problems: &Value) -> String {
    words::records_csv(&PROBLEM_COLUMNS, problems.as_array().into_iter().flatten())
}
