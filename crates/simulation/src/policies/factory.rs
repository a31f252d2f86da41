//! From an execution policy to a controller for each run.

use opportune_model::Plan;
use opportune_solver::{AdaptivePlan, LookaheadPolicy, SolveError};

use super::adaptive::AdaptiveController;
use super::execution::ExecutionPolicy;
use super::lookahead::LookaheadController;
use super::planner::{Planner, RunLength};
use super::reoptimising::ReoptimisingController;
use super::replanning::ReplanningController;
use super::schedule::{Findings, ScheduleController};
use crate::engine::controller::Controller;
use crate::engine::wear_tables::WearTables;

/// An execution policy, with all that its runs share.
pub(crate) enum ControllerFactory<'a> {
    Schedule {
        plan: &'a Plan,
        findings: Findings<'a>,
    },
    RollingSchedule {
        planner: Planner<'a>,
        findings: Findings<'a>,
    },
    Replanning {
        first_plan: &'a Plan,
        planner: Planner<'a>,
    },
    Adaptive(&'a AdaptivePlan),
    RollingAdaptive(Planner<'a>),
    Reoptimising(Planner<'a>),
    Lookahead(LookaheadPolicy),
}

impl<'a> ControllerFactory<'a> {
    /// For runs that end at the horizon.
    pub(crate) fn terminating(
        wear: &'a WearTables<'a>,
        policy: ExecutionPolicy<'a>,
    ) -> Result<Self, SolveError> {
        Self::new(wear, policy, RunLength::Horizon)
    }

    /// For runs in which the unit never retires.
    pub(crate) fn endless(
        wear: &'a WearTables<'a>,
        policy: ExecutionPolicy<'a>,
    ) -> Result<Self, SolveError> {
        Self::new(wear, policy, RunLength::Endless)
    }

    fn new(
        wear: &'a WearTables<'a>,
        policy: ExecutionPolicy<'a>,
        length: RunLength,
    ) -> Result<Self, SolveError> {
        let is_endless = length == RunLength::Endless;
        Ok(match policy {
            ExecutionPolicy::AsWritten(plan) => Self::Schedule {
                plan,
                findings: Findings::Ignored,
            },
            ExecutionPolicy::ByRules(plan) => Self::Schedule {
                plan,
                findings: Findings::ActedOn,
            },
            ExecutionPolicy::MendingFailures(plan) => Self::Schedule {
                plan,
                findings: Findings::Answered(&[]),
            },
            ExecutionPolicy::Practice(practice) => Self::Schedule {
                plan: &practice.plan,
                findings: Findings::Answered(&practice.responses),
            },
            ExecutionPolicy::RollingAsWritten(options) => Self::RollingSchedule {
                planner: Planner::new(wear, options, length),
                findings: Findings::Ignored,
            },
            ExecutionPolicy::RollingByRules(options) => Self::RollingSchedule {
                planner: Planner::new(wear, options, length),
                findings: Findings::ActedOn,
            },
            ExecutionPolicy::Replanning(first_plan, options) => Self::Replanning {
                first_plan,
                planner: Planner::new(wear, options, length),
            },
            ExecutionPolicy::Adaptive(_) if is_endless => {
                let reason = "an adaptive plan's rules end at its horizon";
                return Err(SolveError::Unsuitable(reason.into()));
            }
            ExecutionPolicy::Adaptive(plan) => Self::Adaptive(plan),
            ExecutionPolicy::AdaptiveRolling(options) => {
                Self::RollingAdaptive(Planner::new(wear, options, length))
            }
            ExecutionPolicy::AdaptiveReoptimising(options) => {
                Self::Reoptimising(Planner::new(wear, options, length))
            }
            ExecutionPolicy::AdaptiveReplanning(options) => Self::Lookahead(LookaheadPolicy::new(
                wear.model,
                options.inspections,
                is_endless,
            )?),
        })
    }

    /// A controller for one run of a unit with this many `parts`.
    pub(crate) fn controller(&self, parts: usize) -> Box<dyn Controller + '_> {
        match self {
            Self::Schedule { plan, findings } => {
                Box::new(ScheduleController::repeating(plan, *findings, parts))
            }
            Self::RollingSchedule { planner, findings } => {
                Box::new(ScheduleController::rolling(planner, *findings, parts))
            }
            Self::Replanning {
                first_plan,
                planner,
            } => Box::new(ReplanningController::new(planner, first_plan)),
            Self::Adaptive(plan) => Box::new(AdaptiveController::given(plan)),
            Self::RollingAdaptive(planner) => Box::new(AdaptiveController::rolling(planner)),
            Self::Reoptimising(planner) => Box::new(ReoptimisingController::new(planner)),
            Self::Lookahead(policy) => Box::new(LookaheadController { policy }),
        }
    }

    /// Whether each run solves plans of its own, and so is slow.
    pub(crate) fn solves_plans(&self) -> bool {
        self.planner().is_some()
    }

    /// How many of the plans that were made had no proof.
    pub(crate) fn unproven_plans(&self) -> usize {
        self.planner().map_or(0, Planner::unproven_plans)
    }

    fn planner(&self) -> Option<&Planner<'a>> {
        match self {
            Self::RollingSchedule { planner, .. }
            | Self::Replanning { planner, .. }
            | Self::RollingAdaptive(planner)
            | Self::Reoptimising(planner) => Some(planner),
            Self::Schedule { .. } | Self::Adaptive(_) | Self::Lookahead(_) => None,
        }
    }
}
