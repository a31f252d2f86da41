//! Common random numbers.
//!
//! Each part of each run has one stream for its lifetimes and one for its inspection results. So
//! the k-th life of a part gets the same number, or path of wear, under every policy, whatever else
//! the policy does, and differences between policies vary less than their costs.

use opportune_deterioration::State;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A stream's number is, from its highest bits to its lowest: the run, the part and the purpose.
const RUN_SHIFT: u32 = 16;
const PART_SHIFT: u32 = 1;
const LIFETIMES: u64 = 0;
const FINDINGS: u64 = 1;

/// The source of all the random numbers of one run.
pub(super) struct RunStreams {
    generator: ChaCha8Rng,
    run: u64,
}

impl RunStreams {
    pub(super) fn new(seed: u64, run: u64) -> Self {
        Self {
            generator: ChaCha8Rng::seed_from_u64(seed),
            run,
        }
    }

    #[inline]
    pub(super) fn of_part(&self, part: usize) -> PartStreams {
        PartStreams {
            lifetimes: self.stream(part, LIFETIMES),
            findings: self.stream(part, FINDINGS),
        }
    }

    #[inline]
    fn stream(&self, part: usize, purpose: u64) -> ChaCha8Rng {
        let mut stream = self.generator.clone();
        stream.set_stream(self.run << RUN_SHIFT | (part as u64) << PART_SHIFT | purpose);
        stream
    }
}

/// One part's numbers, which are uniform on [0, 1).
pub(super) struct PartStreams {
    lifetimes: ChaCha8Rng,
    findings: ChaCha8Rng,
}

impl PartStreams {
    #[inline]
    pub(super) fn for_lifetime(&mut self) -> f64 {
        self.lifetimes.random()
    }

    /// A generator for all the steps of one life.
    pub(super) fn for_path(&mut self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.lifetimes.random())
    }

    #[inline]
    pub(super) fn for_finding(&mut self) -> f64 {
        self.findings.random()
    }
}

/// The first state k with Σ_(j≤k) chances(j) > U.
pub(super) fn drawn_state(chances: &[f64], uniform: f64) -> State {
    let mut left = uniform;
    let drawn = chances.iter().position(|chance| {
        left -= chance;
        left < 0.0
    });
    let last_possible = || chances.iter().rposition(|&chance| chance > 0.0);
    State::from_index(drawn.or_else(last_possible).unwrap_or(0))
}
