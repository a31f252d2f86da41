//! A Weibull law from lifetimes, with right censoring and late entry.
//!
//! The best scale for a shape has a closed form, and what is left is concave in the shape.

use super::error::{FEWEST_EVENTS, FitError, require_events};
use super::estimate::{Estimate, peak};
use super::period::{Period, period_of, periods};

const SHAPES: [f64; 2] = [0.01, 1000.0];

/// One part, watched from one age to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Life {
    /// Its age when the records began; 0 if it was watched from new.
    pub entry: f64,
    /// Its age when it failed or was last seen working.
    pub age: f64,
    /// Whether it failed at that age.
    pub failed: bool,
}

/// The most likely Weibull law.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LifetimeFit {
    /// Above 1, the part wears out.
    pub shape: Estimate,
    /// With densities in the records' unit of time.
    pub log_likelihood: f64,
    /// The lives that were used.
    pub lives: usize,
    /// Those of them that ended in failure.
    pub failures: usize,
    /// Those of them that were not watched from new.
    pub late_entries: usize,
    /// The lives left out because they were watched for no time.
    pub unwatched: usize,
    /// Failures by age, against those expected of the parts that were watched at that age.
    pub periods: Vec<Period>,
    log_scale: f64,
    log_scale_variance: f64,
}

impl LifetimeFit {
    /// Fits the law.
    ///
    /// # Errors
    /// If the lives do not determine one, or an entry is negative or after its age.
    pub fn new(all: &[Life]) -> Result<Self, FitError> {
        if !all
            .iter()
            .all(|life| life.age.is_finite() && (0.0..=life.age).contains(&life.entry))
        {
            return Err(FitError::Invalid(
                "each entry must be from 0 to the part's last age",
            ));
        }
        let lives: Vec<Life> = all
            .iter()
            .copied()
            .filter(|life| life.age > life.entry)
            .collect();
        let failures = lives.iter().filter(|life| life.failed).count();
        if !all.is_empty() && !all.iter().any(|life| life.failed) {
            return Err(FitError::NoFailures);
        }
        require_events(failures, FEWEST_EVENTS, "failures")?;

        // Ages as shares of the greatest have no unit, and their powers cannot overflow.
        let oldest = lives.iter().map(|life| life.age).fold(0.0, f64::max);
        let log_share = |age: f64| age.ln() - oldest.ln();
        let logs: Vec<[f64; 2]> = lives
            .iter()
            .map(|life| [life.entry, life.age].map(log_share))
            .collect();
        let count = failures as f64;
        let mean_log = lives
            .iter()
            .filter(|life| life.failed)
            .map(|life| log_share(life.age))
            .sum::<f64>()
            / count;
        let slope = |log_shape: f64| {
            let [exposure, first, _] = moments(&logs, log_shape.exp());
            1.0 + log_shape.exp() * (mean_log - first / exposure)
        };
        let Some(log_shape) = peak(slope, SHAPES) else {
            return Err(FitError::Undetermined(if slope(0.0) > 0.0 {
                "the failures all come at nearly the same age, and no part outlives them, so \
                 their spread cannot be estimated; add records, or give the part a fixed life"
            } else {
                "the failures come so soon after the parts enter the records that no Weibull law \
                 fits them; check the entry ages, or add parts that were watched from new"
            }));
        };

        let shape = log_shape.exp();
        let [exposure, first, second] = moments(&logs, shape);
        let log_scale = (exposure / count).ln() / shape;
        let log_shape_variance = 1.0
            / (count * (1.0 + shape.powi(2) * (second / exposure - (first / exposure).powi(2))));
        if !(log_shape_variance > 0.0 && log_shape_variance.is_finite()) {
            return Err(FitError::Undetermined(
                "the parts were watched over too narrow a range of ages to give a law",
            ));
        }
        let scale_by_shape = first / exposure - log_scale;
        Ok(Self {
            shape: Estimate::from_log(log_shape, log_shape_variance),
            log_likelihood: count
                * (log_shape + shape * (mean_log - log_scale) - mean_log - oldest.ln() - 1.0),
            lives: lives.len(),
            failures,
            late_entries: lives.iter().filter(|life| life.entry > 0.0).count(),
            unwatched: all.len() - lives.len(),
            periods: failures_by_age(&lives, oldest, |age| {
                (shape * (log_share(age) - log_scale)).exp()
            }),
            log_scale: log_scale + oldest.ln(),
            log_scale_variance: 1.0 / (count * shape.powi(2))
                + scale_by_shape.powi(2) * log_shape_variance,
        })
    }

    /// The age by which 63% have failed, in steps that are `step` of the records' units long.
    pub fn scale(&self, step: f64) -> Estimate {
        Estimate::from_log(self.log_scale - step.ln(), self.log_scale_variance)
    }
}

/// Σ (age^shape − entry^shape), and its first two derivatives in the shape.
fn moments(logs: &[[f64; 2]], shape: f64) -> [f64; 3] {
    let terms = |log: f64| {
        let power = (shape * log).exp();
        if log.is_finite() {
            [power, power * log, power * log * log]
        } else {
            [0.0; 3]
        }
    };
    logs.iter().fold([0.0; 3], |sums, ends| {
        let [entry, age] = ends.map(terms);
        std::array::from_fn(|order| sums[order] + (age[order] - entry[order]))
    })
}

fn failures_by_age(lives: &[Life], oldest: f64, hazard: impl Fn(f64) -> f64) -> Vec<Period> {
    let mut periods = periods(
        lives.iter().map(|life| life.entry).fold(oldest, f64::min),
        oldest,
    );
    let ends: Vec<[f64; 2]> = periods
        .iter()
        .map(|period| [period.from, period.to].map(&hazard))
        .collect();
    for life in lives {
        let last = period_of(&periods, life.age);
        periods[last].observed += f64::from(life.failed);
        let [entry, age] = [life.entry, life.age].map(&hazard);
        for (period, [from, to]) in periods.iter_mut().zip(&ends) {
            period.fitted += (age.min(*to) - entry.max(*from)).max(0.0);
        }
    }
    periods
}
