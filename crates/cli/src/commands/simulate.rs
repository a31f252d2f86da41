use std::path::PathBuf;

use opportune_model::{Evaluation, Plan};
use opportune_report::{Reaction, Units};
use opportune_simulation::{Conduct, LongRunCost, RunTotals, simulate, simulate_long_run};
use opportune_solver::{SolveError, Status, solve_with_progress};
use opportune_tables::{Diagnostic, read_plans};

use crate::arguments::{CaseArguments, OutputArguments, SamplingArguments, SolveArguments, WorkArguments};
use crate::failure::Failure;
use crate::selection::Job;

/// Each of these runs solves many plans.
const REPLANNING_RUNS: usize = 200;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ReactionName {
    /// Keep every date
    None,
    /// Move replacements as the rules of the inspections say
    Rules,
    /// Plan again after every inspection and evident failure
    Replan,
}

/// Try a plan many times over, to see how its cost varies
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune simulate my-turbine\n  opportune simulate my-turbine --react replan --steps 20000"
)]
pub(crate) struct Arguments {
    /// How to act on what happens
    #[arg(long, default_value = "rules")]
    react: ReactionName,
    /// Roll the horizon on for this many steps, and give the long-run cost per step
    #[arg(long, conflicts_with = "runs", value_parser = clap::value_parser!(u32).range(2..))]
    steps: Option<u32>,
    #[command(flatten)]
    case: CaseArguments,
    /// The plan to follow [default: the best one]
    #[arg(help_heading = None)]
    plan: Option<PathBuf>,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

/// The plan that a unit followed.
struct Followed {
    evaluation: Evaluation,
    is_unproven: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&arguments.work)?;
    let selection = arguments.case.select(&fleet)?;
    let (given, notes) = arguments.plan.as_ref().map(|path| read_plans(path, &fleet)).transpose()?.unzip();
    let effort = arguments.solve.start()?;
    let mut sampling = arguments.sampling.resolve(&selection, &effort.options);
    if arguments.react == ReactionName::Replan && arguments.sampling.runs.is_none() {
        sampling.runs = REPLANNING_RUNS;
    }
    let reaction = match arguments.react {
        ReactionName::None => Reaction::None,
        ReactionName::Rules => Reaction::Rules,
        ReactionName::Replan => Reaction::Replan,
    };

    let (units, followed, output) = if let Some(steps) = arguments.steps.map(|steps| steps as usize) {
        let (units, results) = selection.work_on(&effort, 1, |job| {
            let sampling = sampling.for_unit(job.position);
            follow(arguments, job, given.as_deref(), |conduct| {
                job.counting(&sampling.done, steps, "steps", || simulate_long_run(job.model, conduct, steps, &sampling))
            })
        })?;
        let (followed, long_runs) = results.into_iter().unzip();
        let output = LongRunCost::sum(long_runs).map(|sum| opportune_report::simulate_long_run(&units, reaction, &sum));
        (units, followed, output)
    } else {
        let totals = RunTotals::default();
        let (units, results) = selection.work_on(&effort, 1, |job| {
            let sampling = sampling.for_unit(job.position);
            follow(arguments, job, given.as_deref(), |conduct| {
                let sample = || simulate(job.model, conduct, &sampling);
                let mut simulation = job.counting(&sampling.done, sampling.runs, "runs", sample)?;
                if !job.is_alone {
                    totals.absorb(&mut simulation);
                }
                Ok(simulation)
            })
        })?;
        let (followed, simulations): (Vec<_>, _) = results.into_iter().unzip();
        let estimate =
            |Followed { evaluation, .. }: &Followed| evaluation.unvalued.is_empty().then_some(evaluation.cost);
        let estimates: Vec<_> = followed.iter().map(estimate).collect();
        let output = totals.sum(simulations).map(|sum| opportune_report::simulate(&units, reaction, &sum, &estimates));
        (units, followed, output)
    };
    let warnings = notes.iter().flatten().map(Diagnostic::line).chain(warnings(&units, followed));
    let inputs: Vec<_> = fleet.inputs().iter().chain(&arguments.plan).cloned().collect();
    arguments.output.deliver_for(&units, output.map(|output| output.with_warnings(warnings)), &inputs)
}

/// Has `sample` follow the unit's plan among those `given`, or else its best one.
fn follow<T>(
    arguments: &Arguments,
    job: &Job,
    given: Option<&[Plan]>,
    sample: impl FnOnce(Conduct) -> Result<T, SolveError>,
) -> Result<(Followed, T), SolveError> {
    let (plan, is_unproven) = match given {
        Some(plans) => (plans[job.position].clone(), false),
        None => {
            let best = job.searching(|report| solve_with_progress(job.model, job.options, report))?;
            (best.plan, best.status != Status::Optimal)
        }
    };
    let rolls = arguments.steps.is_some() && given.is_none();
    let conduct = match (arguments.react, rolls) {
        (ReactionName::None, false) => Conduct::AsWritten(&plan),
        (ReactionName::None, true) => Conduct::RollingAsWritten(job.options),
        (ReactionName::Rules, false) => Conduct::ByRules(&plan),
        (ReactionName::Rules, true) => Conduct::RollingByRules(job.options),
        (ReactionName::Replan, _) => Conduct::Replanning(&plan, job.options),
    };
    Ok((Followed { evaluation: job.model.evaluate(&plan), is_unproven }, sample(conduct)?))
}

fn warnings(units: &Units, followed: Vec<Followed>) -> impl Iterator<Item = String> + use<> {
    let unproven = (followed.iter().any(|plan| plan.is_unproven))
        .then(|| "the plan is the best that was found, and is not proven best".to_owned());
    let violations: Vec<_> = followed.into_iter().map(|plan| plan.evaluation.violations).collect();
    unproven.into_iter().chain(opportune_report::broken_rules(units, &violations))
}
