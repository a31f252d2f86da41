//! A mean with its sampling error.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A two-sided 95% interval ends at this quantile.
const UPPER_QUANTILE: f64 = 0.975;

/// That quantile of the normal distribution.
const NORMAL_95: f64 = 1.959_964;

/// From this many degrees of freedom on, Student's quantile is the normal one to about 0.01%.
const NORMAL_FREEDOM: f64 = 1e4;

/// The mean of independent samples.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub standard_error: f64,
    samples: usize,
}

impl Estimate {
    /// From n ≥ 2 samples: the mean x̄, and its standard error √(Σ (x − x̄)²/(n·(n − 1))).
    pub(super) fn of(samples: &[f64]) -> Self {
        let count = samples.len() as f64;
        // Measured from the first sample, equal samples give their value and no error, exactly.
        let first = samples[0];
        let offsets: f64 = samples.iter().map(|sample| sample - first).sum();
        let mean = first + offsets / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        Self {
            mean,
            standard_error: (squares / (count * (count - 1.0))).sqrt(),
            samples: samples.len(),
        }
    }

    /// The mean of the paired differences `samples` − `baseline`. On common random numbers, its
    /// error is less than that of two independent means.
    pub(super) fn of_differences(samples: &[f64], baseline: &[f64]) -> Self {
        let pairs = samples.iter().zip(baseline);
        let differences: Vec<f64> = pairs.map(|(sample, base)| sample - base).collect();
        Self::of(&differences)
    }

    /// Means add up, and so do the variances of independent ones.
    pub(super) fn add_independent(&mut self, other: Self) {
        self.mean += other.mean;
        self.standard_error = self.standard_error.hypot(other.standard_error);
    }

    /// Half the width of its 95% confidence interval, by Student's t.
    pub fn margin(&self) -> f64 {
        let freedom = (self.samples - 1) as f64;
        let quantile = match StudentsT::new(0.0, 1.0, freedom) {
            Ok(student) if freedom < NORMAL_FREEDOM => student.inverse_cdf(UPPER_QUANTILE),
            _ => NORMAL_95,
        };
        self.standard_error * quantile
    }
}
