//! What moved, what was added and what was dropped.

use opportune_model::{Event, Record, Step};
use opportune_simulation::{Cause, Change};
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::words::{self, part_name as name};
use crate::base::{copies, fields};

pub(super) struct UnitChanges {
    pub(super) case: Case,
    pub(super) changes: Vec<Change>,
}

pub(super) fn add(document: &mut Document, units: &[UnitChanges], is_fleet: bool) {
    document.heading("Changes");
    let skipped = usize::from(!is_fleet);
    let mut table = Table::new(&["Unit", "Part", "Work", "Change", "Was", "Now", "Why"][skipped..]);
    for (case, change) in each(units) {
        let when = |step: Option<Step>| {
            step.map_or("–".to_owned(), |step| words::when(case.clock(), step))
        };
        let operation = words::operation(case, change.part, change.operation());
        let work = [
            words::unit_name(case),
            name(case, change.part),
            &operation,
            change.name(),
        ];
        let work = work.into_iter().skip(skipped).map(str::to_owned);
        table.row(work.chain([when(change.from), when(change.to), reason(case, change)]));
    }
    if table.rows.is_empty() {
        document.text("  None: the previous plan stands.")
    } else if is_fleet {
        document.table(table)
    } else {
        document.table(copies::joined(&units[0].case, table, 0))
    }
}

fn each(units: &[UnitChanges]) -> impl Iterator<Item = (&Case, &Change)> {
    units
        .iter()
        .flat_map(|unit| unit.changes.iter().map(|change| (&unit.case, change)))
}

pub(super) fn past(case: &Case, steps_ago: usize) -> String {
    case.clock().label(-(steps_ago as i64))
}

/// A record as in "found worn (2027-03-01)".
pub(super) fn finding(case: &Case, part: usize, record: Record) -> String {
    let what = match record.event {
        Event::Inspected(state) => match case.unit().parts()[part].result_label(state) {
            label if label.parse::<f64>().is_ok() => format!("found in state {label}"),
            label => format!("found {label}"),
        },
        Event::Failed => "failed".to_owned(),
        Event::Repaired { repair, .. } => {
            format!(
                "repaired: {}",
                case.unit().parts()[part].repairs[repair].name
            )
        }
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
    fields::columns(
        case,
        &[
            "component",
            "action",
            "change",
            "from",
            "from_date",
            "to",
            "to_date",
            "cause",
            "finding",
            "repair",
        ],
    )
}

fn cells(case: &Case, change: &Change) -> Vec<Field> {
    let text = |text: &str| Field::Text(text.to_owned());
    let mut cells = Vec::from_iter(fields::unit_field(case));
    cells.extend(
        [
            name(case, change.part),
            change.operation().name(),
            change.name(),
        ]
        .map(text),
    );
    cells.extend(
        [change.from, change.to]
            .into_iter()
            .flat_map(|step| fields::step_fields(case.clock(), step)),
    );
    cells.extend([
        text(cause_name(change.cause)),
        Field::Text(reason(case, change)),
        (change.repair).map_or(Field::Empty, |repair| {
            text(&case.unit().parts()[change.part].repairs[repair].name)
        }),
    ]);
    cells
}

pub(super) fn json(unit: &UnitChanges) -> Vec<Value> {
    let records = unit.changes.iter().map(|change| {
        let values = cells(&unit.case, change).into_iter().map(cell_json);
        Value::from_iter(columns(&unit.case).into_iter().zip(values))
    });
    records.collect()
}

fn cell_json(cell: Field) -> Value {
    match cell {
        Field::Text(text) | Field::Date(text) => json!(text),
        Field::Integer(number) => json!(number),
        _ => Value::Null,
    }
}

pub(super) fn csv(units: &[UnitChanges]) -> String {
    csv_text(
        &columns(&units[0].case),
        each(units).map(|(case, change)| cells(case, change)),
    )
}
