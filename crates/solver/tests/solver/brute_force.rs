//! The optimum by trying every plan on the evaluator.

use opportune_model::{Action, Evaluation, Model, Plan, ReferencePlan, Step};

/// The least cost of a unit with no couplings.
pub(crate) fn optimum(model: &Model, inspections: bool) -> f64 {
    let no_charge = ReferencePlan::new(Plan::default(), 0, 0.0);
    optimum_with_changes(model, inspections, &no_charge)
}

/// The least cost and change charge together; infinite if no plan keeps the rules.
///
/// Parts meet only in their stops, so each is tried alone, and then every calendar. A set of steps
/// is a number, with a bit for each.
pub(crate) fn optimum_with_changes(
    model: &Model,
    inspections: bool,
    reference: &ReferencePlan,
) -> f64 {
    let horizon = model.unit().horizon();
    let idle = model.evaluate(&Plan::default()).cost.total() + reference.charge(&Plan::default());
    let by_part: Vec<_> = (0..model.unit().parts().len())
        .map(|part| least_by_replacements(model, part, inspections, reference, idle))
        .collect();
    let mut optimum = f64::INFINITY;
    for calendar in 0..1_usize << horizon {
        let stops = (0..horizon)
            .filter(|step| calendar >> step & 1 == 1)
            .map(Step);
        let stop_costs = stops.map(|step| model.weight(step) * model.unit().occasion_cost(step));
        let mut cost = idle + stop_costs.sum::<f64>();
        for costs in &by_part {
            let subsets = (0..costs.len()).filter(|used| used & !calendar == 0);
            cost += subsets
                .map(|used| costs[used])
                .fold(f64::INFINITY, f64::min);
        }
        optimum = optimum.min(cost);
    }
    optimum
}

/// For each set of replacement steps, the least that the part's work adds to doing nothing.
fn least_by_replacements(
    model: &Model,
    part: usize,
    inspections: bool,
    reference: &ReferencePlan,
    idle: f64,
) -> Vec<f64> {
    let horizon = model.unit().horizon();
    let mut costs = vec![f64::INFINITY; 1 << horizon];
    for plan in every_plan(&[part], horizon, inspections) {
        let evaluation = model.evaluate(&plan);
        let mut violations = evaluation.violations.iter();
        if is_valued(model, &evaluation) && violations.all(|broken| broken.part != Some(part)) {
            let used: usize = plan.stops().iter().map(|step| 1 << step.0).sum();
            let without_stops = evaluation.cost.total() - evaluation.cost.occasion;
            costs[used] = costs[used].min(without_stops + reference.charge(&plan) - idle);
        }
    }
    costs
}

/// The least cost under any rules, from the plans of all parts together; infinite if there is none.
pub(crate) fn coupled_optimum(model: &Model) -> f64 {
    let parts: Vec<_> = (0..model.unit().parts().len()).collect();
    let mut optimum = f64::INFINITY;
    for plan in every_plan(&parts, model.unit().horizon(), true) {
        let evaluation = model.evaluate(&plan);
        if is_valued(model, &evaluation) && evaluation.violations.is_empty() {
            optimum = optimum.min(evaluation.cost.total());
        }
    }
    optimum
}

/// Every plan with at most one action for each of `parts` at each step: one digit of a number.
fn every_plan(parts: &[usize], horizon: usize, inspections: bool) -> impl Iterator<Item = Plan> {
    let base: usize = if inspections { 3 } else { 2 };
    let plans = base.pow((parts.len() * horizon) as u32);
    (0..plans).map(move |mut digits| {
        let mut actions = Vec::new();
        for step in (0..horizon).map(Step) {
            for &part in parts {
                match digits % base {
                    1 => actions.push(Action::replace(step, part)),
                    2 => actions.push(Action::inspect(step, part)),
                    _ => {}
                }
                digits /= base;
            }
        }
        Plan::new(actions)
    })
}

/// Whether every inspection that earns nothing is a fixed one.
fn is_valued(model: &Model, evaluation: &Evaluation) -> bool {
    let mut unvalued = evaluation.unvalued.iter();
    unvalued.all(|&inspection| model.unit().fixed().contains(inspection))
}
