//! The unit that a column's title gives to its cells, as in `life (years)` or `limit (k€)`.

use crate::base::text::quoted;
use crate::value::column_kind::ColumnKind;
use crate::value::currency::currency;
use crate::value::dates::declared_order;
use crate::value::parsed::{Parsed, wrong};
use crate::value::reading::DateOrder;
use crate::value::time_unit::{self, TimeUnit};

/// What the brackets in a column's title say about its cells.
#[derive(Clone, Default)]
pub(crate) struct ColumnUnit {
    pub(crate) time: Option<TimeUnit>,
    pub(crate) power_of_ten: i32,
    pub(crate) currency: Option<&'static str>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) wear: Option<String>,
}

impl ColumnUnit {
    /// Fails for one that cannot be applied, since dropping it could change every number.
    pub(crate) fn parse(written: &str, column: &str) -> Parsed<Self> {
        let (kind, lower, plain) = (
            ColumnKind::of(column),
            written.to_lowercase(),
            Self::default(),
        );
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
        if kind == ColumnKind::Text
            || ["", "-", "–", "#", "optional", "required", "number", "count"].contains(&unit)
        {
            return Ok(plain);
        }
        let (known, remedy) = match kind {
            ColumnKind::Money => (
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
            ColumnKind::Duration | ColumnKind::Waits => (
                time_unit(unit).map(|time| Self { time, ..plain }),
                "give the times in steps, days, weeks, months, quarters or years",
            ),
            ColumnKind::Hours => (is_hours(unit).then_some(plain), "give hours"),
            ColumnKind::Moment | ColumnKind::Date => (
                (declared_order(unit).is_some()
                    || ["step", "steps", "date", "iso", "inclusive"].contains(&unit))
                .then(|| Self {
                    date_order: declared_order(unit),
                    ..plain
                }),
                "give step numbers or dates",
            ),
            ColumnKind::Wear => (
                (!unit.contains(['/', '^', '⁻']) && !unit.contains("per ") && !is_about_time(unit))
                    .then(|| Self {
                        wear: Some(unit.to_owned()),
                        ..plain
                    }),
                "give the wear of one step",
            ),
            ColumnKind::Number | ColumnKind::Text => (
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

/// A unit of money, as its power of ten and its currency: `k€`, `MSEK`, `$ thousands`, `£'000`.
pub(crate) fn money_unit(unit: &str) -> Option<(i32, Option<&'static str>)> {
    const MULTIPLES: [(i32, &[&str]); 2] = [
        (
            3,
            &[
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
            ],
        ),
        (6, &["millions", "million", "mio.", "mio", "mn", "m"]),
    ];
    let unit = unit.to_lowercase();
    let unit = unit.strip_prefix("in ").unwrap_or(&unit);
    if let Some(sign) = currency(unit) {
        return Some((0, Some(sign)));
    }
    let mut multiples = MULTIPLES
        .iter()
        .flat_map(|&(power, words)| words.iter().map(move |&word| (power, word)));
    multiples.find_map(|(power, word)| {
        let rest = unit
            .strip_prefix(word)
            .or_else(|| unit.strip_suffix(word))?
            .trim();
        let rest = rest.strip_prefix("of ").unwrap_or(rest);
        // Alone, "t" and "m" are tonnes and metres.
        (currency(rest).is_some() || rest.is_empty() && !["t", "m"].contains(&word))
            .then(|| (power, currency(rest)))
    })
}
