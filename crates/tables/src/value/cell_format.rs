//! The cells of a known column in their plain form: `1234.5`, `8 years`, `2027-03-31`.

use std::borrow::Cow;

use crate::value::cell;
use crate::value::column_kind::ColumnKind;
use crate::value::column_unit::{ColumnUnit, is_hours};
use crate::value::currency::without_currency;
use crate::value::dates::{DateFormat, is_iso};
use crate::value::numbers::{DecimalEvidence, NumberFormat, shifted};
use crate::value::parsed::Parsed;
use crate::value::usage::{split_amount, split_rate};

/// How the cells of one column are spelt.
pub(crate) struct CellFormat {
    pub(crate) kind: ColumnKind,
    pub(crate) unit: ColumnUnit,
    pub(crate) numbers: NumberFormat,
    pub(crate) dates: DateFormat,
}

impl CellFormat {
    /// Fails only if the cell can be read in two ways. What cannot be read at all is left as it is.
    pub(crate) fn plain<'a>(&self, text: &'a str) -> Parsed<Cow<'a, str>> {
        match self.kind {
            _ if text.is_empty() => Ok(text.into()),
            ColumnKind::Text => Ok(text.into()),
            ColumnKind::Number => self.numbers.plain(text),
            ColumnKind::Share => {
                let percentage = text.strip_suffix('%').map(str::trim_end);
                let amount = self.numbers.plain(percentage.unwrap_or(text))?;
                let is_per_cent = percentage.is_some() || self.unit.is_per_cent;
                Ok(if is_per_cent {
                    format!("{amount}%").into()
                } else {
                    amount
                })
            }
            ColumnKind::Hours => match split_word(text) {
                (amount, unit) if is_hours(unit) && !amount.is_empty() => {
                    self.numbers.plain(amount)
                }
                _ => self.numbers.plain(text),
            },
            ColumnKind::Money | ColumnKind::Wear => self.amount(text),
            ColumnKind::Duration if text.contains('|') => {
                let each = text.split('|').map(|text| self.duration(text.trim(), " "));
                Ok(each.collect::<Parsed<Vec<_>>>()?.join(" | ").into())
            }
            ColumnKind::Duration => self.duration(text, " "),
            ColumnKind::Waits => {
                let waits = split_durations(text)
                    .into_iter()
                    .map(|wait| self.duration(wait, ""));
                Ok(waits.collect::<Parsed<Vec<_>>>()?.join(" ").into())
            }
            ColumnKind::Moment | ColumnKind::Date => match cell::range_ends(text) {
                Some([from, to]) => {
                    Ok(format!("{}..{}", self.moment(from)?, self.moment(to)?).into())
                }
                None => self.moment(text),
            },
        }
    }

    /// Money or wear, with the period that it is for if it has one.
    fn amount<'a>(&self, text: &'a str) -> Parsed<Cow<'a, str>> {
        let (amount, period) = amount_and_period(text);
        let amount = match self.kind {
            ColumnKind::Money => self.numbers.plain(without_currency(amount).0)?,
            _ => self.numbers.plain(amount)?,
        };
        let amount = match self.unit.power_of_ten {
            0 => amount,
            power => shifted(&amount, power).map_or(amount, Cow::Owned),
        };
        Ok(match period.or(self.unit.per.as_deref()) {
            Some(period) => format!("{amount}/{period}").into(),
            None => amount,
        })
    }

    fn duration<'a>(&self, text: &'a str, gap: &str) -> Parsed<Cow<'a, str>> {
        let (amount, own) = split_amount(text);
        let own = match (own, &self.unit.counter) {
            ("", Some(counter)) => counter,
            _ => own,
        };
        let amount = self.numbers.plain(amount)?;
        Ok(match (own, self.unit.time) {
            _ if amount.parse::<f64>().is_err() => text.into(),
            ("", None) => amount,
            ("", Some(unit)) => format!("{amount}{gap}{}s", unit.name()).into(),
            (own, _) => format!("{amount}{gap}{own}").into(),
        })
    }

    fn moment<'a>(&self, text: &'a str) -> Parsed<Cow<'a, str>> {
        if is_iso(text)
            || self.kind == ColumnKind::Moment
                && text.parse::<f64>().is_ok_and(|step| step.fract() == 0.0)
                && text.len() < 5
        {
            return Ok(text.into());
        }
        let is_step = self.kind == ColumnKind::Moment && text.parse::<f64>().is_ok();
        if !is_step && let Some(date) = self.dates.read(text)? {
            return Ok(date.to_string().into());
        }
        let number = self.numbers.plain(text)?;
        let day = self
            .dates
            .system
            .read(&number)
            .filter(|_| self.kind == ColumnKind::Date);
        Ok(day.map_or(number, |day| day.to_string().into()))
    }
}

/// Adds what a cell shows of the decimal mark and of the order of dates.
pub(crate) fn observe(
    kind: ColumnKind,
    text: &str,
    marks: &mut DecimalEvidence,
    dates: &mut DateFormat,
) {
    match kind {
        ColumnKind::Text | ColumnKind::Waits => {}
        ColumnKind::Moment | ColumnKind::Date => match cell::range_ends(text) {
            Some(ends) => ends.into_iter().for_each(|end| dates.observe(end)),
            None => dates.observe(text),
        },
        ColumnKind::Money => marks.observe(without_currency(amount_and_period(text).0).0),
        ColumnKind::Duration => {
            for reading in text.split('|') {
                marks.observe(split_amount(reading).0);
            }
        }
        ColumnKind::Hours => marks.observe(split_word(text).0),
        ColumnKind::Share => marks.observe(text.trim_end_matches(['%', ' '])),
        ColumnKind::Wear => marks.observe(amount_and_period(text).0),
        ColumnKind::Number => marks.observe(text),
    }
}

/// The two sides of `800/day`. Text such as `n/a` stays whole.
fn amount_and_period(text: &str) -> (&str, Option<&str>) {
    let rate = split_rate(text).filter(|(amount, period)| {
        amount.contains(|c: char| c.is_ascii_digit()) && period.starts_with(char::is_alphabetic)
    });
    rate.map_or((text, None), |(amount, period)| (amount, Some(period)))
}

/// The durations in `12y 20y 8y`, or in `12 years 20 years`. A bar may stand between them.
pub(crate) fn split_durations(text: &str) -> Vec<&str> {
    let is_gap = |character: char| character.is_whitespace() || character == '|';
    let mut starts = Vec::new();
    let mut is_after_gap = true;
    for (at, character) in text.char_indices() {
        if is_after_gap && !is_gap(character) && (starts.is_empty() || !character.is_alphabetic()) {
            starts.push(at);
        }
        is_after_gap = is_gap(character);
    }
    starts.push(text.len());
    let each = starts.windows(2).map(|ends| &text[ends[0]..ends[1]]);
    each.map(|duration| duration.trim_end_matches(is_gap))
        .collect()
}

/// A number, and the word after it.
fn split_word(text: &str) -> (&str, &str) {
    let amount = text.trim_end_matches(char::is_alphabetic);
    (amount.trim_end(), &text[amount.len()..])
}
