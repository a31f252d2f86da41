//! Durations and rates in a unit's own counters, as steps.

use std::cell::RefCell;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::value::cell::{self, Cell};
use crate::value::duration::{self, Rounding};
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::{self, StepLength};
use crate::value::usage::{Usage, counter_key, split_amount, split_rate, unit_advice};

/// A value that was given by a counter or for another period, and what it is in the plan's steps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conversion {
    /// The column.
    pub column: String,
    /// The value as it was given, with its units.
    pub written: String,
    /// A number of steps, or the amount for one step.
    pub value: f64,
    /// Whether it is the latter.
    pub is_per_step: bool,
}

/// What one unit's durations and rates are converted by.
pub(crate) struct Timebase<'a> {
    pub(crate) step: StepLength,
    usage: Checked<&'a Usage>,
    conversions: RefCell<Vec<Conversion>>,
}

/// One duration as each of its counters gives it. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Readings(Vec<Reading>);

#[derive(Clone, Debug)]
struct Reading {
    /// The key of its counter; `None` for the calendar.
    counter: Option<String>,
    steps: f64,
}

/// An amount for some period.
pub(crate) struct Rate {
    pub(crate) amount: f64,
    /// How many such periods a step has; `None` if it names no period.
    pub(crate) periods: Option<f64>,
}

impl<'a> Timebase<'a> {
    pub(crate) fn new(step: StepLength, usage: Checked<&'a Usage>) -> Self {
        Self {
            step,
            usage,
            conversions: RefCell::default(),
        }
    }

    pub(crate) fn into_conversions(self) -> Vec<Conversion> {
        self.conversions.into_inner()
    }

    pub(crate) fn note(&self, cell: Cell<'_>, value: f64, is_per_step: bool) {
        self.conversions.borrow_mut().push(Conversion {
            column: cell.place.column.unwrap_or_default().to_owned(),
            written: cell.text.to_owned(),
            value,
            is_per_step,
        });
    }

    /// A duration that may end within a step, such as a mean life.
    pub(crate) fn steps(&self, cell: Cell<'_>, diagnostics: &mut Diagnostics) -> Checked<f64> {
        let Readings(readings) = cell.parse(|text| self.readings(text), diagnostics)?;
        let [reading] = &readings[..] else {
            let message = "only a limit or an age can go by several counters; keep the one that \
                           wears the part";
            return Err(diagnostics.error(cell.place, message));
        };
        if reading.counter.is_some() {
            self.note(cell, reading.steps, false);
        }
        Ok(reading.steps)
    }

    /// A duration in whole steps. In several counters, it ends at whichever comes first.
    pub(crate) fn whole_steps(
        &self,
        cell: Cell<'_>,
        rounding: Rounding,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        let readings = self.whole_readings(cell, rounding, diagnostics)?;
        if readings.has_counter() {
            self.note(cell, readings.least(), false);
        }
        Ok(readings.least() as usize)
    }

    /// A duration in each of its counters, in whole steps.
    pub(crate) fn whole_readings(
        &self,
        cell: Cell<'_>,
        rounding: Rounding,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Readings> {
        let mut readings = cell.parse(|text| self.readings(text), diagnostics)?;
        for (reading, text) in readings.0.iter_mut().zip(cell.text.split('|')) {
            let own = Cell {
                text: text.trim(),
                ..cell
            };
            reading.steps = match reading.counter {
                Some(_) => own.parse(
                    |_| cell::within_range(rounding.of(reading.steps)),
                    diagnostics,
                )?,
                None => duration::whole_steps(own, self.step, rounding, diagnostics)? as f64,
            };
        }
        Ok(readings)
    }

    /// The same for a cell that has had its errors and notes.
    pub(crate) fn known_readings(&self, cell: Cell<'_>, rounding: Rounding) -> Option<Readings> {
        (self.whole_readings(cell, rounding, &mut Diagnostics::default())).ok()
    }

    fn readings(&self, text: &str) -> Parsed<Readings> {
        let each = text.split('|').map(|text| self.reading(text.trim()));
        Ok(Readings(each.collect::<Parsed<_>>()?))
    }

    fn reading(&self, text: &str) -> Parsed<Reading> {
        let (amount, unit) = split_amount(text);
        if cell::number(amount).is_err() || time_unit::named(&unit.to_lowercase()).is_some() {
            return Ok(Reading {
                counter: None,
                steps: duration::steps(text, self.step)?,
            });
        }
        Ok(Reading {
            counter: Some(counter_key(unit)),
            steps: cell::non_negative(amount)? / self.per_step(unit)?,
        })
    }

    /// An amount that may be for a period, as in `800/day` or `0.2/h`.
    pub(crate) fn rate(&self, text: &str) -> Parsed<Rate> {
        let (amount, period) = split_rate(text).unzip();
        let periods = period.map(|period| match time_unit::named(&period.to_lowercase()) {
            Some(unit) => Ok(time_unit::in_steps(1.0, unit, self.step)?.recip()),
            None => self.per_step(period),
        });
        Ok(Rate {
            amount: cell::non_negative(amount.unwrap_or(text))?,
            periods: periods.transpose()?,
        })
    }

    /// A cost for one step.
    pub(crate) fn cost_per_step(
        &self,
        cell: Cell<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<f64> {
        let Rate { amount, periods } = cell.parse(|text| self.rate(text), diagnostics)?;
        let Some(periods) = periods else {
            return Ok(amount);
        };
        self.note(cell, amount * periods, true);
        Ok(amount * periods)
    }

    fn per_step(&self, counter: &str) -> Parsed<f64> {
        let usage = self.usage?;
        match usage.per_step(counter) {
            Some(per_step) => Ok(per_step),
            None => wrong(unit_advice(counter, usage.names())),
        }
    }
}

impl Readings {
    pub(crate) fn has_counter(&self) -> bool {
        self.0.iter().any(|reading| reading.counter.is_some())
    }

    /// A limit that is reached when either is.
    pub(crate) fn or(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    fn least(&self) -> f64 {
        let steps = self.0.iter().map(|reading| reading.steps);
        steps.fold(f64::INFINITY, f64::min)
    }

    /// This age by the `counter` with this key; failing that by the calendar, or else the highest.
    pub(crate) fn by_counter(&self, counter: Option<&str>) -> usize {
        let by = |key| self.0.iter().find(|own| own.counter.as_deref() == key);
        let highest = || self.0.iter().map(|own| own.steps).fold(0.0, f64::max);
        let reading = by(counter).or_else(|| by(None));
        reading.map_or_else(highest, |reading| reading.steps) as usize
    }

    /// This age as the one that reaches the shortest of the `limits` when the first counter does:
    ///
    /// ```text
    /// min_c limit_c − min_c (limit_c − age_c)
    /// ```
    pub(crate) fn against(&self, limits: &Self) -> usize {
        let each = limits.0.iter();
        let left = each.map(|limit| limit.steps - self.by_counter(limit.counter.as_deref()) as f64);
        (limits.least() - left.fold(f64::INFINITY, f64::min)) as usize
    }
}
