//! A new plan after results, and how it differs from the previous one.

mod adaptive;
mod changes;
mod review;
mod standing;

use opportune_model::{Action, ActionKind, Model, Plan, Step};
use opportune_solver::{
    Options, Progress, ReferencePlan, Solution, SolveError, solve_with_progress,
};

pub use adaptive::{AdaptiveReplan, replan_adaptive};
pub use changes::{Cause, Change};
pub use review::{Review, Unreported};

use crate::{Price, price};

/// A change that must be avoided is charged this many times what is at stake in the whole plan.
const OVERWHELMING: f64 = 10.0;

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
        let is_frozen = |step: Step| step.0 < self.steadiness.freeze;
        self.changes
            .iter()
            .filter(move |change| change.from.into_iter().chain(change.to).any(is_frozen))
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
    let keeper = Keeper {
        model,
        old: &review.remaining,
        report,
    };
    let mut anchored = options.clone();
    if steadiness.change_cost > 0.0 && review.covered > 0 {
        anchored.anchor = Some(ReferencePlan::new(
            review.remaining.clone(),
            review.covered,
            steadiness.change_cost,
        ));
    }
    let solution = keeper.solve_keeping(steadiness.freeze, &anchored)?;

    // The old plan had no say in the steps that the horizon has gained, and is not blamed for them.
    let mut kept = review.remaining.actions().to_vec();
    if review.covered < model.unit().horizon() {
        let filled = match keeper.solve_keeping(review.covered, options) {
            Err(SolveError::NoPlanInTime) => solution.plan.clone(),
            outcome => outcome?.plan,
        };
        kept.extend(
            filled
                .actions()
                .iter()
                .filter(|action| action.step.0 >= review.covered),
        );
    }
    let changes = changes::between(review, &solution.plan);
    Ok(Replan {
        solution,
        steadiness,
        changes,
        previous: price(model, &Plan::new(kept)),
    })
}

/// Solves with the first steps held to an old plan.
struct Keeper<'a> {
    model: &'a Model,
    old: &'a Plan,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl Keeper<'_> {
    /// The best plan that has the old work in its first `steps`, or as nearly as the rules allow.
    fn solve_keeping(&self, steps: usize, options: &Options) -> Result<Solution, SolveError> {
        if steps == 0 {
            return solve_with_progress(self.model, options, self.report);
        }
        match self.solve_fixing(self.old, steps, options) {
            Err(SolveError::Infeasible) => {
                self.solve_fixing(&self.least_deviation(steps, options)?, steps, options)
            }
            outcome => outcome,
        }
    }

    /// The unit's own fixed and forbidden work outranks `plan`.
    fn solve_fixing(
        &self,
        plan: &Plan,
        steps: usize,
        options: &Options,
    ) -> Result<Solution, SolveError> {
        let unit = self.model.unit();
        let is_held =
            |action: &Action| action.step.0 < steps && !unit.forbidden().contains(*action);
        let fixed = Plan::new(
            plan.actions()
                .iter()
                .chain(unit.fixed().actions())
                .copied()
                .filter(is_held),
        );
        let all_work = (0..steps).flat_map(|step| {
            (0..unit.parts().len()).flat_map(move |part| {
                [Action::inspect, Action::replace].map(|work| work(Step(step), part))
            })
        });
        let forbidden = Plan::new(all_work.filter(|&action| !fixed.contains(action)));
        solve_with_progress(
            &Model::new(unit.clone().with_commitments(fixed, forbidden)),
            options,
            self.report,
        )
    }

    /// A plan that keeps the rules with the fewest changes in its first `steps`.
    fn least_deviation(&self, steps: usize, options: &Options) -> Result<Plan, SolveError> {
        let unit = self.model.unit();
        let cost = self.model.evaluate(self.old).cost;
        let dearest_stop = (0..unit.horizon())
            .map(|step| unit.occasion_cost(Step(step)))
            .fold(0.0, f64::max);
        let setups = unit.site().groups.iter().map(|group| group.setup_cost);
        let full_stop = dearest_stop
            + unit
                .parts()
                .iter()
                .map(|part| part.replace_cost)
                .chain(setups)
                .sum::<f64>();
        let at_stake = cost.total().abs() + cost.risk + full_stop;
        let mut options = options.clone();
        let charge = if at_stake > 0.0 {
            OVERWHELMING * at_stake
        } else {
            1.0
        };
        options.anchor = Some(ReferencePlan::new(self.old.clone(), steps, charge));
        // The gap is a share of the charges too.
        options.gap /= OVERWHELMING;

        // Unless they are fixed, the solver drops inspections that its estimate doesn't cover.
        let is_possible = |action: &Action| {
            let is_allowed = !unit.is_closed(action.step) && !unit.forbidden().contains(*action);
            let is_frozen_inspection = action.kind == ActionKind::Inspect && action.step.0 < steps;
            is_frozen_inspection && is_allowed && unit.parts()[action.part].is_inspectable()
        };
        let inspections = Plan::new(self.old.actions().iter().copied().filter(is_possible));
        let model = Model::new(unit.clone().with_commitments(inspections, Plan::default()));
        let solution = match solve_with_progress(&model, &options, self.report) {
            // A budget may have no room for them.
            Err(SolveError::Infeasible) => solve_with_progress(self.model, &options, self.report),
            outcome => outcome,
        };
        Ok(solution?.plan)
    }
}
