//! How many runs to make, and with which random numbers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use opportune_model::Unit;

use super::tally::InFleet;

/// The standard error is then 1% of the spread between runs.
const DEFAULT_RUNS: usize = 10_000;

/// Large units get as many runs as fit in this many steps of a part, which take a second or so.
const MOST_PART_STEPS: usize = 100_000_000;

/// Their runs are rounded down to a multiple of this, to read well.
const RUN_MULTIPLE: usize = 100;

/// With fewer, the standard error and the quantiles would themselves be too uncertain.
const FEWEST_DEFAULT_RUNS: usize = 200;

/// Sets the units' seeds so far apart that no seed a user would try meets another unit's. It is
/// 2⁶⁴ over the golden ratio, whose multiples spread most evenly.
const SEED_STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;

/// How to sample. A seed gives the same result on any number of threads.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sampling {
    /// The number of runs over the horizon; at least 2 are made.
    pub runs: usize,
    /// Plans that are simulated with one seed have common random numbers.
    pub seed: u64,
    /// Whether a dated policy is simulated as an adaptive one always is, so that the two can be
    /// compared: `gamma` and `normal` parts follow their continuous wear, and the wear left at the
    /// horizon has an adaptive plan's price.
    pub adaptive_basis: bool,
    /// Set it to end early, with the runs or steps so far.
    pub interrupt: Arc<AtomicBool>,
    /// When to end early in the same way.
    pub deadline: Option<Instant>,
    /// Counts up the runs, or in the long run the steps, for another thread to watch.
    pub done: Arc<AtomicUsize>,
    /// The unit's place in a fleet that is simulated in step.
    #[doc(hidden)]
    pub in_fleet: Option<InFleet>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            runs: DEFAULT_RUNS,
            seed: 1,
            adaptive_basis: false,
            interrupt: Arc::default(),
            deadline: None,
            done: Arc::default(),
            in_fleet: None,
        }
    }
}

impl Sampling {
    /// The default, with fewer runs for large or many `units`, whose runs take longer and vary
    /// less.
    pub fn for_units<'a>(units: impl IntoIterator<Item = &'a Unit>) -> Self {
        let part_steps: usize = units
            .into_iter()
            .map(|unit| unit.parts().len() * unit.horizon())
            .sum();
        let affordable = MOST_PART_STEPS / part_steps.max(1);
        let rounded = affordable - affordable % RUN_MULTIPLE;
        Self {
            runs: rounded.clamp(FEWEST_DEFAULT_RUNS, DEFAULT_RUNS),
            ..Self::default()
        }
    }

    /// The same with random numbers of its own, for the unit at this position in a fleet.
    pub fn for_unit(&self, position: usize) -> Self {
        let offset = SEED_STRIDE.wrapping_mul(position as u64);
        Self {
            seed: self.seed.wrapping_add(offset),
            ..self.clone()
        }
    }

    /// The same for the next of so many simulations that are `left`, which share the time.
    pub(super) fn for_next_of(&self, left: usize) -> Self {
        Self {
            deadline: self.deadline.map(|deadline| end_of_share(deadline, left)),
            ..self.clone()
        }
    }

    /// Whether the deadline has passed.
    pub fn is_out_of_time(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn must_stop(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) || self.is_out_of_time()
    }

    pub(super) fn count_done(&self, amount: usize) {
        self.done.fetch_add(amount, Ordering::Relaxed);
    }
}

/// When the first of so many `tasks` must end, if they share the time until the `deadline`.
pub(super) fn end_of_share(deadline: Instant, tasks: usize) -> Instant {
    let now = Instant::now();
    now + deadline
        .saturating_duration_since(now)
        .div_f64(tasks as f64)
}
