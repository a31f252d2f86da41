//! One cell of a sheet as plain text.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime};

use crate::storage::csv_writer::Field;

/// The serial number of the day after 9999-12-31.
const END_OF_DATES: f64 = 2_958_466.0;
const SECONDS_A_DAY: f64 = 86_400.0;

/// A cell that has no value to use.
pub(super) struct Unusable {
    pub(super) shown: String,
    /// Follows the cell's address.
    pub(super) reason: &'static str,
}

/// Programs that write formulas without calculating them store no result, or else a 0 in a workbook
/// that `awaits_calculation`.
pub(super) fn cell_text<'a>(
    value: &'a DataRef<'_>,
    is_formula: bool,
    awaits_calculation: bool,
) -> Result<Cow<'a, str>, Unusable> {
    let is_zero = match value {
        DataRef::Float(number) => *number == 0.0,
        DataRef::DateTime(moment) => moment.as_f64() == 0.0,
        _ => false,
    };
    if is_formula && (*value == DataRef::Empty || (is_zero && awaits_calculation)) {
        let reason = "has a formula with no stored result; open the workbook in a spreadsheet, \
                      recalculate and save it, or type the value";
        return Err(Unusable {
            shown: String::new(),
            reason,
        });
    }
    Ok(match value {
        DataRef::Empty => "".into(),
        DataRef::String(text) | DataRef::DurationIso(text) => text.trim().into(),
        DataRef::SharedString(text) => text.trim().into(),
        DataRef::Bool(holds) => if *holds { "TRUE" } else { "FALSE" }.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => Field::Number(if is_formula {
            as_shown(*number)
        } else {
            *number
        })
        .into_cell()
        .into(),
        DataRef::DateTime(moment) => moment_text(moment)?.into(),
        DataRef::DateTimeIso(text) => text
            .split_once('T')
            .map_or(text.as_str(), |(date, _)| date)
            .into(),
        DataRef::Error(error) => {
            let reason = "holds an error; mend its formula, type the value, or empty the cell";
            return Err(Unusable {
                shown: error.to_string(),
                reason,
            });
        }
    })
}

/// Spreadsheets show 15 digits, so a result that looks like 12 must be a whole number here too.
fn as_shown(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

fn moment_text(moment: &ExcelDateTime) -> Result<String, Unusable> {
    let days = moment.as_f64();
    if !(0.0..END_OF_DATES).contains(&days) {
        let reason = "is formatted as a date, but its number is not one; format it as a number, \
                      or type the date";
        return Err(Unusable {
            shown: Field::Number(days).into_cell(),
            reason,
        });
    }
    if moment.is_duration() || days < 1.0 {
        // As a number, 8:00 would be a third of an hour.
        let seconds = (days * SECONDS_A_DAY).round() as u64;
        return Ok(format!(
            "{}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        ));
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    Ok(format!("{year:04}-{month:02}-{day:02}"))
}
