//! Bringing a table's numbers and dates to their plain form, by what the whole file shows.

use std::borrow::Cow;

use csv::StringRecord;

use crate::base::diagnostic::Diagnostics;
use crate::sheet::columns::{Columns, TypedColumn};
use crate::sheet::reader::{Line, Sheet};
use crate::value::cell_format::{self, CellFormat};
use crate::value::dates::DateFormat;
use crate::value::numbers::DecimalEvidence;
use crate::value::parsed::Parsed;

/// The plain form of a cell that can be read in two ways, and has had its error. No file can hold
/// it.
pub(super) const AMBIGUOUS: &str = "\0";

/// Gives `columns` their plain cells, and returns how the file writes its dates.
pub(super) fn make_plain(
    sheet: &Sheet,
    columns: &mut Columns,
    diagnostics: &mut Diagnostics,
) -> DateFormat {
    let typed = columns.typed();
    let declared = typed.iter().find_map(|column| column.unit.date_order);
    let mut dates = DateFormat::given(declared.or(sheet.reading.date_order), sheet.date_system);
    let mut marks = vec![DecimalEvidence::default(); typed.len()];
    for line in sheet.sound_lines() {
        for (column, marks) in typed.iter().zip(&mut marks) {
            let twins = column.twins.iter().map(|&(index, _)| index);
            for index in twins
                .chain([column.index])
                .filter(|&index| !line.is_number(index))
            {
                cell_format::observe(column.kind, line.cell(index), marks, &mut dates);
            }
        }
    }
    if dates.overrules_given() {
        let message =
            "its own dates rule out the order of day and month that was given, so theirs was used";
        diagnostics.note(sheet.place(), message);
    }

    let of_file = marks
        .iter()
        .copied()
        .fold(DecimalEvidence::default(), DecimalEvidence::join);
    let mut respelt = Vec::new();
    for (column, of_column) in typed.iter().zip(marks) {
        let format = CellFormat {
            kind: column.kind,
            unit: column.unit.clone(),
            numbers: sheet.number_format(of_column, of_file),
            dates,
        };
        if let Some(cells) = plain_cells(sheet, column, &format, diagnostics) {
            respelt.push((column.name, cells));
        }
    }
    for (name, cells) in respelt {
        columns.respell(name, cells);
    }
    dates
}

/// `None` if all are plain as they are. One option settles a whole column, so it gets one error.
fn plain_cells(
    sheet: &Sheet,
    column: &TypedColumn<'_>,
    format: &CellFormat,
    diagnostics: &mut Diagnostics,
) -> Option<StringRecord> {
    let mut cells: Option<StringRecord> = None;
    let mut reported = None;
    for (done, line) in sheet.body().enumerate() {
        let written = line.cell(column.index);
        let plain = plain_cell(line, column, format).unwrap_or_else(|error| {
            let place = sheet.place().row(line.number).column(column.name);
            reported.get_or_insert_with(|| error.report(place.value(written), diagnostics));
            AMBIGUOUS.into()
        });
        if cells.is_none() && plain != written {
            let earlier = sheet.body().take(done);
            cells = Some(earlier.map(|line| line.cell(column.index)).collect());
        }
        if let Some(cells) = &mut cells {
            cells.push_field(&plain);
        }
    }
    cells
}

/// The column's own cell, joined to those of its twins.
fn plain_cell<'a>(
    line: Line<'a>,
    column: &TypedColumn<'_>,
    format: &CellFormat,
) -> Parsed<Cow<'a, str>> {
    let mut plain = format.plain(line.value(column.index))?;
    for (index, unit) in column.twins {
        let format = CellFormat {
            unit: unit.clone(),
            ..*format
        };
        let twin = format.plain(line.value(*index))?;
        if plain.is_empty() {
            plain = twin;
        } else if !twin.is_empty() {
            plain = format!("{plain} | {twin}").into();
        }
    }
    Ok(plain)
}
