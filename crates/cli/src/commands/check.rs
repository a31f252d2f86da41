use opportune_report::Detail;

use crate::arguments::{CaseArguments, OutputArguments, WorkArguments};
use crate::failure::Failure;
use crate::selection::Effort;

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
    match arguments.case.read(&arguments.work) {
        Ok(fleet) => {
            let mut effort = Effort::default();
            effort.options.threads = rayon::current_num_threads();
            let (units, _) = arguments
                .case
                .select(&fleet)?
                .work_on(&effort, 1, |_| Ok(()))?;
            arguments
                .output
                .deliver(&opportune_report::check(&units), fleet.inputs())
        }
        Err(diagnostics) => {
            arguments
                .output
                .format
                .print(&opportune_report::problems(&diagnostics), Detail::Full)?;
            Err(diagnostics.into())
        }
    }
}
