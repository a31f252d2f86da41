//! The user's plans, the optimum and the usual practices, priced side by side.

use opportune_model::{ActionKind, Model, Plan};
use opportune_solver::{Options, Progress, SolveError, Status, solve_with_progress};

use crate::price::{by_rules, price_with};
use crate::{Estimate, Price, Sampling, Simulation, practices};

/// Where a compared plan comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// The user's plan at this position.
    User(usize),
    /// The cheapest plan, and how its solve ended.
    Optimum(Status),
    /// The cheapest plan that has no inspections, and how its solve ended.
    OptimumWithoutInspections(Status),
    /// Nothing is replaced until a life limit forces it.
    RunToFailure,
    /// Each part is replaced at its own best age.
    OwnIntervals,
    /// Everything is replaced together, with this period.
    Overhaul(usize),
}

/// One plan of a comparison.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// Where it comes from.
    pub source: Source,
    /// The plan.
    pub plan: Plan,
    /// What it costs, and the rules that it breaks.
    pub price: Price,
    /// The expected number of failures; simulated if the plan has inspections.
    pub failures: f64,
    /// What following its rules costs, and how much more that is than for the optimum.
    pub simulated: Option<(Simulation, Estimate)>,
}

impl Compared {
    /// Whether the plan has inspections, so that its cost is not exact.
    pub fn inspects(&self) -> bool {
        inspects(&self.plan)
    }
}

/// Plans side by side.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The user's plans in order, the optimum, and then the others.
    pub plans: Vec<Compared>,
    /// The position of the optimum.
    pub optimum: usize,
}

fn inspects(plan: &Plan) -> bool {
    plan.actions().iter().any(|action| action.kind == ActionKind::Inspect)
}

/// Compares `plans` with the optimum and the usual practices.
///
/// All are simulated, on common random numbers, if `always_simulate` is set or any has inspections.
pub fn compare(
    model: &Model,
    plans: Vec<Plan>,
    options: &Options,
    sampling: &Sampling,
    always_simulate: bool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Comparison, SolveError> {
    let best = solve_with_progress(model, options, report)?;
    let mut uninspected = best.clone();
    if inspects(&best.plan) {
        let mut options = options.clone();
        options.inspections = false;
        uninspected = solve_with_progress(model, &options, report)?;
    }
    let (overhaul, period) = practices::overhaul(model);
    let optimum = plans.len();
    let mut entries: Vec<_> =
        plans.into_iter().enumerate().map(|(position, plan)| (Source::User(position), plan)).collect();
    entries.extend([
        (Source::Optimum(best.status), best.plan),
        (Source::OptimumWithoutInspections(uninspected.status), uninspected.plan),
        (Source::Overhaul(period), overhaul),
        (Source::OwnIntervals, practices::own_intervals(model)),
        (Source::RunToFailure, practices::run_to_failure(model)),
    ]);

    let simulates = always_simulate || entries.iter().any(|(_, plan)| inspects(plan));
    let simulations: Vec<_> =
        entries.iter().map(|(_, plan)| simulates.then(|| by_rules(model, plan, sampling))).collect();
    let baseline = simulations[optimum].as_ref().map(|simulation| simulation.totals.clone()).unwrap_or_default();
    let compared = entries.into_iter().zip(simulations).map(|((source, plan), simulation)| {
        let reacting = simulation.as_ref().filter(|_| inspects(&plan));
        let price = price_with(model, &plan, || reacting.expect("plans with inspections are simulated").cost);
        let failures =
            reacting.map_or_else(|| model.expected_failures(&plan), |simulation| simulation.failures.iter().sum());
        let simulated = simulation.map(|simulation| {
            let differences = Vec::from_iter(simulation.totals.iter().zip(&baseline).map(|(own, best)| own - best));
            (simulation, Estimate::of(&differences))
        });
        Compared { source, plan, price, failures, simulated }
    });
    Ok(Comparison { plans: compared.collect(), optimum })
}
