use std::path::PathBuf;

use opportune_model::{Cost, Plan, Violation};
use opportune_report::{Flags, Reaction, Units};
use opportune_simulation::{ExecutionPolicy, LongRunCost, RunTotals, simulate, simulate_long_run};
use opportune_solver::{SolveError, Status, solve_adaptive, solve_with_progress};
use opportune_tables::read_plans;

use crate::arguments::{
    CaseArguments, OutputArguments, SamplingArguments, SolveArguments, WorkArguments,
};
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
    #[arg(long, default_value = "rules", help_heading = "Simulation")]
    react: ReactionName,
    /// Follow an adaptive plan; with --react replan, make a new one after each result, failure and stop
    #[arg(long, help_heading = "Adaptive plans")]
    adaptive: bool,
    /// Roll the horizon on for this many steps, and give the long-run cost per step
    #[arg(
        long,
        value_name = "N",
        conflicts_with = "runs",
        help_heading = "Simulation"
    )]
    #[arg(value_parser = clap::value_parser!(u32).range(2..))]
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
#[derive(Default)]
struct Followed {
    /// Its own cost, where the model covers it.
    cost: Option<Cost>,
    violations: Vec<Violation>,
    /// Warnings about the parts at these positions.
    remarks: Vec<(usize, String)>,
    is_unproven: bool,
}

impl Arguments {
    fn reaction(&self) -> Result<Reaction, Failure> {
        let refuse = |reason: &str| Err(Failure::Usage(reason.to_owned()));
        match (self.react, self.adaptive) {
            (_, true) if self.plan.is_some() => refuse(
                "--adaptive makes its own plan, since a PLAN table holds no rules; leave out one of the two",
            ),
            (ReactionName::None, true) => refuse(
                "an adaptive plan has no dates to keep under --react none; choose rules or replan",
            ),
            (ReactionName::None, false) => Ok(Reaction::None),
            (ReactionName::Rules, false) => Ok(Reaction::Rules),
            (ReactionName::Replan, false) => Ok(Reaction::Replan),
            (ReactionName::Rules, true) => Ok(Reaction::AdaptiveRules),
            (ReactionName::Replan, true) => Ok(Reaction::AdaptiveReplan),
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let reaction = arguments.reaction()?;
    let fleet = arguments.case.read(&arguments.work)?;
    let selection = arguments.case.select(&fleet)?;
    let (given, notes) = arguments
        .plan
        .as_ref()
        .map(|path| read_plans(path, &fleet))
        .transpose()?
        .unzip();
    let mut effort = arguments.solve.start()?;
    effort.options.will_replan = reaction == Reaction::AdaptiveReplan;
    let mut sampling = arguments.sampling.resolve(&selection, &effort.options);
    if arguments.react == ReactionName::Replan && arguments.sampling.runs.is_none() {
        sampling.runs = REPLANNING_RUNS;
    }

    let (units, followed, output) = if let Some(steps) = arguments.steps.map(|steps| steps as usize)
    {
        let (mut units, results) = selection.work_on(&effort, 1, |job| {
            let sampling = sampling.for_unit(job.position);
            follow(arguments, job, given.as_deref(), |conduct| {
                job.counting(&sampling.done, steps, "steps", || {
                    simulate_long_run(job.model, conduct, steps, &sampling)
                })
            })
        })?;
        let (followed, long_runs): (Vec<_>, _) = results.into_iter().unzip();
        units.add_remarks(followed.iter().map(|plan| plan.remarks.clone()));
        let output = LongRunCost::sum(long_runs)
            .map(|sum| opportune_report::simulate_long_run(&units, reaction, &sum));
        (units, followed, output)
    } else {
        let totals = RunTotals::default();
        let (mut units, results) = selection.work_on(&effort, 1, |job| {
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
        units.add_remarks(followed.iter().map(|plan| plan.remarks.clone()));
        let estimates: Vec<_> = followed.iter().map(|plan| plan.cost).collect();
        let output = totals
            .sum(simulations)
            .map(|sum| opportune_report::simulate(&units, reaction, &sum, &estimates));
        (units, followed, output)
    };
    let warnings = notes
        .iter()
        .flatten()
        .map(Flags::line)
        .chain(warnings(&units, followed));
    let inputs: Vec<_> = fleet
        .inputs()
        .iter()
        .chain(&arguments.plan)
        .cloned()
        .collect();
    arguments.output.deliver_for(
        &units,
        output.map(|output| output.with_warnings(warnings)),
        &inputs,
    )
}

/// Has `sample` follow the unit's plan among those `given`, or else its best one.
fn follow<T>(
    arguments: &Arguments,
    job: &Job,
    given: Option<&[Plan]>,
    sample: impl FnOnce(ExecutionPolicy) -> Result<T, SolveError>,
) -> Result<(Followed, T), SolveError> {
    if arguments.adaptive {
        return follow_adaptive(arguments, job, sample);
    }
    let (plan, is_unproven) = match given {
        Some(plans) => (plans[job.position].clone(), false),
        None => {
            let best =
                job.searching(|report| solve_with_progress(job.model, job.options, report))?;
            (best.plan, best.status != Status::Optimal)
        }
    };
    let rolls = arguments.steps.is_some() && given.is_none();
    let conduct = match (arguments.react, rolls) {
        (ReactionName::None, false) => ExecutionPolicy::AsWritten(&plan),
        (ReactionName::None, true) => ExecutionPolicy::RollingAsWritten(job.options),
        (ReactionName::Rules, false) => ExecutionPolicy::ByRules(&plan),
        (ReactionName::Rules, true) => ExecutionPolicy::RollingByRules(job.options),
        (ReactionName::Replan, _) => ExecutionPolicy::Replanning(&plan, job.options),
    };
    let evaluation = job.model.evaluate(&plan);
    let cost = evaluation.unvalued.is_empty().then_some(evaluation.cost);
    Ok((
        Followed {
            cost,
            violations: evaluation.violations,
            remarks: Vec::new(),
            is_unproven,
        },
        sample(conduct)?,
    ))
}

fn follow_adaptive<T>(
    arguments: &Arguments,
    job: &Job,
    sample: impl FnOnce(ExecutionPolicy) -> Result<T, SolveError>,
) -> Result<(Followed, T), SolveError> {
    let replanning = (arguments.react == ReactionName::Replan)
        .then_some(ExecutionPolicy::AdaptiveReplanning(job.options));
    if arguments.steps.is_some() {
        return Ok((
            Followed::default(),
            sample(replanning.unwrap_or(ExecutionPolicy::AdaptiveRolling(job.options)))?,
        ));
    }
    let plan = job.searching(|report| solve_adaptive(job.model, job.options, report))?;
    let result = sample(replanning.unwrap_or(ExecutionPolicy::Adaptive(&plan)))?;
    let is_unproven = matches!(plan.status, Status::TimeLimit | Status::Interrupted);
    Ok((
        Followed {
            cost: Some(plan.cost),
            violations: Vec::new(),
            remarks: plan.warnings,
            is_unproven,
        },
        result,
    ))
}

fn warnings(units: &Units, followed: Vec<Followed>) -> impl Iterator<Item = String> + use<> {
    let unproven = (followed.iter().any(|plan| plan.is_unproven))
        .then(|| "the plan is the best that was found, and is not proven best".to_owned());
    let violations: Vec<_> = followed.into_iter().map(|plan| plan.violations).collect();
    unproven
        .into_iter()
        .chain(opportune_report::broken_rules(units, &violations))
}
