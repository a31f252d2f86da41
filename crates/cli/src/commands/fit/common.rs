//! The flags and the delivery that the fits of one part share.

use std::path::PathBuf;

use clap::Args;
use opportune::tables::{RecordUnit, StepSize};
use opportune::{Fit, FitRequest, FittedPart, NoFit, PartName};
use opportune_report::{Flags, Output, draw};

use crate::arguments::case::ReadingArguments;
use crate::arguments::output::OutputArguments;
use crate::commands::fit::protect::protect_case;
use crate::failure::Failure;
use crate::terminal::console;

/// The notes that are shown with records that give no law.
pub(super) const SHOWN_NOTES: usize = 12;

#[derive(Args)]
#[command(next_help_heading = "The row for a case")]
pub(super) struct Common {
    /// The records: a CSV file or a workbook
    #[arg(help_heading = None)]
    pub(super) table: PathBuf,
    /// The length of a plan's step: a number in the records' unit of time, or month and the like
    /// [default: 1]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    step: Option<StepSize>,
    /// The unit of times that are plain numbers: hour, day, week, month, quarter or year
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<RecordUnit>,
    /// The part's name [default: that of the table]
    #[arg(long)]
    name: Option<PartName>,
    /// The cost of a planned replacement
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    replace_cost: Option<f64>,
    /// The cost of a failure
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    failure_cost: Option<f64>,
    /// The cost of an inspection
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    inspect_cost: Option<f64>,
    #[command(flatten)]
    reading: ReadingArguments,
    #[command(flatten)]
    output: OutputArguments,
}

impl Common {
    pub(super) fn request(&self) -> FitRequest {
        let mut request = FitRequest::default();
        request.reading = self.reading.resolve();
        request.time_unit = self.time_unit;
        request.step = self.step;
        request.name.clone_from(&self.name);
        request.replace_cost = self.replace_cost;
        request.failure_cost = self.failure_cost;
        request.inspect_cost = self.inspect_cost;
        request
    }

    /// Delivers the `fit` of a law of this `model`.
    pub(super) fn deliver<T>(
        &self,
        fit: &Fit<T>,
        model: &str,
        draw: fn(&FittedPart, &T) -> Output,
    ) -> Result<(), Failure> {
        if let Some(folder) = &self.output.out {
            let name = &fit.part.name;
            let remedy = "give --out another folder, and copy the row from there into your case";
            let files = draw::fit_case_files(name, model);
            protect_case(folder, &files, remedy, |summary, file, content| {
                draw::fit_wrote(name, summary, file, content)
            })?;
        }
        match &fit.result {
            Ok(law) => {
                let output = draw(&fit.part, law).with_warnings(fit.notes.iter().map(Flags::line));
                self.output
                    .deliver(&output, std::slice::from_ref(&self.table))
            }
            Err(NoFit::Records(reason)) => {
                // What was ignored in reading may be the cause.
                console::tell_notes(fit.notes.iter().take(SHOWN_NOTES));
                Err(Failure::Usage(format!(
                    "{}: {}",
                    self.table.display(),
                    reason.worded(&Flags)
                )))
            }
            Err(other) => Err(Failure::Usage(other.message().worded(&Flags))),
        }
    }
}

pub(super) fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("give a number, such as 12 or 0.5")
}

pub(super) fn cost(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|cost| (0.0..=1e15).contains(cost))
        .ok_or("give a plain number from 0 to 1e15, such as 1200")
}
