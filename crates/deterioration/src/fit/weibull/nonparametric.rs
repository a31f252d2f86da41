//! The share of parts that have failed by each age, with no law assumed.
//!
//! Failures can lie only in Turnbull's innermost intervals, here called cells. Each has a hazard
//! h_j = d_j/n_j, the failures in it over the parts at risk. If every failure is exact, that is the
//! Kaplan–Meier estimate. If not, each is spread over its cells by the last estimate, until the
//! estimate stands still (EM).

use std::ops::Range;

use super::record::{LifeEnd, LifeRecord};
use super::region::Weibull;

const MOST_POINTS: usize = 200;

/// EM has converged once no share moves by more than this.
const TOLERANCE: f64 = 1e-10;

/// The rounds of EM times the records and cells that each goes through. The shares settle to the
/// precision of a plot in far fewer rounds than this gives for a million records.
const MOST_WORK: usize = 200_000_000;
const MOST_ROUNDS: usize = 20_000;

/// One point of a probability plot.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FailedShare {
    /// In the records' unit of time.
    pub age: f64,
    /// The share that has failed by then, from the records alone.
    pub observed: f64,
    /// The same by the law.
    pub fitted: f64,
}

/// At one age, these come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    /// A failure may lie here.
    From,
    /// It may lie no later. An entry is such a bound too, since the risk set changes there.
    To,
    /// It may lie just after.
    After,
}

/// A failure that may lie in several cells.
struct Spread {
    cells: Range<usize>,
    weight: f64,
}

/// The records, by cell.
struct Cells {
    /// The right end of each.
    ages: Vec<f64>,
    /// The change in the parts at risk on reaching each, by entries and censoring.
    arrivals: Vec<f64>,
    /// The failures that can lie in no other.
    failures: Vec<f64>,
    spreads: Vec<Spread>,
}

pub(super) fn failed_shares(records: &[LifeRecord], law: Weibull) -> Vec<FailedShare> {
    let cells = Cells::new(records);
    let survival = cells.estimate();
    let entries = records.iter().map(|record| record.entry);
    let at_entry = (-law.cumulative_hazard(entries.fold(f64::INFINITY, f64::min))).exp();
    let mut points = Vec::new();
    for (&age, ends) in cells.ages.iter().zip(survival.windows(2)) {
        // EM leaves a trace in cells that the optimum has empty.
        if ends[0] - ends[1] > 1e3 * TOLERANCE * (1.0 - ends[1]) {
            points.push(FailedShare {
                age,
                observed: 1.0 - at_entry * ends[1],
                fitted: -(-law.cumulative_hazard(age)).exp_m1(),
            });
        }
    }
    thinned(points)
}

/// Points that are about evenly spaced on Weibull paper, so that the early failures stay.
fn thinned(mut points: Vec<FailedShare>) -> Vec<FailedShare> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let height = |point: &FailedShare| (-(-point.observed).ln_1p()).ln();
    points.retain(|point| height(point).is_finite());
    let (Some(first), Some(last)) = (points.first(), points.last()) else {
        return points;
    };
    let spacing = (height(last) - height(first)) / (MOST_POINTS - 1) as f64;
    points.dedup_by(|later, kept| height(later) - height(kept) < spacing);
    points
}

fn innermost_ends(records: &[LifeRecord]) -> Vec<f64> {
    if !records.iter().any(LifeRecord::is_between) {
        let failed = records.iter().filter(|record| record.has_failed());
        let mut ages = Vec::from_iter(failed.map(LifeRecord::last_age));
        ages.dedup();
        return ages;
    }
    let mut bounds = Vec::new();
    for record in records {
        bounds.push((record.entry, Bound::To));
        match record.end {
            LifeEnd::Failed(age) => bounds.extend([(age, Bound::From), (age, Bound::To)]),
            LifeEnd::Working(age) => bounds.push((age, Bound::After)),
            LifeEnd::Between {
                last_ok,
                found_failed,
            } => bounds.extend([(last_ok, Bound::After), (found_failed, Bound::To)]),
        }
    }
    bounds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let pairs = bounds.windows(2);
    let innermost = pairs.filter(|pair| pair[0].1 != Bound::To && pair[1].1 == Bound::To);
    innermost.map(|pair| pair[1].0).collect()
}

impl Cells {
    /// The `records` are in order of age.
    fn new(records: &[LifeRecord]) -> Self {
        let ages = innermost_ends(records);
        let first_after = |age: f64| ages.partition_point(|&end| end <= age);
        let mut arrivals = vec![0.0; ages.len() + 1];
        let mut failures = vec![0.0; ages.len()];
        let mut spreads = Vec::new();
        for record in records {
            let weight = record.weight();
            let end = first_after(record.last_age());
            arrivals[first_after(record.entry)] += weight;
            match record.end {
                LifeEnd::Working(_) => arrivals[end] -= weight,
                LifeEnd::Between { last_ok, .. } if first_after(last_ok) + 1 < end => {
                    let cells = first_after(last_ok)..end;
                    spreads.push(Spread { cells, weight });
                }
                _ => failures[end - 1] += weight,
            }
        }
        Self {
            ages,
            arrivals,
            failures,
            spreads,
        }
    }

    /// The survival before each cell, and after the last.
    fn estimate(&self) -> Vec<f64> {
        let count = self.ages.len();
        let evenly = (0..=count).map(|cell| 1.0 - cell as f64 / (count + 1) as f64);
        let mut survival = Vec::from_iter(evenly);
        let rounds = (MOST_WORK / (count + self.spreads.len()).max(1)).clamp(1, MOST_ROUNDS);
        for _ in 0..rounds {
            let next = self.product_limit(&self.expected_failures(&survival));
            let mut changes = next.iter().zip(&survival).map(|(a, b)| (a - b).abs());
            let has_settled = self.spreads.is_empty() || changes.all(|own| own <= TOLERANCE);
            survival = next;
            if has_settled {
                break;
            }
        }
        survival
    }

    /// d_j = exact failures + (S_j − S_(j+1))·Σ_(spreads over j) weight/(S_first − S_end)
    fn expected_failures(&self, survival: &[f64]) -> Vec<f64> {
        let mut failures = self.failures.clone();
        let mut changes = vec![0.0; survival.len()];
        for Spread { cells, weight } in &self.spreads {
            let chance = survival[cells.start] - survival[cells.end];
            if chance > TOLERANCE {
                changes[cells.start] += weight / chance;
                changes[cells.end] -= weight / chance;
            } else {
                failures[cells.end - 1] += weight;
            }
        }
        let mut density = 0.0;
        for (cell, own) in failures.iter_mut().enumerate() {
            density += changes[cell];
            *own += density.max(0.0) * (survival[cell] - survival[cell + 1]);
        }
        failures
    }

    /// S_(j+1) = S_j·(1 − d_j/n_j)
    fn product_limit(&self, failures: &[f64]) -> Vec<f64> {
        let mut survival = vec![1.0];
        let mut at_risk = 0.0;
        for (cell, &failed) in failures.iter().enumerate() {
            at_risk += self.arrivals[cell];
            let hazard = if failed > 0.0 {
                failed / f64::max(at_risk, failed)
            } else {
                0.0
            };
            survival.push(survival[cell] * (1.0 - hazard));
            at_risk -= failed;
        }
        survival
    }
}
