//! What the results and the previous plan say.

use std::path::Path;

use opportune_model::Record;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported, borrowed};
use crate::base::message::Message;
use crate::case::files::case_files::opened;
use crate::case::parts::history::{self, HistoryRow};
use crate::case::time::table_clock::TableClock;
use crate::case::unit::Case;
use crate::sheet::table::Table;
use crate::storage::table_file::open_table;
use crate::update::previous::{PreviousPlan, read_previous};
use crate::update::results::{self, NewRow};
use crate::update::start;
use crate::update::stored::StoredCase;
use crate::value::cell;
use crate::value::clock::Clock;

pub(super) struct UpdateInputs {
    /// The steps by which the start moves.
    pub(super) shift: i64,
    pub(super) rows: Vec<NewRow>,
    /// By unit, as are the previous plans.
    pub(super) results: Vec<Vec<(usize, Record)>>,
    pub(super) previous: Vec<PreviousPlan>,
}

impl UpdateInputs {
    /// Errors that stand only in the way of recording go to `unrecordable`.
    pub(super) fn read(
        stored: &StoredCase<'_>,
        previous: &Path,
        results: &Path,
        at: Option<&str>,
        diagnostics: &mut Diagnostics,
        unrecordable: &mut Diagnostics,
    ) -> Checked<Self> {
        let cases = stored.fleet.cases();
        let name_index = &stored.name_index;
        // The units share their steps.
        let case = &cases[0];
        let table = open_table(results, &["results"], diagnostics).and_then(|file| {
            let has_budgets = stored.files.budgets.is_some();
            history::history_table(&file.read_as(case.reading), has_budgets, diagnostics)
        });
        let entries = borrowed(&table)
            .and_then(|table| results::entries(table, cases, name_index, diagnostics));
        let shift = match (&table, &entries) {
            // Rows in error may have held the latest result.
            (Ok(table), Ok(entries)) if at.is_some() || diagnostics.error_count() == 0 => {
                start::shift(case, at, entries, table.place(), diagnostics)
            }
            _ => Err(Reported),
        };
        let previous = open_table(previous, &["previous", "plan"], diagnostics).and_then(|file| {
            read_previous(&file, cases, name_index, shift.unwrap_or(0), diagnostics)
        });
        let mut entries = entries?;
        let history = opened(&stored.files.history);
        let rows = results::new_rows(&entries, history, cases, name_index, diagnostics)?;
        let shift = shift?;
        if case.clock().is_dated() && shift > 0 {
            require_dates(case, borrowed(&table)?, &entries, at, unrecordable);
        }

        entries.sort_by_key(|entry| (entry.when.offset, entry.when.date));
        let mut results = vec![Vec::new(); cases.len()];
        for entry in entries {
            let record = Record {
                steps_ago: shift.abs_diff(entry.when.offset) as usize,
                event: entry.event,
            };
            results[entry.part.unit].push((entry.part.part, record));
        }
        Ok(Self {
            shift,
            rows,
            results,
            previous: previous?,
        })
    }
}

/// A second run would read step numbers from the moved start, and record everything again.
fn require_dates(
    case: &Case,
    table: &Table,
    entries: &[HistoryRow<'_>],
    at: Option<&str>,
    errors: &mut Diagnostics,
) {
    let table_clock = TableClock::of(table, case.clock());
    let clock = case.clock();
    for &HistoryRow { row, when, .. } in entries {
        if table_clock.moves_with_start(when) {
            errors.error(when.place(row), needs_date(clock, when.offset));
        }
    }
    if let Some(text) = at
        && let Ok(offset) = cell::whole(text)
    {
        errors.error(Place::option("at").value(text), needs_date(clock, offset));
    }
}

fn needs_date(clock: &Clock, offset: i64) -> Message {
    Message::new("this number counts from the start, which ")
        .phrase("recording")
        .text(format!(" moves; write the date, {}", clock.label(offset)))
}
