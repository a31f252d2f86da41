//! The ways in which a plan can be followed.

use opportune_model::{Plan, Practice};
use opportune_solver::{AdaptivePlan, Options};

use crate::engine::wear_tables::Basis;

/// How a plan is followed.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum ExecutionPolicy<'a> {
    /// As written, whatever inspections find. In the long run, the plan repeats.
    AsWritten(&'a Plan),
    /// With replacements moved as the rules of its inspections say. In the long run, it repeats.
    ByRules(&'a Plan),
    /// Like `AsWritten`, with the best plan, made anew whenever half of the horizon has passed.
    RollingAsWritten(&'a Options),
    /// Like `ByRules`, with the best plan, made anew whenever half of the horizon has passed.
    RollingByRules(&'a Options),
    /// Until the first inspection or evident failure; after each one, the best plan is made anew.
    Replanning(&'a Plan, &'a Options),
    /// By the rules of an adaptive plan, which end at its horizon.
    Adaptive(&'a AdaptivePlan),
    /// Like `Adaptive`, with the best plan, made anew whenever half of the horizon has passed.
    AdaptiveRolling(&'a Options),
    /// With the next actions of an adaptive plan that is made anew, for a planner who will plan
    /// again, after every result, failure and stop.
    AdaptiveReplanning(&'a Options),
    /// With the best adaptive plan, made anew after every result, failure and planned stop. A
    /// failure makes its step's stop free. Each new state takes a solve, so this is slow.
    AdaptiveReoptimising(&'a Options),
    /// Like `AsWritten`, but a part that an inspection finds failed is replaced at once as well.
    /// It is always simulated on the adaptive basis.
    MendingFailures(&'a Plan),
    /// Like `AsWritten`, with the practice's own responses to what inspections find.
    Practice(&'a Practice),
}

impl ExecutionPolicy<'_> {
    /// The basis that it is simulated on, if the caller `asks_for_adaptive` or not.
    pub(crate) fn basis(self, asks_for_adaptive: bool) -> Basis {
        match self {
            Self::AsWritten(_)
            | Self::ByRules(_)
            | Self::RollingAsWritten(_)
            | Self::RollingByRules(_)
            | Self::Replanning(..)
            | Self::Practice(_)
                if !asks_for_adaptive =>
            {
                Basis::Dated
            }
            _ => Basis::Adaptive,
        }
    }
}
