//! A mean with its sampling error.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The normal quantile of a two-sided 95% interval.
const NORMAL_95: f64 = 1.959_964;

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
    /// From at least two samples.
    pub(crate) fn of(samples: &[f64]) -> Self {
        let count = samples.len() as f64;
        // Measured from the first sample, equal samples give their value and no error, exactly.
        let mean = samples[0]
            + samples
                .iter()
                .map(|sample| sample - samples[0])
                .sum::<f64>()
                / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        Self {
            mean,
            standard_error: (squares / (count * (count - 1.0))).sqrt(),
            samples: samples.len(),
        }
    }

    /// Half the width of its 95% confidence interval, by Student's t.
    pub fn margin(&self) -> f64 {
        let freedom = (self.samples - 1) as f64;
        let student = StudentsT::new(0.0, 1.0, freedom)
            .ok()
            .filter(|_| freedom < 1e4);
        self.standard_error * student.map_or(NORMAL_95, |student| student.inverse_cdf(0.975))
    }
}
