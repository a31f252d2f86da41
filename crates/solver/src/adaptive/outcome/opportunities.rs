//! What is worth doing to a part if the unit goes down for some other reason.

use opportune_model::{Activity, Booking, Calendar, Operation, Step};

use super::plan::Opportunity;
use crate::adaptive::part::course::Course;
use crate::adaptive::part::policy::{Policy, best_move};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Prices, Pricing};

/// At each step of the `course` that has no planned stop, the best choice if the stop were free and
/// the plan then went on as it is.
pub(super) fn of_part(
    part: &PartProblem,
    policy: &Policy,
    course: &Course,
    pricing: Pricing,
    calendar: &Calendar,
) -> Vec<Opportunity> {
    let graph = &part.graph;
    let free_stop = Booking::default();
    let mut prices = Prices::default();
    let mut worthwhile = vec![None; pricing.unit.horizon()];
    let mut weigh = |step: usize, waits: &[f64]| {
        let Some(id) = course.arrivals[step].filter(|_| calendar.booking(Step(step)).is_none())
        else {
            return;
        };
        pricing.fill(part.index, graph, step, Some(&free_stop), &mut prices);
        let best = best_move(graph, id, step, &prices, waits).choice;
        if let Some((node, choice)) = graph.node(id, step).zip(best) {
            worthwhile[step] = graph.tasks()[graph.choices(node)[choice].task].operation;
        }
    };
    match &policy.waits {
        Some(waits) => waits
            .iter()
            .enumerate()
            .for_each(|(step, waits)| weigh(step, waits)),
        None => drop(Policy::best_visiting(
            part,
            pricing,
            calendar,
            |step, layer| weigh(step, &layer.waits),
        )),
    }

    let mut opportunities: Vec<Opportunity> = Vec::new();
    let mut ongoing: Option<Operation> = None;
    for (step, operation) in worthwhile.into_iter().enumerate() {
        if pricing.unit.is_closed(Step(step)) {
            continue;
        }
        let operation = operation.filter(|&operation| {
            let activity = Activity::new(Step(step), part.index, operation);
            !course.work.iter().any(|listed| listed.activity == activity)
        });
        match (operation, opportunities.last_mut()) {
            (Some(_), Some(last)) if operation == ongoing => last.steps.end = step + 1,
            (Some(operation), _) => opportunities.push(Opportunity {
                part: part.index,
                kind: operation.kind(),
                repair: operation.repair(),
                steps: step..step + 1,
            }),
            (None, _) => {}
        }
        ongoing = operation;
    }
    opportunities
}
