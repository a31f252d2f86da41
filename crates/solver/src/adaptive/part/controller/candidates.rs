//! The cost vectors that a result can lead to, laid out to find the cheapest quickly.

use multiversion::multiversion;

use crate::adaptive::part::recursion::{LANES, Lanes};
use crate::adaptive::prices::BARRED;

/// The position of a cost vector in its layer. Nodes with the same branch and age share one.
pub(super) type VectorId = usize;

#[derive(Default, Clone)]
pub(super) struct Candidates {
    vectors: Vec<VectorId>,
    /// By block of vectors and then by cell, with a vector to each lane.
    costs: Vec<Lanes>,
    /// By cell, the least of them all.
    pub(super) floor: Vec<f64>,
}

impl Candidates {
    /// Adds a `vector` with these `costs`, unless it is there.
    pub(super) fn add(&mut self, vector: VectorId, costs: &[f64]) {
        if self.vectors.contains(&vector) {
            return;
        }
        let (block, lane) = (self.vectors.len() / LANES, self.vectors.len() % LANES);
        self.vectors.push(vector);
        (self.costs).resize((block + 1) * costs.len(), Lanes::splat(2.0 * BARRED));
        self.floor.resize(costs.len(), BARRED);
        for (cell, &cost) in costs.iter().enumerate() {
            self.costs[block * costs.len() + cell].0[lane] = cost;
            self.floor[cell] = self.floor[cell].min(cost);
        }
    }

    /// The vector that costs least for this `mass` in some cells, and that cost.
    pub(super) fn cheapest(&self, mass: &[(usize, f64)]) -> Option<(VectorId, f64)> {
        let (position, cost) = least(&self.costs, self.floor.len().max(1), mass);
        Some((*self.vectors.get(position)?, cost))
    }
}

#[multiversion(targets = "simd")]
fn least(costs: &[Lanes], cells: usize, mass: &[(usize, f64)]) -> (usize, f64) {
    let mut best = (0, f64::INFINITY);
    for (block, by_cell) in costs.chunks_exact(cells).enumerate() {
        let terms = mass.iter().map(|&(cell, chance)| by_cell[cell] * chance);
        let sums = terms.fold(Lanes::default(), |sum, term| sum + term);
        let cost = sums.least();
        if cost < best.1 {
            let lane = sums.0.iter().position(|&own| own == cost).unwrap_or(0);
            best = (block * LANES + lane, cost);
        }
    }
    best
}
