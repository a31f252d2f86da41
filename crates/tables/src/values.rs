//! The cells of a known column in their plain form: `1234.5`, `8 years`, `2027-03-31`.

use std::borrow::Cow;

use crate::cell::{self, Parsed, wrong};
use crate::clock::TimeUnit;
use crate::dialect::DateOrder;
use crate::dialect::dates::{Dates, declared_order, from_serial, is_iso};
use crate::dialect::numbers::{Marks, Numbers, shifted, without_currency};
use crate::layout::titles::{money_unit, time_unit};
use crate::text::quoted;

/// What a column holds. A name means the same in every table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Number,
    /// In the user's own unit of wear.
    Wear,
    Hours,
    Money,
    Duration,
    /// Durations with spaces between them.
    Waits,
    /// A step or a date, or a range of them.
    Moment,
    Date,
}

impl Kind {
    pub(crate) fn of(column: &str) -> Self {
        match column {
            "shape" | "states" | "exponent" => Self::Number,
            "rate" | "sigma" | "failure_level" => Self::Wear,
            "hours" => Self::Hours,
            "limit" | "delay_gain" => Self::Money,
            "life" | "scale" | "age" | "max_life" | "min_life" => Self::Duration,
            "strategy" => Self::Waits,
            "step" | "from" | "to" => Self::Moment,
            "date" => Self::Date,
            _ if column.ends_with("_cost") => Self::Money,
            _ => Self::Text,
        }
    }

    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Moment | Self::Date)
    }

    /// Adds what a cell shows of the decimal mark and of the order of dates.
    pub(crate) fn observe(self, text: &str, is_sheet: bool, marks: &mut Marks, dates: &mut Dates) {
        match self {
            Self::Text | Self::Waits => {}
            Self::Moment | Self::Date => match cell::range_ends(text) {
                Some(ends) => ends.into_iter().for_each(|end| dates.observe(end)),
                None => dates.observe(text),
            },
            Self::Money => marks.observe(without_currency(text).0, is_sheet),
            Self::Duration | Self::Hours => marks.observe(split_word(text).0, is_sheet),
            Self::Number | Self::Wear => marks.observe(text, is_sheet),
        }
    }
}

/// What the brackets in a column's title say about its cells.
#[derive(Clone, Default)]
pub(crate) struct Unit {
    pub(crate) time: Option<TimeUnit>,
    pub(crate) power_of_ten: i32,
    pub(crate) currency: Option<&'static str>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) wear: Option<String>,
}

impl Unit {
    /// Fails for one that cannot be applied, since dropping it could change every number.
    pub(crate) fn parse(written: &str, column: &str) -> Parsed<Self> {
        let (kind, lower, plain) = (Kind::of(column), written.to_lowercase(), Self::default());
        let is_per_step = [
            "downtime_cost",
            "operating_cost",
            "delay_gain",
            "rate",
            "sigma",
            "hours",
        ]
        .contains(&column);
        let shorn = ["/step", "/ step", "per step"]
            .iter()
            .find_map(|end| lower.strip_suffix(end));
        let unit = shorn.filter(|_| is_per_step).unwrap_or(&lower).trim();
        if kind == Kind::Text
            || ["", "-", "–", "#", "optional", "required", "number", "count"].contains(&unit)
        {
            return Ok(plain);
        }
        let (known, remedy) = match kind {
            Kind::Money => (
                money_unit(unit).map(|(power_of_ten, currency)| Self {
                    power_of_ten,
                    currency,
                    ..plain
                }),
                if is_per_step {
                    "give the cost of one step, in a unit such as € or k€"
                } else {
                    "use one such as € or k€"
                },
            ),
            Kind::Duration | Kind::Waits => (
                time_unit(unit).map(|time| Self { time, ..plain }),
                "give the times in steps, days, weeks, months, quarters or years",
            ),
            Kind::Hours => (is_hours(unit).then_some(plain), "give hours"),
            Kind::Moment | Kind::Date => (
                (declared_order(unit).is_some()
                    || ["step", "steps", "date", "iso", "inclusive"].contains(&unit))
                .then(|| Self {
                    date_order: declared_order(unit),
                    ..plain
                }),
                "give step numbers or dates",
            ),
            Kind::Wear => (
                (!unit.contains(['/', '^', '⁻']) && !unit.contains("per ") && !is_about_time(unit))
                    .then(|| Self {
                        wear: Some(unit.to_owned()),
                        ..plain
                    }),
                "give the wear of one step",
            ),
            Kind::Number | Kind::Text => (
                ["β", "beta", "k"].contains(&unit).then_some(plain),
                "this column has none",
            ),
        };
        known.map_or_else(
            || {
                wrong(format!(
                    "the unit {} cannot be applied; {remedy}, and correct the header",
                    quoted(written)
                ))
            },
            Ok,
        )
    }
}

fn is_about_time(unit: &str) -> bool {
    let is_time = |word: &str| {
        word != "m"
            && time_unit(word.strip_suffix("ly").unwrap_or(word))
                .flatten()
                .is_some()
    };
    unit.split(' ')
        .any(|word| is_time(word) || is_hours(word) || ["annual", "daily", "p.a."].contains(&word))
}

fn is_hours(unit: &str) -> bool {
    [
        "h",
        "hr",
        "hrs",
        "hour",
        "hours",
        "crew hours",
        "man-hours",
        "person-hours",
    ]
    .contains(&unit)
}

/// A number, and the word after it.
fn split_word(text: &str) -> (&str, &str) {
    let amount = text.trim_end_matches(char::is_alphabetic);
    (amount.trim_end(), &text[amount.len()..])
}

/// How the cells of one column are spelt.
pub(crate) struct Spelling {
    pub(crate) kind: Kind,
    pub(crate) unit: Unit,
    pub(crate) numbers: Numbers,
    pub(crate) dates: Dates,
}

impl Spelling {
    /// Fails only if the cell can be read in two ways. What cannot be read at all is left as it is.
    pub(crate) fn plain<'a>(&self, text: &'a str) -> Parsed<Cow<'a, str>> {
        match self.kind {
            _ if text.is_empty() => Ok(text.into()),
            Kind::Text => Ok(text.into()),
            Kind::Number | Kind::Wear => self.numbers.plain(text),
            Kind::Hours => match split_word(text) {
                (amount, unit) if is_hours(unit) && !amount.is_empty() => {
                    self.numbers.plain(amount)
                }
                _ => self.numbers.plain(text),
            },
            Kind::Money => {
                let amount = self.numbers.plain(without_currency(text).0)?;
                Ok(match self.unit.power_of_ten {
                    0 => amount,
                    power => shifted(&amount, power).map_or(amount, Cow::Owned),
                })
            }
            Kind::Duration => self.duration(text, " "),
            Kind::Waits => {
                let waits = text.split_whitespace().map(|wait| self.duration(wait, ""));
                Ok(waits.collect::<Parsed<Vec<_>>>()?.join(" ").into())
            }
            Kind::Moment | Kind::Date => match cell::range_ends(text) {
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
            || self.kind == Kind::Moment
                && text.parse::<f64>().is_ok_and(|step| step.fract() == 0.0)
                && text.len() < 5
        {
            return Ok(text.into());
        }
        let is_step = self.kind == Kind::Moment && text.parse::<f64>().is_ok();
        if !is_step && let Some(date) = self.dates.read(text)? {
            return Ok(date.to_string().into());
        }
        let number = self.numbers.plain(text)?;
        let day = number
            .parse()
            .ok()
            .and_then(from_serial)
            .filter(|_| self.kind == Kind::Date);
        Ok(day.map_or(number, |day| day.to_string().into()))
    }
}
