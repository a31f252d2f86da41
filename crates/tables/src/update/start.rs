//! Where the new plan starts.

use opportune_model::{End, MAX_AGE};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::case::parts::history::HistoryRow;
use crate::case::unit::Case;
use crate::value::cell::{self, Cell};
use crate::value::parsed::{Parsed, wrong};

/// The steps from the start of `case` to `at`, or else to the latest of the `results`.
pub(super) fn shift(
    case: &Case,
    at: Option<&str>,
    results: &[HistoryRow<'_>],
    table: Place<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<i64> {
    let clock = case.clock();
    let Some(text) = at else {
        let Some(latest) = results.iter().max_by_key(|entry| entry.when.offset) else {
            let message =
                Message::new("the table has no results to take the new start from; give it with ")
                    .option("at");
            return Err(diagnostics.error(table, message));
        };
        let shift = possible(case, latest.when.offset.max(0));
        return shift.map_err(|error| error.report(latest.when.place(latest.row), diagnostics));
    };
    let given = Cell {
        text,
        place: Place::option("at").value(text),
    };
    let shift = given.parse(
        |text| possible(case, clock.offset_of(cell::moment(text)?)?),
        diagnostics,
    )?;
    for late in results.iter().filter(|entry| entry.when.offset > shift) {
        let message = Message::new("this is after ")
            .option("at")
            .text(format!(" ({}); give a later ", clock.label(shift)))
            .option("at")
            .text(", or remove the row");
        diagnostics.error(late.when.place(late.row), message);
    }
    Ok(shift)
}

fn possible(case: &Case, shift: i64) -> Parsed<i64> {
    let clock = case.clock();
    let horizon = case.unit().horizon() as i64;
    let retires = case.unit().settings().end == End::Stop;
    if shift < 0 {
        wrong(format!(
            "this is before the start of the case ({}); give that or a later time",
            clock.label(0)
        ))
    } else if retires && shift >= horizon {
        wrong(format!(
            "the unit retires at {}, so nothing is left to plan; lengthen horizon, or set end = \
             \"continue\"",
            clock.label(horizon)
        ))
    } else if shift > MAX_AGE as i64 {
        wrong(format!(
            "this is more than {MAX_AGE} steps after the start; give an earlier time"
        ))
    } else if clock
        .moved(shift + if retires { 0 } else { horizon })
        .is_none()
    {
        wrong("the plan would run past the year 9999; give an earlier time")
    } else {
        Ok(shift)
    }
}
