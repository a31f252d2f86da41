//! Where a result goes, and in what form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use opportune::tables::{printable, write_files};
use opportune_report::{Detail, Output};

use crate::failure::Failure;
use crate::terminal::console;
use crate::terminal::shortfall::Shortfall;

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
    /// Delivers the `output` for the units that have a plan, if any has, and then fails if any has
    /// none.
    pub(crate) fn deliver_for(
        &self,
        output: Option<Output>,
        shortfall: Option<Shortfall>,
        inputs: &[PathBuf],
    ) -> Result<(), Failure> {
        match (output, &shortfall) {
            (Some(output), _) => self.deliver(&output, inputs)?,
            (None, Some(shortfall)) => {
                self.warn(&shortfall.output);
                if self.format == Format::Json {
                    console::print(&shortfall.output.json())?;
                }
            }
            (None, None) => {}
        }
        shortfall.map_or(Ok(()), |shortfall| Err(shortfall.failure(self.detail())))
    }

    /// Whether a page is written, which alone shows the appraisal of a plan.
    pub(crate) fn has_page(&self) -> bool {
        self.out.is_some()
    }

    /// Whether the result is read by a person, on the screen or on a page.
    pub(crate) fn has_text(&self) -> bool {
        self.format == Format::Table || self.has_page()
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
