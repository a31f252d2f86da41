use std::path::PathBuf;

use opportune_model::Model;
use opportune_solver::{ModelFormat, export};
use opportune_tables::{printable, write_files};

use crate::arguments::{CaseArguments, ModelArguments};
use crate::console;
use crate::failure::Failure;

/// Write the optimisation model as a file for any solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  opportune export my-turbine turbine.lp")]
pub(crate) struct Arguments {
    #[command(flatten)]
    case: CaseArguments,
    /// The file to write: NAME.lp or NAME.mps
    #[arg(help_heading = None)]
    file: PathBuf,
    #[command(flatten)]
    model: ModelArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let file = &arguments.file;
    let format = match file.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "lp" => ModelFormat::Lp,
        Some(extension) if extension == "mps" => ModelFormat::Mps,
        _ => {
            return Err(Failure::Usage(format!(
                "{}: end the name in .lp or .mps, to choose the format",
                file.display()
            )));
        }
    };
    let case = arguments.case.read()?;
    case.notes().iter().for_each(|note| console::tell(&note.to_string()));
    let text = export(&Model::new(case.unit().clone()), &arguments.model.options(), format)?;
    write_files(&[(file.clone(), text)], case.inputs())?;
    console::tell(&printable(&format!("Wrote {}.", file.display())));
    Ok(())
}
