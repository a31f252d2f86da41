//! The zero of a function of one variable.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::brent::BrentRoot;

/// Bisection alone narrows a bracket 10⁶⁰ times in this many steps.
const MOST_ITERATIONS: u64 = 200;

/// A point within `tolerance` of where `function` changes sign, by Brent's method. The function
/// may jump there.
///
/// `None` if it has the same sign at `low` and `high`, or is not finite at the point found.
pub fn find_root(
    function: impl Fn(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Option<f64> {
    let search = Executor::new(Equation(function), BrentRoot::new(low, high, tolerance))
        .configure(|state| state.max_iters(MOST_ITERATIONS));
    let found = search.run().ok()?.state;
    found.param.filter(|_| found.cost.is_finite())
}

struct Equation<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Equation<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, at: &f64) -> Result<f64, Error> {
        Ok(self.0(*at))
    }
}
