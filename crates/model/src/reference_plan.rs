//! A price on departing from an earlier plan.

use crate::{Action, Plan};

/// An earlier plan that a new one should leave only where that pays.
#[derive(Debug, Clone, PartialEq)]
pub struct ReferencePlan {
    pub(crate) plan: Plan,
    pub(crate) steps: usize,
    pub(crate) cost: f64,
}

impl ReferencePlan {
    /// Charges `cost` for each action in the first `steps` steps that only one of the two plans
    /// has, so a moved action counts twice. A cost that is negative or not finite counts as 0.
    pub fn new(plan: Plan, steps: usize, cost: f64) -> Self {
        let plan = Plan::new(
            plan.actions()
                .iter()
                .copied()
                .filter(|action| action.step.0 < steps),
        );
        Self {
            plan,
            steps,
            cost: if cost.is_finite() { cost.max(0.0) } else { 0.0 },
        }
    }

    /// What `plan` is charged.
    pub fn charge(&self, plan: &Plan) -> f64 {
        let covered = plan
            .actions()
            .iter()
            .filter(|action| action.step.0 < self.steps);
        let (kept, added): (Vec<&Action>, Vec<_>) =
            covered.partition(|&&action| self.plan.contains(action));
        self.cost * (added.len() + self.plan.actions().len() - kept.len()) as f64
    }
}
