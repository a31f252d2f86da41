//! Durations as numbers of steps.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::text::{counted, rounded};
use crate::value::cell::{self, Cell, Duration};
use crate::value::parsed::Parsed;
use crate::value::time_unit::{Length, StepLength, TimeUnit, in_steps};

/// A duration this close to a whole number of steps differs from it only by arithmetic.
const NOISE: f64 = 1e-9;
/// Months and years differ in length, so a count of days this close to their mean stands for them.
const CALENDAR_DAYS: f64 = 1.5;
/// With short steps, no more than this share of one is put down to the calendar.
const CALENDAR_SHARE: f64 = 0.3;

/// The safe side for a duration that must be whole steps.
#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Down,
    Up,
}

impl Rounding {
    /// The whole steps on this side of the `exact` ones.
    pub(crate) fn of(self, exact: f64) -> f64 {
        match self {
            Self::Down => (exact + NOISE).floor(),
            Self::Up => (exact - NOISE).ceil().max(0.0),
        }
    }
}

/// A duration that may end within a step, such as a mean life.
pub(crate) fn steps(text: &str, step: StepLength) -> Parsed<f64> {
    let Duration { amount, unit } = cell::duration(text)?;
    in_steps(amount, unit, step)
}

/// Whether `amount` of `unit` is a usual way to say so many `whole` steps, as 365 days and 52 weeks
/// are for 12 months.
fn stands_for(amount: f64, unit: TimeUnit, whole: f64, step: TimeUnit) -> bool {
    let is_by_round_year = match (unit, step.length()) {
        (TimeUnit::Day, Length::Months(months)) => amount * 12.0 == whole * months as f64 * 365.0,
        (TimeUnit::Week, Length::Months(months)) => amount * 12.0 == whole * months as f64 * 52.0,
        // Days and weeks convert exactly.
        (TimeUnit::Day | TimeUnit::Week, Length::Days(_)) => return false,
        _ => false,
    };
    let days_off = (amount * unit.days() - whole * step.days()).abs();
    let slack = CALENDAR_DAYS.min(CALENDAR_SHARE * step.days());
    whole >= 1.0 && (is_by_round_year || days_off <= slack)
}

/// A duration in whole steps. One with a unit that stands for none is rounded, with a note.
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
    let Duration { amount, unit } = cell.parse(cell::duration, diagnostics)?;
    let (Some(unit), Ok(Some(step))) = (unit, step) else {
        return Err(diagnostics.error(cell.place, "this must be a whole number of steps"));
    };
    if stands_for(amount, unit, exact.round(), step) {
        return Ok(exact.round() as usize);
    }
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
