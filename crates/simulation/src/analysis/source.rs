//! Where the plans of a comparison come from.

use opportune_model::{Calendar, Plan, Practice, Response, Unit};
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

/// A user's plan, as its table has it.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct GivenPlan {
    /// Its listed work.
    pub work: Plan,
    /// Its planned stops, if the table tells them from extra ones.
    pub calendar: Option<Calendar>,
    /// By part, what is done on a result, if the work is to be followed as written.
    pub responses: Option<Vec<Response>>,
}

impl GivenPlan {
    /// With a `calendar`, it stands for that calendar with the best rules. Without one, the `work`
    /// is followed as [`MendingFailures`](crate::ExecutionPolicy::MendingFailures).
    pub fn new(work: Plan, calendar: Option<Calendar>) -> Self {
        Self {
            work,
            calendar,
            responses: None,
        }
    }

    /// A `practice` that is followed as written, on any basis.
    pub fn as_written(practice: Practice) -> Self {
        Self {
            work: practice.plan,
            calendar: None,
            responses: Some(practice.responses),
        }
    }

    /// Its work with its own responses, or else acted on only where a part is found failed.
    pub(super) fn into_practice(self, unit: &Unit) -> Practice {
        let mut practice = Practice::as_written(unit, self.work);
        practice.responses = self.responses.unwrap_or(practice.responses);
        practice
    }
}
