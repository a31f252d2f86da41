use opportune::{CheckRequest, Error};
use opportune_report::{Detail, draw, problems};

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::failure::Failure;
use crate::terminal::watch::watching;

/// List every problem in a case, without planning
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune check my-turbine")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&arguments.work);
    if let Err(Error::Input(readings)) = &fleet {
        for reading in readings {
            arguments
                .output
                .format
                .print(&problems(reading), Detail::Full)?;
        }
    }
    let fleet = fleet?;
    let mut request = CheckRequest::default();
    request.unit.clone_from(&arguments.case.unit);
    let check = watching(move |observer| {
        request.observer = Some(observer);
        opportune::check(&fleet, &request)
    })?;
    let inputs = check.inputs.clone();
    arguments.output.deliver(&draw::check(check), &inputs)
}
