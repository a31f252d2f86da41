//! A new adaptive plan after results, and how its next actions differ from the previous ones.

use std::collections::HashSet;

use opportune_model::{Cost, Model, Plan};
use opportune_solver::{AdaptivePlan, Options, Progress, SolveError, solve_adaptive};

use super::{Change, Review, changes};

/// A new adaptive plan beside the previous plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdaptiveReplan {
    /// The new plan.
    pub plan: AdaptivePlan,
    /// How each part's next action differs from its previous one, in order of time.
    pub changes: Vec<Change>,
    /// The cost of the best adaptive plan found that has the previous plan's remaining work, or why there is none.
    pub previous: Result<Cost, String>,
}

/// Like [`replan`](super::replan), with an adaptive plan.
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
    let previous = if review.remaining.actions().is_empty() {
        Ok(plan.cost)
    } else {
        let committed = Model::new(
            model
                .unit()
                .clone()
                .with_commitments(review.remaining.clone(), Plan::default()),
        );
        match solve_adaptive(&committed, options, report) {
            Ok(kept) => Ok(kept.cost),
            Err(SolveError::Infeasible) => {
                Err("its remaining work no longer fits the rules".to_owned())
            }
            Err(SolveError::NoPlanInTime) => {
                Err("no plan with its remaining work was found in time".to_owned())
            }
            Err(SolveError::Unsuitable(reason)) => Err(reason),
            Err(error) => return Err(error),
        }
    };
    // The previous plan may be an ordinary one, with dates for all of its work.
    let mut seen = HashSet::new();
    let next = Plan::new(
        review
            .remaining
            .actions()
            .iter()
            .copied()
            .filter(|action| seen.insert(action.part)),
    );
    let changes = changes::between(
        &Review {
            remaining: next,
            ..review.clone()
        },
        &plan.next_actions(),
    );
    Ok(AdaptiveReplan {
        plan,
        changes,
        previous,
    })
}
