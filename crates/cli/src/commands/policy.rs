use std::mem::ManuallyDrop;

use opportune::PolicyRequest;
use opportune_report::draw;

use crate::arguments::case::CaseArguments;
use crate::arguments::output::OutputArguments;
use crate::failure::Failure;

/// Find each part's best policy on its own: run to failure, an age, or inspections
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune policy my-turbine\n  \
    opportune policy parts.csv --occasion-cost 500 --format csv")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut request = PolicyRequest::default();
    request.overrides = arguments.case.overrides();
    request.unit.clone_from(&arguments.case.unit);
    let policies = opportune::policy(&arguments.case.case, &request)?;
    // The program is about to end, and freeing a large result piece by piece would add a tenth to
    // its time.
    let output = ManuallyDrop::new(draw::policies(&policies));
    arguments
        .output
        .deliver(&output, &policies.inventory.inputs)
}
