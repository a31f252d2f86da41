//! The plan that a unit follows in a simulation, and how it is followed.

use opportune_model::{Cost, Plan, Violation};
use opportune_simulation::ExecutionPolicy;
use opportune_solver::{SolveError, Status};

use crate::base::outcome::Warning;
use crate::planning::effort::Job;
use crate::planning::selection::Shares;
use crate::workflows::simulate::request::{Reaction, SimulateRequest};

/// The plan that a unit followed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FollowedPlan {
    /// Whether it was an adaptive plan.
    pub is_adaptive: bool,
    /// Its own cost over the horizon, where the model gives one.
    pub cost: Option<Cost>,
    /// The rules that it breaks as written.
    pub violations: Vec<Violation>,
    /// Whether the search for it fell short of what a search of its kind can prove.
    pub is_unproven: bool,
    /// What a planner should know about it.
    pub warnings: Vec<Warning>,
}

/// How long a plan is followed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Span {
    Horizon,
    /// On and on, so the best plan is made anew as time passes.
    LongRun,
}

/// Has `sample` follow the unit's `given` plan, or else its best one.
pub(super) fn follow<T>(
    job: &Job,
    request: &SimulateRequest,
    given: Option<&Plan>,
    span: Span,
    sample: impl FnOnce(ExecutionPolicy) -> Result<T, SolveError>,
) -> Result<Shares<FollowedPlan, T>, SolveError> {
    if job.is_adaptive(request.kind) {
        follow_adaptive(job, request.reaction, span, sample)
    } else {
        follow_dated(job, request.reaction, given, span, sample)
    }
}

fn follow_dated<T>(
    job: &Job,
    reaction: Reaction,
    given: Option<&Plan>,
    span: Span,
    sample: impl FnOnce(ExecutionPolicy) -> Result<T, SolveError>,
) -> Result<Shares<FollowedPlan, T>, SolveError> {
    let mut is_unproven = false;
    let plan = match given {
        Some(plan) => plan.clone(),
        None => {
            let best = job.solve_dated()?;
            is_unproven = best.status != Status::Optimal;
            best.plan
        }
    };
    let rolls = span == Span::LongRun && given.is_none();
    let policy = match reaction {
        Reaction::None if rolls => ExecutionPolicy::RollingAsWritten(job.options),
        Reaction::None => ExecutionPolicy::AsWritten(&plan),
        Reaction::Rules if rolls => ExecutionPolicy::RollingByRules(job.options),
        Reaction::Rules => ExecutionPolicy::ByRules(&plan),
        Reaction::Replan => ExecutionPolicy::Replanning(&plan, job.options),
    };
    let evaluation = job.model.evaluate(&plan);
    let own = FollowedPlan {
        is_adaptive: false,
        cost: evaluation.unvalued.is_empty().then_some(evaluation.cost),
        violations: evaluation.violations,
        is_unproven,
        warnings: Vec::new(),
    };
    Ok(Shares {
        own,
        summand: sample(policy)?,
    })
}

fn follow_adaptive<T>(
    job: &Job,
    reaction: Reaction,
    span: Span,
    sample: impl FnOnce(ExecutionPolicy) -> Result<T, SolveError>,
) -> Result<Shares<FollowedPlan, T>, SolveError> {
    let plan = match span {
        Span::Horizon => Some(job.solve_adaptive()?),
        Span::LongRun => None,
    };
    let policy = match &plan {
        _ if reaction == Reaction::Replan => ExecutionPolicy::AdaptiveReplanning(job.options),
        Some(plan) => ExecutionPolicy::Adaptive(plan),
        None => ExecutionPolicy::AdaptiveRolling(job.options),
    };
    let summand = sample(policy)?;
    let status = plan.as_ref().map(|plan| plan.status);
    let own = FollowedPlan {
        is_adaptive: true,
        cost: plan.as_ref().map(|plan| plan.cost),
        violations: Vec::new(),
        is_unproven: matches!(status, Some(Status::TimeLimit | Status::Interrupted)),
        warnings: Warning::of_parts(plan.into_iter().flat_map(|plan| plan.warnings)),
    };
    Ok(Shares { own, summand })
}
