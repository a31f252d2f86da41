//! The usual ways of running a unit, as candidates of a comparison.

use opportune_model::Model;
use opportune_solver::{best_block_replacement, own_intervals, run_to_failure};

use super::source::{Candidate, Source};

pub(super) const PRACTICES: usize = 3;

/// Every unit has the same practices, in the same order.
pub(super) fn usual_practices(model: &Model) -> [Candidate; PRACTICES] {
    let overhaul = best_block_replacement(model);
    [
        Candidate {
            source: Source::Overhaul(overhaul.period),
            plan: overhaul.plan,
        },
        Candidate {
            source: Source::OwnIntervals,
            plan: own_intervals(model),
        },
        Candidate {
            source: Source::RunToFailure,
            plan: run_to_failure(model),
        },
    ]
}
