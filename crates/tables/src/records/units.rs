//! The records' unit of time, and the length of a plan's step in it.

use std::str::FromStr;

use crate::value::time_unit::{self, TimeUnit};

/// A named unit of time. Unlike a plan's step, it may be an hour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RecordUnit {
    name: &'static str,
    days: f64,
}

impl RecordUnit {
    /// The unit of dated records.
    pub fn year() -> Self {
        Self::of(TimeUnit::Year)
    }

    /// The unit of a dated log.
    pub fn day() -> Self {
        Self::of(TimeUnit::Day)
    }

    /// Those that a plan's step can have, from the shortest.
    #[doc(hidden)]
    pub fn of_steps() -> [Self; 5] {
        TimeUnit::ALL.map(Self::of)
    }

    /// Its mean length, in a year of 365.25 days.
    pub fn days(self) -> f64 {
        self.days
    }

    /// In the singular.
    pub fn name(self) -> &'static str {
        self.name
    }

    fn of(unit: TimeUnit) -> Self {
        Self {
            name: unit.name(),
            days: unit.days(),
        }
    }
}

impl FromStr for RecordUnit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().to_lowercase().as_str() {
            "h" | "hr" | "hour" | "hours" => Ok(Self {
                name: "hour",
                days: 1.0 / 24.0,
            }),
            word => time_unit::named(word)
                .flatten()
                .map(Self::of)
                .ok_or("give hour, day, week, month, quarter or year"),
        }
    }
}

/// The length of a plan's step: `500` of the records' units, `month` or `6 months`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StepSize {
    amount: f64,
    unit: Option<RecordUnit>,
}

impl StepSize {
    /// How many of the records' units it is, unless that takes a `unit` that is not known.
    pub fn length(self, unit: Option<RecordUnit>) -> Option<f64> {
        self.unit.map_or(Some(self.amount), |own| {
            Some(self.amount * own.days / unit?.days)
        })
    }

    /// As in "1 month" or "500 of the records' units of time".
    pub fn describe(self, unit: Option<RecordUnit>) -> String {
        match self.unit.or(unit) {
            Some(unit) => format!(
                "{} {}{}",
                self.amount,
                unit.name,
                if self.amount == 1.0 { "" } else { "s" }
            ),
            None => format!("{} of the records' units of time", self.amount),
        }
    }
}

impl FromStr for StepSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give a number above 0 in the records' unit of time, or day, week, \
                            month, quarter or year";
        let text = text.trim();
        let digits = text.trim_end_matches(char::is_alphabetic);
        let unit = Some(&text[digits.len()..]).filter(|word| !word.is_empty());
        let unit = unit.map(str::parse).transpose().map_err(|_| FORM)?;
        let amount = if digits.is_empty() && unit.is_some() {
            Ok(1.0)
        } else {
            digits.trim().parse()
        };
        amount
            .ok()
            .filter(|amount| (1e-100..=1e100).contains(amount))
            .map(|amount| Self { amount, unit })
            .ok_or(FORM)
    }
}
