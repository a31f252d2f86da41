//! The likelihood of a move through states in series, and its derivatives.
//!
//! With z_i = rate × gap for each of the states 0, …, m on the way, the chance of the move is
//!
//! p(z) = z_0 ⋯ z_(m−1)·I(z), where I(z) = ∫ exp(−Σ z_i·s_i) ds
//!
//! over all the shares s of the gap that the states could take. It can be far too small for a
//! floating-point number. But I(z) = e^(−c)·I(z − c) for any c, so the chain is solved with the
//! rates y = z − c of which the least is 1, and the rest is done in logarithms.

use nalgebra::{DMatrix, DVector};

use super::pairs::Pair;
use crate::numerics::{MarkovChain, Transition};

/// The states on the way of one move.
struct Path {
    /// z.
    loads: Vec<f64>,
    /// y.
    shifted: Vec<f64>,
    /// c.
    shift: f64,
}

/// The moments of x_i = z_i·s_i, given that the move was made.
struct Moments {
    /// E[x_i].
    means: Vec<f64>,
    /// E[x_i·x_j] in row i, for j ≤ i.
    products: Vec<Vec<f64>>,
}

/// Above this, the rates y could add up to infinity.
const MOST_LOAD: f64 = 1e300;

impl Path {
    /// `None` if a z is too large to compute with. The last state of the chain has no rate.
    fn new(rates: &[f64], from: usize, to: usize, gap: f64) -> Option<Self> {
        let loads: Vec<f64> = (from..=to)
            .map(|state| rates.get(state).map_or(0.0, |rate| rate * gap))
            .collect();
        if !loads.iter().all(|load| load.abs() <= MOST_LOAD) {
            return None;
        }
        let least = loads.iter().copied().fold(f64::INFINITY, f64::min);
        Some(Self {
            shifted: loads.iter().map(|load| load - least + 1.0).collect(),
            shift: least - 1.0,
            loads,
        })
    }

    /// ln p(z) = ln p(y) − c + Σ_(i<m) ln(z_i/y_i)
    fn log_chance(&self) -> f64 {
        let last = self.loads.len() - 1;
        if last == 0 {
            return -self.loads[0];
        }
        let chance = MarkovChain::in_series(&self.shifted).chances_after(0, 1.0)[last];
        let mut log = chance.ln() - self.shift;
        for state in 0..last {
            log += (self.loads[state] / self.shifted[state]).ln();
        }
        log
    }

    /// The moments for the first `count` states. Repeating a state in I gives those of its share:
    ///
    /// E[s_i] = I(y, y_i)/I(y), and E[s_i·s_j] = I(y, y_i, y_j)/I(y), doubled if i = j.
    ///
    /// One chain gives them all. After the path it branches evenly to a copy of each state i, and
    /// from there to a copy of each j ≤ i. The chance of being in a state at time 1 is the product
    /// of the rates that lead to it, times the I of the states up to it.
    fn moments(&self, count: usize) -> Moments {
        let last = self.loads.len() - 1;
        let mut transitions = Vec::new();
        for from in 0..last {
            transitions.push(transition(from, from + 1, self.shifted[from]));
        }
        let first_branch_rate = self.shifted[last] / count as f64;
        // A branch has its copy of i, the copies of 0, …, i, and a state to end in.
        let mut branches = Vec::with_capacity(count);
        let mut states = last + 1;
        for i in 0..count {
            let branch = states;
            let end = branch + i + 2;
            transitions.push(transition(last, branch, first_branch_rate));
            for j in 0..=i {
                let copy = branch + 1 + j;
                transitions.push(transition(branch, copy, self.second_branch_rate(i)));
                transitions.push(transition(copy, end, self.shifted[j]));
            }
            branches.push(branch);
            states = end + 1;
        }
        let chances = MarkovChain::new(states, transitions).chances_after(0, 1.0);

        let mut means = Vec::with_capacity(count);
        let mut products = Vec::with_capacity(count);
        for (i, branch) in branches.into_iter().enumerate() {
            let scale = self.loads[i] / (chances[last] * first_branch_rate);
            means.push(scale * chances[branch]);
            let scale = scale / self.second_branch_rate(i);
            let mut row: Vec<f64> = (0..=i)
                .map(|j| scale * self.loads[j] * chances[branch + 1 + j])
                .collect();
            row[i] *= 2.0;
            products.push(row);
        }
        Moments { means, products }
    }

    fn second_branch_rate(&self, state: usize) -> f64 {
        self.shifted[state] / (state + 1) as f64
    }
}

fn transition(from: usize, to: usize, rate: f64) -> Transition {
    Transition { from, to, rate }
}

/// The logarithm of the chance of being in state `to`, `gap` after being in `from`.
pub(super) fn log_chance(rates: &[f64], from: usize, to: usize, gap: f64) -> f64 {
    Path::new(rates, from, to, gap).map_or(f64::NAN, |path| path.log_chance())
}

/// The derivatives of the log-likelihood in the logarithms of the rates.
pub(super) struct Derivatives {
    pub(super) gradient: DVector<f64>,
    /// Minus the Hessian: the observed information.
    pub(super) curvature: DMatrix<f64>,
}

/// Each pair adds, for the states i and j on its way,
///
/// gradient_i = [i is left] − E[x_i], and curvature_ij = [i = j]·E[x_i] − Cov(x_i, x_j).
pub(super) fn derivatives(rates: &[f64], pairs: &[Pair]) -> Derivatives {
    let mut gradient = DVector::zeros(rates.len());
    let mut curvature = DMatrix::zeros(rates.len(), rates.len());
    for pair in pairs {
        let Pair {
            from, to, weight, ..
        } = *pair;
        let Some(path) = Path::new(rates, from, to, pair.gap) else {
            gradient.fill(f64::NAN);
            curvature.fill(f64::NAN);
            break;
        };
        if from == to {
            // The one state takes the whole gap.
            gradient[from] -= weight * path.loads[0];
            curvature[(from, from)] += weight * path.loads[0];
            continue;
        }
        let with_rates = path.loads.len().min(rates.len() - from);
        let Moments { means, products } = path.moments(with_rates);
        for i in 0..with_rates {
            gradient[from + i] += weight * (f64::from(from + i < to) - means[i]);
            let variance = products[i][i] - means[i].powi(2);
            curvature[(from + i, from + i)] += weight * (means[i] - variance);
            for j in 0..i {
                let covariance = products[i][j] - means[i] * means[j];
                curvature[(from + i, from + j)] -= weight * covariance;
                curvature[(from + j, from + i)] -= weight * covariance;
            }
        }
    }
    Derivatives {
        gradient,
        curvature,
    }
}
