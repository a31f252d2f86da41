//! The text of `--sweep`.

use std::str::FromStr;

const MAX_VALUES: usize = 200;

/// `NAME=FROM..TO:N`, before it is held against a case.
#[derive(Clone)]
pub(crate) struct Range {
    pub(super) name: String,
    pub(super) values: Vec<f64>,
    pub(super) in_per_cent: bool,
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form =
            "write NAME=FROM..TO:N, such as occasion_cost=10..50:5 or failure_cost=50%..200%:7";
        let (name, rest) = text.rsplit_once('=').ok_or(form)?;
        let (ends, count) = rest.split_once(':').ok_or(form)?;
        let (from, to) = ends
            .split_once("..")
            .filter(|(_, to)| !to.starts_with('.'))
            .ok_or(form)?;
        let count = count
            .trim()
            .parse()
            .ok()
            .filter(|count| (2..=MAX_VALUES).contains(count));
        let count = count.ok_or(format!(
            "N, the number of values, must be from 2 to {MAX_VALUES}"
        ))?;
        let ((from, from_per_cent), (to, in_per_cent)) = (end(from)?, end(to)?);
        if from_per_cent != in_per_cent && from != 0.0 {
            return Err("write both ends as per cents, or neither".into());
        }
        if from >= to {
            return Err("FROM must be below TO".into());
        }
        let between =
            (1..count - 1).map(|at| tidy(from + (to - from) * (at as f64 / (count - 1) as f64)));
        let between = between.filter(|&value| from < value && value < to);
        let mut values: Vec<_> = [from].into_iter().chain(between).chain([to]).collect();
        values.dedup();
        Ok(Self {
            name: name.trim().to_owned(),
            values,
            in_per_cent,
        })
    }
}

/// A number, and whether it is a per cent.
fn end(text: &str) -> Result<(f64, bool), &'static str> {
    let per_cent = text.trim().strip_suffix('%');
    let number = per_cent
        .unwrap_or(text)
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0);
    let number = number
        .ok_or("FROM and TO must be numbers or per cents, 0 or more; durations are in steps")?;
    Ok((number.abs(), per_cent.is_some()))
}

/// To six digits, so that the value which is shown is the one which was used.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
