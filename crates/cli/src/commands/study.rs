use std::path::PathBuf;

use opportune_report::draw;

use crate::arguments::output::OutputArguments;
use crate::failure::Failure;

/// Study one component in depth: inspection intervals, replacement age, repair thresholds or
/// what-ifs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    opportune example studies\n  \
    opportune study studies/carbonation.toml --out curves")]
pub(crate) struct Arguments {
    /// The study, as a TOML file
    file: PathBuf,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Some(output) = draw::study(&opportune::study(&arguments.file)?) else {
        return Err(Failure::Internal("this kind of study has no report".into()));
    };
    arguments
        .output
        .deliver(&output, std::slice::from_ref(&arguments.file))
}
