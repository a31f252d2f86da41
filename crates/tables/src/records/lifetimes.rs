//! A table with one row for each part's life.

use opportune_deterioration::fit::Life;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::spelling::{folded, misspelling_of};
use crate::records::record_file::RecordFile;
use crate::sheet::free_form::{FreeFormRow, FreeFormTable};
use crate::value::parsed::{Parsed, wrong};

const FAILED: [&str; 7] = ["1", "failed", "failure", "fail", "f", "yes", "true"];
const WORKING: [&str; 10] = [
    "0",
    "working",
    "censored",
    "suspended",
    "suspension",
    "s",
    "running",
    "in_service",
    "no",
    "false",
];

/// The titles of the columns, where they are not `time`, `event` and `entry`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LifetimeColumns {
    /// The age at failure, or when last seen working.
    pub time: Option<String>,
    /// Whether the part failed.
    pub event: Option<String>,
    /// The age when the records began.
    pub entry: Option<String>,
}

/// Where those columns are in a table.
struct Positions {
    time: usize,
    event: Option<usize>,
    entry: Option<usize>,
}

pub(super) fn read(
    source: &RecordFile,
    columns: &LifetimeColumns,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Life>> {
    let table = &source.table;
    let time = source.column(
        columns.time.as_deref().unwrap_or("time"),
        "time",
        diagnostics,
    );
    // Passing over a misspelt entry column would make the parts look longer-lived than they are.
    let has_entry =
        table.find("entry").is_some() || misspelling_of("entry", source.titles()).is_some();
    let entry = columns.entry.as_deref().or(has_entry.then_some("entry"));
    let entry = entry
        .map(|name| source.column(name, "entry", diagnostics))
        .transpose();
    // Any other column might be the one that tells failures from survivors.
    let has_others = source.titles().count() > 1 + usize::from(entry != Ok(None));
    let event = columns.event.as_deref().or(has_others.then_some("event"));
    let event = event
        .map(|name| source.column(name, "event", diagnostics))
        .transpose();
    let time = time?;
    let event = event?;
    let entry = entry?;
    source.check_columns(
        &Vec::from_iter([Some(time), event, entry].into_iter().flatten()),
        diagnostics,
    )?;
    if event.is_none() {
        diagnostics.note(
            source.place(),
            "there is no event column, so every row was taken as a failure",
        );
    }
    let hints_at_entry = |title: &&str| folded(title).split('_').any(|word| word == "entry");
    if let Some(title) = source
        .titles()
        .find(hints_at_entry)
        .filter(|_| entry.is_none())
    {
        let message = Message::new(
            "this column was not read; if it holds the age when the records began, name it with ",
        )
        .option("entry");
        diagnostics.note(source.place().column(title), message);
    }

    let positions = Positions { time, event, entry };
    // Every row is read, even after one has failed.
    let lives = table
        .rows()
        .map(|row| life(table, row, &positions, diagnostics));
    Vec::from_iter(lives).into_iter().collect()
}

fn life(
    table: &FreeFormTable,
    row: FreeFormRow<'_>,
    columns: &Positions,
    diagnostics: &mut Diagnostics,
) -> Checked<Life> {
    let age = row
        .cell(columns.time)
        .parse(|text| age(table, text), diagnostics);
    let entry = columns.entry.map_or(Ok(0.0), |column| {
        row.cell(column)
            .parse(|text| entry_age(table, text, age), diagnostics)
    });
    let failed = columns.event.map_or(Ok(true), |column| {
        row.cell(column)
            .parse(|text| failed(table, text), diagnostics)
    });
    Ok(Life {
        entry: entry?,
        age: age?,
        failed: failed?,
    })
}

fn age(table: &FreeFormTable, text: &str) -> Parsed<f64> {
    if text.is_empty() {
        return wrong(
            "this is empty; give the age at which the part failed or was last seen working",
        );
    }
    match table.number(text)? {
        age if age < 0.0 => wrong("an age cannot be negative; write 0 or more"),
        age if age > 1e100 => wrong("this is too large; the most is 1e100"),
        age => Ok(age),
    }
}

fn entry_age(table: &FreeFormTable, text: &str, last_age: Checked<f64>) -> Parsed<f64> {
    let entry = if text.is_empty() {
        0.0
    } else {
        age(table, text)?
    };
    if entry > last_age? {
        return wrong(
            "the entry is later than the row's time; both are ages, counted from when the part \
             was new",
        );
    }
    Ok(entry)
}

fn failed(table: &FreeFormTable, text: &str) -> Parsed<bool> {
    let meaning = is_failure_word(text).or_else(|| match table.number(text) {
        Ok(1.0) => Some(true),
        Ok(0.0) => Some(false),
        _ => is_failure_word(&folded(text)),
    });
    match meaning {
        Some(failed) => Ok(failed),
        None => wrong(
            "write 1 or failed for a failure, and 0 or working for a part that had not failed",
        ),
    }
}

/// `None` for a word that says neither.
fn is_failure_word(word: &str) -> Option<bool> {
    let has_failed = FAILED.contains(&word);
    (has_failed || WORKING.contains(&word)).then_some(has_failed)
}
