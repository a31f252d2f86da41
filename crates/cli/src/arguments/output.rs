//! Where a result goes, and in what form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use opportune_report::{Detail, Output, Units};
use opportune_tables::{printable, write_files};

use crate::console;
use crate::failure::Failure;

/// More warnings than this are cut short on the screen.
const SHOWN_WARNINGS: usize = 12;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
}

impl Format {
    pub(crate) fn print(self, output: &Output, detail: Detail) -> Result<(), Failure> {
        match self {
            Self::Table => console::print(&output.text(detail)),
            Self::Json => console::print(&output.json()),
            Self::Csv => console::print(&output.csv()),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArguments {
    /// What goes to standard output
    #[arg(long, default_value = "table")]
    pub(crate) format: Format,
    /// Also write the result as files in this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Show every row of long tables
    #[arg(long)]
    all: bool,
}

impl OutputArguments {
    /// Delivers the `output` for the units that have a plan, if any has, and then fails if any has none.
    pub(crate) fn deliver_for(
        &self,
        units: &Units,
        output: Option<Output>,
        inputs: &[PathBuf],
    ) -> Result<(), Failure> {
        let problem = opportune_report::no_plan(units);
        match (output, &problem) {
            (Some(output), _) => self.deliver(&output, inputs)?,
            (None, Some(problem)) => {
                self.warn(problem);
                if self.format == Format::Json {
                    console::print(&problem.json())?;
                }
            }
            (None, None) => {}
        }
        let is_usage = units.lacks_only_unsuitable();
        problem.map_or(Ok(()), |problem| {
            Err(Failure::NoPlan {
                text: problem.text(self.detail()),
                is_usage,
            })
        })
    }

    fn detail(&self) -> Detail {
        if self.all {
            Detail::Full
        } else {
            Detail::Brief
        }
    }

    fn warn(&self, output: &Output) {
        let shown = if self.all { usize::MAX } else { SHOWN_WARNINGS };
        for warning in output.warnings().iter().take(shown) {
            console::tell(&format!("warning: {}", printable(warning)));
        }
        if let Some(more @ 1..) = output.warnings().len().checked_sub(shown) {
            console::tell(&format!("… and {more} more warnings; --all shows them"));
        }
    }

    /// Shows the warnings and the result, and writes the files, but never over one of `inputs`.
    pub(crate) fn deliver(&self, output: &Output, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.warn(output);
        // The result is shown even if the files can't be written, since it may have taken long.
        let printed = self.format.print(output, self.detail());
        if let Some(folder) = &self.out {
            let files: Vec<_> = output
                .files()
                .into_iter()
                .map(|(name, bytes)| (folder.join(name), bytes))
                .collect();
            write_files(&files, inputs)?;
        }
        printed
    }
}
