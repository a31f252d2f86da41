//! The cells of a known column in their plain form: `1234.5`, `8 years`, `2027-03-31`.

use std::borrow::Cow;

use crate::value::cell;
use crate::value::column_kind::ColumnKind;
use crate::value::column_unit::{ColumnUnit, is_hours};
use crate::value::currency::without_currency;
use crate::value::dates::{DateFormat, is_iso};
use crate::value::numbers::{DecimalEvidence, NumberFormat, shifted};
use crate::value::parsed::Parsed;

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
            ColumnKind::Number | ColumnKind::Wear => self.numbers.plain(text),
            ColumnKind::Hours => match split_word(text) {
                (amount, unit) if is_hours(unit) && !amount.is_empty() => {
                    self.numbers.plain(amount)
                }
                _ => self.numbers.plain(text),
            },
            ColumnKind::Money => {
                let amount = self.numbers.plain(without_currency(text).0)?;
                Ok(match self.unit.power_of_ten {
                    0 => amount,
                    power => shifted(&amount, power).map_or(amount, Cow::Owned),
                })
            }
            ColumnKind::Duration => self.duration(text, " "),
            ColumnKind::Waits => {
                let waits = text.split_whitespace().map(|wait| self.duration(wait, ""));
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

    fn duration<'a>(&self, text: &'a str, gap: &str) -> Parsed<Cow<'a, str>> {
        let (amount, own) = split_word(text);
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
        ColumnKind::Money => marks.observe(without_currency(text).0),
        ColumnKind::Duration | ColumnKind::Hours => marks.observe(split_word(text).0),
        ColumnKind::Number | ColumnKind::Wear => marks.observe(text),
    }
}

/// A number, and the word after it.
fn split_word(text: &str) -> (&str, &str) {
    let amount = text.trim_end_matches(char::is_alphabetic);
    (amount.trim_end(), &text[amount.len()..])
}
