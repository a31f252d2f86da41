//! The history table: what has happened to each part.

use opportune_deterioration::State;
use opportune_model::{Event, MAX_AGE, Part, Record};

use crate::base::diagnostic::{Checked, Diagnostics, Place, borrowed};
use crate::case::parts::components::Components;
use crate::case::parts::impossible::refuse_impossible_result;
use crate::case::parts::measured::{Measured, ValueColumn};
use crate::case::parts::name_index::{NamedParts, PartId};
use crate::case::parts::repairs::repair_of_row;
use crate::case::parts::states::{result, state};
use crate::case::time::row_time::RowTime;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::sheet::titles::VALUE;
use crate::storage::file::File;
use crate::value::cell;
use crate::value::clock::Clock;
use crate::value::parsed::wrong;

pub(crate) const SCHEMA: Schema = Schema {
    known: &[
        "component",
        "step",
        "date",
        "event",
        "state",
        VALUE,
        "unit",
        "repair",
    ],
    required: &[&["component"], &["step", "date"], &["event"]],
};

/// The column of what each piece of work cost.
pub(crate) const COST: &str = "cost";

/// The same with that column, which only a case with budgets has a use for.
pub(crate) const SCHEMA_WITH_COST: Schema = Schema {
    known: &[
        "component",
        "step",
        "date",
        "event",
        "state",
        VALUE,
        "unit",
        "repair",
        COST,
    ],
    ..SCHEMA
};

#[derive(Default)]
pub(crate) struct History {
    pub(crate) records: Vec<PartRecord>,
    /// Every row, if costs were wanted.
    pub(crate) paid: Vec<PaidWork>,
}

/// A record, with its part and what it cost if that is given.
pub(crate) struct PaidWork {
    pub(crate) id: PartId,
    pub(crate) record: Record,
    pub(crate) cost: Option<f64>,
}

/// A sound row.
pub(crate) struct HistoryRow<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) part: PartId,
    pub(crate) when: RowTime,
    pub(crate) event: Event,
    /// The wear that was measured.
    pub(crate) level: Option<f64>,
    /// The same, even if the rest of its column shows that it may be something else.
    pub(crate) written_level: Option<f64>,
    /// This part's share of the row's cost.
    pub(crate) cost: Option<f64>,
}

impl<'a> HistoryRow<'a> {
    /// The cell that gives the result of an inspection.
    pub(crate) fn result_place(&self) -> Place<'a> {
        let has_state = !self.row.text("state").is_empty();
        self.row.place(if has_state { "state" } else { VALUE })
    }
}

/// A record, with its part and the wear that was measured.
pub(crate) struct PartRecord {
    pub(crate) id: PartId,
    pub(crate) record: Record,
    pub(crate) level: Option<f64>,
}

/// What a row says has happened.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    event: Event,
    level: Option<f64>,
}

/// Collects the sound rows of a table in the history's format.
pub(crate) struct HistoryRows<'a> {
    values: ValueColumn<'a>,
    entries: Vec<HistoryRow<'a>>,
}

impl<'a> HistoryRows<'a> {
    /// `wear_unit` is the one that the header of the components table gives.
    pub(crate) fn new(table: &Table, wear_unit: Option<&str>) -> Self {
        Self {
            values: ValueColumn::of(table, wear_unit),
            entries: Vec::new(),
        }
    }

    pub(crate) fn outcome(
        &mut self,
        row: Row<'a>,
        part: Checked<&Part>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Outcome> {
        let event = match other_event(row, part, diagnostics)? {
            Some(event) => event,
            None if is_measured_only(row, part) => {
                let need = "give the wear that the inspection measured, or its state";
                let parse = |text| self.values.measured(text, part?);
                let Measured { level, state } = row.required(VALUE, need, parse, diagnostics)?;
                return Ok(Outcome {
                    event: Event::Inspected(state),
                    level: Some(level),
                });
            }
            None => {
                let need = if has_continuous_wear(part) {
                    "give the state that the inspection found, or the measured wear in a column \
                     called value"
                } else {
                    "give the state that the inspection found"
                };
                let parse = |text| result(text, part?);
                Event::Inspected(row.required("state", need, parse, diagnostics)?)
            }
        };
        let level = self.values.beside(row, event, part?);
        Ok(Outcome { event, level })
    }

    pub(crate) fn add(
        &mut self,
        row: Row<'a>,
        parts: NamedParts,
        when: RowTime,
        outcome: Outcome,
        diagnostics: &mut Diagnostics,
    ) {
        let cost = row.optional(COST, cell::amount, &mut Diagnostics::default());
        if cost.is_err() {
            let message = "this is not an amount of money, so the case's price was used";
            diagnostics.note(row.place(COST), message);
        }
        let cost = cost
            .ok()
            .flatten()
            .map(|cost| cost / parts.ids().count() as f64);
        self.entries.extend(parts.ids().map(|part| HistoryRow {
            row,
            part,
            when,
            event: outcome.event,
            level: outcome.level,
            written_level: outcome.level,
            cost,
        }));
    }

    /// The rows, in the order of their table.
    pub(crate) fn finish(mut self, diagnostics: &mut Diagnostics) -> Vec<HistoryRow<'a>> {
        if !self.values.finish(diagnostics) {
            for entry in &mut self.entries {
                if !entry.row.text("state").is_empty() {
                    entry.level = None;
                }
            }
        }
        self.entries
    }
}

/// A table in the history's format. Its cost column is read if the caller `wants_costs`. Users had
/// such columns before they had a meaning, so one that cannot be read is no error.
pub(crate) fn history_table(
    file: &File,
    wants_costs: bool,
    diagnostics: &mut Diagnostics,
) -> Checked<Table> {
    let is_sound = |schema| {
        let mut trial = Diagnostics::default();
        Table::read(file, schema, &mut trial).is_ok() && trial.error_count() == 0
    };
    if wants_costs && is_sound(&SCHEMA_WITH_COST) {
        return Table::read(file, &SCHEMA_WITH_COST, diagnostics);
    }
    let table = Table::read(file, &SCHEMA, diagnostics)?;
    if wants_costs && is_sound(&SCHEMA) {
        let message = "its cost column could not be read as money, so the case's prices were used";
        diagnostics.note(table.place(), message);
    }
    Ok(table)
}

pub(crate) fn read_history(
    file: &File,
    components: Checked<&Components>,
    clock: Checked<&Clock>,
    wants_costs: bool,
    diagnostics: &mut Diagnostics,
) -> Checked<History> {
    let table = history_table(file, wants_costs, diagnostics)?;
    let name_index = components.and_then(|Components { name_index, .. }| {
        name_index
            .check_units(&table, diagnostics)
            .map(|()| name_index)
    });
    let part_at = |id: PartId| borrowed(&components?.parts[id.unit][id.part]);

    let wear_unit = components.map_or(None, |components| components.wear_unit.as_deref());
    let mut rows = HistoryRows::new(&table, wear_unit);
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        let part = name_index.and_then(|name_index| name_index.of_row(row, diagnostics));
        let when = past_time(row, clock, diagnostics);
        let outcome = rows.outcome(
            row,
            part.and_then(|named| part_at(named.first)),
            diagnostics,
        );
        if let (Ok(part), Ok(when), Ok(outcome)) = (part, when, outcome) {
            rows.add(row, part, when, outcome, diagnostics);
        }
    }

    let mut entries = rows.finish(diagnostics);
    entries.sort_by_key(|entry| (entry.part, entry.when.offset, entry.when.date));
    let mut records = Vec::new();
    for of_step in entries.chunk_by(|a, b| (a.part, a.when.offset) == (b.part, b.when.offset)) {
        let HistoryRow { part, when, .. } = of_step[0];
        let steps_ago = when.offset.unsigned_abs() as usize;
        if let Ok(part) = part_at(part) {
            note_outranked_finding(of_step, part, diagnostics);
        }
        for Outcome { event, level } in outcomes_of_step(of_step, diagnostics) {
            records.push(PartRecord {
                id: part,
                record: Record { steps_ago, event },
                level,
            });
        }
    }
    let by_part = records.chunk_by(|a, b| a.id == b.id);
    for (of_part, rows) in by_part.zip(entries.chunk_by(|a, b| a.part == b.part)) {
        if let Ok(part) = part_at(rows[0].part) {
            refuse_impossible_result(part, of_part, rows, diagnostics);
        }
    }
    entries.retain(|_| wants_costs);
    entries.dedup_by_key(|entry| {
        (
            entry.part,
            entry.when.offset,
            entry.when.date,
            entry.event,
            entry.cost,
        )
    });
    let paid = entries.into_iter().map(|entry| PaidWork {
        id: entry.part,
        record: Record {
            steps_ago: entry.when.offset.unsigned_abs() as usize,
            event: entry.event,
        },
        cost: entry.cost,
    });
    Ok(History {
        records,
        paid: paid.collect(),
    })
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

/// The event of `row`, unless it is an inspection.
fn other_event(
    row: Row<'_>,
    part: Checked<&Part>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<Event>> {
    const REPAIRED: Event = Event::Repaired {
        repair: 0,
        state: State::NEW,
    };
    let events = [
        ("replaced", Some(Event::Replaced)),
        ("repaired", Some(REPAIRED)),
        ("inspected", None),
        ("failed", Some(Event::Failed)),
    ];
    let need = "write replaced, repaired, inspected or failed";
    let parse = |text| cell::keyword(text, &events);
    let event = row.required("event", need, parse, diagnostics)?;
    if event == Some(REPAIRED) {
        return repair_event(row, part?, diagnostics).map(Some);
    }
    if event.is_some() && !row.text("state").is_empty() {
        diagnostics.note(
            row.place("state"),
            "only an inspection or a repair has a state; it was ignored",
        );
    }
    Ok(event)
}

/// A repair that has only one result needs no state.
fn repair_event(row: Row<'_>, part: &Part, diagnostics: &mut Diagnostics) -> Checked<Event> {
    let repair = repair_of_row(row, Ok(part), diagnostics)?;
    let working = |text| match state(text, part)? {
        state if state == part.law.failed() => {
            wrong("a repair leaves the part working; give the state after it")
        }
        state => Ok(state),
    };
    let state = match part.repairs[repair].only_result() {
        Some(state) if row.text("state").is_empty() => state,
        _ => row.required(
            "state",
            "give the state after the repair",
            working,
            diagnostics,
        )?,
    };
    Ok(Event::Repaired { repair, state })
}

/// Whether the result of an inspection is to be found under `value` alone.
fn is_measured_only(row: Row<'_>, part: Checked<&Part>) -> bool {
    if part.is_ok_and(|part| part.result_labels() != part.state_labels) {
        false
    } else if row.text(VALUE).is_empty() {
        row.has(VALUE) && !row.has("state") && has_continuous_wear(part)
    } else {
        row.cell("state").is_ok_and(|cell| cell.is_none())
    }
}

fn has_continuous_wear(part: Checked<&Part>) -> bool {
    part.is_ok_and(|part| part.law.continuous_wear().is_some())
}

/// One part's events in one step, without repeats. Of its inspections and of its repairs, the
/// latest counts.
fn outcomes_of_step(entries: &[HistoryRow<'_>], diagnostics: &mut Diagnostics) -> Vec<Outcome> {
    let mut level = None;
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
                    diagnostics.error(entry.result_place(), message);
                } else {
                    level = higher_level(level, entry, diagnostics);
                }
            }
            _ => {
                latest = Some(entry);
                level = entry.level;
            }
        }
    }
    let mut outcomes = Vec::from_iter(latest.map(|entry| Outcome {
        event: entry.event,
        level,
    }));
    let mut events = entries.iter().map(|entry| entry.event);
    let repair = events.rfind(|event| matches!(event, Event::Repaired { .. }));
    for event in [Event::Failed, Event::Replaced].into_iter().chain(repair) {
        if entries.iter().any(|entry| entry.event == event) {
            outcomes.push(Outcome { event, level: None });
        }
    }
    outcomes
}

/// The wear that counts, of a `level` and that of an `entry` with the same time and state.
fn higher_level(
    level: Option<f64>,
    entry: &HistoryRow<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<f64> {
    match (level, entry.level) {
        (Some(one), Some(other)) if one != other => {
            let message = "this part has another value at the same time; the higher one counts";
            diagnostics.note(entry.row.place(VALUE), message);
            Some(one.max(other))
        }
        (one, other) => one.or(other),
    }
}

/// The model has a part new after any step in which it was renewed, whatever the dates say.
fn note_outranked_finding(entries: &[HistoryRow<'_>], part: &Part, diagnostics: &mut Diagnostics) {
    if let (Some(renewal), Some(last)) = (
        entries
            .iter()
            .rfind(|entry| part.is_renewed_by(entry.event)),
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
