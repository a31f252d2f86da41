//! The horizon cut into a few periods to report spending by.

use std::ops::Range;

use opportune_tables::Clock;

const MOST_PERIODS: usize = 12;

/// Fewer years or months than this show too little.
const FEWEST_PERIODS: usize = 3;

/// How many of the shortest periods may be joined into one.
const ROUND_SIZES: [usize; 8] = [1, 2, 5, 10, 20, 50, 100, 200];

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
    let shortest = by_date(clock, horizon, "YYYY".len())
        .or_else(|| by_date(clock, horizon, "YYYY-MM".len()))
        .unwrap_or_else(|| by_step(clock, horizon));
    let size = ROUND_SIZES
        .into_iter()
        .find(|&size| shortest.len().div_ceil(size) <= MOST_PERIODS)
        .unwrap_or(shortest.len());
    let prefix = if clock.is_dated() { "" } else { "step " };
    shortest
        .chunks(size)
        .map(|run| merged(prefix, run))
        .collect()
}

/// The runs of steps whose ISO dates begin with the same text of this `length`.
fn by_date(clock: &Clock, horizon: usize, length: usize) -> Option<Vec<Period>> {
    let mut periods: Vec<Period> = Vec::new();
    for step in 0..horizon {
        let label = clock.date(step as i64)?.get(..length)?.to_owned();
        match periods.last_mut() {
            Some(last) if last.label == label => last.steps.end += 1,
            _ => periods.push(Period {
                label,
                steps: step..step + 1,
            }),
        }
    }
    (periods.len() >= FEWEST_PERIODS).then_some(periods)
}

fn by_step(clock: &Clock, horizon: usize) -> Vec<Period> {
    let periods = (0..horizon).map(|step| {
        let date = clock.date(step as i64);
        let label = date.unwrap_or_else(|| clock.number(step as i64).to_string());
        Period {
            label,
            steps: step..step + 1,
        }
    });
    periods.collect()
}

fn merged(prefix: &str, run: &[Period]) -> Period {
    let first = &run[0];
    let last = &run[run.len() - 1];
    let label = match run.len() {
        1 => format!("{prefix}{}", first.label),
        _ => format!("{prefix}{} to {}", first.label, last.label),
    };
    Period {
        label,
        steps: first.steps.start..last.steps.end,
    }
}
