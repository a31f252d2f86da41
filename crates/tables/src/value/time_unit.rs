//! The lengths that a step may have, and the words for them.

use crate::base::diagnostic::Checked;
use crate::base::message::Message;
use crate::value::parsed::{Parsed, wrong};

/// The `step` setting: not set, set, or itself in error.
pub(crate) type StepLength = Checked<Option<TimeUnit>>;

/// The length of a step, or the unit of a duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeUnit {
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

/// Months differ in length, so steps of whole months are not counted in days.
pub(super) enum Length {
    Days(i64),
    Months(i64),
}

impl TimeUnit {
    pub(crate) const ALL: [Self; 5] = [
        Self::Day,
        Self::Week,
        Self::Month,
        Self::Quarter,
        Self::Year,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Day => "day",
            Self::Week => "week",
            Self::Month => "month",
            Self::Quarter => "quarter",
            Self::Year => "year",
        }
    }

    pub(super) fn length(self) -> Length {
        match self {
            Self::Day => Length::Days(1),
            Self::Week => Length::Days(7),
            Self::Month => Length::Months(1),
            Self::Quarter => Length::Months(3),
            Self::Year => Length::Months(12),
        }
    }

    /// The rate for a step of this length that compounds to `yearly` in a year.
    pub(crate) fn rate_per_step(self, yearly: f64) -> f64 {
        match self {
            Self::Year => yearly,
            // (1 + yearly)^(step / year) − 1, in a form that keeps the digits of a small rate.
            _ => (yearly.ln_1p() * self.days() / Self::Year.days()).exp_m1(),
        }
    }

    /// The mean length, in a year of 365.25 days.
    pub(crate) fn days(self) -> f64 {
        match self.length() {
            Length::Days(days) => days as f64,
            Length::Months(months) => months as f64 * 365.25 / 12.0,
        }
    }
}

/// The unit of time that a word in lower case names; `Some(None)` is the step.
pub(crate) fn named(word: &str) -> Option<Option<TimeUnit>> {
    Some(match word {
        "" | "step" | "steps" => None,
        "d" | "day" | "days" => Some(TimeUnit::Day),
        "w" | "wk" | "wks" | "week" | "weeks" => Some(TimeUnit::Week),
        "m" | "mo" | "mos" | "mth" | "mths" | "month" | "months" => Some(TimeUnit::Month),
        "q" | "quarter" | "quarters" => Some(TimeUnit::Quarter),
        "y" | "yr" | "yrs" | "year" | "years" => Some(TimeUnit::Year),
        _ => return None,
    })
}

/// This `amount` of a `unit`, or of steps if there is none, as steps.
pub(crate) fn in_steps(amount: f64, unit: Option<TimeUnit>, step: StepLength) -> Parsed<f64> {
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
