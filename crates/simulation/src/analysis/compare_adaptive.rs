//! The user's plans, the adaptive plan and the usual practices, all priced on the adaptive basis.

use opportune_model::{ActionKind, Calendar, Cost, Model, Plan, Practice, Violation};
use opportune_solver::{
    AdaptiveModel, AdaptivePlan, Options, Progress, Solution, SolveError, Status, UnitSolution,
    run_to_failure, solve_with_progress,
};

use super::as_written::{has_exact_cost, is_certain};
use super::compare::{Compared, Comparison, may_inspect};
use super::practices::usual_practices;
use super::price::{Price, inspects};
use super::replications::{Simulation, simulate_each, simulate_with};
use super::sampling::Sampling;
use super::source::{Candidate, GivenPlan, Source};
use super::under_calendar::{UnderCalendar, site_violations, with_proof_of};
use crate::policies::execution::ExecutionPolicy;

/// Plans side by side with the adaptive plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AdaptiveComparison {
    /// The user's plans, the optimum, the optimum without inspections and the usual practices.
    pub comparison: Comparison,
    /// The best adaptive plan. The optimum has its figures, unless `matched` says otherwise.
    pub plan: AdaptivePlan,
    /// The row whose figures the optimum has instead, because that keeps the rules and came out
    /// cheaper still. A simulated row can: by chance, or by sharing its extra stops.
    pub matched: Option<usize>,
}

/// Compares `plans` with the best adaptive plan, the best plan without inspections and the usual
/// practices. Each has one cost, on the same process and with the same end prices. It is exact
/// unless a dated plan has repairs, or inspections that can lead to work.
///
/// All are also simulated, on common random numbers, if `always_simulate` is set, any has
/// inspections, or a part has continuous wear or an accuracy.
///
/// # Errors
/// If the solver gives no plan.
pub fn compare_adaptive(
    adaptive: &AdaptiveModel,
    plans: Vec<GivenPlan>,
    options: &Options,
    sampling: &Sampling,
    always_simulate: bool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<AdaptiveComparison, SolveError> {
    let mut best = adaptive.solve(options, report)?;
    let optimum = plans.len();
    let mut rows = Vec::new();
    for (position, given) in plans.into_iter().enumerate() {
        rows.push(Row::given(
            adaptive,
            Source::User(position),
            given,
            options,
        )?);
    }
    rows.push(Row::without_inspections(adaptive, options, report)?);
    rows.extend(
        usual_practices(&adaptive.model_for_practices())
            .map(|practice| Row::dated(adaptive, practice)),
    );
    for row in &rows {
        if let Some(better) = row.improve_on(&best, adaptive, options)? {
            best = with_proof_of(&best, better);
        }
    }
    rows.insert(optimum, Row::optimum(best.clone()));

    let stand_in = |plans: &[Compared]| cheaper_than(plans, optimum, options);
    let (mut comparison, matched) = compare_rows(
        adaptive,
        &rows,
        optimum,
        sampling,
        always_simulate,
        stand_in,
    )?;
    comparison.warnings.clone_from(&best.warnings);
    Ok(AdaptiveComparison {
        comparison,
        plan: best,
        matched,
    })
}

/// Prices the `rows`. The `optimum` takes the figures of any row that is to `stand_in` for it, whose
/// position is given too.
pub(super) fn compare_rows(
    adaptive: &AdaptiveModel,
    rows: &[Row],
    optimum: usize,
    sampling: &Sampling,
    always_simulate: bool,
    stand_in: impl Fn(&[Compared]) -> Option<usize>,
) -> Result<(Comparison, Option<usize>), SolveError> {
    let model = adaptive.model();
    let simulates = always_simulate
        || needs_simulation(model)
        || (rows.iter()).any(|row| row.inspects() || row.exact_cost.is_none());
    let mut simulations = vec![None; rows.len()];
    if simulates {
        let end_prices = adaptive.end_prices();
        let mut sampling = sampling.clone();
        sampling.adaptive_basis = true;
        let each = simulate_each(rows, &sampling, |row, sampling| {
            simulate_with(model, row.policy(), sampling, Some(&end_prices))
        })?;
        simulations = each.into_iter().map(Some).collect();
    }
    let mut plans = Vec::new();
    for (row, simulation) in rows.iter().zip(&simulations) {
        plans.push(row.compared(model, simulation.as_ref()));
    }
    let matched = stand_in(&plans);
    if let Some(position) = matched {
        plans[optimum] = Compared {
            source: plans[optimum].source,
            ..plans[position].clone()
        };
        simulations[optimum] = simulations[position].clone();
    }
    if let Some(of_optimum) = simulations[optimum].clone() {
        for (compared, simulation) in plans.iter_mut().zip(simulations.into_iter().flatten()) {
            compared.add_simulation(simulation, &of_optimum.totals);
        }
    }
    let comparison = Comparison {
        plans,
        optimum,
        no_adaptive: None,
        warnings: Vec::new(),
        has_one_basis: true,
    };
    Ok((comparison, matched))
}

/// The cheapest of the `plans` that keep the rules and the `options`, if it beats the `optimum` by
/// more than rounding.
fn cheaper_than(plans: &[Compared], optimum: usize, options: &Options) -> Option<usize> {
    let mut cheapest = optimum;
    for (position, plan) in plans.iter().enumerate() {
        let is_allowed =
            plan.price.violations.is_empty() && (options.inspections || !plan.inspects);
        if is_allowed && is_cheaper(plan.price.cost, plans[cheapest].price.cost) {
            cheapest = position;
        }
    }
    (cheapest != optimum).then_some(cheapest)
}

fn is_cheaper(cost: Cost, than: Cost) -> bool {
    const ROUNDING: f64 = 1e-10;
    cost.total() < than.total() - ROUNDING * than.total().abs()
}

/// Whether the evaluator's states are not what some part goes by.
fn needs_simulation(model: &Model) -> bool {
    let mut parts = model.unit().parts().iter();
    parts.any(|part| part.law.continuous_wear().is_some() || part.accuracy.is_some())
}

/// One way to run the unit.
pub(super) struct Row {
    source: Source,
    followed: Followed,
    /// `None` if only simulation can tell.
    exact_cost: Option<Cost>,
    violations: Vec<Violation>,
}

enum Followed {
    Rules(Box<AdaptivePlan>),
    Dates(Practice),
}

impl Row {
    fn optimum(plan: AdaptivePlan) -> Self {
        let source = Source::Optimum(plan.status);
        let violations = Vec::new();
        Self::by_rules(source, UnderCalendar { plan, violations })
    }

    fn by_rules(source: Source, ruled: UnderCalendar) -> Self {
        Self {
            source,
            exact_cost: Some(ruled.cost()),
            followed: Followed::Rules(Box::new(ruled.plan)),
            violations: ruled.violations,
        }
    }

    /// One unit's part of a fleet's plan.
    pub(super) fn solved(adaptive: &AdaptiveModel, source: Source, solution: UnitSolution) -> Self {
        match solution {
            UnitSolution::Dated(Solution { plan, .. }) => {
                Self::dated(adaptive, Candidate { source, plan })
            }
            UnitSolution::Adaptive(plan) => {
                let violations = site_violations(adaptive.model().unit(), &plan);
                Self::by_rules(
                    source,
                    UnderCalendar {
                        plan: *plan,
                        violations,
                    },
                )
            }
        }
    }

    pub(super) fn rules(&self) -> Option<&AdaptivePlan> {
        match &self.followed {
            Followed::Rules(plan) => Some(plan),
            Followed::Dates(_) => None,
        }
    }

    /// A calendar that no rules can keep is followed by its dates, which show what it breaks.
    fn given(
        adaptive: &AdaptiveModel,
        source: Source,
        given: GivenPlan,
        options: &Options,
    ) -> Result<Self, SolveError> {
        if let Some(calendar) = &given.calendar
            && let Some(ruled) = UnderCalendar::new(adaptive, calendar, &given.work, options)?
        {
            return Ok(Self::by_rules(source, ruled));
        }
        let practice = given.into_practice(adaptive.model().unit());
        Ok(Self::as_written(adaptive, source, practice))
    }

    /// The best plan with no inspections but those that are required.
    fn without_inspections(
        adaptive: &AdaptiveModel,
        options: &Options,
        report: &(dyn Fn(Progress) + Sync),
    ) -> Result<Self, SolveError> {
        let model = adaptive.model();
        let mut options = options.clone();
        options.inspections = false;
        if model.unit().beyond_dates(false).is_none() {
            let solution = solve_with_progress(model, &options, report)?;
            let source = Source::OptimumWithoutInspections(solution.status);
            let plan = solution.plan;
            return Ok(Self::dated(adaptive, Candidate { source, plan }));
        }
        match adaptive.solve(&options, report) {
            Ok(plan) => {
                let source = Source::OptimumWithoutInspections(plan.status);
                let violations = Vec::new();
                Ok(Self::by_rules(source, UnderCalendar { plan, violations }))
            }
            // Only inspections can keep the rules, and the row shows what breaks without them.
            Err(SolveError::Infeasible | SolveError::Unsuitable(_)) => {
                let source = Source::OptimumWithoutInspections(Status::Searched);
                let plan = run_to_failure(model);
                Ok(Self::dated(adaptive, Candidate { source, plan }))
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn dated(adaptive: &AdaptiveModel, Candidate { source, plan }: Candidate) -> Self {
        let practice = Practice::as_written(adaptive.model().unit(), plan);
        Self::as_written(adaptive, source, practice)
    }

    pub(super) fn as_written(adaptive: &AdaptiveModel, source: Source, practice: Practice) -> Self {
        let model = adaptive.model();
        let plan = &practice.plan;
        Self {
            source,
            exact_cost: has_exact_cost(model, &practice).then(|| adaptive.cost_as_written(plan)),
            violations: model.evaluate(plan).violations,
            followed: Followed::Dates(practice),
        }
    }

    /// This row's calendar with the best rules, if that keeps the limits and beats the `best` plan.
    fn improve_on(
        &self,
        best: &AdaptivePlan,
        adaptive: &AdaptiveModel,
        options: &Options,
    ) -> Result<Option<AdaptivePlan>, SolveError> {
        let is_dearer = self
            .exact_cost
            .is_some_and(|cost| !is_cheaper(cost, best.cost));
        if is_dearer || !self.violations.is_empty() {
            return Ok(None);
        }
        let dates = match &self.followed {
            Followed::Rules(plan) => return Ok(Some((**plan).clone())),
            Followed::Dates(practice) => &practice.plan,
        };
        // Inspections that change nothing would only bar the dates from being a candidate.
        let unit = adaptive.model().unit();
        let mut needed = dates.actions().to_vec();
        needed
            .retain(|&action| action.kind == ActionKind::Replace || unit.fixed().contains(action));
        let calendar = Calendar::of_plan(unit, dates);
        let ruled = UnderCalendar::new(adaptive, &calendar, &Plan::new(needed), options)?;
        let plan = ruled.and_then(UnderCalendar::feasible);
        Ok(plan.filter(|plan| is_cheaper(plan.cost, best.cost)))
    }

    fn inspects(&self) -> bool {
        match &self.followed {
            Followed::Rules(plan) => may_inspect(plan),
            Followed::Dates(practice) => inspects(&practice.plan),
        }
    }

    fn policy(&self) -> ExecutionPolicy<'_> {
        match &self.followed {
            Followed::Rules(plan) => ExecutionPolicy::Adaptive(plan),
            Followed::Dates(practice) => ExecutionPolicy::Practice(practice),
        }
    }

    fn compared(&self, model: &Model, simulation: Option<&Simulation>) -> Compared {
        let simulated = || simulation.expect("what is not exact is simulated");
        let price = Price {
            cost: self.exact_cost.unwrap_or_else(|| simulated().cost),
            violations: self.violations.clone(),
            simulated: self.exact_cost.is_none() && !is_certain(model),
        };
        match &self.followed {
            Followed::Rules(plan) => Compared {
                source: self.source,
                plan: plan.listed_course(),
                price,
                ..Compared::adaptive(plan)
            },
            Followed::Dates(Practice { plan, .. }) => Compared {
                source: self.source,
                plan: plan.clone(),
                stops: model.unit().stops(plan).len(),
                inspects: inspects(plan),
                failures: if price.simulated || needs_simulation(model) {
                    simulated().failures.iter().sum()
                } else {
                    model.expected_failures(plan)
                },
                price,
                simulated: None,
            },
        }
    }
}
