//! Least squares by Levenberg and Marquardt's method, which argmin doesn't have.

use nalgebra::{DMatrix, DVector};

const MAX_ITERATIONS: usize = 300;

/// The step of the differences.
const NUDGE: f64 = 1e-6;

/// The most that a value moves in one iteration.
const MAX_STEP: f64 = 2.0;

/// Values near `start`, within ±`limit`, at which the sum of the squared `misses` is least.
pub(super) fn least_squares(
    start: Vec<f64>,
    limit: f64,
    tolerance: f64,
    misses: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let misses = |values: &DVector<f64>| DVector::from_vec(misses(values.as_slice()));
    let mut values = DVector::from_vec(start);
    let mut miss = misses(&values);
    let mut damping = 1e-3;
    for _ in 0..MAX_ITERATIONS {
        if miss.amax() <= tolerance {
            break;
        }
        let mut slopes = DMatrix::zeros(miss.len(), values.len());
        for index in 0..values.len() {
            let mut nudged = values.clone();
            nudged[index] += NUDGE;
            slopes.set_column(index, &((misses(&nudged) - &miss) / NUDGE));
        }
        let (curvature, descent) = (slopes.tr_mul(&slopes), -slopes.tr_mul(&miss));
        let step = |damping: f64| {
            let ridge = DMatrix::from_diagonal_element(
                values.len(),
                values.len(),
                damping * curvature.amax(),
            );
            let step = (&curvature + ridge).cholesky()?.solve(&descent);
            let next = (&values + &step * (MAX_STEP / step.amax()).min(1.0))
                .map(|value| value.clamp(-limit, limit));
            let next_miss = misses(&next);
            (next_miss.norm_squared() < (1.0 - 1e-13) * miss.norm_squared())
                .then_some((next, next_miss, damping))
        };
        let dampings = std::iter::successors(Some(damping), |damping| Some(damping * 4.0));
        let Some((next, next_miss, used)) =
            dampings.take_while(|&damping| damping < 1e8).find_map(step)
        else {
            break;
        };
        (values, miss, damping) = (next, next_miss, (used / 8.0).max(1e-14));
    }
    values.as_slice().to_vec()
}
