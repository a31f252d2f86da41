//! What a policy costs, and how long it takes, from each entry until the part is next renewed.
//!
//! For cost and for length,
//!
//! ```text
//! X(entry) = own(entry) + Σ onward(entry, other)·X(other)
//! ```
//!
//! Entries come in the order in which most depend on each other, so Gaussian elimination leaves
//! few terms: those of the entries that a repair leads back to.

use std::collections::BTreeMap;

/// A discounted cost and length.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Remainder {
    pub(super) cost: f64,
    pub(super) steps: f64,
}

impl Remainder {
    fn add(&mut self, other: Self, weight: f64) {
        self.cost += weight * other.cost;
        self.steps += weight * other.steps;
    }
}

/// One equation: from an entry's wait until the next work is done, and the waits that follow.
#[derive(Default)]
pub(super) struct Leg {
    pub(super) own: Remainder,
    /// The positions of other legs, with their weights.
    pub(super) onward: Vec<(usize, f64)>,
}

impl Leg {
    /// X, from that of every entry that it leads to.
    pub(super) fn remainder(&self, others: &[Remainder]) -> Remainder {
        let mut sum = self.own;
        for &(other, weight) in &self.onward {
            sum.add(others[other], weight);
        }
        sum
    }

    /// The same equation in later entries alone, given those of all the `earlier` ones in that form.
    fn eliminated(self, earlier: &[Self]) -> Self {
        let position = earlier.len();
        let mut sum = self.own;
        let mut terms = BTreeMap::new();
        for (other, weight) in self.onward {
            match earlier.get(other).filter(|leg| leg.onward.is_empty()) {
                Some(solved) => sum.add(solved.own, weight),
                None => *terms.entry(other).or_insert(0.0) += weight,
            }
        }
        while let Some(first) = terms.first_entry().filter(|term| *term.key() < position) {
            let (other, weight) = first.remove_entry();
            sum.add(earlier[other].own, weight);
            for &(later, share) in &earlier[other].onward {
                *terms.entry(later).or_insert(0.0) += weight * share;
            }
        }
        let returns = (1.0 - terms.remove(&position).unwrap_or(0.0)).recip();
        let mut own = Remainder::default();
        own.add(sum, returns);
        let onward = terms
            .into_iter()
            .map(|(other, weight)| (other, weight * returns));
        Self {
            own,
            onward: onward.collect(),
        }
    }
}

/// X for each of the `legs`.
pub(super) fn remainders(legs: impl IntoIterator<Item = Leg>) -> Vec<Remainder> {
    let mut triangular = Vec::new();
    for leg in legs {
        triangular.push(leg.eliminated(&triangular));
    }
    let mut remainders = vec![Remainder::default(); triangular.len()];
    for (position, leg) in triangular.iter().enumerate().rev() {
        remainders[position] = leg.remainder(&remainders);
    }
    remainders
}
