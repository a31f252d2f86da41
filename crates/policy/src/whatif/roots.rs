//! The next scaling factor X^r of one repair.
//!
//! Every repair moves at once, so each solves an equation that shifts under it. That is why these
//! take one step at a time, and distrust old points, where a library's root finder would not.

use super::inputs::Method;

/// The most that NOLA changes a factor by in one step.
const MAX_RATIO: f64 = 1e3;

/// The longest secant step, in NOLA steps.
const MAX_STRIDE: f64 = 3.0;

/// The iterations for which the far end of a bracket is trusted.
const BRACKET_LIFE: usize = 2;

#[derive(Debug, Clone, Copy)]
struct Point {
    factor: f64,
    /// The frequency over its goal.
    share: f64,
}

/// What a method remembers of one repair.
#[derive(Debug, Clone, Default)]
pub(super) struct Root {
    last: Option<Point>,
    /// The latest point on the other side of the goal from `last`, and its age in iterations.
    opposite: Option<(Point, usize)>,
}

impl Root {
    /// The factor to try next, when `factor` gives this `share` of the goal frequency.
    pub(super) fn next(&mut self, method: Method, factor: f64, share: f64) -> f64 {
        let point = Point { factor, share };
        let last = self.last.replace(point);
        self.opposite = match last {
            Some(last) if (last.share < 1.0) != (share < 1.0) => Some((last, 1)),
            _ => self
                .opposite
                .map(|(point, age)| (point, age + 1))
                .filter(|&(_, age)| age <= BRACKET_LIFE),
        };
        let ratio = share.recip().clamp(MAX_RATIO.recip(), MAX_RATIO);
        let other = match method {
            Method::Nola => None,
            Method::Secant => last,
            Method::FalsePosition => self.opposite.map(|(point, _)| point),
        };
        let slope = other.map(|other| (share - other.share) / (factor - other.factor));
        // More of a repair cannot make it rarer: a slope that says so comes from the other repairs.
        let Some(slope) = slope.filter(|slope| slope.is_finite() && *slope > 0.0) else {
            return factor * ratio;
        };
        let cap = ratio.max(ratio.recip()).powf(MAX_STRIDE).min(MAX_RATIO);
        (factor + (1.0 - share) / slope).clamp(factor / cap, factor * cap)
    }
}
