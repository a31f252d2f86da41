//! Dates as numbers, to count time with.

use jiff::SignedDuration;
use jiff::civil::{Date, date};

const DAY_ZERO: Date = date(2000, 1, 1);

/// The days from the start of 2000.
pub(super) fn day_number(day: Date) -> i64 {
    day.duration_since(DAY_ZERO).as_hours() / 24
}

pub(super) fn date_of(day_number: i64) -> Date {
    DAY_ZERO.saturating_add(SignedDuration::from_hours(24 * day_number))
}
