//! The text of one cell or setting to a value. A table has brought its cells to their plain
//! form by now, so only spellings that need no context are taken here.

use jiff::civil::Date;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::limits::{LARGEST_AMOUNT, LARGEST_WHOLE};
use crate::base::spelling::{did_you_mean, folded, name_key, suggest};
use crate::base::text::alternatives;
use crate::value::clock::Moment;
use crate::value::dates::{DateFormat, is_date_like};
use crate::value::numbers::NumberFormat;
use crate::value::parsed::{Parsed, wrong};
use crate::value::time_unit::{self, TimeUnit};

/// A cell or a setting, with its place.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    pub(crate) place: Place<'a>,
}

impl<'a> Cell<'a> {
    pub(crate) fn parse<T>(
        self,
        parse: impl FnOnce(&'a str) -> Parsed<T>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<T> {
        parse(self.text).map_err(|error| error.report(self.place, diagnostics))
    }
}

pub(crate) fn number(text: &str) -> Parsed<f64> {
    let plain = text.parse::<f64>().or_else(|error| {
        NumberFormat::default()
            .plain(text)
            .map_or(Err(error), |plain| plain.parse())
    });
    match plain {
        // Adding zero turns -0 into 0.
        Ok(number) if number.is_finite() => Ok(number + 0.0),
        Ok(_) => wrong("this is not a finite number; write one such as 12 or 0.5"),
        Err(_) if text.ends_with('%') => wrong("write a percentage as a fraction: 0.05 for 5%"),
        Err(_) if text.contains(|c: char| c.is_ascii_digit()) => wrong(
            "this is not a plain number; write it as 1234.5, with a decimal point and no \
             thousands separator or unit",
        ),
        Err(_) => wrong("this is not a number; write one such as 12 or 0.5"),
    }
}

pub(crate) fn non_negative(text: &str) -> Parsed<f64> {
    match number(text)? {
        number if number < 0.0 => wrong("this cannot be negative; write 0 or more"),
        number => Ok(number),
    }
}

/// A sum of money or a number of hours.
pub(crate) fn amount(text: &str) -> Parsed<f64> {
    match non_negative(text)? {
        amount if amount > LARGEST_AMOUNT => {
            wrong(format!("this is too large; the most is {LARGEST_AMOUNT:e}"))
        }
        amount => Ok(amount),
    }
}

/// A fraction, or a percentage with its sign.
pub(crate) fn share(text: &str) -> Parsed<f64> {
    match text.strip_suffix('%') {
        Some(percentage) => Ok(non_negative(percentage.trim_end())? / 100.0),
        None if non_negative(text)? > 1.0 => wrong(format!(
            "this would be over 100%; if it is a percentage, write {text}%"
        )),
        None => non_negative(text),
    }
}

/// `remedy` says what belongs in the cell.
pub(crate) fn yes_or_no(text: &str, remedy: &str) -> Parsed<bool> {
    match folded(text).as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "" => Ok(false),
        _ => wrong(remedy.to_owned()),
    }
}

pub(crate) fn whole(text: &str) -> Parsed<i64> {
    match number(text)? {
        number if number.fract() != 0.0 => wrong("this must be a whole number"),
        number => Ok(within_range(number)? as i64),
    }
}

pub(crate) fn within_range(number: f64) -> Parsed<f64> {
    if number.abs() > LARGEST_WHOLE {
        return wrong(format!("this is too large; the most is {LARGEST_WHOLE}"));
    }
    Ok(number)
}

/// One of `choices`, in any letter case.
pub(crate) fn keyword<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let word = folded(text);
    if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == word) {
        return Ok(choice);
    }
    let names = || choices.iter().map(|&(name, _)| name);
    let expected = format!("this must be {}", alternatives(names()));
    match suggest(text, names()) {
        Some(name) => wrong(format!("{expected}; {}", did_you_mean(name))),
        None => wrong(expected),
    }
}

/// A date that can be read in only one way.
pub(crate) fn date(text: &str) -> Parsed<Date> {
    match DateFormat::default().read(text) {
        Ok(Some(date)) => Ok(date),
        Err(_) => wrong(
            "the order of day and month cannot be told; write year-month-day, such as 2027-03-31",
        ),
        Ok(None) if is_date_like(text) => {
            wrong("the calendar has no such day; write year-month-day, such as 2027-03-31")
        }
        Ok(None) => wrong("this is not a date; write year-month-day, such as 2027-03-31"),
    }
}

/// A step number or a date.
pub(crate) fn moment(text: &str) -> Parsed<Moment> {
    if text.parse::<f64>().is_ok() {
        whole(text).map(Moment::Number)
    } else if text.matches(['-', '/', '.']).count() >= 2 || is_date_like(text) {
        date(text).map(Moment::Date)
    } else {
        wrong("write a step number such as 12, or a date such as 2027-03-31")
    }
}

/// The two ends of a range of steps or dates: `8-9`, `-2..3`, `2027-11-01 to 2028-03-31`.
pub(crate) fn range_ends(text: &str) -> Option<[&str; 2]> {
    let marked = ["..", "–", " - ", " to "]
        .into_iter()
        .find_map(|mark| text.split_once(mark));
    let (from, to) = marked.or_else(|| split_at_hyphen(text))?;
    Some([from.trim(), to.trim()])
}

/// A bare hyphen also comes in dates and before negative numbers, so it counts only between two
/// numbers.
fn split_at_hyphen(text: &str) -> Option<(&str, &str)> {
    let (at, _) = text.match_indices('-').find(|&(at, _)| at > 0)?;
    let from = &text[..at];
    let to = &text[at + 1..];
    let is_number = |end: &str| end.trim().parse::<i64>().is_ok();
    (is_number(from) && is_number(to)).then_some((from, to))
}

/// An amount of time that is not negative.
pub(crate) struct Duration {
    pub(crate) amount: f64,
    /// `None` for steps.
    pub(crate) unit: Option<TimeUnit>,
}

pub(crate) fn duration(text: &str) -> Parsed<Duration> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    if number(digits.trim_end()).is_err() {
        let amount = non_negative(text)?;
        return Ok(Duration { amount, unit: None });
    }
    let Some(unit) = time_unit::named(&text[digits.len()..].to_lowercase()) else {
        return wrong("the unit must be days, weeks, months, quarters or years");
    };
    let amount = non_negative(digits.trim_end())?;
    Ok(Duration { amount, unit })
}

/// The unit that `text` is written in, if it is a duration with one.
pub(crate) fn duration_unit(text: &str) -> Option<TimeUnit> {
    duration(text).ok()?.unit
}

/// Labels match in any letter case, and `9.0` is `9`.
pub(crate) fn same_label(one: &str, other: &str) -> bool {
    match (number(one), number(other)) {
        (Ok(one), Ok(other)) => one == other,
        _ => name_key(one) == name_key(other),
    }
}
