use opportune_model::Model;
use opportune_solver::solve_with_progress;

use crate::arguments::{CaseArguments, OutputArguments, SolveArguments};
use crate::failure::Failure;
use crate::watch::Watch;

/// Find the cheapest plan: when to stop, what to replace and what to inspect
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune plan my-turbine --out results\n  opportune plan components.csv --horizon 60 --occasion-cost 20"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let case = arguments.case.read()?;
    let options = arguments.solve.start()?;
    let model = Model::new(case.unit().clone());
    let watch = Watch::new();
    let solution = solve_with_progress(&model, &options, &|progress| watch.show_solve(progress, options.time_limit))?;
    drop(watch);
    arguments.output.deliver(&opportune_report::plan(&case, &model, &solution), case.inputs())
}
