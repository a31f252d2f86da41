//! A new plan with dates, beside the price of keeping the previous one.

use opportune_model::{Model, Plan, Step};
use opportune_solver::{Options, Progress, ReferencePlan, Solution, SolveError};

use super::changes::{Change, changes_between};
use super::frozen::FrozenHorizon;
use super::review::Review;
use crate::analysis::price::{Price, price};

/// How closely a new plan keeps to the previous one. The default leaves it free.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Steadiness {
    /// The first steps, whose work stays as it was unless a rule forbids that.
    pub freeze: usize,
    /// The charge for each piece of work that is added or dropped. A move is both.
    pub change_cost: f64,
}

/// A new plan beside the previous one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Replan {
    /// The new plan.
    pub solution: Solution,
    /// What was applied. No more steps are frozen than the previous plan covers.
    pub steadiness: Steadiness,
    /// What differs from the previous plan's remaining work, in order of time.
    pub changes: Vec<Change>,
    /// The price of keeping that work, with the best work added in the steps that it doesn't cover.
    pub previous: Price,
}

impl Replan {
    /// The changes within the frozen steps, which the rules made necessary.
    pub fn forced(&self) -> impl Iterator<Item = &Change> {
        let first_free = Step(self.steadiness.freeze);
        self.changes
            .iter()
            .filter(move |change| change.first_step().is_some_and(|step| step < first_free))
    }
}

/// Plans again for `model`, which has the results in its history. Each solve has the time limit of
/// `options` to itself, and calls `report` as it goes.
///
/// # Errors
/// If the solver gives no plan.
pub fn replan(
    model: &Model,
    review: &Review,
    steadiness: Steadiness,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Replan, SolveError> {
    let steadiness = Steadiness {
        freeze: steadiness.freeze.min(review.covered),
        ..steadiness
    };
    let frozen = FrozenHorizon {
        model,
        previous: &review.remaining,
        report,
    };
    let mut steady_options = options.clone();
    if steadiness.change_cost > 0.0 && review.covered > 0 {
        let previous = review.remaining.clone();
        let reference = ReferencePlan::new(previous, review.covered, steadiness.change_cost);
        steady_options.anchor = Some(reference);
    }
    let solution = frozen.solve(steadiness.freeze, &steady_options)?;

    // The old plan had no say in the steps that the horizon has gained, and is not blamed for them.
    let mut kept = review.remaining.actions().to_vec();
    if review.covered < model.unit().horizon() {
        let extended = match frozen.solve(review.covered, options) {
            Err(SolveError::NoPlanInTime) => solution.plan.clone(),
            outcome => outcome?.plan,
        };
        let actions = extended.actions().iter();
        kept.extend(actions.filter(|action| action.step.0 >= review.covered));
    }
    Ok(Replan {
        changes: changes_between(&review.remaining, &solution.plan, review),
        solution,
        steadiness,
        previous: price(model, &Plan::new(kept)),
    })
}
