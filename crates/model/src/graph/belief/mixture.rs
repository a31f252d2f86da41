//! A belief as a mixture of others, by a linear programme:
//!
//! ```text
//! min Σ λ_i·spread(b_i)   subject to   Σ λ_i·b_i = b,  λ ≥ 0
//! ```
//!
//! The spread is convex, so the nearest beliefs that surround b are taken. A graph needs tens of
//! thousands of these, each with a few rows, which is too many calls for a general solver.

/// A smaller gain or pivot than this is rounding.
const TOLERANCE: f64 = 1e-9;

/// Any basis gives a true mixture, so the search may end after so many pivots for each state.
const PIVOTS_PER_STATE: usize = 4;

/// A belief's position, and its weight.
pub(super) type Share = (usize, f64);

/// The sum of the squares of the cumulative chances.
pub(super) fn spread(belief: &[f64]) -> f64 {
    let mut below = 0.0;
    let squares = belief.iter().map(|chance| {
        below += chance;
        below * below
    });
    squares.sum()
}

/// The `belief` in `points` with these `spreads`, of which the first are the corners.
pub(super) fn mixture(belief: &[f64], points: &[Vec<f64>], spreads: &[f64]) -> Vec<Share> {
    let states = belief.len();
    let is_within = |point: &[f64]| (point.iter().zip(belief)).all(|(p, b)| *p == 0.0 || *b > 0.0);
    let columns = Vec::from_iter((states..points.len()).filter(|&at| is_within(&points[at])));
    let mut basis = Basis::of_corners(belief);
    for _ in 0..PIVOTS_PER_STATE * states {
        let duals = basis.duals(spreads);
        let gains = (columns.iter()).map(|&at| (at, dot(&duals, &points[at]) - spreads[at]));
        match gains.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((at, gain)) if gain > TOLERANCE && basis.enter(at, &points[at]) => {}
            _ => break,
        }
    }
    let shares = basis.shares();
    let mean = |state: usize| -> f64 {
        let terms = shares
            .iter()
            .map(|&(at, weight)| weight * points[at][state]);
        terms.sum()
    };
    match (0..states).all(|state| (mean(state) - belief[state]).abs() < TOLERANCE) {
        true => shares,
        false => Basis::of_corners(belief).shares(),
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The state of the revised simplex method.
struct Basis {
    points: Vec<usize>,
    weights: Vec<f64>,
    /// B⁻¹, row by row.
    inverse: Vec<f64>,
}

impl Basis {
    fn of_corners(belief: &[f64]) -> Self {
        let states = belief.len();
        let mut inverse = vec![0.0; states * states];
        inverse
            .iter_mut()
            .step_by(states + 1)
            .for_each(|one| *one = 1.0);
        Self {
            points: (0..states).collect(),
            weights: belief.to_vec(),
            inverse,
        }
    }

    fn duals(&self, spreads: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.points.len()];
        for (row, &point) in self.inverse.chunks(self.points.len()).zip(&self.points) {
            for (dual, entry) in duals.iter_mut().zip(row) {
                *dual += spreads[point] * entry;
            }
        }
        duals
    }

    /// Takes in the `point` at this `position`, and tells whether that could be done.
    fn enter(&mut self, position: usize, point: &[f64]) -> bool {
        let size = self.points.len();
        let direction = Vec::from_iter(self.inverse.chunks(size).map(|row| dot(row, point)));
        let rows = (0..size).filter(|&row| direction[row] > TOLERANCE);
        let ratios = rows.map(|row| (row, self.weights[row].max(0.0) / direction[row]));
        let Some((leaving, weight)) = ratios.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return false;
        };
        for column in 0..size {
            let pivot = self.inverse[leaving * size + column] / direction[leaving];
            for (row, share) in direction.iter().enumerate() {
                self.inverse[row * size + column] -= share * pivot;
            }
            self.inverse[leaving * size + column] = pivot;
        }
        for (own, share) in self.weights.iter_mut().zip(&direction) {
            *own -= share * weight;
        }
        self.weights[leaving] = weight;
        self.points[leaving] = position;
        true
    }

    fn shares(&self) -> Vec<Share> {
        const NOTHING: f64 = 1e-13;
        let all = self
            .points
            .iter()
            .copied()
            .zip(self.weights.iter().copied());
        all.filter(|&(_, weight)| weight > NOTHING).collect()
    }
}
