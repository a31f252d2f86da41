use std::path::PathBuf;

use opportune_model::Model;
use opportune_report::{Detail, Flags, NoPlan, Units};
use opportune_solver::{ModelFormat, Options, SolveError, explain, export};
use opportune_tables::{Case, printable, write_files};

use crate::arguments::{CaseArguments, ModelArguments, WorkArguments};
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
    work: WorkArguments,
    #[command(flatten)]
    model: ModelArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let file = &arguments.file;
    let format = match file
        .extension()
        .map(|extension| extension.to_ascii_lowercase())
    {
        Some(extension) if extension == "lp" => ModelFormat::Lp,
        Some(extension) if extension == "mps" => ModelFormat::Mps,
        _ => {
            return Err(Failure::Usage(format!(
                "{}: end the name in .lp or .mps, to choose the format",
                file.display()
            )));
        }
    };
    let case = arguments.case.read_one(&arguments.work)?;
    case.notes()
        .iter()
        .for_each(|note| console::tell(&note.worded(&Flags).to_string()));
    let (model, options) = (Model::new(case.unit().clone()), arguments.model.options());
    let text = export(&model, &options, format).map_err(|error| match error {
        SolveError::Infeasible => infeasible(&case, &model, &options),
        error => Failure::of_solve(&error, None),
    })?;
    write_files(&[(file.clone(), text)], case.inputs())?;
    console::tell(&printable(&format!("Wrote {}.", file.display())));
    Ok(())
}

fn infeasible(case: &Case, model: &Model, options: &Options) -> Failure {
    let mut units = Units::new(&[]);
    units.add(
        case,
        Vec::new(),
        Some(NoPlan::Infeasible(explain(model, options))),
    );
    let text = opportune_report::no_plan(&units)
        .map(|output| output.text(Detail::Brief))
        .unwrap_or_default();
    Failure::NoPlan {
        text,
        is_usage: false,
    }
}
