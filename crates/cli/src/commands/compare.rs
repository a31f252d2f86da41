use std::path::PathBuf;

use opportune::CompareRequest;
use opportune_report::draw;

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::arguments::solve::{KindArguments, SamplingArguments, SolveArguments};
use crate::failure::Failure;
use crate::terminal::shortfall::Shortfall;

/// Price your own plans beside the best one and the usual practices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune compare my-turbine todays-practice.csv --runs 20000")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// Your plans: tables of step (or date), component and action
    #[arg(value_name = "PLAN", help_heading = None)]
    plans: Vec<PathBuf>,
    /// Today's practice, as rows of component (or all), action and every [default: the case's own]
    #[arg(long, value_name = "TABLE", help_heading = None)]
    practice: Option<PathBuf>,
    /// Keep your plans' dates whatever is found, with none of the optimiser's rules
    #[arg(long, help_heading = None)]
    as_written: bool,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: KindArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut fleet = arguments.case.read(&arguments.work)?;
    if let Some(table) = &arguments.practice {
        fleet.read_practice(table).map_err(opportune::Error::from)?;
    }
    let mut request = CompareRequest::default();
    request.plans.clone_from(&arguments.plans);
    request.unit.clone_from(&arguments.case.unit);
    request.as_written = arguments.as_written;
    request.kind = arguments.kind.resolve();
    request.sample = arguments.sampling.resolve();
    let comparison = arguments.solve.run(|solve| {
        request.solve = solve;
        opportune::compare(&fleet, &request)
    })?;
    let shortfall = Shortfall::of(&comparison.units, &comparison.notes)?;
    let inputs = comparison.inputs.clone();
    arguments
        .output
        .deliver_for(draw::comparison(comparison), shortfall, &inputs)
}
