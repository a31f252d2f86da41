use opportune_model::Model;
use opportune_report::Detail;

use crate::arguments::{CaseArguments, OutputArguments};
use crate::failure::Failure;

/// List every problem in a case, without planning
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune check my-turbine")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    match arguments.case.read() {
        Ok(case) => {
            arguments.output.deliver(&opportune_report::check(&case, &Model::new(case.unit().clone())), case.inputs())
        }
        Err(diagnostics) => {
            arguments.output.format.print(&opportune_report::problems(&diagnostics), Detail::Full)?;
            Err(diagnostics.into())
        }
    }
}
