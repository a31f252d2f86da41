use opportune::CoefficientsRequest;
use opportune_report::draw;

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::failure::Failure;

/// Show the chances, risks and inspection gains behind a plan
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  opportune coefficients my-turbine --component gearbox --format csv"
)]
pub(crate) struct Arguments {
    /// Only this part
    #[arg(long, value_name = "NAME")]
    component: Option<String>,
    /// Only intervals up to this long [default: the horizon]
    #[arg(long)]
    steps: Option<usize>,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let fleet = arguments.case.read(&WorkArguments::default())?;
    let mut request = CoefficientsRequest::default();
    request.unit.clone_from(&arguments.case.unit);
    request.component.clone_from(&arguments.component);
    request.steps = arguments.steps;
    let coefficients = opportune::coefficients(&fleet, &request)?;
    arguments
        .output
        .deliver(&draw::coefficients(coefficients), fleet.inputs())
}
