//! The most likely law, and the edge of the laws that the records allow at 95%.
//!
//! With few failures the likelihood is far from a parabola, so intervals are read off that edge.

use std::f64::consts::PI;

use nalgebra::Matrix2;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::gamma::gamma_lr;

use super::likelihood::{Sample, Slice};
use super::prior::ShapePrior;
use crate::fit::error::FitError;
use crate::fit::estimate::{LOG_TOLERANCE, MOST_VARIANCE, NORMAL_95, peak};
use crate::numerics::find_root;

const SHAPES: [f64; 2] = [0.01, 1000.0];

/// From so many failures on, the curvature at the peak gives intervals that hold.
const MANY_FAILURES: f64 = 20.0;

/// The shapes at which the edge is found. The ends of an interval are then right to about 0.1%.
const EDGE_SHAPES: usize = 60;

/// How closely the ends of the shape's interval are found, in its logarithm.
const EDGE_TOLERANCE: f64 = 1e-6;

/// A Weibull law, in the records' unit of time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weibull {
    pub(super) shape: f64,
    pub(super) log_scale: f64,
}

impl Weibull {
    pub(super) fn cumulative_hazard(self, age: f64) -> f64 {
        (self.shape * (age.ln() - self.log_scale)).exp()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Region {
    pub(super) best: Weibull,
    /// Without the prior's term.
    pub(super) log_likelihood: f64,
    /// Of ln(shape) and ln(scale).
    pub(super) covariance: Matrix2<f64>,
    /// Empty if the covariance describes the region well enough.
    pub(super) edge: Vec<Weibull>,
}

impl Region {
    pub(super) fn new(sample: &Sample, prior: Option<ShapePrior>) -> Result<Self, FitError> {
        match prior.and_then(ShapePrior::held) {
            Some(shape) => Self::at_shape(&sample.at_shape(shape)),
            None => Profile::new(sample, prior).region(),
        }
    }

    /// With the shape held, the failures are a Poisson count r. Garwood's exact interval for its
    /// mean runs from the 2.5% point of Gamma(r) to the 97.5% point of Gamma(r + 1). The
    /// information stands for r, which it equals unless failures lie between two ages.
    fn at_shape(slice: &Slice) -> Result<Self, FitError> {
        let log_rate = slice.best_log_rate();
        let count = slice.information(log_rate).m22;
        let ends = gamma_log_quantile(count, 0.025).zip(gamma_log_quantile(count + 1.0, 0.975));
        let (low, high) = ends.ok_or(TOO_NARROW)?;
        let edge = [low, high].map(|end| law(slice, log_rate + end - count.ln()));
        let variance = (count * slice.shape.powi(2)).recip();
        Ok(Self {
            best: law(slice, log_rate),
            log_likelihood: slice.log_likelihood(log_rate),
            covariance: Matrix2::new(0.0, 0.0, 0.0, variance),
            edge: edge.into(),
        })
    }
}

const TOO_NARROW: FitError =
    FitError::Undetermined("the parts were watched over too narrow a range of ages to give a law");

fn law(slice: &Slice, log_rate: f64) -> Weibull {
    Weibull {
        shape: slice.shape,
        log_scale: slice.log_scale(log_rate),
    }
}

/// The logarithm of the point below which a gamma distribution of this `shape` has this `share`.
fn gamma_log_quantile(shape: f64, share: f64) -> Option<f64> {
    if !(shape > 0.0 && shape.is_finite()) {
        return None;
    }
    let excess = |log: f64| gamma_lr(shape, log.exp()) - share;
    let most = (shape + 10.0 * shape.sqrt() + 10.0).ln();
    find_root(excess, -600.0, most, LOG_TOLERANCE)
}

/// The likelihood at the best rate for each shape, times the prior.
struct Profile<'a> {
    sample: &'a Sample,
    log_mean: f64,
    /// 0 if there is no prior.
    precision: f64,
}

impl<'a> Profile<'a> {
    fn new(sample: &'a Sample, prior: Option<ShapePrior>) -> Self {
        Self {
            sample,
            log_mean: prior.map_or(0.0, ShapePrior::log_mean),
            precision: prior.map_or(0.0, ShapePrior::precision),
        }
    }

    fn log_prior(&self, log_shape: f64) -> f64 {
        -0.5 * self.precision * (log_shape - self.log_mean).powi(2)
    }

    fn height(&self, log_shape: f64) -> f64 {
        let slice = self.sample.at_shape(log_shape.exp());
        slice.log_likelihood(slice.best_log_rate()) + self.log_prior(log_shape)
    }

    fn slope(&self, log_shape: f64) -> f64 {
        let slice = self.sample.at_shape(log_shape.exp());
        slice.gradient(slice.best_log_rate()).x - self.precision * (log_shape - self.log_mean)
    }

    fn region(&self) -> Result<Region, FitError> {
        let Some(log_shape) = peak(|log_shape| self.slope(log_shape), SHAPES) else {
            return Err(FitError::Undetermined(if self.slope(0.0) > 0.0 {
                "the failures all come at nearly the same age, and no part outlives them, so \
                 their spread cannot be estimated; add records, or give the part a fixed life"
            } else {
                "the failures come so soon after the parts enter the records that no Weibull law \
                 fits them; check the entry ages, or add parts that were watched from new"
            }));
        };
        let slice = self.sample.at_shape(log_shape.exp());
        let log_rate = slice.best_log_rate();
        let mut information = slice.information(log_rate);
        information.m11 += self.precision;
        let inverse = information.cholesky().ok_or(TOO_NARROW)?.inverse();
        if !(0.0..=MOST_VARIANCE).contains(&inverse.m11) {
            return Err(TOO_NARROW);
        }
        // From (ln k, θ) to (ln k, ln scale), where ln scale = ln unit − θ/k.
        let jacobian = Matrix2::new(1.0, 0.0, log_rate / slice.shape, -slice.shape.recip());
        let is_thin = self.sample.failures < MANY_FAILURES;
        Ok(Region {
            best: law(&slice, log_rate),
            log_likelihood: slice.log_likelihood(log_rate),
            covariance: jacobian * inverse * jacobian.transpose(),
            edge: if is_thin {
                self.edge(log_shape)
            } else {
                Vec::new()
            },
        })
    }

    /// The 95% point of twice the log-likelihood ratio, which is 1.96² only for many failures r.
    ///
    /// Without a prior it is taken as for the mean of r normal draws: r·ln(1 + t²/(r − 1)). With
    /// one, it has Bartlett's factor for an exponential mean, 1 + 1/6r.
    fn critical_value(&self) -> f64 {
        let failures = self.sample.failures;
        match StudentsT::new(0.0, 1.0, failures - 1.0) {
            Ok(student) if self.precision == 0.0 => {
                failures * (student.inverse_cdf(0.975).powi(2) / (failures - 1.0)).ln_1p()
            }
            _ => NORMAL_95.powi(2) * (1.0 + 1.0 / (6.0 * failures)),
        }
    }

    /// Laws all round the edge, which lies about the `best` ln(shape).
    fn edge(&self, best: f64) -> Vec<Weibull> {
        let floor = self.height(best) - self.critical_value() / 2.0;
        let [low, high] = SHAPES.map(|limit| {
            let excess = |log_shape| self.height(log_shape) - floor;
            let limit = limit.ln();
            find_root(excess, best.min(limit), best.max(limit), EDGE_TOLERANCE).unwrap_or(limit)
        });
        let mut edge = Vec::new();
        for point in 0..=EDGE_SHAPES {
            // Closer together at the ends, where the edge turns.
            let share = (1.0 - (PI * point as f64 / EDGE_SHAPES as f64).cos()) / 2.0;
            let log_shape = low + share * (high - low);
            let slice = self.sample.at_shape(log_shape.exp());
            let height = floor - self.log_prior(log_shape);
            let log_rates = slice.log_rates_at(height, slice.best_log_rate());
            edge.extend(log_rates.map(|log_rate| law(&slice, log_rate)));
        }
        edge
    }
}
