//! The most likely value of a positive parameter, found and judged by its logarithm.

use crate::numerics::find_root;

/// How closely the logarithm of a parameter is found: far within any standard error.
pub(super) const LOG_TOLERANCE: f64 = 1e-11;

/// The 97.5% point of the normal distribution.
pub(super) const NORMAL_95: f64 = 1.959_963_984_540_054;

/// Past this variance of its logarithm, an interval spans a factor of 10⁸, and means nothing.
pub(super) const MOST_VARIANCE: f64 = 25.0;

/// A positive parameter, and how sure it is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The most likely value.
    pub value: f64,
    /// From the curvature of the likelihood.
    pub standard_error: f64,
    /// The 95% interval. It is symmetric in the logarithm, unless a Weibull law has under 20
    /// failures or a shape that is held.
    pub interval: [f64; 2],
}

impl Estimate {
    pub(super) fn from_log(log: f64, variance: f64) -> Self {
        let (value, spread) = (log.exp(), variance.sqrt());
        let interval = [-NORMAL_95, NORMAL_95].map(|side| (log + side * spread).exp());
        Self {
            value,
            standard_error: value * spread,
            interval,
        }
    }
}

/// The peak of a likelihood with this `slope` in a parameter's logarithm, looked for outwards from
/// 1.
pub(super) fn peak(slope: impl Fn(f64) -> f64, [least, most]: [f64; 2]) -> Option<f64> {
    let direction = slope(0.0).signum();
    let mut near = 0.0;
    while direction.is_finite() {
        let far = (near + direction).clamp(least.ln(), most.ln());
        if far == near {
            break;
        }
        if slope(far) * direction <= 0.0 {
            return find_root(&slope, near.min(far), near.max(far), LOG_TOLERANCE);
        }
        near = far;
    }
    None
}
