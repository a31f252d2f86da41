//! Plans as tables.

use std::collections::HashMap;
use std::path::Path;

use opportune_model::{Action, ActionKind, Plan, Step};

use crate::case::Case;
use crate::cell;
use crate::csv_writer::{Field, csv_text};
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::part_names::PartNames;
use crate::source::File;
use crate::table::{Row, Schema, Table};
use crate::unsupported::single_unit;
use crate::when::When;

pub(crate) const SCHEMA: Schema = Schema {
    known: &["step", "date", "component", "action", "provisional", "unit"],
    required: &[&["step", "date"], &["component"], &["action"]],
};

/// Reads a plan for `case`, with its notes. Whether it keeps the rules is for the model to say.
///
/// # Errors
/// Every row that is not work on a part of the case within its horizon.
pub fn read_plan(path: &Path, case: &Case) -> Result<(Plan, Vec<Diagnostic>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let plan = File::open(path, &mut diagnostics).and_then(|file| parse(&file, case, &mut diagnostics));
    diagnostics.finish(plan)
}

fn parse(file: &File, case: &Case, diagnostics: &mut Diagnostics) -> Checked<Plan> {
    let table = Table::read(file, &SCHEMA, diagnostics)?;
    single_unit(&table, case.unit_name(), diagnostics)?;
    let names = PartNames::of_case(case);
    let mut first_rows = HashMap::new();
    for row in table.rows() {
        let Ok(action) = action(row, &names, case, diagnostics) else {
            continue;
        };
        let first = *first_rows.entry(action).or_insert(row.number());
        if first != row.number() {
            let message = format!("row {first} has the same work at the same step; it counts once");
            diagnostics.note(row.place("component"), message);
        }
    }
    Ok(Plan::new(first_rows.into_keys()))
}

fn action(row: Row<'_>, names: &PartNames<'_>, case: &Case, diagnostics: &mut Diagnostics) -> Checked<Action> {
    row.check_width(diagnostics)?;
    let step = step(row, case, diagnostics);
    let part = names.of_row(row, diagnostics);
    let kind = kind(row, diagnostics);
    Ok(Action { step: step?, part: part?, kind: kind? })
}

pub(crate) fn kind(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<ActionKind> {
    let kinds = [ActionKind::Replace, ActionKind::Inspect].map(|kind| (kind.name(), kind));
    row.required("action", "write replace or inspect", |text| cell::keyword(text, &kinds), diagnostics)
}

fn step(row: Row<'_>, case: &Case, diagnostics: &mut Diagnostics) -> Checked<Step> {
    let (clock, horizon) = (case.clock(), case.unit().horizon());
    let when = When::of_row(row, Ok(clock), diagnostics)?;
    let within = usize::try_from(when.offset).ok().filter(|&offset| offset < horizon);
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
    let clock = case.clock();
    let mut header = vec!["step"];
    header.extend(clock.is_dated().then_some("date"));
    header.extend(["component", "action", "provisional"]);
    let rows = plan.actions().iter().zip(plan.provisional()).map(|(action, is_provisional)| {
        let offset = action.step.0 as i64;
        let mut row = vec![Field::Integer(clock.number(offset))];
        if clock.is_dated() {
            row.push(clock.date(offset).map_or(Field::Empty, Field::Text));
        }
        row.extend([
            Field::Text(case.unit().parts()[action.part].name.clone()),
            Field::Text(action.kind.name().to_owned()),
            if is_provisional { Field::Text("yes".to_owned()) } else { Field::Empty },
        ]);
        row
    });
    csv_text(&header, rows)
}
