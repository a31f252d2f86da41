//! Repeated readings of assets, from a long table or a wide one.

use std::collections::HashMap;

use jiff::civil::{Date, date};

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::spelling::name_key;
use crate::base::text::quoted;
use crate::records::record_file::RecordFile;
use crate::records::wide::{self, YearColumn};
use crate::sheet::free_form::{FreeFormRow, FreeFormTable};
use crate::value::parsed::{ParseError, Parsed, wrong};
use crate::value::time_unit::TimeUnit;

/// Where the readings are.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SeriesColumns {
    /// The column that names the asset.
    pub id: String,
    /// The column of times or dates. Without one, the table has a column for each year.
    pub time: Option<String>,
    /// The column of readings; or what the columns for the years have in their titles besides the
    /// year.
    pub value: Option<String>,
    /// Codes for "no reading", besides an empty cell.
    pub missing: Vec<String>,
}

pub(super) struct Entry<T> {
    pub(super) asset: usize,
    pub(super) time: f64,
    pub(super) value: T,
}

pub(super) struct Series<T> {
    pub(super) entries: Vec<Entry<T>>,
    pub(super) is_dated: bool,
}

/// Turns cells into readings.
struct ValueReader<'a, P> {
    table: &'a FreeFormTable,
    missing: &'a [String],
    /// Those of `missing` that are numbers, which match however they are written.
    missing_numbers: Vec<f64>,
    parse: P,
}

impl<T, P: Fn(&str) -> Parsed<T>> ValueReader<'_, P> {
    /// `None` if the cell has no reading, or has had its error.
    fn read(
        &self,
        row: FreeFormRow<'_>,
        column: usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<T> {
        if self.is_missing(row.text(column), row.cell(column).text) {
            return None;
        }
        row.cell(column).parse(&self.parse, diagnostics).ok()
    }

    fn is_missing(&self, text: &str, value: &str) -> bool {
        if text.is_empty()
            || self
                .missing
                .iter()
                .any(|code| code.trim().eq_ignore_ascii_case(text))
        {
            return true;
        }
        !self.missing_numbers.is_empty()
            && self
                .table
                .number(value)
                .is_ok_and(|number| self.missing_numbers.contains(&number))
    }
}

pub(super) fn read<T>(
    source: &RecordFile,
    columns: &SeriesColumns,
    parse: impl Fn(&str) -> Parsed<T>,
    diagnostics: &mut Diagnostics,
) -> Checked<Series<T>> {
    let values = ValueReader {
        table: &source.table,
        missing: &columns.missing,
        missing_numbers: columns
            .missing
            .iter()
            .filter_map(|code| code.trim().parse().ok())
            .collect(),
        parse,
    };
    let errors = diagnostics.error_count();
    let series = match &columns.time {
        Some(time) => read_long(source, columns, time, &values, diagnostics)?,
        None => read_wide(source, columns, &values, diagnostics)?,
    };
    if diagnostics.error_count() > errors {
        return Err(Reported);
    }
    Ok(series)
}

/// A table with a row for each reading.
fn read_long<T>(
    source: &RecordFile,
    columns: &SeriesColumns,
    time: &str,
    values: &ValueReader<'_, impl Fn(&str) -> Parsed<T>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Series<T>> {
    let id = source.column(&columns.id, "id", diagnostics);
    let time = source.column(time, "time", diagnostics);
    let column = source.column(
        columns.value.as_deref().unwrap_or("value"),
        "value",
        diagnostics,
    )?;
    let id = id?;
    let time = time?;
    source.check_columns(&[id, time, column], diagnostics)?;
    let is_dated = holds_dates(source, time);
    let mut assets = Assets::default();
    let mut entries = Vec::new();
    for row in source.table.rows() {
        let Some(value) = values.read(row, column, diagnostics) else {
            continue;
        };
        let when = row
            .cell(time)
            .parse(|text| moment(source, text, is_dated), diagnostics);
        if let (Ok(asset), Ok(time)) = (assets.number(row, id, diagnostics), when) {
            entries.push(Entry { asset, time, value });
        }
    }
    Ok(Series { entries, is_dated })
}

/// A table with a row for each asset, and a column for each year.
fn read_wide<T>(
    source: &RecordFile,
    columns: &SeriesColumns,
    values: &ValueReader<'_, impl Fn(&str) -> Parsed<T>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Series<T>> {
    let id = source.column(&columns.id, "id", diagnostics);
    let years = wide::year_columns(source, columns.value.as_deref(), diagnostics)?;
    let id = id?;
    let used = Vec::from_iter(years.iter().map(|year| year.column).chain([id]));
    source.table.check_usable(&used, diagnostics)?;
    wide::note_repeated_ids(source, id, diagnostics);
    let mut entries = Vec::new();
    for (asset, row) in source.table.rows().enumerate() {
        for &YearColumn { column, year: time } in &years {
            if let Some(value) = values.read(row, column, diagnostics) {
                entries.push(Entry { asset, time, value });
            }
        }
    }
    Ok(Series {
        entries,
        is_dated: true,
    })
}

/// A reading that must be a number.
pub(super) fn number(source: &RecordFile, text: &str) -> Parsed<f64> {
    source.table.number(text).map_err(|error| match error {
        ParseError::Invalid(message) if !text.contains(char::is_numeric) => ParseError::Invalid(
            message
                .text(". If it means \"no reading\", give ")
                .option_with("missing", quoted(text)),
        ),
        error => error,
    })
}

/// Numbers the assets of a long table. Names that differ only in case or spacing are one asset.
#[derive(Default)]
struct Assets<'a> {
    as_written: HashMap<&'a str, usize>,
    by_key: HashMap<String, (usize, &'a str)>,
}

impl<'a> Assets<'a> {
    fn number(
        &mut self,
        row: FreeFormRow<'a>,
        column: usize,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        let name = row.text(column);
        if name.is_empty() {
            return Err(diagnostics.error(
                row.place(column),
                "this is empty; name the asset in every row",
            ));
        }
        Ok(*self.as_written.entry(name).or_insert_with(|| {
            let next = self.by_key.len();
            let &mut (number, first) = self.by_key.entry(name_key(name)).or_insert((next, name));
            if first != name {
                diagnostics.note(
                    row.place(column),
                    format!("this was taken to be the asset {}", quoted(first)),
                );
            }
            number
        }))
    }
}

/// Whether most of a column's first cells are dates, or a spreadsheet's numbers for them under such
/// a title.
fn holds_dates(source: &RecordFile, column: usize) -> bool {
    let is_titled = source.table.header()[column]
        .to_lowercase()
        .contains("date");
    let is_date = |text: &&str| match source.table.number(text) {
        Ok(number) => is_titled && (10_000.0..80_000.0).contains(&number),
        // An ambiguous date must get the error that a date would.
        Err(_) => source.table.date(text).is_ok() || text.matches(['-', '/', '.']).count() >= 2,
    };
    let cells = Vec::from_iter(
        source
            .table
            .rows()
            .map(|row| row.cell(column).text)
            .filter(|text| !text.is_empty())
            .take(100),
    );
    cells.iter().copied().filter(is_date).count() * 2 > cells.len()
}

fn moment(source: &RecordFile, text: &str, is_dated: bool) -> Parsed<f64> {
    match text {
        "" => wrong("this is empty; give the time of the reading"),
        _ if is_dated => source.table.date(text).map(in_years),
        _ => source.table.number(text),
    }
}

/// Years of equal length, numbered as the calendar's.
fn in_years(day: Date) -> f64 {
    2000.0 + day.duration_since(date(2000, 1, 1)).as_secs_f64() / 86_400.0 / TimeUnit::Year.days()
}
