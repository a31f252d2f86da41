//! The first thing that an adaptive plan does: all that is followed of a plan that is soon remade.

use opportune_model::{Action, ActionKind, Booking, Model, Step};
use opportune_solver::AdaptivePlan;

/// A plan's first step with a stop or work, if no part fails before it.
#[derive(Default)]
pub(super) struct Opening {
    /// `None` if the plan does nothing.
    pub(super) step: Option<Step>,
    /// That of its planned stop, if it has one.
    pub(super) booking: Option<Booking>,
    /// The parts' first actions that fall in it.
    work: Vec<Action>,
    /// The parts that it inspects, and replaces at once if they are as they were last seen. A fixed
    /// inspection stays in the plan that is made from its own result.
    pub(super) replaced_if_unchanged: Vec<usize>,
}

impl Opening {
    pub(super) fn of(model: &Model, plan: &AdaptivePlan) -> Self {
        let mut work = plan.next_actions().actions().to_vec();
        let first_work = work.first().map(|action| action.step);
        let first_stop = plan.calendar.first().copied();
        let Some(step) = first_work.into_iter().chain(first_stop).min() else {
            return Self::default();
        };
        work.retain(|action| action.step == step);

        let mut replaced_if_unchanged = Vec::new();
        for action in &work {
            let known = model.first_outlook(action.part).origin();
            let rules = &plan.parts[action.part];
            let replacement = Some(Action::replace(step, action.part));
            if action.kind == ActionKind::Inspect
                && rules.next(step, Some(known.state), known.age + step.0) == replacement
            {
                replaced_if_unchanged.push(action.part);
            }
        }
        Self {
            step: Some(step),
            booking: plan.stops.booking(step).cloned(),
            work,
            replaced_if_unchanged,
        }
    }

    /// The parts whose first action it has, and of this `kind`.
    pub(super) fn parts_with(&self, kind: ActionKind) -> Vec<usize> {
        let of_kind = self.work.iter().filter(|action| action.kind == kind);
        of_kind.map(|action| action.part).collect()
    }
}
