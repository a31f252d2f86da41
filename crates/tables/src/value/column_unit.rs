//! The unit that a column's title gives to its cells, as in `life (years)` or `limit (k€)`.

use crate::base::text::quoted;
use crate::value::column_kind::ColumnKind;
use crate::value::currency::currency;
use crate::value::dates::declared_order;
use crate::value::parsed::{Parsed, wrong};
use crate::value::reading::DateOrder;
use crate::value::time_unit::{self, TimeUnit};
use crate::value::usage::{counter_key, split_rate};

/// What the brackets in a column's title say about its cells.
#[derive(Clone, Default)]
pub(crate) struct ColumnUnit {
    pub(crate) time: Option<TimeUnit>,
    pub(crate) power_of_ten: i32,
    pub(crate) currency: Option<&'static str>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) wear: Option<String>,
    /// The counter that its durations go by.
    pub(crate) counter: Option<String>,
    /// The period or the counter that its amounts are for.
    pub(crate) per: Option<String>,
    pub(crate) is_per_cent: bool,
}

/// The columns whose amounts are for one step, unless their unit names another period.
const PER_STEP: [&str; 6] = [
    "downtime_cost",
    "operating_cost",
    "delay_gain",
    "rate",
    "sigma",
    "hours",
];
/// What a title may have in brackets without giving a unit.
const NO_UNIT: [&str; 8] = ["", "-", "–", "#", "optional", "required", "number", "count"];

impl ColumnUnit {
    /// Fails for one that cannot be applied, since dropping it could change every number.
    pub(crate) fn parse(written: &str, column: &str, counters: &[String]) -> Parsed<Self> {
        let kind = ColumnKind::of(column);
        let lower = written.to_lowercase();
        let is_per_step = PER_STEP.contains(&column);
        let is_counter = |name: &str| {
            counters
                .iter()
                .any(|own| counter_key(own) == counter_key(name))
        };
        let rate = split_rate(&lower).filter(|&(_, period)| match time_unit(period) {
            Some(None) => is_per_step && !period.is_empty(),
            _ if kind == ColumnKind::Hours => false,
            time => is_per_step && (time.is_some() || is_counter(period)),
        });
        let (unit, per) = rate.unzip();
        let unit = unit.unwrap_or(&lower).trim();
        let per = per.filter(|_| kind != ColumnKind::Hours).map(str::to_owned);
        if kind == ColumnKind::Text || NO_UNIT.contains(&unit) {
            return Ok(Self {
                per,
                ..Self::default()
            });
        }
        if let Some(unit) = Self::of_kind(unit, kind) {
            return Ok(Self { per, ..unit });
        }
        let is_duration = matches!(kind, ColumnKind::Duration | ColumnKind::Waits);
        if is_duration && is_counter(unit) {
            let counter = Some(unit.to_owned());
            return Ok(Self {
                counter,
                ..Self::default()
            });
        }
        let remedy = match kind {
            ColumnKind::Money if is_per_step => {
                "give the cost of one step, a period or a counter of the usage, as in € or k€/day"
            }
            ColumnKind::Money => "use one such as € or k€",
            ColumnKind::Duration | ColumnKind::Waits => {
                "give the times in steps, days, weeks, months, quarters or years, or put this \
                 counter in the setting usage, as in 6000 h/year"
            }
            ColumnKind::Hours => "give hours",
            ColumnKind::Moment | ColumnKind::Date => "give step numbers or dates",
            ColumnKind::Wear => "give the wear of one step, a period or a counter of the usage",
            ColumnKind::Share => "give fractions, or percentages under %",
            ColumnKind::Number | ColumnKind::Text => "this column has none",
        };
        wrong(format!(
            "the unit {} cannot be applied; {remedy}, and correct the header",
            quoted(written)
        ))
    }

    /// What `unit`, in lower case, says about a column of this `kind`, if it suits one.
    fn of_kind(unit: &str, kind: ColumnKind) -> Option<Self> {
        let plain = Self::default();
        match kind {
            ColumnKind::Money => money_unit(unit),
            ColumnKind::Duration | ColumnKind::Waits => {
                time_unit(unit).map(|time| Self { time, ..plain })
            }
            ColumnKind::Hours => is_hours(unit).then_some(plain),
            ColumnKind::Share => ["%", "percent", "per cent"]
                .contains(&unit)
                .then_some(Self {
                    is_per_cent: true,
                    ..plain
                }),
            ColumnKind::Moment | ColumnKind::Date => {
                let date_order = declared_order(unit);
                let is_remark = ["step", "steps", "date", "iso", "inclusive"].contains(&unit);
                (date_order.is_some() || is_remark).then_some(Self {
                    date_order,
                    ..plain
                })
            }
            ColumnKind::Wear => {
                let wear = Some(unit.to_owned());
                is_wear_unit(unit).then_some(Self { wear, ..plain })
            }
            ColumnKind::Number | ColumnKind::Text => {
                ["β", "beta", "k"].contains(&unit).then_some(plain)
            }
        }
    }
}

/// Whether `unit`, in lower case, could measure wear: it is neither a time nor a rate.
pub(crate) fn is_wear_unit(unit: &str) -> bool {
    let is_rate = unit.contains(['/', '^', '⁻']) || unit.contains("per ");
    !is_rate && !unit.split(' ').any(is_about_time)
}

fn is_about_time(word: &str) -> bool {
    let noun = word.strip_suffix("ly").unwrap_or(word);
    // In a unit of wear, "m" is a metre.
    let is_time_unit = word != "m" && time_unit(noun).flatten().is_some();
    is_time_unit || is_hours(word) || ["annual", "daily", "p.a."].contains(&word)
}

pub(super) fn is_hours(unit: &str) -> bool {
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

/// A unit of time; `Some(None)` is the step.
pub(crate) fn time_unit(unit: &str) -> Option<Option<TimeUnit>> {
    let unit = unit.to_lowercase();
    time_unit::named(
        unit.strip_prefix("in ")
            .unwrap_or(&unit)
            .trim_end_matches('.'),
    )
}

/// The words for a thousand and a million of a currency.
const THOUSANDS: &[&str] = &[
    "thousands",
    "thousand",
    "x1000",
    "1000s",
    "1000",
    "1,000",
    "'000",
    "’000",
    "000s",
    "000",
    "k",
    "t",
];
const MILLIONS: &[&str] = &["millions", "million", "mio.", "mio", "mn", "m"];

/// A unit of money, with its power of ten and its currency: `k€`, `MSEK`, `$ thousands`, `£'000`.
pub(crate) fn money_unit(unit: &str) -> Option<ColumnUnit> {
    let unit = unit.to_lowercase();
    let unit = unit.strip_prefix("in ").unwrap_or(&unit);
    if let Some(sign) = currency(unit) {
        return Some(ColumnUnit {
            currency: Some(sign),
            ..ColumnUnit::default()
        });
    }
    for (power_of_ten, words) in [(3, THOUSANDS), (6, MILLIONS)] {
        for &word in words {
            let Some(rest) = unit.strip_prefix(word).or_else(|| unit.strip_suffix(word)) else {
                continue;
            };
            let rest = rest.trim();
            let rest = rest.strip_prefix("of ").unwrap_or(rest);
            let currency = currency(rest);
            // Alone, "t" and "m" are tonnes and metres.
            if currency.is_some() || rest.is_empty() && !["t", "m"].contains(&word) {
                return Some(ColumnUnit {
                    power_of_ten,
                    currency,
                    ..ColumnUnit::default()
                });
            }
        }
    }
    None
}
