//! Stages of unequal length: a chain of exponential stays, whose sum is hypoexponential.

use std::sync::Arc;

use ndarray::ArcArray2;

use crate::numerics::{MarkovChain, TransitionTable};

/// After so many mean lives, the chance of still working is too small for a float.
const LIVES_UNTIL_NONE_LEFT: f64 = 1000.0;

/// The mean time in each working state, with the chances that follow. Clones share the tables.
#[derive(Debug, Clone)]
pub struct Stays(Arc<Tables>);

#[derive(Debug)]
struct Tables {
    means: Vec<f64>,
    one_step: ArcArray2<f64>,
    any_time: TransitionTable,
    longest: f64,
}

impl PartialEq for Stays {
    fn eq(&self, other: &Self) -> bool {
        self.means() == other.means()
    }
}

impl Stays {
    /// The `means` must be finite and above 0.
    pub(crate) fn new(means: &[f64]) -> Self {
        let rates: Vec<_> = means.iter().map(|mean| mean.recip()).collect();
        let chain = MarkovChain::in_series(&rates);
        let longest = LIVES_UNTIL_NONE_LEFT * means.iter().sum::<f64>();
        Self(Arc::new(Tables {
            means: means.to_vec(),
            one_step: chain.matrix(1.0).into_shared(),
            any_time: chain.table(longest),
            longest,
        }))
    }

    /// The mean steps in each working state, best first.
    pub fn means(&self) -> &[f64] {
        &self.0.means
    }

    /// The mean time from new to failed.
    pub fn life(&self) -> f64 {
        self.means().iter().sum()
    }

    /// g_1.
    pub(crate) fn one_step(&self) -> &ArcArray2<f64> {
        &self.0.one_step
    }

    /// The chance of each state, the failed one last, at any `time` after state `from`.
    pub(crate) fn chances_after(&self, from: usize, time: f64) -> Vec<f64> {
        let time = time.clamp(0.0, self.0.longest);
        self.0.any_time.chances_after(from, time)
    }
}
