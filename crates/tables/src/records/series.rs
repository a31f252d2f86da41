//! Repeated readings of assets, from a long table or a wide one.

use jiff::civil::Date;

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::text::quoted;
use crate::records::codes::Codes;
use crate::records::days::day_number;
use crate::records::names::Names;
use crate::records::record_file::RecordFile;
use crate::records::wide::{self, YearColumn};
use crate::sheet::free_form::FreeFormRow;
use crate::value::parsed::{ParseError, Parsed, wrong};
use crate::value::time_unit::TimeUnit;

/// Where the readings are.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SeriesColumns {
    /// The column that names the asset. With `age`, it may be empty: each row is then an asset.
    pub id: String,
    /// The column of times or dates. Without one, the table has a column for each year.
    pub time: Option<String>,
    /// The column of readings; or what the columns for the years have in their titles besides the
    /// year.
    pub value: Option<String>,
    /// Codes for "no reading", besides an empty cell.
    pub missing: Vec<String>,
    /// For ratings, in place of `time`: a column of ages. Each asset was then new at age 0.
    pub age: Option<String>,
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
struct ValueReader<P> {
    missing: Codes,
    parse: P,
}

impl<T, P: Fn(&str) -> Parsed<T>> ValueReader<P> {
    /// `None` if the cell has no reading, or has had its error.
    fn read(
        &self,
        row: FreeFormRow<'_>,
        column: usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<T> {
        if row.text(column).is_empty() || self.missing.has(row, column) {
            return None;
        }
        row.cell(column).parse(&self.parse, diagnostics).ok()
    }
}

pub(super) fn read<T>(
    source: &RecordFile,
    columns: &SeriesColumns,
    parse: impl Fn(&str) -> Parsed<T>,
    diagnostics: &mut Diagnostics,
) -> Checked<Series<T>> {
    let values = ValueReader {
        missing: Codes::new(&columns.missing),
        parse,
    };
    let errors = diagnostics.error_count();
    let series = match columns.age.as_ref().or(columns.time.as_ref()) {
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
    values: &ValueReader<impl Fn(&str) -> Parsed<T>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Series<T>> {
    let is_aged = columns.age.is_some();
    let id = Some(columns.id.as_str()).filter(|id| !(is_aged && id.is_empty()));
    let id = source.choose(id, &[], "id", diagnostics);
    let time = source.column(time, if is_aged { "age" } else { "time" }, diagnostics);
    let column = source.column(
        columns.value.as_deref().unwrap_or("value"),
        "value",
        diagnostics,
    )?;
    let id = id?;
    let time = time?;
    source.check_columns(
        &Vec::from_iter(id.into_iter().chain([time, column])),
        diagnostics,
    )?;
    let is_dated = source.holds_dates(time, false);
    if is_aged && is_dated {
        let place = source.place().column(source.title(time));
        return Err(diagnostics.error(place, "these are dates; give each asset's age as a number"));
    }
    let mut assets = Names::new("asset");
    let mut entries = Vec::new();
    for (position, row) in source.table.rows().enumerate() {
        let Some(value) = values.read(row, column, diagnostics) else {
            continue;
        };
        let when = row
            .cell(time)
            .parse(|text| moment(source, text, is_dated, is_aged), diagnostics);
        let asset = match id {
            None => Ok(position),
            Some(id) if row.text(id).is_empty() => {
                let message = "this is empty; name the asset in every row";
                Err(diagnostics.error(row.place(id), message))
            }
            Some(id) => Ok(assets.number(row, id, diagnostics)),
        };
        if let (Ok(asset), Ok(time)) = (asset, when) {
            entries.push(Entry { asset, time, value });
        }
    }
    Ok(Series { entries, is_dated })
}

/// A table with a row for each asset, and a column for each year.
fn read_wide<T>(
    source: &RecordFile,
    columns: &SeriesColumns,
    values: &ValueReader<impl Fn(&str) -> Parsed<T>>,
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

fn moment(source: &RecordFile, text: &str, is_dated: bool, is_age: bool) -> Parsed<f64> {
    match text {
        "" => wrong("this is empty; give the time of the reading"),
        _ if is_dated => source.table.date(text).map(in_years),
        _ => match source.table.number(text)? {
            ..0.0 if is_age => wrong("an age cannot be negative; write 0 or more"),
            time => Ok(time),
        },
    }
}

/// Years of equal length, numbered as the calendar's.
fn in_years(day: Date) -> f64 {
    2000.0 + day_number(day) as f64 / TimeUnit::Year.days()
}
