//! What moved, what was added and what was dropped.

use opportune_model::{Event, Record, Step};
use opportune_simulation::{Cause, Change};
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::document::{Document, Table};
use crate::plan::fields_at;
use crate::words;

pub(super) fn add(document: &mut Document, case: &Case, changes: &[Change]) {
    document.heading("Changes");
    if changes.is_empty() {
        return document.text("  None: the previous plan stands.");
    }
    let when = |step: Option<Step>| step.map_or("–".to_owned(), |step| words::when(case.clock(), step));
    let mut table = Table::new(["Part", "Work", "Change", "Was", "Now", "Why"]);
    for change in changes {
        let work = [name(case, change.part), change.kind.name(), change.name()].map(str::to_owned);
        table.row(work.into_iter().chain([when(change.from), when(change.to), reason(case, change)]));
    }
    document.table(table);
}

pub(super) fn name(case: &Case, part: usize) -> &str {
    &case.unit().parts()[part].name
}

pub(super) fn past(case: &Case, steps_ago: usize) -> String {
    case.clock().label(-(steps_ago as i64))
}

/// A record as in "found worn (2027-03-01)".
pub(super) fn finding(case: &Case, part: usize, record: Record) -> String {
    let what = match record.event {
        Event::Inspected(state) => match case.unit().parts()[part].state_label(state) {
            label if label.parse::<f64>().is_ok() => format!("found in state {label}"),
            label => format!("found {label}"),
        },
        Event::Failed => "failed".to_owned(),
        _ => "replaced".to_owned(),
    };
    format!("{what} ({})", past(case, record.steps_ago))
}

fn reason(case: &Case, change: &Change) -> String {
    match change.cause {
        Cause::Result(record) => finding(case, change.part, record),
        Cause::Unreported(steps_ago) => format!("work not reported ({})", past(case, steps_ago)),
        Cause::Follows(part) => format!("follows the stop for {}", name(case, part)),
        Cause::Horizon => "the horizon moved on".to_owned(),
        _ => "suits the rest of the plan".to_owned(),
    }
}

fn cause_name(cause: Cause) -> &'static str {
    match cause {
        Cause::Result(_) => "result",
        Cause::Unreported(_) => "unreported",
        Cause::Follows(_) => "follows",
        Cause::Horizon => "horizon",
        _ => "rebalanced",
    }
}

/// The columns of `changes.csv`, which are also the keys in JSON.
fn columns(case: &Case) -> Vec<&'static str> {
    let all = ["component", "action", "change", "from", "from_date", "to", "to_date", "cause", "finding"];
    all.into_iter().filter(|column| case.clock().is_dated() || !column.ends_with("date")).collect()
}

fn fields(case: &Case, change: &Change) -> Vec<Field> {
    let text = |text: &str| Field::Text(text.to_owned());
    let mut fields = vec![text(name(case, change.part)), text(change.kind.name()), text(change.name())];
    fields.extend([change.from, change.to].into_iter().flat_map(|step| fields_at(case.clock(), step)));
    fields.extend([text(cause_name(change.cause)), Field::Text(reason(case, change))]);
    fields
}

pub(super) fn json(case: &Case, changes: &[Change]) -> Value {
    let value = |field| match field {
        Field::Text(text) => json!(text),
        Field::Integer(number) => json!(number),
        _ => Value::Null,
    };
    let object = |change| Value::from_iter(columns(case).into_iter().zip(fields(case, change).into_iter().map(value)));
    changes.iter().map(object).collect()
}

pub(super) fn csv(case: &Case, changes: &[Change]) -> String {
    csv_text(&columns(case), changes.iter().map(|change| fields(case, change)))
}
