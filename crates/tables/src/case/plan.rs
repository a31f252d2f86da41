//! Plans as tables.

use std::collections::HashMap;
use std::path::Path;
use std::slice;

use opportune_model::{Action, ActionKind, Plan, Step};

use crate::base::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::NameIndex;
use crate::case::time::row_time::RowTime;
use crate::case::unit::Case;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::csv_writer::{Field, csv_text};
use crate::storage::file::File;
use crate::storage::table_file::open_table;
use crate::value::cell;

pub(crate) const SCHEMA: Schema = Schema {
    known: &["step", "date", "component", "action", "provisional", "unit"],
    required: &[&["step", "date"], &["component"], &["action"]],
};

/// Reads a plan for `case`, with its notes. Whether it keeps the rules is for the model to say.
///
/// # Errors
/// Every row that is not work on a part of the case within its horizon.
pub fn read_plan(path: &Path, case: &Case) -> Result<(Plan, Vec<Diagnostic>), Diagnostics> {
    let (mut plans, notes) = read(path, slice::from_ref(case))?;
    Ok((plans.swap_remove(0), notes))
}

/// Reads a table with the work of a whole fleet, and gives a plan for each of its cases.
///
/// # Errors
/// Every row that is not work on a part of the fleet within its horizon.
pub fn read_plans(path: &Path, fleet: &Fleet) -> Result<(Vec<Plan>, Vec<Diagnostic>), Diagnostics> {
    read(path, fleet.cases())
}

fn read(path: &Path, cases: &[Case]) -> Result<(Vec<Plan>, Vec<Diagnostic>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let plans = open_table(path, &["plan"], &mut diagnostics)
        .and_then(|file| parse(&file.read_as(cases[0].reading), cases, &mut diagnostics));
    diagnostics.finish(plans)
}

fn parse(file: &File, cases: &[Case], diagnostics: &mut Diagnostics) -> Checked<Vec<Plan>> {
    let table = Table::read(file, &SCHEMA, diagnostics)?;
    let name_index = NameIndex::of_cases(cases);
    name_index.check_units(&table, diagnostics)?;
    let mut first_rows = vec![HashMap::new(); cases.len()];
    for row in table.rows() {
        let Ok((unit, action)) = action(row, &name_index, &cases[0], diagnostics) else {
            continue;
        };
        let first = *first_rows[unit].entry(action).or_insert(row.number());
        if first != row.number() {
            let message = format!("row {first} has the same work at the same step; it counts once");
            diagnostics.note(row.place("component"), message);
        }
    }
    Ok(first_rows
        .into_iter()
        .map(|work| Plan::new(work.into_keys()))
        .collect())
}

/// The work of a row, with the position of its unit. All units have the steps of `case`.
fn action(
    row: Row<'_>,
    name_index: &NameIndex,
    case: &Case,
    diagnostics: &mut Diagnostics,
) -> Checked<(usize, Action)> {
    row.check_width(diagnostics)?;
    let step = step(row, case, diagnostics);
    let id = name_index.of_row(row, diagnostics);
    let kind = kind(row, diagnostics);
    Ok((
        id?.unit,
        Action {
            step: step?,
            part: id?.part,
            kind: kind?,
        },
    ))
}

pub(crate) fn kind(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<ActionKind> {
    let kinds = [ActionKind::Replace, ActionKind::Inspect].map(|kind| (kind.name(), kind));
    row.required(
        "action",
        "write replace or inspect",
        |text| cell::keyword(text, &kinds),
        diagnostics,
    )
}

fn step(row: Row<'_>, case: &Case, diagnostics: &mut Diagnostics) -> Checked<Step> {
    let clock = case.clock();
    let horizon = case.unit().horizon();
    let when = RowTime::of_row(row, Ok(clock), diagnostics)?;
    let within = usize::try_from(when.offset)
        .ok()
        .filter(|&offset| offset < horizon);
    within.map(Step).ok_or_else(|| {
        let message = format!(
            "this is outside the plan, whose steps run from {} to {}; remove the row, or change \
             start or horizon",
            clock.label(0),
            clock.label(horizon as i64 - 1)
        );
        diagnostics.error(when.place(row), message)
    })
}

/// The plan as a table that [`read_plan`] reads back.
///
/// # Panics
/// If the plan has work on a part that `case` does not have.
pub fn plan_csv(plan: &Plan, case: &Case) -> String {
    plans_csv([(case, plan)])
}

/// The plans of some units of a fleet as one table, which [`read_plans`] reads back.
///
/// # Panics
/// If a plan has work on a part that its case does not have.
pub fn plans_csv<'a>(plans: impl IntoIterator<Item = (&'a Case, &'a Plan)>) -> String {
    let plans = Vec::from_iter(plans);
    let is_dated = plans.iter().any(|(case, _)| case.clock().is_dated());
    let is_named = plans.iter().any(|(case, _)| case.name().is_some());
    let mut header = vec!["step"];
    header.extend(is_dated.then_some("date"));
    header.extend(is_named.then_some("unit"));
    header.extend(["component", "action", "provisional"]);
    let text = |text: &str| Field::Text(text.to_owned());
    let rows = plans.into_iter().flat_map(|(case, plan)| {
        plan.actions()
            .iter()
            .zip(plan.provisional())
            .map(move |(action, is_provisional)| {
                let offset = action.step.0 as i64;
                let mut row = vec![Field::Integer(case.clock().number(offset))];
                row.extend(
                    is_dated.then(|| case.clock().date(offset).map_or(Field::Empty, Field::Text)),
                );
                row.extend(is_named.then(|| case.name().map_or(Field::Empty, text)));
                row.extend([
                    text(&case.unit().parts()[action.part].name),
                    text(action.kind.name()),
                    if is_provisional {
                        text("yes")
                    } else {
                        Field::Empty
                    },
                ]);
                row
            })
    });
    csv_text(&header, rows)
}
