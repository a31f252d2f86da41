//! Markov chains whose matrix changes with the part's age, and any law as such a chain.

use std::sync::Arc;

use ndarray::ArcArray2;

use crate::law::{LawError, WearLaw, require, sum_to_one};
use crate::state::{LastObservation, State};

/// One-step matrices by age, with the states of a new part.
#[derive(Debug, Clone, PartialEq)]
pub struct AgeingChain {
    /// The ages from which the matrices hold, rising from 0.
    ages: Vec<usize>,
    matrices: Vec<ArcArray2<f64>>,
    /// The chance of each state for a new part.
    pub(crate) new: Vec<f64>,
}

impl AgeingChain {
    /// The matrix of the step that a part begins at this `age`.
    pub(crate) fn at(&self, age: usize) -> &ArcArray2<f64> {
        &self.matrices[self.ages.partition_point(|&from| from <= age) - 1]
    }
}

impl WearLaw {
    /// A part that moves by the matrix of the last of the `blocks` whose age it has reached. Each
    /// is as for [`markov`](Self::markov). A `new` part has these chances of the states, or else is
    /// in the first.
    pub fn markov_by_age(
        blocks: &[(usize, Vec<Vec<f64>>)],
        new: Option<&[f64]>,
    ) -> Result<Self, LawError> {
        let ages = Vec::from_iter(blocks.iter().map(|(age, _)| *age));
        let rise_from_zero = ages.first() == Some(&0) && ages.is_sorted_by(|a, b| a < b);
        require(rise_from_zero, "matrix", "must have ages that rise from 0")?;
        let first = Self::markov(&blocks[0].1)?;
        let states = first.states();
        let mut matrices = Vec::new();
        for (_, rows) in blocks {
            let reason = "must have the same states at every age";
            require(rows.len() == states, "matrix", reason)?;
            if let Self::Markov { matrix } = Self::markov(rows)? {
                matrices.push(matrix);
            }
        }
        let new = new.map_or_else(|| first.new_chances(), <[f64]>::to_vec);
        let is_sound = new.len() == states && sum_to_one(&new) && new[states - 1] == 0.0;
        let reason = "must give a new part chances of the working states that sum to 1";
        require(is_sound, "matrix", reason)?;
        if new == first.new_chances() && matrices.iter().all(|own| *own == matrices[0]) {
            return Ok(first);
        }
        let chain = AgeingChain {
            ages,
            matrices,
            new,
        };
        Ok(Self::AgeingMarkov {
            chain: Arc::new(chain),
        })
    }

    /// The chance of each state for a new part.
    pub fn new_chances(&self) -> Vec<f64> {
        match self {
            Self::AgeingMarkov { chain } => chain.new.clone(),
            _ => Vec::from_iter((0..self.states()).map(|state| f64::from(state == 0))),
        }
    }

    /// The chances of moving from each state to each in the step that a part begins at this `age`,
    /// row by row. Continuous wear needs a finer grid than its states.
    #[doc(hidden)]
    pub fn one_step(&self, age: usize) -> Vec<f64> {
        match self {
            Self::Markov { matrix } => matrix.iter().copied().collect(),
            Self::AgeingMarkov { chain } => chain.at(age).iter().copied().collect(),
            _ => {
                let mut chances = Vec::new();
                for state in (0..self.states()).map(State::from_index) {
                    let seen = LastObservation::seen(state, 0, age);
                    chances.extend(self.state_chances(seen, 1).row(1));
                }
                chances
            }
        }
    }

    /// The age from which [`one_step`](Self::one_step) no longer changes; `None` if there is none.
    #[doc(hidden)]
    pub fn settled_age(&self) -> Option<usize> {
        match self {
            Self::AgeingMarkov { chain } => chain.ages.last().copied(),
            Self::Weibull { shape, .. } if *shape != 1.0 => None,
            Self::Gamma { process } | Self::Normal { process } if process.exponent != 1.0 => None,
            _ => Some(0),
        }
    }
}
