//! `fit log`.

use std::path::PathBuf;

use clap::Args;
use opportune::tables::{LogOptions, RecordUnit, printable};
use opportune::{LogFit, LogRequest, PartName, PartShape};
use opportune_report::{Flags, draw};

use crate::arguments::case::ReadingArguments;
use crate::arguments::output::OutputArguments;
use crate::commands::fit::common::{SHOWN_NOTES, cost};
use crate::commands::fit::protect::protect_case;
use crate::failure::Failure;
use crate::terminal::console;

#[derive(Args)]
pub(super) struct LogArguments {
    /// The log, with a row for each piece of work: a CSV file or a workbook
    table: PathBuf,
    /// A second table, in which every row is a failure
    #[arg(long, value_name = "TABLE")]
    failures: Option<PathBuf>,
    /// When failures began to be recorded [default: the first date]
    #[arg(long, value_name = "DATE", allow_hyphen_values = true)]
    since: Option<String>,
    /// When the records end [default: the last date]
    #[arg(long, value_name = "DATE", allow_hyphen_values = true)]
    until: Option<String>,
    /// Fit each make or site in this column apart, and say whether they really differ
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// A shape known from like parts, for all or for one: 2.5, 1.5..3 or seal=2.5. One failure is
    /// then enough
    #[arg(long, value_name = "[PART=]SHAPE")]
    shape: Vec<PartShape>,
    #[command(flatten)]
    columns: ColumnArguments,
    #[command(flatten)]
    words: WordArguments,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    reading: ReadingArguments,
    #[command(flatten)]
    output: OutputArguments,
}

#[derive(Args)]
#[command(
    next_help_heading = "Columns (needed only for unusual titles; repeat one for a second table)"
)]
struct ColumnArguments {
    /// What names the machine or structure
    #[arg(long, value_name = "COLUMN")]
    unit: Vec<String>,
    /// What names the kind of part
    #[arg(long, value_name = "COLUMN", alias = "component")]
    part: Vec<String>,
    /// The date of the work
    #[arg(long, value_name = "COLUMN")]
    date: Vec<String>,
    /// What happened
    #[arg(long, value_name = "COLUMN")]
    event: Option<String>,
    /// What the work cost
    #[arg(long, value_name = "COLUMN")]
    cost: Vec<String>,
    /// The log is of one unit, and has no column for it
    #[arg(long, conflicts_with = "unit")]
    one_unit: bool,
    /// The log is of one kind of part, of this name, and has no column for it
    #[arg(long, conflicts_with = "part")]
    name: Option<PartName>,
}

#[derive(Args)]
#[command(next_help_heading = "Your own words or codes (a * stands for any letters)")]
struct WordArguments {
    /// For a failure, such as ZM02,*leak*
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    failed: Vec<String>,
    /// For a planned replacement
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    replaced: Vec<String>,
    /// For work that leaves the part as old as it was
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    ignore: Vec<String>,
    /// For "no value", besides NULL and the like
    #[arg(
        long,
        value_name = "CODES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    missing: Vec<String>,
    /// Every row is a failure
    #[arg(long, conflicts_with_all = ["event", "failed", "replaced", "ignore"])]
    all_failed: bool,
}

#[derive(Args)]
#[command(next_help_heading = "The case")]
struct CaseArguments {
    /// The length of a step: day, week, month, quarter or year [default: by the shortest life]
    #[arg(long, value_name = "LENGTH")]
    step: Option<RecordUnit>,
    /// A table of component, replace_cost and failure_cost
    #[arg(long, value_name = "TABLE")]
    costs: Option<PathBuf>,
    /// The cost of a planned replacement, for the parts that are not in that table
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    replace_cost: Option<f64>,
    /// The cost of a failure, for the parts that are not in that table
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    failure_cost: Option<f64>,
    /// The cost of a stop, whatever is replaced in it
    #[arg(long, value_name = "COST", value_parser = cost, allow_negative_numbers = true)]
    occasion_cost: Option<f64>,
    /// Every unit has every kind of part, even one that the log never names for it
    #[arg(long)]
    same_parts: bool,
}

impl LogArguments {
    fn options(&self) -> LogOptions {
        let mut options = LogOptions::default();
        options.failures.clone_from(&self.failures);
        options.since.clone_from(&self.since);
        options.until.clone_from(&self.until);
        options.by.clone_from(&self.by);
        options.unit.clone_from(&self.columns.unit);
        options.part.clone_from(&self.columns.part);
        options.date.clone_from(&self.columns.date);
        options.event.clone_from(&self.columns.event);
        options.cost.clone_from(&self.columns.cost);
        options.failed.clone_from(&self.words.failed);
        options.replaced.clone_from(&self.words.replaced);
        options.ignore.clone_from(&self.words.ignore);
        options.missing.clone_from(&self.words.missing);
        options.costs.clone_from(&self.case.costs);
        options.name = self.columns.name.as_ref().map(PartName::to_string);
        options.one_unit = self.columns.one_unit;
        options.all_failed = self.words.all_failed;
        options
    }

    fn request(&self) -> LogRequest {
        let mut request = LogRequest::default();
        request.reading = self.reading.resolve();
        request.shapes.clone_from(&self.shape);
        request.step = self.case.step;
        request.same_parts = self.case.same_parts;
        request.replace_cost = self.case.replace_cost;
        request.failure_cost = self.case.failure_cost;
        request.occasion_cost = self.case.occasion_cost;
        request
    }

    /// Tells why no kind of part has a law.
    fn refusal(&self, fit: &LogFit) -> Failure {
        // What was ignored in reading may be the cause.
        console::tell_notes(fit.notes.iter().take(SHOWN_NOTES));
        for warning in &fit.warnings {
            console::tell(&format!("warning: {}", printable(&warning.worded(&Flags))));
        }
        let reasons = fit.kinds.iter().filter_map(|kind| {
            let reason = kind.law.as_ref().err()?.message().worded(&Flags);
            Some(format!("{}: {reason}", kind.name))
        });
        let mut reasons = Vec::from_iter(reasons.take(SHOWN_NOTES));
        let last = reasons.pop().unwrap_or_default();
        for reason in reasons {
            console::tell(&format!("warning: {}", printable(&reason)));
        }
        let table = self.table.display();
        Failure::Usage(format!("{table} gives no law for any part. {last}"))
    }
}

pub(super) fn run(arguments: &LogArguments) -> Result<(), Failure> {
    let fit = opportune::fit_log(&arguments.table, &arguments.options(), &arguments.request())?;
    let Some(case) = &fit.case else {
        return Err(arguments.refusal(&fit));
    };
    let folder = arguments.output.out.as_deref();
    if let Some(folder) = folder {
        let files = Vec::from_iter(case.files.iter().map(|(name, _)| name.clone()));
        protect_case(
            folder,
            &files,
            "give --out another folder",
            draw::log_fit_wrote,
        )?;
    }
    let inputs = fit.inputs.clone();
    let output = draw::log_fit(fit, folder);
    arguments.output.deliver_for(output, None, &inputs)
}
