//! A price on departing from an earlier plan.

use crate::plan::{Action, Plan};

/// An earlier plan that a new one should leave only where that pays.
#[derive(Debug, Clone, PartialEq)]
pub struct ReferencePlan {
    plan: Plan,
    steps: usize,
    cost: f64,
}

impl ReferencePlan {
    /// Charges `cost` for each action in the first `steps` steps that only one of the two plans
    /// has, so a moved action counts twice. A cost that is negative or not finite counts as 0.
    pub fn new(plan: Plan, steps: usize, cost: f64) -> Self {
        Self {
            plan: Plan::new(actions_before(&plan, steps)),
            steps,
            cost: if cost.is_finite() { cost.max(0.0) } else { 0.0 },
        }
    }

    /// The earlier plan's work in the steps that are charged for.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The number of steps, from the start, in which changes are charged for.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The charge for each action that is added or dropped.
    pub fn change_cost(&self) -> f64 {
        self.cost
    }

    /// What `plan` is charged.
    pub fn charge(&self, plan: &Plan) -> f64 {
        let covered = actions_before(plan, self.steps).count();
        let kept = actions_before(plan, self.steps)
            .filter(|&action| self.plan.contains(action))
            .count();
        let added = covered - kept;
        let dropped = self.plan.actions().len() - kept;
        self.cost * (added + dropped) as f64
    }
}

fn actions_before(plan: &Plan, step: usize) -> impl Iterator<Item = Action> {
    let actions = plan.actions().iter().copied();
    actions.filter(move |action| action.step.0 < step)
}
