//! The input to vary and its values, before they are held against a case.

use std::str::FromStr;

use crate::base::error::Error;

const MAX_VALUES: usize = 200;

const FORM: &str =
    "write NAME=FROM..TO:N, such as occasion_cost=10..50:5 or failure_cost=50%..200%:7";

/// The input that a sweep varies, and its values.
///
/// It parses from `NAME=FROM..TO:N`, such as `failure_cost=50%..200%:7`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepRange {
    /// `occasion_cost`, `discount_rate`, `budget`, `fleet_stops`, `fleet_hours`, a numeric
    /// column of all parts, or `PART.COLUMN`.
    pub name: String,
    /// Each is 0 or more. Durations are in steps.
    pub values: Vec<f64>,
    /// Whether the values are per cents: of the case's own, or for `discount_rate` the rate itself.
    pub in_per_cent: bool,
}

impl SweepRange {
    /// These `values` themselves, not per cents.
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            name: name.into(),
            values: values.into_iter().collect(),
            in_per_cent: false,
        }
    }
}

impl FromStr for SweepRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).map_err(Error::request)
    }
}

fn parse(text: &str) -> Result<SweepRange, String> {
    let (name, rest) = text.rsplit_once('=').ok_or(FORM)?;
    let (ends, count) = rest.split_once(':').ok_or(FORM)?;
    let (from, to) = ends.split_once("..").ok_or(FORM)?;
    if to.starts_with('.') {
        return Err(FORM.into());
    }
    let Ok(count @ 2..=MAX_VALUES) = count.trim().parse() else {
        return Err(format!(
            "N, the number of values, must be from 2 to {MAX_VALUES}"
        ));
    };
    let from = End::parse(from)?;
    let to = End::parse(to)?;
    if from.is_per_cent != to.is_per_cent && from.value != 0.0 {
        return Err("write both ends as per cents, or neither".into());
    }
    if from.value >= to.value {
        return Err("FROM must be below TO".into());
    }
    Ok(SweepRange {
        name: name.trim().to_owned(),
        values: evenly_spaced(from.value, to.value, count),
        in_per_cent: to.is_per_cent,
    })
}

/// One end of a range.
struct End {
    value: f64,
    is_per_cent: bool,
}

impl End {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let per_cent = text.trim().strip_suffix('%');
        match per_cent.unwrap_or(text).trim().parse::<f64>() {
            Ok(value) if is_valid(value) => {
                // -0 is valid, but should not be shown.
                Ok(Self {
                    value: value.abs(),
                    is_per_cent: per_cent.is_some(),
                })
            }
            _ => Err("FROM and TO must be numbers or per cents, 0 or more; durations are in steps"),
        }
    }
}

/// Whether any input could have this `value`.
pub(super) fn is_valid(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

/// Fewer than `count` if rounding makes some alike.
fn evenly_spaced(from: f64, to: f64, count: usize) -> Vec<f64> {
    let mut values = vec![from];
    for position in 1..count - 1 {
        let value = tidy(from + (to - from) * (position as f64 / (count - 1) as f64));
        if from < value && value < to {
            values.push(value);
        }
    }
    values.push(to);
    values.dedup();
    values
}

/// To six digits, so that the value which is shown is the one which was used.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
