//! The first thing that an adaptive plan does: all that is followed of a plan that is soon remade.

use opportune_model::{Activity, Booking, Event, Model, Operation, Step};
use opportune_solver::{AdaptivePlan, AdaptiveRule};

/// A plan's first step with a stop or work, if no part fails before it.
#[derive(Default)]
pub(super) struct Opening {
    /// `None` if the plan does nothing.
    pub(super) step: Option<Step>,
    /// That of its planned stop, if it has one.
    pub(super) booking: Option<Booking>,
    /// The parts' first actions that fall in it.
    work: Vec<Activity>,
    /// What is done at once to the parts that it inspects, if they are as they were last seen. A
    /// fixed inspection stays in the plan that is made from its own result.
    if_unchanged: Vec<Activity>,
}

impl Opening {
    pub(super) fn of(model: &Model, plan: &AdaptivePlan) -> Self {
        let mut work = Vec::from_iter(plan.next_actions().activities());
        let first_work = work.first().map(|action| action.step);
        let first_stop = plan.calendar.first().copied();
        let Some(step) = first_work.into_iter().chain(first_stop).min() else {
            return Self::default();
        };
        work.retain(|action| action.step == step);

        let mut if_unchanged = Vec::new();
        for inspection in work
            .iter()
            .filter(|work| work.operation == Operation::Inspect)
        {
            let known = model.first_outlook(inspection.part).origin();
            let same = known.later(step.0).found(known.state);
            let rules = &plan.parts[inspection.part];
            let next = match rules.first_branch {
                None => rules.next_activity(step, Some(same)),
                // Only a fixed inspection is repeated at once, and it stands for the one just made.
                Some(_) => (model.unit().parts()[inspection.part].history.last())
                    .and_then(|record| match record.event {
                        Event::Inspected(result) => Some(result),
                        _ => None,
                    })
                    .and_then(|result| rules.on_branch(step, rules.first_branch, Some(result)))
                    .and_then(AdaptiveRule::next_activity),
            };
            if_unchanged.extend(next.filter(|next| next.step == step));
        }
        Self {
            step: Some(step),
            booking: plan.stops.booking(step).cloned(),
            work,
            if_unchanged,
        }
    }

    pub(super) fn inspected_parts(&self) -> Vec<usize> {
        let work = self.work.iter();
        let inspections = work.filter(|work| work.operation == Operation::Inspect);
        inspections.map(|work| work.part).collect()
    }

    /// Its replacements and repairs, once no more inspections are called for.
    pub(super) fn closing_work(&self) -> Vec<(usize, Operation)> {
        let all = self.work.iter().chain(&self.if_unchanged);
        let others = all.filter(|work| work.operation != Operation::Inspect);
        others.map(|work| (work.part, work.operation)).collect()
    }
}
