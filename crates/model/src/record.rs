//! What has happened to a part.

use opportune_deterioration::State;

/// The furthest back that an age or a record can reach, in steps.
pub const MAX_AGE: usize = 100_000;

/// Something that happened to a part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// It was inspected and found in this state, or with this result if it has an
    /// [`Accuracy`](crate::Accuracy).
    Inspected(State),
    /// An evident part failed and was renewed, or a hidden one was found failed.
    Failed,
    /// It was replaced.
    Replaced,
    /// It was repaired.
    Repaired {
        /// The position of the repair among the part's.
        repair: usize,
        /// The state that it was left in.
        state: State,
    },
}

/// An event in a part's history.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Record {
    /// How long before the start of the plan it happened.
    pub steps_ago: usize,
    /// What happened.
    pub event: Event,
}

/// The wear that an inspection measured. Adaptive plans start from it, and dated ones from its band.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// How long before the start of the plan it was made.
    pub steps_ago: usize,
    /// The wear, on the scale of the law's `failure_level`.
    pub level: f64,
}

impl Measurement {
    /// This `level` of wear, measured some steps ago.
    pub fn new(steps_ago: usize, level: f64) -> Self {
        Self { steps_ago, level }
    }
}
