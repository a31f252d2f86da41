//! Why records give no law.

/// The fewest failures, rises or changes of state that give a fit.
pub(super) const FEWEST_EVENTS: usize = 3;

/// Why the records give no law.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// A record is not a finite number, or is out of its range.
    #[error("{0}")]
    Invalid(&'static str),
    /// Every part still works.
    #[error(
        "there are no failures in these records, so they cannot say how long a part lasts, only \
         that it lasts longer than was seen; add records of failed parts, or fit measurements of \
         wear"
    )]
    NoFailures,
    /// There are too few failures, rises or changes.
    #[error(
        "too little data: a fit needs at least {needed} {what}, and these records have {found}"
    )]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: usize,
        /// How many there must be.
        needed: usize,
    },
    /// The likelihood has no peak.
    #[error("{0}")]
    Undetermined(&'static str),
    /// The readings do not move towards the failure level.
    #[error(
        "the readings {} over time, but the failure level is not {} those of a new part; give it \
         on the readings' own scale",
        if *.rising { "rise" } else { "fall" },
        if *.rising { "above" } else { "below" }
    )]
    AwayFromFailure {
        /// Whether most changes are upwards.
        rising: bool,
    },
    /// The records say too little about one state.
    #[error("state {} {problem}", .state + 1)]
    State {
        /// Its position, with 0 for the best.
        state: usize,
        /// What is lacking.
        problem: StateProblem,
    },
}

/// What the records lack about a state, worded to follow its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StateProblem {
    /// No usable pair of ratings starts or ends in it.
    #[error(
        "is never seen in a usable pair of ratings, so the records cannot say how fast assets \
         reach or leave it"
    )]
    NeverSeen,
    /// No asset moves on from it.
    #[error("is never left for a worse one, so the records cannot say how long it lasts")]
    NeverLeft,
    /// Assets may leave it arbitrarily fast.
    #[error(
        "is nearly always left before the next rating, so the records cannot say how short it is"
    )]
    TooBrief,
}

pub(super) fn require_events(
    found: usize,
    needed: usize,
    what: &'static str,
) -> Result<(), FitError> {
    if found < needed {
        Err(FitError::TooFew {
            what,
            found,
            needed,
        })
    } else {
        Ok(())
    }
}
