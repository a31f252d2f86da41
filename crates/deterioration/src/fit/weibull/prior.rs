//! What is believed of the shape before the records are read.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::fit::estimate::NORMAL_95;

const SHAPES: RangeInclusive<f64> = 0.1..=50.0;

/// A shape that is known from elsewhere. It parses from `2.5`, which holds the shape there, or from
/// `1.5..3`, a range that it lies in with a chance of 95%.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShapePrior {
    low: f64,
    high: f64,
}

impl ShapePrior {
    /// A log-normal belief with this 95% range. Equal ends hold the shape there.
    ///
    /// `None` unless the ends are in order, and from 0.1 to 50.
    pub fn new(low: f64, high: f64) -> Option<Self> {
        let is_valid = SHAPES.contains(&low) && SHAPES.contains(&high) && low <= high;
        is_valid.then_some(Self { low, high })
    }

    pub(super) fn held_at(shape: f64) -> Self {
        Self {
            low: shape,
            high: shape,
        }
    }

    /// Its ends.
    pub fn range(self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// The shape, if the records cannot move it.
    pub fn held(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    /// The mean of the shape's logarithm.
    pub(super) fn log_mean(self) -> f64 {
        self.low.ln().midpoint(self.high.ln())
    }

    /// One over the variance of that logarithm.
    pub(super) fn precision(self) -> f64 {
        (2.0 * NORMAL_95 / (self.high / self.low).ln()).powi(2)
    }
}

impl FromStr for ShapePrior {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let ends = low.trim().parse().ok().zip(high.trim().parse().ok());
        ends.and_then(|(low, high)| Self::new(low, high))
            .ok_or("give a shape from 0.1 to 50, such as 2.5, or a range, such as 1.5..3")
    }
}
