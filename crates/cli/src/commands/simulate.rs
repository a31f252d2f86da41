use std::path::PathBuf;

use opportune_model::{Model, Plan};
use opportune_report::Output;
use opportune_simulation::{Conduct, Sampling, simulate, simulate_long_run};
use opportune_solver::{Options, Status, solve_with_progress};
use opportune_tables::{Case, Diagnostic, read_plan};

use crate::arguments::{CaseArguments, OutputArguments, SamplingArguments, SolveArguments};
use crate::failure::Failure;
use crate::watch::Watch;

/// Each of these runs solves many plans.
const REPLANNING_RUNS: usize = 200;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Reaction {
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
    react: Reaction,
    /// Roll the horizon on for this many steps, and give the long-run cost per step
    #[arg(long, conflicts_with = "runs", value_parser = clap::value_parser!(u32).range(2..))]
    steps: Option<u32>,
    #[command(flatten)]
    case: CaseArguments,
    /// The plan to follow [default: the best one]
    #[arg(help_heading = None)]
    plan: Option<PathBuf>,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let case = arguments.case.read()?;
    let given = arguments.plan.as_ref().map(|path| read_plan(path, &case)).transpose()?;
    let options = arguments.solve.start()?;
    let model = Model::new(case.unit().clone());
    let (plan, mut warnings) = match given {
        Some((plan, notes)) => (plan, notes.iter().map(Diagnostic::line).collect()),
        None => best_plan(&model, &options)?,
    };
    warnings.extend(opportune_report::broken_rules(&case, &model.evaluate(&plan).violations));

    let mut sampling = arguments.sampling.resolve(&model, &options);
    if arguments.react == Reaction::Replan && arguments.sampling.runs.is_none() {
        sampling.runs = REPLANNING_RUNS;
    }
    let rolls = arguments.steps.is_some() && arguments.plan.is_none();
    let conduct = match (arguments.react, rolls) {
        (Reaction::None, false) => Conduct::AsWritten(&plan),
        (Reaction::None, true) => Conduct::RollingAsWritten(&options),
        (Reaction::Rules, false) => Conduct::ByRules(&plan),
        (Reaction::Rules, true) => Conduct::RollingByRules(&options),
        (Reaction::Replan, _) => Conduct::Replanning(&plan, &options),
    };
    let output = sample(&case, &model, &plan, conduct, arguments.steps, &sampling)?;
    let inputs: Vec<_> = case.inputs().iter().chain(&arguments.plan).cloned().collect();
    arguments.output.deliver(&output.with_warnings(warnings), &inputs)
}

fn best_plan(model: &Model, options: &Options) -> Result<(Plan, Vec<String>), Failure> {
    let watch = Watch::new();
    let solution = solve_with_progress(model, options, &|progress| watch.show_solve(progress, options.time_limit))?;
    let warning = (solution.status != Status::Optimal)
        .then(|| "the plan is the best that was found, and is not proven best".to_owned());
    Ok((solution.plan, Vec::from_iter(warning)))
}

fn sample(
    case: &Case,
    model: &Model,
    plan: &Plan,
    conduct: Conduct,
    steps: Option<u32>,
    sampling: &Sampling,
) -> Result<Output, Failure> {
    Ok(match steps.map(|steps| steps as usize) {
        Some(steps) => {
            let long_run =
                Watch::counting(&sampling.done, steps, "steps", || simulate_long_run(model, conduct, steps, sampling))?;
            opportune_report::simulate_long_run(case, model, conduct, &long_run)
        }
        None => {
            let simulation =
                Watch::counting(&sampling.done, sampling.runs, "runs", || simulate(model, conduct, sampling))?;
            let evaluation = model.evaluate(plan);
            opportune_report::simulate(
                case,
                model,
                conduct,
                &simulation,
                evaluation.unvalued.is_empty().then_some(evaluation.cost),
            )
        }
    })
}
