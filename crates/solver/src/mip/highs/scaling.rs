//! Brings money and hours of any size within the range that HiGHS can take.
//!
//! HiGHS refuses a coefficient of 10¹⁵ in a row, drops one of 10⁻⁹, and takes a cost of 10²⁰ as
//! infinite. A unit's own numbers can be further apart than that, so no one factor will do: those
//! that are far above what matters are capped too. That only relaxes a program, so bounds hold.

use good_lp::{Expression, IntoAffineExpression};

use crate::solution::SolveError;

/// A plan costs about this, and a limit is this, well clear of the tolerances of HiGHS.
const SCALED_COST: f64 = 1e4;
const SCALED_LIMIT: f64 = 1e3;

/// A plan that pays this even once is far from the best.
const MOST_SCALED_COST: f64 = 1e9;

/// Negative costs cancel others. Past this, what is left of a plan's cost is rounding.
const MOST_SCALED_GAINS: f64 = 1e16;

/// HiGHS's answers are good for costs within this factor of the one that was scaled for.
const USABLE_RANGE: f64 = 100.0;

/// A smaller coefficient is within the rounding that a limit allows. It is left out, since presolve
/// has been seen to lose the optimum over those that are near its own tolerances.
const LEAST_COEFFICIENT: f64 = 1e-6;

/// How costs are turned into an objective.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CostScale {
    factor: f64,
    cap: f64,
}

impl CostScale {
    /// For a file, whose optimum must be the plan's cost, or an objective that is not money.
    pub(crate) const UNSCALED: Self = Self {
        factor: 1.0,
        cap: f64::INFINITY,
    };

    /// For plans that cost about `magnitude`, or 1 if that is 0 or not finite.
    pub(crate) fn new(magnitude: f64) -> Self {
        let factor = SCALED_COST / magnitude.abs();
        Self {
            factor: if factor.is_normal() {
                factor
            } else {
                SCALED_COST
            },
            cap: MOST_SCALED_COST,
        }
    }

    /// The objective for these `costs` of variables from 0 to 1. A cost is capped only where all
    /// the negative ones together could not make up for it.
    pub(crate) fn objective(self, costs: &Expression) -> Result<Expression, SolveError> {
        let gains = costs
            .linear_coefficients()
            .map(|(_, cost)| (-cost).max(0.0));
        let gains = self.factor * gains.sum::<f64>();
        if gains > MOST_SCALED_GAINS && self.cap.is_finite() {
            let reason = "the costs are too far apart for HiGHS, which would see only rounding";
            return Err(SolveError::Unsuitable(reason.into()));
        }
        let mut objective = Expression::default();
        for (variable, cost) in costs.linear_coefficients() {
            objective.add_mul((self.factor * cost).min(self.cap + gains), variable);
        }
        Ok(objective)
    }

    pub(crate) fn unscaled(self, objective: f64) -> f64 {
        objective / self.factor
    }

    /// The cost that it was made for.
    pub(crate) fn magnitude(self) -> f64 {
        self.unscaled(SCALED_COST)
    }

    /// Whether it serves as well as one that is made for `magnitude`.
    pub(crate) fn suits(self, magnitude: f64) -> bool {
        let ratio = self.factor / Self::new(magnitude).factor;
        (USABLE_RANGE.recip()..=USABLE_RANGE).contains(&ratio)
    }

    /// Whether `cost` is large enough that HiGHS's tolerances are a negligible share of it.
    pub(crate) fn resolves(self, cost: f64) -> bool {
        cost.abs() * USABLE_RANGE >= self.magnitude()
    }

    /// Whether a solution with this `objective` may have paid a capped cost.
    pub(crate) fn may_be_capped(self, objective: f64) -> bool {
        objective >= self.cap / 2.0
    }
}

/// How the money or hours of one limit are turned into a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RowScale {
    /// The most that the row ever allows.
    size: f64,
}

impl RowScale {
    /// Work that is done whole or not at all is barred as surely by twice the limit as by more.
    pub(crate) const WHOLE_WORK: f64 = 2.0;

    /// Work that has only a chance fits if that is small enough. With this cap, a chance of one in
    /// a million still fills the limit.
    pub(crate) const CHANCE_WORK: f64 = 1e6;

    /// For an `amount` that may be `size` at most. If that is 0, even its least term must count.
    pub(crate) fn new(amount: &Expression, size: f64) -> Self {
        let terms = amount.linear_coefficients().map(|(_, term)| term);
        let least = terms.filter(|&term| term > 0.0).min_by(f64::total_cmp);
        let size = if size > 0.0 {
            size
        } else {
            least.unwrap_or(1.0)
        };
        Self { size }
    }

    /// A number that is no more than the size.
    pub(crate) fn scaled(self, number: f64) -> f64 {
        let scaled = number / self.size * SCALED_LIMIT;
        if scaled < LEAST_COEFFICIENT {
            0.0
        } else {
            scaled
        }
    }

    /// A sum with no negative term and no constant, each term capped at `cap` times the size.
    pub(crate) fn terms(self, amount: &Expression, cap: f64) -> Expression {
        let mut terms = Expression::default();
        for (variable, term) in amount.linear_coefficients() {
            terms.add_mul(self.scaled(term.min(cap * self.size)), variable);
        }
        terms
    }
}
