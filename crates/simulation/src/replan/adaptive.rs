//! A new adaptive plan after results, and how its next actions differ from the previous ones.

use std::collections::HashSet;

use opportune_model::{Cost, Model, Plan};
use opportune_solver::{AdaptivePlan, Options, Progress, SolveError, solve_adaptive};

use super::changes::{Change, changes_between};
use super::review::Review;

/// A new adaptive plan beside the previous plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdaptiveReplan {
    /// The new plan.
    pub plan: AdaptivePlan,
    /// How each part's next action differs from its previous one, in order of time.
    pub changes: Vec<Change>,
    /// The cost of the best adaptive plan found that has the previous plan's remaining work, or why
    /// there is none.
    pub previous: Result<Cost, String>,
}

/// Like [`replan`](crate::replan()), with an adaptive plan.
///
/// # Errors
/// If the solver gives no new plan.
pub fn replan_adaptive(
    model: &Model,
    review: &Review,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<AdaptiveReplan, SolveError> {
    let plan = solve_adaptive(model, options, report)?;
    let previous = if review.remaining.is_empty() {
        Ok(plan.cost)
    } else {
        cost_of_keeping(model, &review.remaining, options, report)?
    };
    // The previous plan may be an ordinary one, with dates for all of its work.
    let previous_next = first_action_of_each_part(&review.remaining);
    Ok(AdaptiveReplan {
        changes: changes_between(&previous_next, &plan.next_actions(), review),
        plan,
        previous,
    })
}

/// The cost of the best adaptive plan that has this `work`, or why there is none. The outer error
/// is one that ends the re-planning.
fn cost_of_keeping(
    model: &Model,
    work: &Plan,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Result<Cost, String>, SolveError> {
    let committed = model
        .unit()
        .clone()
        .with_commitments(work.clone(), Plan::default());
    let reason = match solve_adaptive(&Model::new(committed), options, report) {
        Ok(plan) => return Ok(Ok(plan.cost)),
        Err(SolveError::Infeasible) => "its remaining work no longer fits the rules".to_owned(),
        Err(SolveError::NoPlanInTime) => {
            "no plan with its remaining work was found in time".to_owned()
        }
        Err(SolveError::Unsuitable(reason)) => reason,
        Err(error) => return Err(error),
    };
    Ok(Err(reason))
}

fn first_action_of_each_part(plan: &Plan) -> Plan {
    let mut seen = HashSet::new();
    Plan::of(plan.activities().filter(|work| seen.insert(work.part)))
}
