use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use opportune::deterioration::MAX_STATES;
use opportune::deterioration::fit::WearOptions;
use opportune::tables::{Bands, LifetimeColumns, RecordUnit, Scale, SeriesColumns, StepSize};
use opportune::{Fit, FitRequest, FittedPart, NoFit, PartName};
use opportune_report::{Flags, Output, draw};

use crate::arguments::case::ReadingArguments;
use crate::arguments::output::OutputArguments;
use crate::failure::Failure;
use crate::terminal::console;

/// The notes that are shown with records that give no law.
const SHOWN_NOTES: usize = 12;

/// Fit a wear law to your records: lifetimes, measurements of wear, or condition ratings
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    opportune fit lifetimes bearings.csv\n  \
    opportune fit wear pads.csv --id pad --time date --value mm --failure-level 3\n  \
    opportune fit states bridges.csv --id ID --bands 80,70,60 --missing 0 --out deck")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// A Weibull law from the ages of parts that failed or still work
    #[command(
        after_help = "Example:\n  opportune fit lifetimes bearings.csv --time hours --event failed"
    )]
    Lifetimes(LifetimeArguments),
    /// A gamma process from repeated measurements that rise or fall with wear
    #[command(after_help = "Example:\n  \
        opportune fit wear pads.csv --id pad --time date --value mm --failure-level 3")]
    Wear(WearArguments),
    /// A transition matrix from condition ratings at uneven intervals
    #[command(after_help = "Example:\n  \
        opportune fit states bridges.csv --id ID --bands 80,70,60 --missing 0 --out deck")]
    States(StateArguments),
}

#[derive(Args)]
struct LifetimeArguments {
    /// The age at failure, or when last seen working [default: time]
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// 1 for failed, 0 for still working [default: event]
    #[arg(long, value_name = "COLUMN")]
    event: Option<String>,
    /// The age when the records began [default: entry, if there is one]
    #[arg(long, value_name = "COLUMN")]
    entry: Option<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct WearArguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The reading at which a part has failed
    #[arg(long, value_name = "READING", value_parser = finite, allow_negative_numbers = true)]
    failure_level: f64,
    /// The reading of a new part [default: the mean at time 0]
    #[arg(long, value_name = "READING", value_parser = finite, allow_negative_numbers = true)]
    new_level: Option<f64>,
    /// Fit an exponent, for wear that speeds up or slows down; times must be ages
    #[arg(long)]
    power: bool,
    /// The states that a plan tells apart, the failed one included
    #[arg(long, default_value_t = 11)]
    #[arg(value_parser = clap::value_parser!(u16).range(2..=MAX_STATES as i64))]
    states: u16,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct StateArguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// Cut an index into states at these limits, best first: 80,70,60
    #[arg(long, value_name = "LIMITS", allow_hyphen_values = true)]
    bands: Option<Bands>,
    /// The ratings, best first: good,worn,failed [default: the whole numbers found]
    #[arg(
        long,
        value_name = "RATINGS",
        value_delimiter = ',',
        conflicts_with = "bands"
    )]
    states: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct SeriesArguments {
    /// What names the asset
    #[arg(long, value_name = "COLUMN")]
    id: String,
    /// The time or date of each reading; leave it out if the table has a column for each year
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The reading [default: value]
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,
    /// Codes for "no reading", such as 0 or NA,-1
    #[arg(
        long,
        value_name = "CODES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    missing: Vec<String>,
}

impl SeriesArguments {
    fn columns(&self) -> SeriesColumns {
        let mut columns = SeriesColumns::default();
        columns.id = self.id.clone();
        columns.missing = self.missing.clone();
        columns.time = self.time.clone();
        columns.value = self.value.clone();
        columns
    }
}

#[derive(Args)]
#[command(next_help_heading = "The row for a case")]
struct Common {
    /// The records: a CSV file or a workbook
    #[arg(help_heading = None)]
    table: PathBuf,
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

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    match &arguments.kind {
        Kind::Lifetimes(arguments) => lifetimes(arguments),
        Kind::Wear(arguments) => wear(arguments),
        Kind::States(arguments) => states(arguments),
    }
}

fn lifetimes(arguments: &LifetimeArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let mut columns = LifetimeColumns::default();
    columns.time.clone_from(&arguments.time);
    columns.event.clone_from(&arguments.event);
    columns.entry.clone_from(&arguments.entry);
    let fit = opportune::fit_lifetimes(&common.table, &columns, &common.request())?;
    common.deliver(&fit, "weibull", draw::weibull_fit)
}

fn wear(arguments: &WearArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let mut wear = WearOptions::new(arguments.failure_level);
    wear.new_level = arguments.new_level;
    wear.power = arguments.power;
    let mut request = common.request();
    request.states = arguments.states.into();
    let fit = opportune::fit_wear(&common.table, &arguments.series.columns(), &wear, &request)?;
    common.deliver(&fit, "gamma", draw::gamma_fit)
}

fn states(arguments: &StateArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let labels = &arguments.states;
    let scale = match &arguments.bands {
        Some(bands) => Scale::Bands(bands.clone()),
        None if labels.is_empty() => Scale::Numbers,
        None => Scale::Labels(labels.iter().map(|label| label.trim().to_owned()).collect()),
    };
    let columns = arguments.series.columns();
    let fit = opportune::fit_states(&common.table, &columns, &scale, &common.request())?;
    common.deliver(&fit, "markov", draw::markov_fit)
}

impl Common {
    fn request(&self) -> FitRequest {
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
    fn deliver<T>(
        &self,
        fit: &Fit<T>,
        model: &str,
        draw: fn(&FittedPart, &T) -> Output,
    ) -> Result<(), Failure> {
        if let Some(folder) = &self.output.out {
            protect_case(folder, &fit.part.name, model)?;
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

/// A case's files may only be replaced if they are just as an earlier fit of the same part left
/// them.
fn protect_case(folder: &Path, part: &str, model: &str) -> Result<(), Failure> {
    let summary = fs::read_to_string(folder.join("summary.json")).unwrap_or_default();
    for file in draw::fit_case_files(part, model) {
        for found in in_any_letter_case(&folder.join(&file)) {
            let content = fs::read_to_string(&found).unwrap_or_default();
            if !draw::fit_wrote(part, &summary, &file, &content) {
                return Err(Failure::Usage(format!(
                    "{} exists and was not overwritten; give --out another folder, and copy the \
                     row from there into your case",
                    found.display()
                )));
            }
        }
    }
    Ok(())
}

/// The files that a case would take for the one at `path`.
fn in_any_letter_case(path: &Path) -> Vec<PathBuf> {
    let Some(Ok(entries)) = path.parent().map(fs::read_dir) else {
        return Vec::new();
    };
    let name = path.file_name().unwrap_or_default();
    let same = entries
        .flatten()
        .filter(|entry| name.eq_ignore_ascii_case(entry.file_name()));
    same.map(|entry| entry.path()).collect()
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("give a number, such as 12 or 0.5")
}

fn cost(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|cost| (0.0..=1e15).contains(cost))
        .ok_or("give a plain number from 0 to 1e15, such as 1200")
}
