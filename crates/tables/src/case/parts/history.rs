//! The history table: what has happened to each part.

use opportune_deterioration::{FailureMode, State};
use opportune_model::{Event, MAX_AGE, Part, Record};

use crate::base::diagnostic::{Checked, Diagnostics, borrowed};
use crate::base::spelling::{did_you_mean, suggest};
use crate::base::text::alternatives;
use crate::case::parts::components::Components;
use crate::case::parts::name_index::PartId;
use crate::case::time::row_time::RowTime;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell::{self, same_label};
use crate::value::clock::Clock;
use crate::value::parsed::{Parsed, wrong};

pub(crate) const SCHEMA: Schema = Schema {
    known: &["component", "step", "date", "event", "state", "unit"],
    required: &[&["component"], &["step", "date"], &["event"]],
};

/// A sound row.
pub(crate) struct HistoryRow<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) part: PartId,
    pub(crate) when: RowTime,
    pub(crate) event: Event,
}

/// Each record, with its part.
pub(crate) fn read_history(
    file: &File,
    components: Checked<&Components>,
    clock: Checked<&Clock>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(PartId, Record)>> {
    let table = Table::read(file, &SCHEMA, diagnostics)?;
    let name_index = components.and_then(|Components { name_index, .. }| {
        name_index
            .check_units(&table, diagnostics)
            .map(|()| name_index)
    });
    let part_at = |id: PartId| borrowed(&components?.parts[id.unit][id.part]);

    let mut entries = Vec::new();
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        let part = name_index.and_then(|name_index| name_index.of_row(row, diagnostics));
        let when = past_time(row, clock, diagnostics);
        let event = event(row, part.and_then(part_at), diagnostics);
        if let (Ok(part), Ok(when), Ok(event)) = (part, when, event) {
            entries.push(HistoryRow {
                row,
                part,
                when,
                event,
            });
        }
    }

    entries.sort_by_key(|entry| (entry.part, entry.when.offset, entry.when.date));
    let mut records = Vec::new();
    for of_step in entries.chunk_by(|a, b| (a.part, a.when.offset) == (b.part, b.when.offset)) {
        let HistoryRow { part, when, .. } = of_step[0];
        let steps_ago = when.offset.unsigned_abs() as usize;
        if let Ok(part) = part_at(part) {
            note_outranked_finding(of_step, part, diagnostics);
        }
        let events = events_of_step(of_step, diagnostics);
        records.extend(
            events
                .into_iter()
                .map(|event| (part, Record { steps_ago, event })),
        );
    }
    Ok(records)
}

fn past_time(
    row: Row<'_>,
    clock: Checked<&Clock>,
    diagnostics: &mut Diagnostics,
) -> Checked<RowTime> {
    let when = RowTime::of_row(row, clock, diagnostics)?;
    let message = if when.offset > 0 {
        format!(
            "this is after the start of the plan ({}); move the start to the present, or remove \
             the row",
            clock?.label(0)
        )
    } else if when.offset.unsigned_abs() > MAX_AGE as u64 {
        format!("this is more than {MAX_AGE} steps before the start; correct or remove the row")
    } else {
        return Ok(when);
    };
    Err(diagnostics.error(when.place(row), message))
}

pub(crate) fn event(
    row: Row<'_>,
    part: Checked<&Part>,
    diagnostics: &mut Diagnostics,
) -> Checked<Event> {
    let events = [
        ("replaced", Some(Event::Replaced)),
        ("inspected", None),
        ("failed", Some(Event::Failed)),
    ];
    let need = "write replaced, inspected or failed";
    match row.required(
        "event",
        need,
        |text| cell::keyword(text, &events),
        diagnostics,
    )? {
        Some(event) => {
            if !row.text("state").is_empty() {
                diagnostics.note(
                    row.place("state"),
                    "only an inspection has a state; it was ignored",
                );
            }
            Ok(event)
        }
        None => {
            let need = "give the state that the inspection found";
            row.required("state", need, |text| state(text, part?), diagnostics)
                .map(Event::Inspected)
        }
    }
}

fn state(text: &str, part: &Part) -> Parsed<State> {
    let labels = || part.state_labels.iter().map(String::as_str);
    let by_label = labels().position(|label| label == text);
    if let Some(index) = by_label.or_else(|| labels().position(|label| same_label(label, text))) {
        return Ok(State::from_index(index));
    }
    // On a scale such as 9 … 3, a 2 is a slip rather than the second state.
    let has_own_numbers = (labels().zip(1..))
        .any(|(label, number)| cell::number(label).is_ok_and(|label| label != f64::from(number)));
    let states = part.law.states();
    let number = cell::whole(text)
        .ok()
        .and_then(|number| usize::try_from(number).ok());
    if let Some(state) = number.and_then(State::from_number)
        && state.number() <= states
        && !has_own_numbers
    {
        return Ok(state);
    }
    let remedy = match suggest(text, labels()) {
        _ if part.state_labels.is_empty() => {
            format!("write a number from 1 (new) to {states} (failed)")
        }
        Some(label) => did_you_mean(label),
        None => format!("write {}", alternatives(labels())),
    };
    wrong(format!("the part has no such state; {remedy}"))
}

/// One part's events in one step, without repeats. Of its inspections, the latest counts.
fn events_of_step(entries: &[HistoryRow<'_>], diagnostics: &mut Diagnostics) -> Vec<Event> {
    let mut latest: Option<&HistoryRow<'_>> = None;
    for entry in entries
        .iter()
        .filter(|entry| matches!(entry.event, Event::Inspected(_)))
    {
        match latest {
            // Undated rows sort first, and every later row must agree with them.
            Some(other) if other.when.date.is_none() || other.when.date == entry.when.date => {
                if other.event != entry.event {
                    let message = format!(
                        "row {} has another result for this part at the same time; keep one, or \
                         give them different dates",
                        other.row.number()
                    );
                    diagnostics.error(entry.row.place("state"), message);
                }
            }
            _ => latest = Some(entry),
        }
    }
    let others = [Event::Failed, Event::Replaced].into_iter();
    let others = others.filter(|&event| entries.iter().any(|entry| entry.event == event));
    latest
        .map(|entry| entry.event)
        .into_iter()
        .chain(others)
        .collect()
}

/// Whether `part` is new after `event`.
pub(crate) fn renews(event: Event, part: &Part) -> bool {
    match event {
        Event::Failed => part.failure == FailureMode::Evident,
        event => event == Event::Replaced,
    }
}

/// The model has a part new after any step in which it was renewed, whatever the dates say.
fn note_outranked_finding(entries: &[HistoryRow<'_>], part: &Part, diagnostics: &mut Diagnostics) {
    if let (Some(renewal), Some(last)) = (
        entries.iter().rfind(|entry| renews(entry.event, part)),
        entries.last(),
    ) && renewal.when.date.is_some()
        && renewal.when.date < last.when.date
        && last.event != Event::Inspected(State::NEW)
    {
        let message = format!(
            "this is in the same step as the renewal in row {}, so the part counts as new; plan in \
             shorter steps to use this finding",
            renewal.row.number()
        );
        diagnostics.note(last.when.place(last.row), message);
    }
}
