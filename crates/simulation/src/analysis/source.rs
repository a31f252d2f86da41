//! Where the plans of a comparison come from.

use opportune_model::Plan;
use opportune_solver::Status;

/// Where a compared plan comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// The user's plan at this position.
    User(usize),
    /// The cheapest plan, and how its solve ended.
    Optimum(Status),
    /// The cheapest plan that has no inspections, and how its solve ended.
    OptimumWithoutInspections(Status),
    /// The best adaptive plan that was found, and how its search ended.
    Adaptive(Status),
    /// Nothing is replaced until a life limit forces it.
    RunToFailure,
    /// Each part is replaced at its own best age.
    OwnIntervals,
    /// Everything is replaced together, with this period.
    Overhaul(usize),
}

/// A plan that is to be compared.
pub(super) struct Candidate {
    pub(super) source: Source,
    pub(super) plan: Plan,
}
