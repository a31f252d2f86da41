use std::path::PathBuf;

use opportune_report::Flags;
use opportune_tables::{Study, read_study};

use crate::arguments::OutputArguments;
use crate::failure::Failure;

/// Study one component in depth: inspection intervals, replacement age, repair thresholds or what-ifs
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  opportune example studies\n  opportune study studies/carbonation.toml --out curves"
)]
pub(crate) struct Arguments {
    /// The study, as a TOML file
    file: PathBuf,
    #[command(flatten)]
    output: OutputArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (study, notes) = read_study(&arguments.file)?;
    let output = match study {
        Study::Inspection(study) => {
            let comparison = study
                .run()
                .map_err(|problems| Failure::Usage(problems[0].to_string()))?;
            opportune_report::inspection_study(&study, &comparison)
        }
        Study::Stages(study) => {
            let solution = study
                .solve()
                .map_err(|problems| Failure::Internal(problems[0].to_string()))?;
            opportune_report::stages_study(&study, &solution)
        }
        Study::WhatIf(study) => opportune_report::whatif_study(study.inputs(), &study.solve()),
        Study::Age(study) => {
            let solution = study
                .solve()
                .map_err(|problems| Failure::Usage(problems[0].to_string()))?;
            opportune_report::age_study(&study, &solution)
        }
        _ => return Err(Failure::Internal("this kind of study has no report".into())),
    };
    arguments.output.deliver(
        &output.with_warnings(notes.iter().map(Flags::line)),
        std::slice::from_ref(&arguments.file),
    )
}
