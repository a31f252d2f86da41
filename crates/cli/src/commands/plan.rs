use opportune_report::UnitPlan;
use opportune_solver::solve_with_progress;

use crate::arguments::{CaseArguments, OutputArguments, SolveArguments, WorkArguments};
use crate::failure::Failure;

/// Find the cheapest plan: when to stop, what to replace and what to inspect
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune plan my-turbine --out results\n  opportune plan components.csv --horizon 60 --occasion-cost 20"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&arguments.work)?;
    let (units, plans) = arguments.case.select(&fleet)?.work_on(&arguments.solve.start()?, 1, |job| {
        let solution = job.searching(|report| solve_with_progress(job.model, job.options, report))?;
        Ok(UnitPlan::new(job.case, job.model, &solution))
    })?;
    let output = (!plans.is_empty()).then(|| opportune_report::plan(&units, plans));
    arguments.output.deliver_for(&units, output, fleet.inputs())
}
