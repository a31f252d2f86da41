//! Probability vectors, and their products with a stochastic matrix.

use std::ops::Range;

use multiversion::multiversion;

/// Smaller chances count as 0, which keeps their products clear of slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-150;

/// The chance of each state. A stochastic matrix is one of these for each row.
#[derive(Debug, Clone)]
pub(super) struct Distribution {
    pub(super) chances: Vec<f64>,
    /// Every chance outside it is 0, so that products can skip most of a triangular matrix.
    support: Range<usize>,
}

impl Distribution {
    /// Takes the `chances`, which are 0 outside `within`.
    pub(super) fn new(mut chances: Vec<f64>, within: Range<usize>) -> Self {
        for chance in &mut chances[within.clone()] {
            *chance = flushed(*chance);
        }
        let mut support = within;
        while !support.is_empty() && chances[support.start] == 0.0 {
            support.start += 1;
        }
        while !support.is_empty() && chances[support.end - 1] == 0.0 {
            support.end -= 1;
        }
        Self { chances, support }
    }

    /// This row vector times `matrix`.
    pub(super) fn times(&self, matrix: &[Self]) -> Self {
        product(self, matrix)
    }

    /// The mean of a quantity that has these `values` in the states.
    pub(super) fn mean(&self, values: &[f64]) -> f64 {
        let support = self.support.clone();
        support
            .map(|state| self.chances[state] * values[state])
            .sum()
    }

    /// Makes the chances add up to 1.
    pub(super) fn normalise(&mut self) {
        let chances = &mut self.chances[self.support.clone()];
        let sum: f64 = chances.iter().sum();
        for chance in chances {
            *chance /= sum;
        }
    }

    /// Puts a more exact value in place of a chance that is not 0.
    pub(super) fn correct(&mut self, state: usize, chance: f64) {
        if self.support.contains(&state) {
            self.chances[state] = flushed(chance);
        }
    }
}

#[multiversion(targets = "simd")]
fn product(row: &Distribution, matrix: &[Distribution]) -> Distribution {
    let mut sums = vec![0.0; row.chances.len()];
    let mut reached = row.support.clone();
    for state in row.support.clone() {
        let chance = row.chances[state];
        if chance > 0.0 {
            let Distribution { chances, support } = &matrix[state];
            let onward = &chances[support.clone()];
            for (sum, next) in sums[support.clone()].iter_mut().zip(onward) {
                *sum += chance * next;
            }
            reached.start = reached.start.min(support.start);
            reached.end = reached.end.max(support.end);
        }
    }
    Distribution::new(sums, reached)
}

pub(super) fn flushed(chance: f64) -> f64 {
    if chance < NEGLIGIBLE { 0.0 } else { chance }
}
