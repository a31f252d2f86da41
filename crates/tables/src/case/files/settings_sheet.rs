//! The sheet of settings: names in one column, and values in the next.

use std::collections::HashSet;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::spelling::{folded, suggest};
use crate::case::settings::overrides::Overrides;
use crate::storage::cell_kind::CellKind;
use crate::storage::file::File;
use crate::storage::workbook::grid::{Filled, Grid};
use crate::value::day_numbers::DateSystem;

/// The sheet as the text of a `case.toml`, with a line for each row. Text cells are in quotes.
pub(super) fn settings_file(
    name: String,
    grid: &Grid,
    date_system: DateSystem,
    diagnostics: &mut Diagnostics,
) -> Checked<File> {
    let known = Overrides::names();
    let is_setting = |text: &str| known.contains(&folded(text).as_str());
    let is_header = |row: &[Filled]| {
        let says_value = |cell| ["value", "values"].contains(&folded(grid.text(cell)).as_str());
        row.iter().any(says_value) && suggest(grid.text(&row[0]), known).is_none()
    };
    let header = grid
        .rows()
        .take_while(|row| !is_setting(grid.text(&row[0])))
        .find(|row| is_header(row));
    let body = || {
        grid.rows()
            .filter(|row| header.is_none_or(|header| row[0].row > header[0].row))
    };
    let values = match header {
        Some(header) => header
            .iter()
            .find(|cell| folded(grid.text(cell)).starts_with("value"))
            .map(|cell| cell.column),
        None => body()
            .filter(|row| is_setting(grid.text(&row[0])))
            .filter_map(|row| Some(row.get(1)?.column))
            .min(),
    };

    let mut text = String::new();
    let mut line = 0;
    let mut seen = HashSet::new();
    let mut verdict = Ok(());
    for row in body() {
        let setting = grid.text(&row[0]);
        let place = Place::file(&name).row(row[0].row as usize + 1);
        let value = row[1..]
            .iter()
            .find(|cell| values.is_none_or(|column| cell.column == column));
        if setting.starts_with('#') {
            continue;
        }
        // A picture beside no value is as harmless as a title.
        let needed = value.map(|value| [&row[0], value]);
        if let Some(cell) = needed.into_iter().flatten().find(|cell| !cell.is_usable())
            && let Some(fault) = cell.kind.fault()
        {
            verdict = Err(fault.report(grid.text(cell), place, diagnostics));
            continue;
        }
        let is_number = value.is_some_and(|cell| cell.kind == CellKind::Number);
        let error = match value.map(|cell| grid.text(cell)) {
            Some(value) if is_setting(setting) && is_setting(value) => {
                "the settings go down the sheet; put each one's name in a row of its own, with \
                 its value beside it"
            }
            Some(_) if !seen.insert(folded(setting)) => "this setting is there twice; remove one",
            Some(value) => {
                text.extend((line..row[0].row).map(|_| '\n'));
                text.extend([&in_quotes(setting), " = ", &written(value, is_number), "\n"]);
                line = row[0].row + 1;
                continue;
            }
            None if Some(row[0].column) == values && row[0].is_usable() => {
                "this value has no setting's name before it; add one, or remove it"
            }
            None if setting
                .split_once(['=', ':'])
                .is_some_and(|(start, rest)| is_setting(start) && !rest.is_empty()) =>
            {
                "put the setting's name in one cell, and its value in the next"
            }
            // A title, or a setting that is left at its default.
            None => continue,
        };
        verdict = Err(diagnostics.error(place.value(setting), error));
    }
    verdict.map(|()| File::of_sheet(name, text, date_system))
}

fn written(value: &str, is_number: bool) -> String {
    // TOML's whole numbers have only 64 bits.
    if is_number && value.parse::<f64>().is_ok_and(|number| number.abs() < 1e15) {
        value.to_owned()
    } else {
        in_quotes(value)
    }
}

fn in_quotes(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace(char::is_control, " ")
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
    )
}
