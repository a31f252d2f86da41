//! The likelihood of a Weibull law.
//!
//! With x = ln(age/unit) and the shape k, the cumulative hazard is H = exp(θ + k·x). Then
//!
//! ℓ(k, θ) = Σ_exact failures (ln k + θ + k·x − ln age) − e^θ·A(k) + Σ_between g(θ + s(k))
//!
//! where A(k) = Σ (e^(k·x_last ok) − e^(k·x_entry)) is the exposure, s(k) is the logarithm of
//! e^(k·x_found failed) − e^(k·x_last ok), and g(z) = ln(1 − exp(−e^z)). It is concave in θ.

use nalgebra::{Matrix2, Vector2};

use super::record::{LifeEnd, LifeRecord, count};
use crate::fit::estimate::LOG_TOLERANCE;
use crate::numerics::find_root;

/// Past this cumulative hazard, failure is certain to within rounding.
const CERTAIN: f64 = 700.0;

/// Doubling a step so often passes any θ that a float can give a likelihood for.
const MOST_DOUBLINGS: i32 = 24;

/// A range of ages, as its two x, and the parts that it holds for.
struct Span {
    from: f64,
    to: f64,
    weight: f64,
}

/// The records, as the likelihood needs them.
pub(super) struct Sample {
    /// The logarithm of the greatest age that a part is known to have reached. With that as the
    /// unit, the exposure can neither overflow nor vanish.
    pub(super) log_unit: f64,
    pub(super) failures: f64,
    exact_failures: f64,
    /// Σ x over those.
    exact_logs: f64,
    exposures: Vec<Span>,
    intervals: Vec<Span>,
}

/// A function of the shape, with its first two derivatives.
#[derive(Clone, Copy, Default)]
struct Taylor {
    value: f64,
    slope: f64,
    bend: f64,
}

/// The likelihood at one shape, as a function of θ.
pub(super) struct Slice<'a> {
    sample: &'a Sample,
    pub(super) shape: f64,
    /// A.
    exposure: Taylor,
    /// s, for each of the sample's intervals.
    widths: Vec<Taylor>,
}

impl Sample {
    /// `None` if no part was seen working after its entry.
    pub(super) fn new(records: &[LifeRecord]) -> Option<Self> {
        let exposed = records.iter().filter(|own| own.last_ok() > own.entry);
        let log_unit = exposed.map(LifeRecord::last_ok).reduce(f64::max)?.ln();
        let mut sample = Self {
            log_unit,
            failures: count(records, LifeRecord::has_failed) as f64,
            exact_failures: 0.0,
            exact_logs: 0.0,
            exposures: Vec::new(),
            intervals: Vec::new(),
        };
        for record in records {
            let weight = record.weight();
            let last_ok = record.last_ok().ln() - log_unit;
            if record.last_ok() > record.entry {
                sample.exposures.push(Span {
                    from: record.entry.ln() - log_unit,
                    to: last_ok,
                    weight,
                });
            }
            match record.end {
                LifeEnd::Working(_) => {}
                LifeEnd::Failed(_) => {
                    sample.exact_failures += weight;
                    sample.exact_logs += weight * last_ok;
                }
                LifeEnd::Between { found_failed, .. } => sample.intervals.push(Span {
                    from: last_ok,
                    to: found_failed.ln() - log_unit,
                    weight,
                }),
            }
        }
        Some(sample)
    }

    pub(super) fn at_shape(&self, shape: f64) -> Slice<'_> {
        let mut exposure = Taylor::default();
        for span in &self.exposures {
            for (log, weight) in [(span.to, span.weight), (span.from, -span.weight)] {
                if log.is_finite() {
                    let power = weight * (shape * log).exp();
                    exposure.value += power;
                    exposure.slope += power * log;
                    exposure.bend += power * log * log;
                }
            }
        }
        let widths = self.intervals.iter().map(|span| log_width(span, shape));
        Slice {
            sample: self,
            shape,
            exposure,
            widths: widths.collect(),
        }
    }
}

/// s(k) = k·x_to + ln(1 − e^(−k·δ)), with δ = x_to − x_from.
fn log_width(span: &Span, shape: f64) -> Taylor {
    if span.from.is_infinite() {
        return Taylor {
            value: shape * span.to,
            slope: span.to,
            bend: 0.0,
        };
    }
    // Ages that differ only in their last digits can have one logarithm.
    let length = (span.to - span.from).max(f64::EPSILON);
    let odds = (shape * length).exp_m1().recip();
    Taylor {
        value: shape * span.to - odds.ln_1p(),
        slope: span.to + length * odds,
        bend: -length * length * odds * (1.0 + odds),
    }
}

/// g(z) = ln(1 − e^(−y)) with y = e^z; g′ = y/(e^y − 1); g″ = g′·(1 − y − g′).
fn log_failure_chance(log_hazard: f64) -> Taylor {
    let hazard = log_hazard.exp();
    if hazard > CERTAIN {
        return Taylor::default();
    }
    if hazard < f64::EPSILON {
        return Taylor {
            value: log_hazard,
            slope: 1.0,
            bend: 0.0,
        };
    }
    let odds = hazard.exp_m1();
    let slope = hazard / odds;
    Taylor {
        value: -odds.recip().ln_1p(),
        slope,
        bend: slope * (1.0 - hazard - slope),
    }
}

impl Slice<'_> {
    /// For each interval: its weight, s, and g at this θ.
    fn interval_terms(&self, log_rate: f64) -> impl Iterator<Item = (f64, Taylor, Taylor)> {
        let intervals = self.sample.intervals.iter().zip(&self.widths);
        intervals.map(move |(span, &width)| {
            let chance = log_failure_chance(log_rate + width.value);
            (span.weight, width, chance)
        })
    }

    /// ℓ, with densities in the records' unit of time.
    pub(super) fn log_likelihood(&self, log_rate: f64) -> f64 {
        let sample = self.sample;
        let mut sum = sample.exact_failures * (self.shape.ln() + log_rate - sample.log_unit)
            + (self.shape - 1.0) * sample.exact_logs
            - log_rate.exp() * self.exposure.value;
        for (weight, _, chance) in self.interval_terms(log_rate) {
            sum += weight * chance.value;
        }
        sum
    }

    /// The derivatives of ℓ in ln k and in θ.
    pub(super) fn gradient(&self, log_rate: f64) -> Vector2<f64> {
        let sample = self.sample;
        let rate = log_rate.exp();
        let mut by_shape = sample.exact_logs - rate * self.exposure.slope;
        let mut by_rate = sample.exact_failures - rate * self.exposure.value;
        for (weight, width, chance) in self.interval_terms(log_rate) {
            by_shape += weight * chance.slope * width.slope;
            by_rate += weight * chance.slope;
        }
        Vector2::new(sample.exact_failures + self.shape * by_shape, by_rate)
    }

    /// Minus the Hessian of ℓ in ln k and θ.
    pub(super) fn information(&self, log_rate: f64) -> Matrix2<f64> {
        let shape = self.shape;
        let rate = log_rate.exp();
        let mut of_shape = rate * self.exposure.bend;
        let mut mixed = rate * self.exposure.slope;
        let mut of_rate = rate * self.exposure.value;
        for (weight, width, chance) in self.interval_terms(log_rate) {
            of_shape -= weight * (chance.bend * width.slope.powi(2) + chance.slope * width.bend);
            mixed -= weight * chance.bend * width.slope;
            of_rate -= weight * chance.bend;
        }
        // ∂²/∂(ln k)² = k²·∂²/∂k² + k·∂/∂k
        let of_log_shape =
            shape * shape * of_shape + self.sample.exact_failures - self.gradient(log_rate).x;
        Matrix2::new(of_log_shape, shape * mixed, shape * mixed, of_rate)
    }

    /// The most likely θ. It is at most ln(failures/A), and equals that if every failure is exact.
    pub(super) fn best_log_rate(&self) -> f64 {
        let most = (self.sample.failures / self.exposure.value).ln();
        let slope = |log_rate| self.gradient(log_rate).y;
        if self.widths.is_empty() || slope(most) >= 0.0 {
            return most;
        }
        root_towards(slope, most, -1.0)
    }

    /// The θ on each side of the `best` one at which ℓ has fallen to this `height`.
    pub(super) fn log_rates_at(&self, height: f64, best: f64) -> [f64; 2] {
        let excess = |log_rate| self.log_likelihood(log_rate) - height;
        if excess(best) <= 0.0 {
            return [best; 2];
        }
        [-1.0, 1.0].map(|direction| root_towards(excess, best, direction))
    }

    /// ln(scale), at this θ.
    pub(super) fn log_scale(&self, log_rate: f64) -> f64 {
        self.sample.log_unit - log_rate / self.shape
    }
}

/// The root of a monotone `function` in this `direction` from `start`; NaN if there is none.
fn root_towards(function: impl Fn(f64) -> f64, start: f64, direction: f64) -> f64 {
    let sign = function(start).signum();
    let mut ends = (0..MOST_DOUBLINGS).map(|doublings| start + direction * 2f64.powi(doublings));
    let Some(end) = ends.find(|&end| function(end) * sign <= 0.0) else {
        return f64::NAN;
    };
    find_root(function, start.min(end), start.max(end), LOG_TOLERANCE).unwrap_or(f64::NAN)
}
