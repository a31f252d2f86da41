//! Whether the units of a table's columns are clear, and agree with each other.

use crate::base::diagnostic::{Diagnostics, Place};
use crate::base::text::quoted;
use crate::sheet::columns::TypedColumn;
use crate::sheet::reader::Sheet;
use crate::sheet::titles::heading_unit;
use crate::value::column_kind::ColumnKind;
use crate::value::column_unit::time_unit;
use crate::value::currency::{may_be_one_currency, without_currency};

pub(super) fn check_units(
    sheet: &Sheet,
    columns: &[TypedColumn<'_>],
    diagnostics: &mut Diagnostics,
) {
    check_headings(sheet, columns, diagnostics);
    note_multiples(sheet, columns, diagnostics);
    check_wear(sheet, columns, diagnostics);
    check_currencies(sheet, columns, diagnostics);
}

/// A heading such as "Costs in k€" does not say which columns it is about.
fn check_headings(sheet: &Sheet, columns: &[TypedColumn<'_>], diagnostics: &mut Diagnostics) {
    for line in sheet.lines().take(sheet.header().index) {
        for text in line.cells() {
            let Some(unit) = heading_unit(text) else {
                continue;
            };
            let kind = match time_unit(unit) {
                Some(_) => ColumnKind::Duration,
                None => ColumnKind::Money,
            };
            let without_unit = columns
                .iter()
                .find(|column| column.kind == kind && !column.title.ends_with([')', ']']));
            if let Some(column) = without_unit {
                let message = format!(
                    "this heading gives a unit, but not the columns that have it; put it in their \
                     headers, as in {}, or start this row with #",
                    quoted(&format!("{} ({unit})", column.name))
                );
                diagnostics.error(sheet.place().row(line.number).value(text), message);
                return;
            }
        }
    }
}

fn note_multiples(sheet: &Sheet, columns: &[TypedColumn<'_>], diagnostics: &mut Diagnostics) {
    for column in columns.iter().filter(|column| column.unit.power_of_ten > 0) {
        let message = format!(
            "these amounts were multiplied by {}; those of other columns and of the settings are \
             taken as written",
            10_u32.pow(column.unit.power_of_ten.unsigned_abs())
        );
        diagnostics.note(sheet.header_place().column(column.title), message);
    }
}

fn check_wear(sheet: &Sheet, columns: &[TypedColumn<'_>], diagnostics: &mut Diagnostics) {
    let mut with_unit = columns.iter().filter(|column| column.unit.wear.is_some());
    if let Some(first) = with_unit.next()
        && let Some(unit) = &first.unit.wear
        && let Some(other) = with_unit.find(|other| other.unit.wear != first.unit.wear)
    {
        let message = format!(
            "{} is in {}; give all wear in one unit",
            first.name,
            quoted(unit)
        );
        diagnostics.error(sheet.header_place().column(other.title), message);
    }
}

fn check_currencies(sheet: &Sheet, columns: &[TypedColumn<'_>], diagnostics: &mut Diagnostics) {
    let mut signs = columns
        .iter()
        .filter(|column| column.kind == ColumnKind::Money)
        .flat_map(|column| currency_signs(sheet, column));
    if let Some((first, _)) = signs.next()
        && let Some((_, place)) = signs.find(|&(sign, _)| !may_be_one_currency(first, sign))
    {
        let message = format!("the table also has amounts in {first}; convert all to one currency");
        diagnostics.error(place, message);
    }
}

/// Each currency that a column's title or cells name, with its place.
fn currency_signs<'a>(
    sheet: &'a Sheet,
    column: &'a TypedColumn<'a>,
) -> impl Iterator<Item = (&'static str, Place<'a>)> {
    let title = sheet.header_place().column(column.title);
    let in_title = column.unit.currency.map(|sign| (sign, title));
    let in_cells = sheet.sound_lines().filter_map(|line| {
        let text = line.cell(column.index);
        let (_, sign) = without_currency(text);
        let place = sheet.place().row(line.number).column(column.name);
        Some((sign?, place.value(text)))
    });
    in_title.into_iter().chain(in_cells)
}
