//! The time value of money.

/// Discounting at a fixed rate per step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Discount {
    factor: f64,
}

impl Discount {
    /// Money counts the same at every step.
    pub const NONE: Self = Self { factor: 1.0 };

    /// Discounting at `rate` per step, or `None` if the rate is negative or not finite.
    pub fn from_rate(rate: f64) -> Option<Self> {
        (rate.is_finite() && rate >= 0.0).then(|| Self {
            factor: 1.0 / (1.0 + rate),
        })
    }

    /// What money one step from now counts for (α).
    pub fn factor(self) -> f64 {
        self.factor
    }

    /// α^t for t in `0..=steps`.
    pub fn weights(self, steps: usize) -> Vec<f64> {
        std::iter::successors(Some(1.0), |weight| Some(weight * self.factor))
            .take(steps + 1)
            .collect()
    }

    /// A(u) for u in `0..=steps`: the present value of 1 paid at each of u steps.
    pub fn annuities(self, steps: usize) -> Vec<f64> {
        std::iter::successors(Some(0.0), |annuity| Some(1.0 + self.factor * annuity))
            .take(steps + 1)
            .collect()
    }
}
