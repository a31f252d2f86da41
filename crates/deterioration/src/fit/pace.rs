//! The pace of wear between successive readings: by period, and whether it is steady.

use super::period::{Period, period_of, periods};
use super::rises::Change;

/// A trend counts from so many standard errors on, and from this ratio of the paces.
const LEAST_SCORE: f64 = 3.0;
const LEAST_RATIO: f64 = 1.25;

/// Wear that speeds up or slows down by more than chance explains.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PaceTrend {
    /// The wear in a unit of time, over the earliest quarter of the time that was watched.
    pub early: f64,
    /// The same over the latest quarter.
    pub late: f64,
}

/// Each change is shared among the periods that it spans, in proportion to the `mean_wear` between
/// two times.
pub(super) fn pace_by_time(changes: &[Change], mean_wear: impl Fn(f64, f64) -> f64) -> Vec<Period> {
    let first = changes.iter().map(|own| own.from).fold(f64::MAX, f64::min);
    let last = changes.iter().map(|own| own.to).fold(f64::MIN, f64::max);
    let mut periods = periods(first, last);
    let mut times = vec![0.0; periods.len()];
    for change in changes {
        let whole = mean_wear(change.from, change.to);
        for index in period_of(&periods, change.from)..=period_of(&periods, change.to) {
            let period = &mut periods[index];
            let from = change.from.max(period.from);
            let to = change.to.min(period.to);
            if to > from && whole > 0.0 {
                let mean = mean_wear(from, to);
                period.observed += change.wear * mean / whole;
                period.fitted += mean;
                times[index] += to - from;
            }
        }
    }
    let timed = periods.into_iter().zip(times);
    timed
        .filter(|&(_, time)| time > 0.0)
        .map(|(sums, time)| Period {
            observed: sums.observed / time,
            fitted: sums.fitted / time,
            ..sums
        })
        .collect()
}

/// The records' time may be a date or an age, so a trend is sought both in the time since each
/// series began and in that time itself.
pub(super) fn trend(changes: &[Change]) -> Option<PaceTrend> {
    let middle = |change: &Change| change.from.midpoint(change.to);
    trend_in(changes, |change| middle(change) - change.series_start)
        .or_else(|| trend_in(changes, middle))
}

/// A score test with White's variance, which no gauge or uneven scatter can fool:
///
/// z = Σ x_i·r_i / √Σ (x_i·r_i)², with r_i = wear_i − pace·length_i and x the centred `clock`.
fn trend_in(changes: &[Change], clock: impl Fn(&Change) -> f64) -> Option<PaceTrend> {
    let time: f64 = changes.iter().map(Change::length).sum();
    let pace = changes.iter().map(|own| own.wear).sum::<f64>() / time;
    let moments = changes.iter().map(|own| clock(own) * own.length());
    let centre = moments.sum::<f64>() / time;
    let mut score = 0.0;
    let mut variance = 0.0;
    for change in changes {
        let term = (clock(change) - centre) * (change.wear - pace * change.length());
        score += term;
        variance += term * term;
    }
    if score.abs() <= LEAST_SCORE * variance.sqrt() {
        return None;
    }
    let mut ordered = changes.to_vec();
    ordered.sort_by(|a, b| clock(a).total_cmp(&clock(b)));
    let early = pace_of_first(ordered.iter(), time / 4.0);
    let late = pace_of_first(ordered.iter().rev(), time / 4.0);
    let differ = early.max(late) > LEAST_RATIO * early.min(late);
    differ.then_some(PaceTrend { early, late })
}

/// The pace over as many of the `changes` as it takes to fill this `time`.
fn pace_of_first<'a>(changes: impl Iterator<Item = &'a Change>, time: f64) -> f64 {
    let mut wear = 0.0;
    let mut length = 0.0;
    for change in changes {
        wear += change.wear;
        length += change.length();
        if length >= time {
            break;
        }
    }
    (wear / length).max(0.0)
}
