//! One cell of a sheet as plain text.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime};

use crate::storage::cell_kind::{CellKind, Fault};
use crate::storage::csv_writer::Field;

/// The serial number of the day after 9999-12-31.
const END_OF_DATES: f64 = 2_958_466.0;
const SECONDS_A_DAY: f64 = 86_400.0;

/// What a cell shows.
#[derive(Clone)]
pub(super) struct Content<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) kind: CellKind,
}

impl<'a> Content<'a> {
    /// A number that `may_be_calculated` is taken as a spreadsheet shows it.
    pub(super) fn of(value: &'a DataRef<'_>, may_be_calculated: bool) -> Self {
        match value {
            DataRef::Empty => Self::text(""),
            DataRef::String(text) | DataRef::DurationIso(text) => Self::text(text.trim()),
            DataRef::SharedString(text) => Self::text(text.trim()),
            DataRef::Bool(holds) => Self::text(if *holds { "TRUE" } else { "FALSE" }),
            DataRef::Int(number) => Self::number(Field::Integer(*number)),
            DataRef::Float(number) if may_be_calculated => {
                Self::number(Field::Number(as_shown(*number)))
            }
            DataRef::Float(number) => Self::number(Field::Number(*number)),
            DataRef::DateTime(moment) => Self::moment(moment),
            DataRef::DateTimeIso(text) => {
                Self::text(text.split_once('T').map_or(text.as_str(), |(date, _)| date))
            }
            DataRef::Error(error) => Self::unusable(Fault::Error, error.to_string()),
        }
    }

    pub(super) fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            text: text.into(),
            kind: CellKind::Text,
        }
    }

    pub(super) fn no_result() -> Self {
        Self::unusable(Fault::NoResult, String::new())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty() && self.kind == CellKind::Text
    }

    fn number(number: Field) -> Self {
        Self {
            text: number.into_cell().into(),
            kind: CellKind::Number,
        }
    }

    fn unusable(fault: Fault, shown: String) -> Self {
        Self {
            text: shown.into(),
            kind: CellKind::Unusable(fault),
        }
    }

    fn moment(moment: &ExcelDateTime) -> Self {
        let days = moment.as_f64();
        if !(0.0..END_OF_DATES).contains(&days) {
            return Self::unusable(Fault::NoDate, Field::Number(days).into_cell());
        }
        if moment.is_duration() || days < 1.0 {
            // As a number, 8:00 would be a third of an hour.
            let seconds = (days * SECONDS_A_DAY).round() as u64;
            return Self::text(format!(
                "{}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            ));
        }
        let (year, month, day, ..) = moment.to_ymd_hms_milli();
        Self::text(format!("{year:04}-{month:02}-{day:02}"))
    }
}

/// Programs that write formulas without calculating them store no result, or else a 0 in a workbook
/// that `awaits_calculation`.
pub(super) fn is_no_result(value: &DataRef<'_>, awaits_calculation: bool) -> bool {
    match value {
        DataRef::Empty => true,
        DataRef::Float(number) => awaits_calculation && *number == 0.0,
        DataRef::DateTime(moment) => awaits_calculation && moment.as_f64() == 0.0,
        _ => false,
    }
}

/// Spreadsheets show 15 digits, so a result that looks like 12 must be a whole number here too.
fn as_shown(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}
