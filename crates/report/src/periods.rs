//! The horizon cut into a few periods to report spending by.

use std::ops::Range;

use opportune_tables::Clock;

const MOST_PERIODS: usize = 12;

pub(crate) struct Period {
    pub(crate) label: String,
    pub(crate) steps: Range<usize>,
}

impl Period {
    pub(crate) fn sum(&self, by_step: &[f64]) -> f64 {
        by_step[self.steps.clone()]
            .iter()
            .fold(0.0, |sum, amount| sum + amount)
    }
}

/// Calendar years or months for a dated plan, and round numbers of steps for any other.
pub(crate) fn periods(clock: &Clock, horizon: usize) -> Vec<Period> {
    // The lengths of a year and a month at the front of an ISO date.
    let by_date = |length: usize| {
        let names: Vec<_> = (0..horizon as i64)
            .map(|step| Some(clock.date(step)?.get(..length)?.to_owned()))
            .collect::<Option<_>>()?;
        let mut start = 0;
        let period = |steps: &[String]| {
            start += steps.len();
            (steps[0].clone(), start - steps.len()..start)
        };
        Some(names.chunk_by(String::eq).map(period).collect::<Vec<_>>())
            .filter(|periods| periods.len() >= 3)
    };
    let (prefix, shortest) = match by_date(4).or_else(|| by_date(7)) {
        Some(periods) => ("", periods),
        None => {
            let name = |step: i64| {
                clock
                    .date(step)
                    .unwrap_or_else(|| clock.number(step).to_string())
            };
            (
                if clock.is_dated() { "" } else { "step " },
                (0..horizon)
                    .map(|step| (name(step as i64), step..step + 1))
                    .collect(),
            )
        }
    };
    let sizes = [1, 2, 5, 10, 20, 50, 100, 200];
    let size = sizes
        .into_iter()
        .find(|size| shortest.len().div_ceil(*size) <= MOST_PERIODS)
        .unwrap_or(shortest.len());
    let merged = |run: &[(String, Range<usize>)]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let label = if run.len() == 1 {
            format!("{prefix}{}", first.0)
        } else {
            format!("{prefix}{} to {}", first.0, last.0)
        };
        Period {
            label,
            steps: first.1.start..last.1.end,
        }
    };
    shortest.chunks(size).map(merged).collect()
}
