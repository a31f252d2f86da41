//! The user's plans, the optimum and the usual practices, priced side by side.

use opportune_model::{ActionKind, Model, Plan};
use opportune_solver::{
    AdaptivePlan, Options, Progress, SolveError, Status, solve_adaptive, solve_with_progress,
};

use crate::price::{by_rules, price_with};
use crate::{Estimate, ExecutionPolicy, Price, Sampling, Simulation, practices, simulate};

/// The adaptive plan's search gets one part in this many of the time limit.
const ADAPTIVE_TIME_DIVISOR: u32 = 3;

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
    /// The best adaptive plan that was found, and how its search ended.
    Adaptive(Status),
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
    /// The plan; of an adaptive one, the next actions.
    pub plan: Plan,
    /// Its planned stops.
    pub stops: usize,
    /// Whether it has inspections.
    pub inspects: bool,
    /// What it costs, and the rules that it breaks.
    pub price: Price,
    /// The expected number of failures; simulated if the plan has inspections and is not adaptive.
    pub failures: f64,
    /// What following its rules costs, and how much more that is than for the optimum.
    pub simulated: Option<(Simulation, Estimate)>,
}

/// Plans side by side.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The user's plans in order, the optimum, and then the others.
    pub plans: Vec<Compared>,
    /// The position of the optimum.
    pub optimum: usize,
    /// Why there is no adaptive plan among them, if there is none.
    pub no_adaptive: Option<String>,
    /// The warnings of the adaptive plan, each with the position of its part.
    pub warnings: Vec<(usize, String)>,
}

fn inspects(plan: &Plan) -> bool {
    plan.actions()
        .iter()
        .any(|action| action.kind == ActionKind::Inspect)
}

/// Compares `plans` with the optimum, the adaptive plan and the usual practices.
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
    let mut brief = options.clone();
    brief.time_limit /= ADAPTIVE_TIME_DIVISOR;
    let (adaptive, no_adaptive) = match solve_adaptive(model, &brief, report) {
        Ok(plan) => (Some(plan), None),
        Err(SolveError::Unsuitable(reason)) => (None, Some(reason)),
        Err(SolveError::Infeasible) => (
            None,
            Some("none keeps every rule, whatever is found".to_owned()),
        ),
        Err(SolveError::NoPlanInTime) => (None, Some("none was found in time".to_owned())),
        Err(error) => return Err(error),
    };
    let (overhaul, period) = practices::overhaul(model);
    let optimum = plans.len();
    let mut entries: Vec<_> = plans
        .into_iter()
        .enumerate()
        .map(|(position, plan)| (Source::User(position), plan))
        .collect();
    entries.extend([
        (Source::Optimum(best.status), best.plan),
        (
            Source::OptimumWithoutInspections(uninspected.status),
            uninspected.plan,
        ),
        (Source::Overhaul(period), overhaul),
        (Source::OwnIntervals, practices::own_intervals(model)),
        (Source::RunToFailure, practices::run_to_failure(model)),
    ]);

    let simulates = always_simulate
        || entries.iter().any(|(_, plan)| inspects(plan))
        || adaptive.as_ref().is_some_and(may_inspect);
    let simulations: Vec<_> = entries
        .iter()
        .map(|(_, plan)| simulates.then(|| by_rules(model, plan, sampling)))
        .collect();
    let baseline = simulations[optimum]
        .as_ref()
        .map(|simulation| simulation.totals.clone())
        .unwrap_or_default();
    let against_optimum = |simulation: Simulation| {
        let differences = Vec::from_iter(
            simulation
                .totals
                .iter()
                .zip(&baseline)
                .map(|(own, best)| own - best),
        );
        (simulation, Estimate::of(&differences))
    };
    let compared = entries
        .into_iter()
        .zip(simulations)
        .map(|((source, plan), simulation)| {
            let reacting = simulation.as_ref().filter(|_| inspects(&plan));
            let price = price_with(model, &plan, || {
                reacting.expect("plans with inspections are simulated").cost
            });
            let failures = reacting.map_or_else(
                || model.expected_failures(&plan),
                |simulation| simulation.failures.iter().sum(),
            );
            let (stops, inspects) = (model.unit().stops(&plan).len(), inspects(&plan));
            Compared {
                source,
                plan,
                stops,
                inspects,
                price,
                failures,
                simulated: simulation.map(against_optimum),
            }
        });
    let mut plans: Vec<_> = compared.collect();
    if let Some(plan) = &adaptive {
        let simulation = simulates
            .then(|| simulate(model, ExecutionPolicy::Adaptive(plan), sampling))
            .transpose()?;
        // It follows the two optima.
        plans.insert(
            optimum + 2,
            of_adaptive(plan, simulation.map(against_optimum)),
        );
    }
    let warnings = adaptive.map(|plan| plan.warnings).unwrap_or_default();
    Ok(Comparison {
        plans,
        optimum,
        no_adaptive,
        warnings,
    })
}

fn may_inspect(plan: &AdaptivePlan) -> bool {
    plan.parts
        .iter()
        .flat_map(|part| &part.inspected)
        .any(|&chance| chance > 0.0)
}

fn of_adaptive(plan: &AdaptivePlan, simulated: Option<(Simulation, Estimate)>) -> Compared {
    Compared {
        source: Source::Adaptive(plan.status),
        plan: plan.next_actions(),
        stops: plan.calendar.len(),
        inspects: may_inspect(plan),
        price: Price {
            cost: plan.cost,
            violations: Vec::new(),
            simulated: false,
        },
        failures: plan.parts.iter().map(|part| part.failures).sum(),
        simulated,
    }
}
