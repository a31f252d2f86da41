//! The policies that a `stages` study shows, and their names.

use opportune_policy::stages::{Action, Interval, Policy, Solution};

const ONE_INTERVAL: &str = "One interval";
const PER_STAGE: &str = "An interval per stage";
pub(super) const GIVEN: &str = "Given thresholds";

pub(super) fn optima(solution: &Solution) -> [(&'static str, &Policy); 2] {
    [
        (ONE_INTERVAL, &solution.one_interval),
        (PER_STAGE, &solution.interval_per_stage),
    ]
}

/// The optima, and the given policy if there is one.
pub(super) fn policies(solution: &Solution) -> Vec<(&'static str, &Policy)> {
    optima(solution)
        .into_iter()
        .chain(solution.threshold.as_ref().map(|policy| (GIVEN, policy)))
        .collect()
}

pub(super) fn action_name(action: Action) -> &'static str {
    match action {
        Action::None => "none",
        Action::Minimal => "minimal",
        Action::Major => "major",
    }
}

/// The interval that follows the action for the stage found.
pub(super) fn next_interval(policy: &Policy, stage: usize) -> Interval {
    match policy.actions[stage] {
        Action::None => policy.intervals[stage],
        Action::Minimal => policy.intervals[stage - 1],
        Action::Major => policy.intervals[0],
    }
}
