//! A gamma process from repeated measurements.
//!
//! A rise over a span w = Δ(t^exponent) is Gamma(shape a·w, rate a/`rate`), where a =
//! (`rate`/`sigma`)² is called the steadiness here. The best `rate` has a closed form, and a and
//! the exponent are each a root.

use nalgebra::{DMatrix, Matrix3, Vector3};
use statrs::function::gamma::{digamma, ln_gamma};

use super::error::{FEWEST_EVENTS, FitError, require_events};
use super::estimate::{Estimate, LOG_TOLERANCE, peak};
use super::pace::{PaceTrend, pace_by_time, trend};
use super::period::Period;
use super::rises::{Measurement, NewLevel, ReadingCounts, Rise, Rises, WearOptions};
use crate::numerics::find_root;

/// Those that a law can have.
const EXPONENTS: [f64; 2] = [0.05, 20.0];
/// A scatter below this is rounding error.
const LEAST_SCATTER: f64 = 1e-11;
const NO_SCATTER: FitError = FitError::Undetermined(
    "the readings follow their mean exactly, so there is no scatter to estimate sigma from; add \
     records, or give the part a fixed life",
);
const NO_EXPONENT: FitError = FitError::Undetermined(
    "the records do not determine an exponent from 0.05 to 20; it needs readings at several ages, \
     counted from new, so check the times or fit a steady pace",
);

/// The most likely gamma process.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WearFit {
    /// The exponent, if it was fitted.
    pub exponent: Option<Estimate>,
    /// The reading of a new part, and where it came from.
    pub new_level: (f64, NewLevel),
    /// The reading of a failed part.
    pub failed_level: f64,
    /// That of the rises.
    pub log_likelihood: f64,
    /// What became of the readings.
    pub counts: ReadingCounts,
    /// The wear in a unit of time, in each period.
    pub periods: Vec<Period>,
    /// How the pace changes, if it does although no exponent was fitted.
    pub trend: Option<PaceTrend>,
    /// The time that counts as 1 in `logs`.
    unit: f64,
    /// The logarithms of the rate, the steadiness and the exponent.
    logs: Vector3<f64>,
    covariance: Matrix3<f64>,
}

impl WearFit {
    /// Fits the process to measurements in any order.
    ///
    /// # Errors
    /// If they do not determine one, or do not move towards the failure level.
    pub fn new(measurements: &[Measurement], options: &WearOptions) -> Result<Self, FitError> {
        let numbers = measurements
            .iter()
            .flat_map(|reading| [reading.time, reading.value]);
        if !numbers
            .chain([options.failure_level])
            .chain(options.new_level)
            .all(|number| number.abs() <= 1e100)
        {
            return Err(FitError::Invalid(
                "times, readings and levels must be numbers of at most 1e100",
            ));
        }
        if options.power && measurements.iter().any(|reading| reading.time < 0.0) {
            return Err(FitError::Invalid(
                "an exponent needs each time to be an age, and some are negative",
            ));
        }
        let Rises {
            changes,
            rises,
            unworn,
            counts,
            new_level,
        } = Rises::new(measurements, options)?;
        let needed = FEWEST_EVENTS + usize::from(options.power);
        require_events(
            rises.len(),
            needed,
            "increases in wear from one reading of an asset to a later one",
        )?;

        let ends = |from: f64, to: f64| {
            if options.power {
                [from, to]
            } else {
                [0.0, to - from]
            }
        };
        let sample = Sample::new(&rises, |rise| ends(rise.from, rise.to));
        if options.power && sample.groups.len() == 1 {
            return Err(NO_EXPONENT);
        }
        let log_exponent = if options.power {
            sample.best_exponent()?
        } else {
            0.0
        };
        let spans = sample.spans(log_exponent);
        let (mut logs, scatter) = sample.best_for(&spans, log_exponent);
        if scatter <= LEAST_SCATTER {
            return Err(NO_SCATTER);
        }
        let covariance = sample
            .covariance(logs, options.power)
            .ok_or(if options.power {
                NO_EXPONENT
            } else {
                NO_SCATTER
            })?;
        let log_likelihood = sample.log_likelihood(&spans, logs);

        let span = |from: f64, to: f64| {
            let [from, to] =
                ends(from, to).map(|time| (time / sample.unit).powf(log_exponent.exp()));
            to - from
        };
        // Series with no rise have no density, but their time is as real as the others'.
        let unworn: f64 = unworn.iter().map(|rise| span(rise.from, rise.to)).sum();
        let dilution = (unworn / sample.total_span(&spans)).ln_1p();
        logs -= Vector3::new(dilution, dilution, 0.0);
        Ok(Self {
            exponent: options
                .power
                .then(|| Estimate::from_log(log_exponent, covariance[(2, 2)])),
            new_level,
            failed_level: options.failure_level,
            log_likelihood,
            counts,
            periods: pace_by_time(&changes, |from, to| logs[0].exp() * span(from, to)),
            trend: if options.power { None } else { trend(&changes) },
            unit: sample.unit,
            logs,
            covariance,
        })
    }

    /// The wear from new to failed: the law's `failure_level`.
    pub fn failure_level(&self) -> f64 {
        (self.failed_level - self.new_level.0).abs()
    }

    /// The mean wear after a first step that is `step` of the records' units long.
    pub fn rate(&self, step: f64) -> Estimate {
        let stretch = self.stretch(step);
        self.estimate(self.logs[0] + stretch, Vector3::new(1.0, 0.0, stretch))
    }

    /// The standard deviation of that wear.
    pub fn sigma(&self, step: f64) -> Estimate {
        let stretch = self.stretch(step);
        self.estimate(
            self.logs[0] + (stretch - self.logs[1]) / 2.0,
            Vector3::new(1.0, -0.5, stretch / 2.0),
        )
    }

    /// The time until the mean wear reaches the failure level, in such steps.
    pub fn life(&self, step: f64) -> Estimate {
        // rate·(life/unit)^exponent = failure_level
        let exponent = self.logs[2].exp();
        let log = (self.failure_level().ln() - self.logs[0]) / exponent;
        let gradient = Vector3::new(-exponent.recip(), 0.0, -log);
        self.estimate(log + (self.unit / step).ln(), gradient)
    }

    /// The mean and the variance both grow as time^exponent. This is the logarithm of that factor.
    fn stretch(&self, step: f64) -> f64 {
        self.logs[2].exp() * (step / self.unit).ln()
    }

    fn estimate(&self, log: f64, gradient: Vector3<f64>) -> Estimate {
        Estimate::from_log(log, gradient.dot(&(self.covariance * gradient)))
    }
}

/// The rises that share their times.
struct Group {
    log_ends: [f64; 2],
    count: f64,
    log_wear: f64,
}

/// A group's Δ(t^exponent), and the derivative of that in the exponent's logarithm.
struct Span {
    length: f64,
    slope: f64,
    /// The sum of the logarithms of wear/`length`.
    log_pace: f64,
}

struct Sample {
    groups: Vec<Group>,
    unit: f64,
    count: f64,
    wear: f64,
}

impl Sample {
    fn new(rises: &[Rise], ends: impl Fn(&Rise) -> [f64; 2]) -> Self {
        let mut sorted: Vec<([f64; 2], f64)> =
            rises.iter().map(|rise| (ends(rise), rise.wear)).collect();
        sorted.sort_unstable_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let unit = sorted.iter().map(|(ends, _)| ends[1]).fold(0.0, f64::max);
        let groups = sorted.chunk_by(|a, b| a.0 == b.0).map(|same| Group {
            log_ends: same[0].0.map(|time| (time / unit).ln()),
            count: same.len() as f64,
            log_wear: same.iter().map(|(_, wear)| wear.ln()).sum(),
        });
        Self {
            groups: groups.collect(),
            unit,
            count: rises.len() as f64,
            wear: rises.iter().map(|rise| rise.wear).sum(),
        }
    }

    fn spans(&self, log_exponent: f64) -> Vec<Span> {
        let exponent = log_exponent.exp();
        let span = |group: &Group| {
            let [from, to] = group.log_ends.map(|log| exponent * log);
            let end = to.exp();
            let length = (-end * (from - to).exp_m1()).max(1e-200);
            let slope = length * to
                + if from.is_finite() {
                    (end - length) * (to - from)
                } else {
                    0.0
                };
            Span {
                length,
                slope,
                log_pace: group.log_wear - group.count * length.ln(),
            }
        };
        self.groups.iter().map(span).collect()
    }

    fn sum(&self, spans: &[Span], term: impl Fn(&Group, &Span) -> f64) -> f64 {
        self.groups
            .iter()
            .zip(spans)
            .map(|(group, span)| term(group, span))
            .sum()
    }

    fn total_span(&self, spans: &[Span]) -> f64 {
        self.sum(spans, |group, span| group.count * span.length)
    }

    /// The best parameters with this exponent, and how far the rises scatter about their mean.
    fn best_for(&self, spans: &[Span], log_exponent: f64) -> (Vector3<f64>, f64) {
        let total = self.total_span(spans);
        let log_rate = (self.wear / total).ln();
        let scatter = self.sum(spans, |group, span| {
            span.length * (group.count * log_rate - span.log_pace)
        }) / total;
        let target = scatter.max(LEAST_SCATTER) * total;
        let slope = |log_steadiness: f64| {
            let steadiness = log_steadiness.exp();
            (self.sum(spans, |group, span| {
                group.count * span.length * digamma_gap(steadiness * span.length)
            }) / target)
                .ln()
        };
        // 1/2z < ln z − ψ(z) < 1/z, which brackets the root.
        let most = (self.count / target).ln();
        let log_steadiness =
            find_root(slope, most - 0.7, most + 0.01, LOG_TOLERANCE).unwrap_or(f64::NAN);
        (
            Vector3::new(log_rate, log_steadiness, log_exponent),
            scatter,
        )
    }

    fn best_exponent(&self) -> Result<f64, FitError> {
        let slope = |log_exponent| {
            let spans = self.spans(log_exponent);
            let (logs, _) = self.best_for(&spans, log_exponent);
            // Dividing by the total shape keeps the sign, and leaves a nearly straight line.
            self.gradient(&spans, logs)[2] / (logs[1].exp() * self.total_span(&spans))
        };
        peak(slope, EXPONENTS).ok_or(NO_EXPONENT)
    }

    fn gradient(&self, spans: &[Span], logs: Vector3<f64>) -> Vector3<f64> {
        let steadiness = logs[1].exp();
        let by_rate = self.wear / logs[0].exp() - self.total_span(spans);
        let mut gradient = Vector3::new(by_rate, -by_rate, 0.0);
        for (group, span) in self.groups.iter().zip(spans) {
            let by_shape =
                group.count * (digamma_gap(steadiness * span.length) - logs[0]) + span.log_pace;
            gradient += Vector3::new(0.0, span.length, span.slope) * by_shape;
        }
        gradient * steadiness
    }

    /// The inverse of the curvature, if this is a peak.
    fn covariance(&self, logs: Vector3<f64>, power: bool) -> Option<Matrix3<f64>> {
        const NUDGE: f64 = 1e-5;
        let size = if power { 3 } else { 2 };
        let mut curvature = DMatrix::zeros(size, size);
        for index in 0..size {
            let [below, above] = [-NUDGE, NUDGE].map(|nudge| {
                let logs = logs + Vector3::ith(index, nudge);
                self.gradient(&self.spans(logs[2]), logs)
            });
            curvature.set_column(index, &((below - above) / (2.0 * NUDGE)).rows(0, size));
        }
        let inverse = curvature.cholesky()?.inverse();
        Some(Matrix3::from_fn(|row, column| {
            inverse.get((row, column)).copied().unwrap_or(0.0)
        }))
    }

    fn log_likelihood(&self, spans: &[Span], logs: Vector3<f64>) -> f64 {
        let log_inverse_scale = logs[1] - logs[0];
        let terms = self.sum(spans, |group, span| {
            let shape = logs[1].exp() * span.length;
            group.count * (shape * log_inverse_scale - ln_gamma(shape))
                + (shape - 1.0) * group.log_wear
        });
        terms - log_inverse_scale.exp() * self.wear
    }
}

/// ln z − ψ(z). For large z the two nearly cancel, so their series is used.
fn digamma_gap(z: f64) -> f64 {
    if z < 12.0 {
        return z.ln() - digamma(z);
    }
    let square = (z * z).recip();
    let series = [
        1.0 / 132.0,
        1.0 / 240.0,
        1.0 / 252.0,
        1.0 / 120.0,
        1.0 / 12.0,
    ];
    0.5 / z
        + square
            * series
                .into_iter()
                .fold(0.0, |rest, coefficient| coefficient - square * rest)
}
