//! The fit, and the figures that follow from it.

use nalgebra::Vector2;
use statrs::function::gamma::{digamma, ln_gamma};

use super::failures_by_age::failures_by_age;
use super::likelihood::Sample;
use super::nonparametric::{FailedShare, failed_shares};
use super::prior::ShapePrior;
use super::record::{Life, LifeRecord, count, watched};
use super::region::{Region, Weibull};
use crate::fit::error::{FEWEST_EVENTS, FitError, require_events};
use crate::fit::estimate::Estimate;
use crate::fit::period::Period;

/// An interval reaches no further from its estimate than this factor, so that its ends are finite.
const WIDEST: f64 = 1e12;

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
    /// The failures that are known only to lie between two ages, or before one.
    pub interval_censored: usize,
    /// What was believed of the shape beforehand.
    pub prior: Option<ShapePrior>,
    /// If there is a prior, the shape that the records give without it, where they give one.
    pub own_shape: Option<Estimate>,
    /// The Kaplan–Meier estimate, or Turnbull's if any failure is `interval_censored`, at up to 200
    /// ages. If no part was watched from new, it starts from the law's share at the first entry.
    pub failed_shares: Vec<FailedShare>,
    region: Region,
}

impl LifetimeFit {
    /// Fits the law.
    ///
    /// # Errors
    /// If the lives do not determine one, or an entry is negative or after its age.
    pub fn new(all: &[Life]) -> Result<Self, FitError> {
        let records = Vec::from_iter(all.iter().map(|&life| LifeRecord::from(life)));
        Self::of_records(&records, None)
    }

    /// The same for any kind of censoring. With a `prior` for the shape, one failure is enough.
    ///
    /// # Errors
    /// If the records do not determine a law, or a record's ages are out of order.
    pub fn of_records(all: &[LifeRecord], prior: Option<ShapePrior>) -> Result<Self, FitError> {
        if !all.iter().all(LifeRecord::is_valid) {
            return Err(FitError::Invalid(
                "each entry must be from 0 to the part's last age",
            ));
        }
        if !all.is_empty() && count(all, LifeRecord::has_failed) == 0 {
            return Err(FitError::NoFailures);
        }
        let records = watched(all);
        let failures = count(&records, LifeRecord::has_failed);
        match prior {
            Some(_) => require_events(failures, 1, "failure")?,
            None => require_events(failures, FEWEST_EVENTS, "failures")?,
        }
        let sample = Sample::new(&records).ok_or(FitError::Undetermined(
            "no part was ever seen working, so the records cannot say how short a life is; add \
             parts that were",
        ))?;
        let region = Region::new(&sample, prior)?;
        let has_own_shape = prior.is_some() && failures >= FEWEST_EVENTS;
        let without_prior = has_own_shape.then(|| Region::new(&sample, None).ok());
        let lives = count(&records, |_| true);
        Ok(Self {
            shape: shape(&region),
            log_likelihood: region.log_likelihood,
            lives,
            failures,
            late_entries: count(&records, |record| record.entry > 0.0),
            unwatched: count(all, |_| true) - lives,
            periods: failures_by_age(&records, region.best),
            interval_censored: count(&records, LifeRecord::is_between),
            prior,
            own_shape: without_prior.flatten().as_ref().map(shape),
            failed_shares: failed_shares(&records, region.best),
            region,
        })
    }

    /// The age by which 63% have failed, in steps that are `step` of the records' units long.
    pub fn scale(&self, step: f64) -> Estimate {
        let log_scale = |law: Weibull| law.log_scale - step.ln();
        estimate(&self.region, log_scale, Vector2::new(0.0, 1.0))
    }

    /// The mean life in such steps: scale·Γ(1 + 1/shape).
    pub fn mean_life(&self, step: f64) -> Estimate {
        let log_mean = |law: Weibull| law.log_scale + ln_gamma(1.0 + law.shape.recip()) - step.ln();
        let shape = self.shape.value;
        let by_shape = -digamma(1.0 + shape.recip()) / shape;
        estimate(&self.region, log_mean, Vector2::new(by_shape, 1.0))
    }

    /// The age by which 10% have failed, in such steps: scale·(−ln 0.9)^(1/shape).
    pub fn b10(&self, step: f64) -> Estimate {
        let log_hazard = (-0.9_f64.ln()).ln();
        let log_age = |law: Weibull| law.log_scale + log_hazard / law.shape - step.ln();
        let by_shape = -log_hazard / self.shape.value;
        estimate(&self.region, log_age, Vector2::new(by_shape, 1.0))
    }

    /// The correlation between the logarithms of the shape's and the scale's estimates.
    pub fn correlation(&self) -> f64 {
        let covariance = self.region.covariance;
        match covariance.m11 * covariance.m22 {
            product if product > 0.0 => covariance.m12 / product.sqrt(),
            _ => 0.0,
        }
    }

    /// The failures that the law expects of a part between two ages in the records' unit of time.
    pub fn hazard_between(&self, from: f64, to: f64) -> f64 {
        self.region.best.cumulative_hazard(to) - self.region.best.cumulative_hazard(from)
    }
}

fn shape(region: &Region) -> Estimate {
    let mut shape = estimate(region, |law| law.shape.ln(), Vector2::new(1.0, 0.0));
    if shape.standard_error == 0.0 {
        // A shape that is held comes back as it was given, to the last digit.
        shape.value = region.best.shape;
        shape.interval = [shape.value; 2];
    }
    shape
}

/// A figure from its `logarithm`, which has this `gradient` in ln(shape) and ln(scale).
fn estimate(
    region: &Region,
    logarithm: impl Fn(Weibull) -> f64,
    gradient: Vector2<f64>,
) -> Estimate {
    let variance = gradient.dot(&(region.covariance * gradient));
    let mut estimate = Estimate::from_log(logarithm(region.best), variance);
    if !region.edge.is_empty() {
        let values = region.edge.iter().map(|&law| logarithm(law).exp());
        estimate.interval = [
            values.clone().fold(estimate.value, f64::min),
            values.fold(estimate.value, f64::max),
        ];
    }
    let [low, high] = estimate.interval;
    estimate.interval = [
        low.max(estimate.value / WIDEST),
        high.min(estimate.value * WIDEST),
    ];
    estimate
}
