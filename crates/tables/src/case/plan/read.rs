//! Reading plans.

use std::collections::HashMap;
use std::path::Path;
use std::slice;

use opportune_model::Plan;

use crate::base::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::NameIndex;
use crate::case::plan::listed::ListedPlan;
use crate::case::plan::row::{EntryReader, plan_table};
use crate::case::plan::unit_rows::UnitRows;
use crate::case::time::row_time::RowTime;
use crate::case::unit::Case;
use crate::sheet::table::Row;
use crate::storage::file::File;
use crate::storage::table_file::open_table;

/// Reads a plan for `case`, with its notes. Whether it keeps the rules is for the model to say. Of
/// an adaptive plan, this gives the listed work.
///
/// # Errors
/// Every row that is not a stop, or work on a part of the case, within its horizon.
pub fn read_plan(path: &Path, case: &Case) -> Result<(Plan, Vec<Diagnostic>), Diagnostics> {
    let (plans, notes) = read_listed_plans(path, slice::from_ref(case))?;
    Ok((plans[0].work(), notes))
}

/// Reads a table with the work of a whole fleet, and gives a plan for each of its cases.
///
/// # Errors
/// Every row that is not a stop, or work on a part of the fleet, within its horizon.
pub fn read_plans(path: &Path, fleet: &Fleet) -> Result<(Vec<Plan>, Vec<Diagnostic>), Diagnostics> {
    let (plans, notes) = read_listed_plans(path, fleet.cases())?;
    Ok((plans.iter().map(ListedPlan::work).collect(), notes))
}

/// Reads the work and the calendar of each of `cases`, which are one unit or all those of a fleet.
///
/// A unit has a calendar if the table has the column `stop_kind`, unless its work needs stops and
/// all its cells there are empty.
///
/// # Errors
/// Every row that is not a stop, or work on a part of the cases, within their horizon.
///
/// # Panics
/// If there are no `cases`.
pub fn read_listed_plans(
    path: &Path,
    cases: &[Case],
) -> Result<(Vec<ListedPlan>, Vec<Diagnostic>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let plans = open_table(path, &["plan"], &mut diagnostics)
        .and_then(|file| parse(&file.read_as(cases[0].reading), cases, &mut diagnostics));
    diagnostics.finish(plans)
}

fn parse(file: &File, cases: &[Case], diagnostics: &mut Diagnostics) -> Checked<Vec<ListedPlan>> {
    let table = plan_table(file, diagnostics)?;
    let name_index = NameIndex::of_cases(cases);
    name_index.check_units(&table, diagnostics)?;
    let reader = EntryReader::new(cases, &name_index);
    let mut entries = Vec::from_iter(cases.iter().map(|_| Vec::new()));
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        // The units share their steps.
        let when = time_in_horizon(row, &cases[0], diagnostics);
        if let Ok(entry) = reader.read(row, when, diagnostics) {
            entries[entry.unit].push(entry);
        }
    }
    let mut plans = Vec::new();
    for (case, entries) in cases.iter().zip(&entries) {
        let rows = UnitRows {
            table: &table,
            entries,
            unit: case.unit(),
            origin: 0,
        };
        note_repeats(&rows, diagnostics);
        rows.note_closed_stops(diagnostics);
        plans.push(rows.plan(diagnostics));
    }
    Ok(plans)
}

fn note_repeats(rows: &UnitRows<'_>, diagnostics: &mut Diagnostics) {
    let mut first_rows = HashMap::new();
    for entry in rows.entries {
        let Some(listed) = rows.listed(entry).next() else {
            continue;
        };
        let row = entry.row;
        let first = *first_rows.entry(listed.activity()).or_insert(row.number());
        if first != row.number() {
            let message = format!("row {first} has the same work at the same step; it counts once");
            diagnostics.note(row.place("component"), message);
        }
    }
}

fn time_in_horizon(row: Row<'_>, case: &Case, diagnostics: &mut Diagnostics) -> Checked<RowTime> {
    let clock = case.clock();
    let horizon = case.unit().horizon() as i64;
    let when = RowTime::of_row(row, Ok(clock), diagnostics)?;
    if (0..horizon).contains(&when.offset) {
        return Ok(when);
    }
    let message = format!(
        "this is outside the plan, whose steps run from {} to {}; remove the row, or change start \
         or horizon",
        clock.label(0),
        clock.label(horizon - 1)
    );
    Err(diagnostics.error(when.place(row), message))
}
