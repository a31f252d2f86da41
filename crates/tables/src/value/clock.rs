//! The model's steps, which count from the start, as the user's step numbers and dates.

use std::ops::Range;

use jiff::Span;
use jiff::civil::Date;

use crate::base::message::Message;
use crate::base::text::counted;
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::{Length, TimeUnit};

/// A point in time as a user writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Number(i64),
    Date(Date),
}

impl Moment {
    pub(crate) fn date(self) -> Option<Date> {
        match self {
            Self::Number(_) => None,
            Self::Date(date) => Some(date),
        }
    }
}

/// Names steps as the user does. An `offset` counts steps from the start of the plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    start: Moment,
    step: Option<TimeUnit>,
    /// The day of the month on which steps begin, if the month of the start is too short for it.
    late_day: Option<i8>,
}

impl Clock {
    pub(crate) fn from_zero(step: Option<TimeUnit>) -> Self {
        Self {
            start: Moment::Number(0),
            step,
            late_day: None,
        }
    }

    pub(crate) fn new(start: Moment, step: Option<TimeUnit>) -> Parsed<Self> {
        if start.date().is_some() && step.is_none() {
            return wrong(
                Message::new(
                    "a date as the start needs the length of a step; add step = \
                     \"month\" (or day, week, quarter, year) to case.toml or the sheet \
                     \"case\", or give ",
                )
                .option("step"),
            );
        }
        Ok(Self {
            start,
            step,
            late_day: None,
        })
    }

    /// This clock with its steps beginning on `day` of the month, if the start is such a beginning.
    pub(crate) fn on_day(&self, day: i8) -> Option<Self> {
        let start = self.start.date().filter(|_| self.step_day().is_some())?;
        let late_day = (day > start.day()).then_some(day);
        (start.day() == day.min(start.days_in_month())).then(|| Self {
            late_day,
            ..self.clone()
        })
    }

    /// The day of the month on which steps begin, if they are dated and whole months long.
    pub(crate) fn step_day(&self) -> Option<i8> {
        let start = self.start.date()?;
        matches!(self.step?.length(), Length::Months(_))
            .then(|| self.late_day.unwrap_or(start.day()))
    }

    /// Whether the start alone does not tell on which day steps begin.
    pub(crate) fn needs_step_day(&self) -> bool {
        self.late_day.is_some()
    }

    /// The same steps, counted from the one at `offset`, if the calendar reaches it.
    pub(crate) fn moved(&self, offset: i64) -> Option<Self> {
        let start = match self.start {
            Moment::Number(_) => Moment::Number(self.number(offset)),
            Moment::Date(_) => Moment::Date(self.first_day(offset)?),
        };
        let moved = Self {
            start,
            step: self.step,
            late_day: None,
        };
        match self.step_day() {
            Some(day) => moved.on_day(day),
            None => Some(moved),
        }
    }

    /// The user's number for a step. With a date as the start, the start is step 0.
    pub fn number(&self, offset: i64) -> i64 {
        match self.start {
            Moment::Number(start) => start.saturating_add(offset),
            Moment::Date(_) => offset,
        }
    }

    /// The ISO date on which a step begins, if the start is a date and the calendar reaches it.
    pub fn date(&self, offset: i64) -> Option<String> {
        self.first_day(offset).map(|date| date.to_string())
    }

    /// The step's date, or else its number as in "step 12".
    pub fn label(&self, offset: i64) -> String {
        self.date(offset)
            .unwrap_or_else(|| format!("step {}", self.number(offset)))
    }

    /// A short name for some steps: "2028" if they are exactly that year, or else
    /// "2028-01-01 to 2028-06-30" or "steps 0 to 9".
    pub fn period(&self, steps: Range<usize>) -> String {
        let first = steps.start as i64;
        let last = steps.end.saturating_sub(1).max(steps.start) as i64;
        match (self.first_day(first), self.last_day(last)) {
            (Some(from), Some(to)) if from == from.first_of_year() && to == from.last_of_year() => {
                from.year().to_string()
            }
            (Some(from), Some(to)) if from == to => from.to_string(),
            (Some(from), Some(to)) => format!("{from} to {to}"),
            (Some(from), None) => format!("{from} to {}", Date::MAX),
            _ if first == last => self.label(first),
            _ => format!("steps {} to {}", self.number(first), self.number(last)),
        }
    }

    pub(crate) fn step(&self) -> Option<TimeUnit> {
        self.step
    }

    /// Whether steps have dates.
    pub fn is_dated(&self) -> bool {
        self.start.date().is_some()
    }

    /// A number of steps in words: "3 months", "1 step".
    pub fn duration(&self, steps: usize) -> String {
        counted(steps, self.step_name())
    }

    /// What one step is called: "month", or "step" if it has no length.
    pub fn step_name(&self) -> &'static str {
        self.step.map_or("step", TimeUnit::name)
    }

    /// A discount `rate` as a case's settings give it, as the model's rate per step.
    ///
    /// If steps have a length, `rate` is per year, and the result is (1 + `rate`)^(step / year) − 1
    /// with a year of 365.25 days or 12 equal months. Otherwise it is per step already.
    pub fn rate_per_step(&self, rate: f64) -> f64 {
        self.step.map_or(rate, |step| step.rate_per_step(rate))
    }

    /// The offset of the step that contains `moment`.
    pub(crate) fn offset_of(&self, moment: Moment) -> Parsed<i64> {
        match (moment, self.start, self.step) {
            (Moment::Number(number), ..) => Ok(number - self.number(0)),
            (Moment::Date(date), Moment::Date(start), Some(step)) => Ok(match step.length() {
                Length::Days(days) => (date.duration_since(start).as_hours() / 24).div_euclid(days),
                Length::Months(months) => {
                    let month = |day: Date| i64::from(day.year()) * 12 + i64::from(day.month());
                    let offset = (month(date) - month(start)).div_euclid(months);
                    let begins_later = self.first_day(offset).is_some_and(|first| first > date);
                    offset - i64::from(begins_later)
                }
            }),
            (Moment::Date(_), ..) => wrong(
                Message::new(
                    "a date needs the plan's start as a date; set start and step in \
                     case.toml or the sheet \"case\" (or give ",
                )
                .option("start")
                .text(" and ")
                .option("step")
                .text("), or write a step number"),
            ),
        }
    }

    pub(crate) fn last_day(&self, offset: i64) -> Option<Date> {
        self.first_day(offset.checked_add(1)?)?.yesterday().ok()
    }

    /// Counts from the start each time, so that 31 January leads to 28 February and 31 March.
    pub(crate) fn first_day(&self, offset: i64) -> Option<Date> {
        let span = match self.step?.length() {
            Length::Days(days) => Span::new().try_days(offset.checked_mul(days)?),
            Length::Months(months) => Span::new().try_months(offset.checked_mul(months)?),
        };
        let date = self.start.date()?.checked_add(span.ok()?).ok()?;
        match self.late_day {
            Some(day) => date.with().day(day.min(date.days_in_month())).build().ok(),
            None => Some(date),
        }
    }
}
