//! The chances of a chain that moves only to its next state.
//!
//! With z = rate × gap for each state on the way, the chance of a move is the product of the z of the states
//! left, times the integral of exp(−Σ z·s) over all shares s of the gap that the states could take. A general
//! matrix exponential loses small chances to rounding, and the usual closed form fails for equal rates.

use nalgebra::{DMatrix, DVector};
use statrs::function::factorial::ln_factorial;

use super::pairs::Pair;

/// Up to this spread of the z, the series is short and cannot overflow. Past it, differences lose no digits.
const SERIES_SPREAD: f64 = 200.0;

/// The z of each state on the way. The last state of the chain has no rate.
fn loads(rates: &[f64], from: usize, to: usize, gap: f64) -> Vec<f64> {
    (from..=to)
        .map(|state| rates.get(state).map_or(0.0, |rate| rate * gap))
        .collect()
}

/// The logarithm of the chance of being in state `to`, `gap` after being in `from`.
pub(super) fn log_chance(rates: &[f64], from: usize, to: usize, gap: f64) -> f64 {
    let loads = loads(rates, from, to, gap);
    loads[..to - from].iter().map(|load| load.ln()).sum::<f64>() + log_integral(loads)
}

/// The gradient of the log-likelihood in the logarithms of the rates, and its curvature (minus the Hessian).
pub(super) fn derivatives(rates: &[f64], pairs: &[Pair]) -> (DVector<f64>, DMatrix<f64>) {
    let (mut gradient, mut curvature) = (
        DVector::zeros(rates.len()),
        DMatrix::zeros(rates.len(), rates.len()),
    );
    for &Pair {
        from,
        to,
        gap,
        weight,
    } in pairs
    {
        let loads = loads(rates, from, to, gap);
        let whole = log_integral(loads.clone());
        // Repeating a state's z gives a moment of its share.
        let moment = |repeated: &[f64]| {
            (log_integral([&loads, repeated].concat()) - whole).exp()
                * repeated.iter().product::<f64>()
        };
        let rated = &loads[..loads.len().min(rates.len() - from)];
        let means: Vec<f64> = rated.iter().map(|&load| moment(&[load])).collect();
        for (one, &load) in rated.iter().enumerate() {
            gradient[from + one] += weight * (f64::from(from + one < to) - means[one]);
            curvature[(from + one, from + one)] +=
                weight * (means[one] + means[one].powi(2) - 2.0 * moment(&[load; 2]));
            for other in 0..one {
                let term = weight * (means[one] * means[other] - moment(&[load, rated[other]]));
                curvature[(from + one, from + other)] += term;
                curvature[(from + other, from + one)] += term;
            }
        }
    }
    (gradient, curvature)
}

/// The integral is a divided difference of the exponential function.
fn log_integral(mut loads: Vec<f64>) -> f64 {
    loads.sort_unstable_by(f64::total_cmp);
    let count = loads.len();
    if loads[count - 1] - loads[0] <= SERIES_SPREAD {
        return log_series(&loads);
    }
    log_difference(&loads, 0, count - 1, &mut vec![None; count * count])
}

fn log_difference(sorted: &[f64], first: usize, last: usize, known: &mut [Option<f64>]) -> f64 {
    let (slot, spread) = (first * sorted.len() + last, sorted[last] - sorted[first]);
    let log = known[slot].unwrap_or_else(|| {
        if spread > SERIES_SPREAD {
            let slow = log_difference(sorted, first, last - 1, known);
            let fast = log_difference(sorted, first + 1, last, known);
            slow + (-(fast - slow).exp_m1() / spread).ln()
        } else {
            log_series(&sorted[first..=last])
        }
    });
    *known[slot].insert(log)
}

/// A Taylor series about the greatest z, so that no term is negative.
fn log_series(sorted: &[f64]) -> f64 {
    let order = sorted.len() - 1;
    let (mut terms, mut sum) = (vec![1.0; order + 1], 1.0);
    for degree in 1.. {
        let mut below = 0.0;
        for (index, (term, load)) in terms.iter_mut().zip(sorted).enumerate() {
            *term = (index as f64 * below + (sorted[order] - load) * *term)
                * ((degree + index) as f64).recip();
            below = *term;
        }
        sum += below;
        if below <= 1e-17 * sum || !sum.is_finite() {
            break;
        }
    }
    sum.ln() - sorted[order] - ln_factorial(order as u64)
}
