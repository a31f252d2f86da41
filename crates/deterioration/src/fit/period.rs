//! Ranges of time, in which a fit is compared with its records.

/// What the records show and what the fitted law gives, over one range of time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Its start, in the records' unit.
    pub from: f64,
    /// Its end, which it includes.
    pub to: f64,
    /// In the records.
    pub observed: f64,
    /// By the law.
    pub fitted: f64,
}

/// About ten empty periods with round ends, which cover `first` to `last`.
pub(super) fn periods(first: f64, last: f64) -> Vec<Period> {
    let least = (last - first) / 10.0;
    let power = 10f64.powf(least.log10().floor());
    let width = power
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|digit| digit * power >= least)
            .unwrap_or(10.0);
    let start = (first / width).floor();
    let count = ((last / width).ceil() - start).clamp(1.0, 12.0) as usize;
    let end = |index: usize| (start + index as f64) * width;
    (0..count)
        .map(|index| Period {
            from: end(index),
            to: end(index + 1),
            observed: 0.0,
            fitted: 0.0,
        })
        .collect()
}

pub(super) fn period_of(periods: &[Period], time: f64) -> usize {
    periods
        .partition_point(|period| period.to < time)
        .min(periods.len() - 1)
}
