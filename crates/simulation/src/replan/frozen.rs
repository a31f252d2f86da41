//! Solving with a frozen horizon: the first steps keep the work of the previous plan.

use opportune_model::{Action, ActionKind, Model, Plan, Step, Unit};
use opportune_solver::{
    Options, Progress, ReferencePlan, Solution, SolveError, solve_with_progress,
};

/// A change that must be avoided is charged this many times what is at stake in the whole plan: a
/// big M that outweighs any saving, and leaves the costs within the solver's tolerances.
pub(super) const BIG_M_FACTOR: f64 = 10.0;

/// The charge where nothing is at stake, and so any will do.
const NOMINAL_CHARGE: f64 = 1.0;

pub(super) struct FrozenHorizon<'a> {
    pub(super) model: &'a Model,
    pub(super) previous: &'a Plan,
    pub(super) report: &'a (dyn Fn(Progress) + Sync),
}

impl FrozenHorizon<'_> {
    /// The best plan with the previous work in its first `steps`, or as nearly as the rules allow.
    pub(super) fn solve(&self, steps: usize, options: &Options) -> Result<Solution, SolveError> {
        if steps == 0 {
            return solve_with_progress(self.model, options, self.report);
        }
        match self.solve_fixing(self.previous, steps, options) {
            Err(SolveError::Infeasible) => {
                let nearest = self.nearest_feasible(steps, options)?;
                self.solve_fixing(&nearest, steps, options)
            }
            outcome => outcome,
        }
    }

    /// The best plan that has exactly the work of `plan` in its first `steps`.
    fn solve_fixing(
        &self,
        plan: &Plan,
        steps: usize,
        options: &Options,
    ) -> Result<Solution, SolveError> {
        let model = Model::new(with_work_fixed(self.model.unit(), plan, steps));
        solve_with_progress(&model, options, self.report)
    }

    /// A plan that keeps the rules with the fewest changes in its first `steps`.
    fn nearest_feasible(&self, steps: usize, options: &Options) -> Result<Plan, SolveError> {
        let mut options = options.clone();
        let charge = prohibitive_charge(self.model, self.previous);
        options.anchor = Some(ReferencePlan::new(self.previous.clone(), steps, charge));
        // The gap is a share of the charges too.
        options.gap /= BIG_M_FACTOR;

        // Unless they are fixed, the solver drops inspections that its estimate doesn't cover.
        let unit = self.model.unit();
        let actions = self.previous.actions().iter().copied();
        let inspections = Plan::new(
            actions.filter(|&action| action.step.0 < steps && is_possible_inspection(unit, action)),
        );
        let model = Model::new(unit.clone().with_commitments(inspections, Plan::default()));
        let solution = match solve_with_progress(&model, &options, self.report) {
            // A budget may have no room for them.
            Err(SolveError::Infeasible) => solve_with_progress(self.model, &options, self.report)?,
            outcome => outcome?,
        };
        Ok(solution.plan)
    }
}

/// The `unit` with exactly the work of `plan` in its first `steps`. Its own fixed and forbidden
/// work outranks that.
pub(super) fn with_work_fixed(unit: &Unit, plan: &Plan, steps: usize) -> Unit {
    let mut fixed = Vec::new();
    for &action in plan.actions().iter().chain(unit.fixed().actions()) {
        if action.step.0 < steps && !unit.forbidden().contains(action) {
            fixed.push(action);
        }
    }
    let fixed = Plan::new(fixed);
    let forbidden = all_other_work(&fixed, unit.parts().len(), steps);
    unit.clone().with_commitments(fixed, forbidden)
}

/// A charge for each change to the `previous` plan that no saving can make up for.
pub(super) fn prohibitive_charge(model: &Model, previous: &Plan) -> f64 {
    let cost = model.evaluate(previous).cost;
    let at_stake = cost.total().abs() + cost.risk + dearest_overhaul(model.unit());
    if at_stake > 0.0 {
        BIG_M_FACTOR * at_stake
    } else {
        NOMINAL_CHARGE
    }
}

/// Every inspection and replacement in the first `steps` that `plan` doesn't have.
fn all_other_work(plan: &Plan, parts: usize, steps: usize) -> Plan {
    let mut actions = Vec::new();
    for step in (0..steps).map(Step) {
        for part in 0..parts {
            actions.push(Action::inspect(step, part));
            actions.push(Action::replace(step, part));
        }
    }
    actions.retain(|&action| !plan.contains(action));
    Plan::new(actions)
}

fn is_possible_inspection(unit: &Unit, action: Action) -> bool {
    action.kind == ActionKind::Inspect
        && !unit.is_closed(action.step)
        && !unit.forbidden().contains(action)
        && unit.parts()[action.part].is_inspectable()
}

/// The cost of replacing every part at the dearest stop.
fn dearest_overhaul(unit: &Unit) -> f64 {
    let dearest_stop = (0..unit.horizon())
        .map(|step| unit.occasion_cost(Step(step)))
        .fold(0.0, f64::max);
    let replacements = unit.parts().iter().map(|part| part.replace_cost);
    let setups = unit.site().groups.iter().map(|group| group.setup_cost);
    dearest_stop + replacements.chain(setups).sum::<f64>()
}
