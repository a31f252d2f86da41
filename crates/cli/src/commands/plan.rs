use opportune_report::UnitPlan;
use opportune_solver::{solve_adaptive, solve_with_progress};

use crate::arguments::{AdaptiveArguments, CaseArguments, OutputArguments, SolveArguments, WorkArguments};
use crate::failure::Failure;

/// Find the cheapest plan: when to stop, what to replace and what to inspect
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune plan my-turbine --out results\n  opportune plan my-turbine --adaptive\n  opportune plan components.csv --horizon 60 --occasion-cost 20"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: AdaptiveArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&arguments.work)?;
    let (units, plans) =
        arguments.case.select(&fleet)?.work_on(&arguments.kind.start(&arguments.solve)?, 1, |job| {
            if arguments.kind.adaptive {
                let plan = job.searching(|report| solve_adaptive(job.model, job.options, report))?;
                return Ok(UnitPlan::adaptive(job.case, plan, job.options.will_replan));
            }
            let solution = job.searching(|report| solve_with_progress(job.model, job.options, report))?;
            Ok(UnitPlan::new(job.case, job.model, &solution))
        })?;
    let output = (!plans.is_empty()).then(|| opportune_report::plan(&units, plans));
    arguments.output.deliver_for(&units, output, fleet.inputs())
}
