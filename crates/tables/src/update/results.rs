//! The results: rows in the history's format, which may lie after the start.

use std::collections::HashMap;

use jiff::civil::Date;
use opportune_model::{Event, MAX_AGE};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::case::parts::history::{COST, HistoryRow, HistoryRows, SCHEMA};
use crate::case::parts::name_index::{NameIndex, PartId};
use crate::case::time::row_time::RowTime;
use crate::case::time::table_clock::TableClock;
use crate::case::unit::Case;
use crate::sheet::table::Table;
use crate::sheet::titles::VALUE;
use crate::storage::file::File;

/// An event that the history does not have yet.
#[derive(Clone)]
pub(super) struct NewRow {
    pub(super) part: PartId,
    /// Steps from the old start.
    pub(super) offset: i64,
    pub(super) date: Option<Date>,
    pub(super) event: Event,
    /// The wear that was measured.
    pub(super) level: Option<f64>,
    pub(super) cost: Option<f64>,
    /// The other filled cells of its row, by folded title: the state, and the user's own.
    pub(super) cells: Vec<(String, String)>,
}

/// The sound rows of a table in the history's format, in its order.
pub(super) fn entries<'a>(
    table: &'a Table,
    cases: &[Case],
    name_index: &NameIndex,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<HistoryRow<'a>>> {
    name_index.check_units(table, diagnostics)?;
    let table_clock = TableClock::of(table, cases[0].clock());
    if table_clock.origin.is_some_and(|origin| origin != 0) {
        let message = "its step numbers don't count from the case's start, so its dates were used";
        diagnostics.note(table.place(), message);
    }
    let mut rows = HistoryRows::new(table, cases[0].wear_unit.as_deref());
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        let part = name_index.of_row(row, diagnostics);
        let when = table_clock.when(row, diagnostics);
        let outcome = rows.outcome(row, part.map(|named| named.first.of(cases)), diagnostics);
        let (Ok(part), Ok(when), Ok(outcome)) = (part, when, outcome) else {
            continue;
        };
        if when.offset.unsigned_abs() > MAX_AGE as u64 {
            let message = format!(
                "this is more than {MAX_AGE} steps from the start; correct or remove the row"
            );
            diagnostics.error(when.place(row), message);
        } else {
            rows.add(row, part, when, outcome, diagnostics);
        }
    }
    Ok(rows.finish(diagnostics))
}

/// Those of `results` that neither the `history` nor an earlier result has.
pub(super) fn new_rows(
    results: &[HistoryRow<'_>],
    history: Option<&File>,
    cases: &[Case],
    name_index: &NameIndex,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<NewRow>> {
    // The history has had its notes, as part of the case.
    let unheard = &mut Diagnostics::default();
    let table = history
        .map(|file| Table::read(file, &SCHEMA, unheard))
        .transpose()?;
    let recorded = table.as_ref().map_or(Ok(Vec::new()), |table| {
        entries(table, cases, name_index, unheard)
    })?;
    let mut known: HashMap<_, Vec<(&HistoryRow<'_>, &str)>> = HashMap::new();
    for entry in &recorded {
        known
            .entry((entry.part, entry.when.offset))
            .or_default()
            .push((entry, " of the history"));
    }

    let mut rows = Vec::new();
    for result in results {
        let HistoryRow {
            row,
            part,
            when,
            event,
            level,
            ..
        } = *result;
        let of_step = known.entry((part, when.offset)).or_default();
        let at_same_time = || {
            of_step
                .iter()
                .filter(|(other, _)| may_coincide(other.when, when))
        };
        if at_same_time().any(|(other, _)| tells_all_of(other, result)) {
            continue;
        }
        if let Some((other, table)) = at_same_time().find(|(other, _)| contradicts(other, result)) {
            let message = format!(
                "row {}{table} has another result for this part at the same time; keep one, or \
                 give them different dates",
                other.row.number()
            );
            diagnostics.error(result.result_place(), message);
            continue;
        }
        of_step.push((result, ""));
        let cells = row
            .titled_cells()
            .map(|(title, text)| (folded(title), text.to_owned()));
        let is_other = |title: &str| match title {
            "state" => matches!(event, Event::Inspected(_) | Event::Repaired { .. }),
            "repair" => !matches!(event, Event::Repaired { .. }),
            VALUE => level.is_none(),
            COST => result.cost.is_none(),
            "unit" => cases[part.unit].name().is_none(),
            title => !["", "component", "step", "date", "event"].contains(&title),
        };
        let cells = cells.filter(|(title, _)| is_other(title)).collect();
        rows.push(NewRow {
            part,
            offset: when.offset,
            date: when.date,
            event,
            level,
            cost: result.cost,
            cells,
        });
    }
    Ok(rows)
}

fn is_inspection(entry: &HistoryRow<'_>) -> bool {
    matches!(entry.event, Event::Inspected(_))
}

/// Whether a `result` adds nothing to a `known` row of the same time.
fn tells_all_of(known: &HistoryRow<'_>, result: &HistoryRow<'_>) -> bool {
    known.event == result.event && (result.level.is_none() || known.written_level == result.level)
}

fn contradicts(known: &HistoryRow<'_>, result: &HistoryRow<'_>) -> bool {
    is_inspection(known) && is_inspection(result) && known.event != result.event
}

/// Two times in one step differ only if both have dates.
fn may_coincide(one: RowTime, other: RowTime) -> bool {
    one.date.is_none() || other.date.is_none() || one.date == other.date
}
