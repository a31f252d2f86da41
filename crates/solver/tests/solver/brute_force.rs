//! The optimum by trying every plan of every part on the evaluator.

use opportune_model::{Action, Model, Plan, ReferencePlan, Step};

/// Parts meet only in their stops, so each is tried alone, and then every calendar.
pub(crate) fn optimum(model: &Model, inspections: bool) -> f64 {
    anchored_optimum(
        model,
        inspections,
        &ReferencePlan::new(Plan::default(), 0, 0.0),
    )
}

/// The least cost and change charge together; infinite if no plan keeps the rules.
pub(crate) fn anchored_optimum(model: &Model, inspections: bool, anchor: &ReferencePlan) -> f64 {
    let (parts, horizon) = (model.unit().parts().len(), model.unit().horizon());
    let idle = model.evaluate(&Plan::default()).cost.total() + anchor.charge(&Plan::default());
    let by_part: Vec<_> = (0..parts)
        .map(|part| least_by_replacements(model, part, inspections, anchor, idle))
        .collect();
    let calendar_cost = |calendar: usize| {
        let stops = (0..horizon)
            .filter(|step| calendar >> step & 1 == 1)
            .map(Step);
        let within = |costs: &Vec<f64>| {
            least(
                (0..costs.len())
                    .filter(|used| used & !calendar == 0)
                    .map(|used| costs[used]),
            )
        };
        idle + stops
            .map(|step| model.weight(step) * model.unit().occasion_cost(step))
            .sum::<f64>()
            + by_part.iter().map(within).sum::<f64>()
    };
    least((0..1 << horizon).map(calendar_cost))
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}

/// For each set of replacement steps, the least that the part's work adds to doing nothing.
fn least_by_replacements(
    model: &Model,
    part: usize,
    inspections: bool,
    anchor: &ReferencePlan,
    idle: f64,
) -> Vec<f64> {
    let horizon = model.unit().horizon();
    let choices: usize = if inspections { 3 } else { 2 };
    let mut costs = vec![f64::INFINITY; 1 << horizon];
    for code in 0..choices.pow(horizon as u32) {
        let plan = Plan::new((0..horizon).filter_map(|step| {
            match code / choices.pow(step as u32) % choices {
                1 => Some(Action::replace(Step(step), part)),
                2 => Some(Action::inspect(Step(step), part)),
                _ => None,
            }
        }));
        let evaluation = model.evaluate(&plan);
        if evaluation
            .unvalued
            .iter()
            .all(|&inspection| model.unit().fixed().contains(inspection))
            && evaluation
                .violations
                .iter()
                .all(|violation| violation.part != Some(part))
        {
            let used: usize = plan.stops().iter().map(|step| 1 << step.0).sum();
            costs[used] = costs[used].min(
                evaluation.cost.total() - evaluation.cost.occasion + anchor.charge(&plan) - idle,
            );
        }
    }
    costs
}
