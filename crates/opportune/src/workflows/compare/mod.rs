//! The caller's plans beside the best ones and the usual practices.

mod together;

use std::path::PathBuf;

use opportune_model::Practice;
use opportune_simulation::{GivenPlan, PlanTotals, Sampling, compare_adaptive};
use opportune_solver::SolveError;
use opportune_tables::{Diagnostic, Fleet, ListedPlan, Message, read_listed_plans};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SampleOptions, SolveOptions};
use crate::base::outcome::{UnitOutcome, Warning, refusal, results};
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::{Selection, Shares, separate};

/// The most that a unit takes: for the dated optimum with inspections and without, and for the
/// adaptive plan.
const SEARCHES: u32 = 3;

/// What to compare, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CompareRequest {
    /// The tables of your own plans, if you have any.
    pub plans: Vec<PathBuf>,
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// The kind of plan that the optimum is.
    pub kind: PlanKind,
    /// How to simulate. Unless it gives `runs`, a unit is simulated only if a plan inspects.
    pub sample: SampleOptions,
    /// How to search, and for how long.
    pub solve: SolveOptions,
    /// Whether your plans' dates are kept whatever happens, with none of the optimiser's rules, as
    /// those of today's practice are.
    pub as_written: bool,
}

/// The result of [`compare`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// Each unit, in the order of the case.
    pub units: Vec<UnitOutcome<UnitComparison>>,
    /// Your plans in order, today's practice if the case has one, the optimum, and then the
    /// others. Each is summed over the units that have a plan, and there are none if no unit has.
    pub plans: Vec<PlanTotals>,
    /// Whether the optimum is adaptive, with every cost on its basis and none an estimate. The
    /// adaptive plan then has no entry of its own.
    pub has_one_basis: bool,
    /// The tables of your plans, in that order.
    pub tables: Vec<PathBuf>,
    /// The notes from reading them.
    pub table_notes: Vec<Diagnostic>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    /// Whether today's practice comes after your plans, as one more of yours.
    pub has_practice: bool,
}

/// What a comparison says of one unit alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitComparison {
    /// Whether its optimum is an adaptive plan.
    pub is_adaptive: bool,
    /// Whether its optimum is a dated plan with inspections, whose cost is an estimate.
    pub is_estimated: bool,
    /// Why it has no adaptive plan, if it has none. The sums then have none either.
    pub no_adaptive: Option<Message>,
    /// What a planner should know about the plans that were found.
    pub warnings: Vec<Warning>,
}

/// Prices your plans beside the optimum, the optimum without inspections and the usual practices.
///
/// # Errors
/// Every problem in your plans' tables; or if there is no such unit, or an option is out of its
/// range.
pub fn compare(fleet: &Fleet, request: &CompareRequest) -> Result<Comparison, Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let mut tables = Vec::new();
    let mut table_notes = Vec::new();
    let mut problems = Vec::new();
    for path in &request.plans {
        match read_listed_plans(path, fleet.cases()) {
            Ok((plans, notes)) => {
                tables.push(plans);
                table_notes.extend(notes);
            }
            Err(found) => problems.push(found),
        }
    }
    if !problems.is_empty() {
        return Err(Error::Input(problems));
    }

    let mut effort = Effort::new(&request.solve, request.kind)?;
    effort.searches = SEARCHES;
    effort.adds_adaptive = true;
    let sampling = selection.sampling(request.sample, &effort);
    let shares = if fleet.shared_rules().is_empty() {
        let Shares { own, summand } = separate(selection.work_on(&effort, |job| {
            let plans = given_plans(job, &tables, request);
            compare_unit(job, plans, request, &job.share_of(&sampling))
        })?);
        Shares {
            own,
            summand: PlanTotals::sum(summand),
        }
    } else {
        together::compare(fleet, &tables, request, &effort, &sampling)?
    };
    let has_one_basis = results(&shares.own).any(|unit| unit.is_adaptive)
        && !results(&shares.own).any(|unit| unit.is_estimated);
    Ok(Comparison {
        units: shares.own,
        plans: shares.summand,
        has_one_basis,
        has_practice: fleet.cases()[0].practice().is_some(),
        tables: request.plans.clone(),
        table_notes,
        notes: fleet.notes().to_vec(),
        inputs: [fleet.inputs(), &request.plans].concat(),
    })
}

/// The unit's plan in each of the `tables`, and today's practice.
fn given_plans(job: &Job, tables: &[Vec<ListedPlan>], request: &CompareRequest) -> Vec<GivenPlan> {
    let mut plans = Vec::new();
    for plan in tables.iter().map(|plans| &plans[job.position]) {
        plans.push(if request.as_written {
            GivenPlan::as_written(Practice::as_written(job.model.unit(), plan.work()))
        } else {
            GivenPlan::new(plan.work(), plan.calendar.clone())
        });
    }
    plans.extend(job.case.practice().cloned().map(GivenPlan::as_written));
    plans
}

fn compare_unit(
    job: &Job,
    plans: Vec<GivenPlan>,
    request: &CompareRequest,
    sampling: &Sampling,
) -> Result<Shares<UnitComparison, Vec<PlanTotals>>, SolveError> {
    let always_simulate = request.sample.runs.is_some();
    let report = |search| job.report(search);
    let comparison = job.on_chosen_model(
        request.kind,
        |adaptive, options| {
            let plans = plans.clone();
            compare_adaptive(adaptive, plans, options, sampling, always_simulate, &report)
                .map(|compared| compared.comparison)
        },
        |options| {
            let plans = plans.clone();
            let has_time_for_adaptive = job.allowance.adaptive_need.is_none();
            opportune_simulation::compare_as_time_allows(
                job.model,
                plans,
                options,
                sampling,
                always_simulate,
                has_time_for_adaptive,
                &report,
            )
        },
    )?;
    Ok(summarised(job, comparison, sampling))
}

fn summarised(
    job: &Job,
    comparison: opportune_simulation::Comparison,
    sampling: &Sampling,
) -> Shares<UnitComparison, Vec<PlanTotals>> {
    let simulations = comparison
        .plans
        .iter()
        .filter_map(|plan| plan.simulated.as_ref());
    if let Some(runs) = simulations.map(|(made, _)| made.totals.len()).min() {
        job.note_if_cut_short(runs, sampling.runs);
    }
    let own = UnitComparison {
        is_adaptive: comparison.has_one_basis,
        is_estimated: !comparison.has_one_basis && comparison.plans[comparison.optimum].inspects,
        no_adaptive: comparison.no_adaptive.as_deref().map(refusal),
        warnings: Warning::of_parts(comparison.warnings.iter().cloned()),
    };
    Shares {
        own,
        summand: PlanTotals::of(comparison),
    }
}
