use std::path::PathBuf;

use opportune_report::Flags;
use opportune_simulation::{PlanTotals, compare};
use opportune_tables::read_plans;

use crate::arguments::{
    CaseArguments, OutputArguments, SamplingArguments, SolveArguments, WorkArguments,
};
use crate::failure::Failure;

/// Price your own plans beside the best one, the adaptive plan and the usual practices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune compare my-turbine todays-practice.csv --runs 20000")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// Your plans: tables of step (or date), component and action
    #[arg(value_name = "PLAN", help_heading = None)]
    plans: Vec<PathBuf>,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&arguments.work)?;
    let selection = arguments.case.select(&fleet)?;
    let (tables, notes): (Vec<_>, Vec<_>) =
        Failure::all(arguments.plans.iter().map(|path| read_plans(path, &fleet)))?
            .into_iter()
            .unzip();
    let effort = arguments.solve.start()?;
    let sampling = arguments.sampling.resolve(&selection, &effort.options);
    let always_simulate = arguments.sampling.runs.is_some();
    // The optimum is sought with inspections and without, and then the adaptive plan.
    let (mut units, results) = selection.work_on(&effort, 3, |job| {
        let plans = tables
            .iter()
            .map(|plans| plans[job.position].clone())
            .collect();
        let sampling = sampling.for_unit(job.position);
        let comparison = job.searching(|report| {
            compare(
                job.model,
                plans,
                job.options,
                &sampling,
                always_simulate,
                report,
            )
        })?;
        Ok((
            comparison.no_adaptive.clone(),
            comparison.warnings.clone(),
            PlanTotals::of(comparison),
        ))
    })?;
    let (no_adaptive, remarks, totals): (Vec<_>, Vec<_>, Vec<_>) = results.into_iter().collect();
    units.add_remarks(remarks);

    let names: Vec<_> = arguments
        .plans
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    let output = (!totals.is_empty()).then(|| {
        opportune_report::compare(&units, &PlanTotals::sum(totals), &names, &no_adaptive)
            .with_warnings(notes.iter().flatten().map(Flags::line))
    });
    arguments
        .output
        .deliver_for(&units, output, &[fleet.inputs(), &arguments.plans].concat())
}
