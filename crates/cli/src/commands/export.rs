use std::path::{Path, PathBuf};

use opportune::ExportRequest;
use opportune::solver::ModelFormat;
use opportune::tables::{printable, write_files};
use opportune_report::{Detail, Flags};

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::solve::ModelArguments;
use crate::failure::Failure;
use crate::terminal::console;
use crate::terminal::shortfall::Shortfall;

/// Write the optimisation model as a file for any solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune export my-turbine turbine.lp")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The file to write: NAME.lp or NAME.mps
    #[arg(help_heading = None)]
    file: PathBuf,
    /// Write the model of adaptive plans, and not that of dated ones
    #[arg(long, conflicts_with = "formulation", help_heading = "Solving")]
    adaptive: bool,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    model: ModelArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let file = &arguments.file;
    let format = format_of(file)?;
    let fleet = arguments.case.read(&arguments.work)?;
    let mut request = ExportRequest::default();
    request.unit.clone_from(&arguments.case.unit);
    request.inspections = arguments.model.inspections();
    request.formulation = arguments.model.formulation().unwrap_or_default();
    request.adaptive = arguments.adaptive;
    let export = opportune::export(&fleet, format, &request)?;

    console::tell_notes(&export.notes);
    for note in &export.unit.notes {
        console::tell(&format!("warning: {}", note.worded(&Flags)));
    }
    if let Some(shortfall) = Shortfall::of(std::slice::from_ref(&export.unit), &[])? {
        return Err(shortfall.failure(Detail::Brief));
    }
    if let Ok(contents) = export.unit.result {
        write_files(&[(file.clone(), contents)], &export.inputs)?;
        console::tell(&printable(&format!("Wrote {}.", file.display())));
    }
    Ok(())
}

fn format_of(file: &Path) -> Result<ModelFormat, Failure> {
    match file.extension() {
        Some(ending) if ending.eq_ignore_ascii_case("lp") => Ok(ModelFormat::Lp),
        Some(ending) if ending.eq_ignore_ascii_case("mps") => Ok(ModelFormat::Mps),
        _ => Err(Failure::Usage(format!(
            "{}: end the name in .lp or .mps, to choose the format",
            file.display()
        ))),
    }
}
