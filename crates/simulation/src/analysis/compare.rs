//! The user's plans, the optimum and the usual practices, priced side by side.

use opportune_model::{Model, Plan, Practice};
use opportune_solver::{
    AdaptivePlan, Options, Progress, SolveError, solve_adaptive, solve_with_progress,
};

use super::as_written::{dated_cost, has_exact_cost};
use super::estimate::Estimate;
use super::practices::usual_practices;
use super::price::{Price, inspects, price_with};
use super::replications::{Simulation, simulate, simulate_each};
use super::sampling::Sampling;
use super::source::{Candidate, GivenPlan, Source};
use crate::policies::execution::ExecutionPolicy;

/// The adaptive plan's search gets one part in this many of the time limit, which the two optima
/// may each have used up already.
const ADAPTIVE_TIME_DIVISOR: u32 = 3;

/// The optimum, and the optimum without inspections.
const OPTIMA: usize = 2;

/// One plan of a comparison.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// Where it comes from.
    pub source: Source,
    /// The plan; of an adaptive one, the next actions, or on one basis the listed course.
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
    /// Whether all prices are on the adaptive basis, and so can be set against each other as they
    /// are. The optimum is then the adaptive plan, which has no row of its own.
    pub has_one_basis: bool,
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
    let has_time_for_adaptive = true;
    let plans = Vec::from_iter(plans.into_iter().map(|plan| GivenPlan::new(plan, None)));
    compare_as_time_allows(
        model,
        plans,
        options,
        sampling,
        always_simulate,
        has_time_for_adaptive,
        report,
    )
}

/// [`compare`], with the adaptive plan only if the unit `has_time_for_adaptive`.
pub fn compare_as_time_allows(
    model: &Model,
    plans: Vec<GivenPlan>,
    options: &Options,
    sampling: &Sampling,
    always_simulate: bool,
    has_time_for_adaptive: bool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Comparison, SolveError> {
    let optima = optima(model, options, report)?;
    let adaptive = if has_time_for_adaptive {
        search_adaptive(model, options, report)?
    } else {
        Err("there was no time for one".to_owned())
    };
    compare_candidates(
        model,
        plans,
        optima,
        Some(adaptive),
        sampling,
        always_simulate,
    )
}

/// Prices `plans` beside these `optima` and the usual practices, and beside the `adaptive` plan if
/// one was sought and found.
pub(super) fn compare_candidates(
    model: &Model,
    plans: Vec<GivenPlan>,
    optima: [Candidate; OPTIMA],
    adaptive: Option<Result<AdaptivePlan, String>>,
    sampling: &Sampling,
    always_simulate: bool,
) -> Result<Comparison, SolveError> {
    let no_adaptive = adaptive
        .as_ref()
        .and_then(|sought| sought.as_ref().err())
        .cloned();
    let adaptive = adaptive.and_then(Result::ok);
    let mut candidates = Vec::new();
    // By candidate, for those of the user's that are followed as written.
    let mut practices = Vec::new();
    for (position, given) in plans.into_iter().enumerate() {
        candidates.push(Candidate {
            source: Source::User(position),
            plan: given.work.clone(),
        });
        let is_as_written = given.responses.is_some();
        practices.push(is_as_written.then(|| given.into_practice(model.unit())));
    }
    let optimum = candidates.len();
    candidates.extend(optima);
    candidates.extend(usual_practices(model));
    practices.resize(candidates.len(), None);

    let simulates = always_simulate
        || candidates.iter().any(|candidate| inspects(&candidate.plan))
        || adaptive.as_ref().is_some_and(may_inspect);
    let mut policies = Vec::new();
    if simulates {
        for (candidate, practice) in candidates.iter().zip(&practices) {
            let by_rules = ExecutionPolicy::ByRules(&candidate.plan);
            policies.push(
                practice
                    .as_ref()
                    .map_or(by_rules, ExecutionPolicy::Practice),
            );
        }
        policies.extend(adaptive.iter().map(ExecutionPolicy::Adaptive));
    }
    let mut sampling = sampling.clone();
    sampling.adaptive_basis = false;
    let simulations = simulate_each(&policies, &sampling, |&policy, sampling| {
        simulate(model, policy, sampling)
    })?;
    let optimum_totals = match simulations.get(optimum) {
        Some(simulation) => simulation.totals.clone(),
        None => Vec::new(),
    };

    let mut comparison = Comparison {
        plans: Vec::new(),
        optimum,
        no_adaptive,
        warnings: Vec::new(),
        has_one_basis: false,
    };
    let mut simulations = simulations.into_iter();
    for (candidate, practice) in candidates.into_iter().zip(&practices) {
        let simulation = simulations.next();
        let mut compared = Compared::dated(model, candidate, simulation.as_ref());
        if let Some(practice) = practice {
            compared.price_as_written(model, practice, simulation.as_ref());
        }
        if let Some(simulation) = simulation {
            compared.add_simulation(simulation, &optimum_totals);
        }
        comparison.plans.push(compared);
    }
    if let Some(plan) = adaptive {
        let mut compared = Compared::adaptive(&plan);
        if let Some(simulation) = simulations.next() {
            compared.add_simulation(simulation, &optimum_totals);
        }
        comparison.plans.insert(optimum + OPTIMA, compared);
        comparison.warnings = plan.warnings;
    }
    Ok(comparison)
}

fn optima(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<[Candidate; OPTIMA], SolveError> {
    let best = solve_with_progress(model, options, report)?;
    let without_inspections = if inspects(&best.plan) {
        let mut options = options.clone();
        options.inspections = false;
        solve_with_progress(model, &options, report)?
    } else {
        best.clone()
    };
    Ok([
        Candidate {
            source: Source::Optimum(best.status),
            plan: best.plan,
        },
        Candidate {
            source: Source::OptimumWithoutInspections(without_inspections.status),
            plan: without_inspections.plan,
        },
    ])
}

/// The adaptive plan, or why there is none. The outer error is one that ends the comparison.
fn search_adaptive(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Result<AdaptivePlan, String>, SolveError> {
    let mut brief = options.clone();
    brief.time_limit /= ADAPTIVE_TIME_DIVISOR;
    let reason = match solve_adaptive(model, &brief, report) {
        Ok(plan) => return Ok(Ok(plan)),
        Err(SolveError::Unsuitable(reason)) => reason,
        Err(SolveError::Infeasible) => "none keeps every rule, whatever is found".to_owned(),
        Err(SolveError::NoPlanInTime) => "none was found in time".to_owned(),
        Err(error) => return Err(error),
    };
    Ok(Err(reason))
}

pub(super) fn may_inspect(plan: &AdaptivePlan) -> bool {
    plan.parts
        .iter()
        .flat_map(|part| &part.inspected)
        .any(|&chance| chance > 0.0)
}

impl Compared {
    /// A plan with dates. It needs its `simulation` if it has inspections.
    fn dated(model: &Model, candidate: Candidate, simulation: Option<&Simulation>) -> Self {
        let Candidate { source, plan } = candidate;
        let inspects = inspects(&plan);
        let price = price_with(model, &plan, || {
            simulation
                .expect("plans with inspections are simulated")
                .cost
        });
        let failures = match simulation {
            Some(simulation) if inspects => simulation.failures.iter().sum(),
            _ => model.expected_failures(&plan),
        };
        Self {
            source,
            stops: model.unit().stops(&plan).len(),
            plan,
            inspects,
            price,
            failures,
            simulated: None,
        }
    }

    /// The estimate is for the optimiser's rules, which a `practice` doesn't follow.
    fn price_as_written(
        &mut self,
        model: &Model,
        practice: &Practice,
        simulation: Option<&Simulation>,
    ) {
        let simulation = simulation.filter(|_| !has_exact_cost(model, practice));
        self.price.simulated = simulation.is_some();
        self.price.cost = simulation.map_or_else(|| dated_cost(model, practice), |made| made.cost);
    }

    pub(super) fn adaptive(plan: &AdaptivePlan) -> Self {
        Self {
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
            simulated: None,
        }
    }

    /// `optimum_totals` are the optimum's costs in the same runs.
    pub(super) fn add_simulation(&mut self, simulation: Simulation, optimum_totals: &[f64]) {
        let extra = Estimate::of_differences(&simulation.totals, optimum_totals);
        self.simulated = Some((simulation, extra));
    }
}
