use std::path::PathBuf;

use opportune_model::Model;
use opportune_simulation::compare;
use opportune_tables::{Diagnostic, read_plan};

use crate::arguments::{CaseArguments, OutputArguments, SamplingArguments, SolveArguments};
use crate::failure::Failure;
use crate::watch::Watch;

/// Price your own plans beside the best one and the usual practices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune compare my-turbine todays-practice.csv --runs 20000")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// Your plans: tables of step (or date), component and action
    #[arg(value_name = "PLAN", help_heading = None)]
    plans: Vec<PathBuf>,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let case = arguments.case.read()?;
    let (plans, notes): (Vec<_>, Vec<_>) =
        Failure::all(arguments.plans.iter().map(|path| read_plan(path, &case)))?.into_iter().unzip();
    let options = arguments.solve.start()?;
    let model = Model::new(case.unit().clone());
    let sampling = arguments.sampling.resolve(&model, &options);
    let watch = Watch::new();
    let report = |progress| watch.show_solve(progress, options.time_limit);
    let comparison = compare(&model, plans, &options, &sampling, arguments.sampling.runs.is_some(), &report)?;
    drop(watch);

    let names: Vec<_> = arguments.plans.iter().map(|path| path.display().to_string()).collect();
    let output = opportune_report::compare(&case, &model, &comparison, &names)
        .with_warnings(notes.iter().flatten().map(Diagnostic::line));
    arguments.output.deliver(&output, &[case.inputs(), &arguments.plans].concat())
}
