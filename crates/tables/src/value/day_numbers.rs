//! The numbers by which spreadsheets count days.

use std::ops::RangeInclusive;

use jiff::Span;
use jiff::civil::Date;

/// From 1927 to 2173 in the 1900 system. Smaller numbers are more likely years or steps.
const DAY_NUMBERS: RangeInclusive<f64> = 10_000.0..=99_999.0;

/// The day that a workbook counts from. Text files are taken to use the 1900 system.
#[derive(Clone, Copy)]
pub(crate) struct DateSystem {
    pub(crate) day_zero: Date,
}

impl Default for DateSystem {
    fn default() -> Self {
        Self::of_excel(false)
    }
}

impl DateSystem {
    pub(crate) fn of_excel(is_1904: bool) -> Self {
        let day_zero = if is_1904 {
            Date::constant(1904, 1, 1)
        } else {
            Date::constant(1899, 12, 30)
        };
        Self { day_zero }
    }

    /// The day that a spreadsheet means by this number.
    pub(crate) fn date(self, number: f64) -> Option<Date> {
        if !DAY_NUMBERS.contains(&number) {
            return None;
        }
        let days = Span::new().days(number as i64);
        self.day_zero.checked_add(days).ok()
    }

    /// The same, for a number in its plain form.
    pub(crate) fn read(self, text: &str) -> Option<Date> {
        self.date(text.parse().ok()?)
    }

    /// The number of `date`, if it will read back so.
    pub(crate) fn number(self, date: Date) -> Option<i32> {
        let number = (date - self.day_zero).get_days();
        DAY_NUMBERS.contains(&number.into()).then_some(number)
    }
}
