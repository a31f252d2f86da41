//! Durations as numbers of steps.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::text::{counted, rounded};
use crate::value::cell::{self, Cell, Duration};
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::TimeUnit;

/// A duration this close to a whole number of steps differs from it only by arithmetic.
const NOISE: f64 = 1e-9;

/// The `step` setting: not set, set, or itself in error.
pub(crate) type StepLength = Checked<Option<TimeUnit>>;

/// The safe side for a duration that must be whole steps.
#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Down,
    Up,
}

/// A duration that may end within a step, such as a mean life.
pub(crate) fn steps(text: &str, step: StepLength) -> Parsed<f64> {
    let Duration { amount, unit } = cell::duration(text)?;
    let Some(unit) = unit else {
        return Ok(amount);
    };
    match step? {
        Some(step) => Ok(amount * (unit.days() / step.days())),
        None => wrong(
            Message::new(
                "a duration with a unit needs the length of a step; add step = \
                 \"month\" (or day, week, quarter, year) to case.toml or the sheet \
                 \"case\", give ",
            )
            .option("step")
            .text(", or write a number of steps"),
        ),
    }
}

/// A duration in whole steps. One with a unit is rounded, with a note.
pub(crate) fn whole_steps(
    cell: Cell<'_>,
    step: StepLength,
    rounding: Rounding,
    diagnostics: &mut Diagnostics,
) -> Checked<usize> {
    let exact = cell.parse(|text| cell::within_range(steps(text, step)?), diagnostics)?;
    if (exact - exact.round()).abs() < NOISE {
        return Ok(exact.round() as usize);
    }
    let (Some(_), Ok(Some(step))) = (cell::duration_unit(cell.text), step) else {
        return Err(diagnostics.error(cell.place, "this must be a whole number of steps"));
    };
    let (whole, direction) = match rounding {
        Rounding::Down => (exact.floor() as usize, "down"),
        Rounding::Up => (exact.ceil() as usize, "up"),
    };
    let message = format!(
        "this is {} {}s; it was rounded {direction} to {}",
        rounded((exact * 1e3).round() / 1e3),
        step.name(),
        counted(whole, step.name())
    );
    diagnostics.note(cell.place, message);
    Ok(whole)
}
