use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use opportune_deterioration::fit::{
    FitError, LifetimeFit, StateFit, StateProblem, WearFit, WearOptions,
};
use opportune_deterioration::{LawError, MAX_STATES};
use opportune_report::{FittedPart, Flags, Output, lifetimes_fit, states_fit, wear_fit};
use opportune_tables::{
    Bands, LifetimeColumns, RecordUnit, Records, Scale, SeriesColumns, StepSize,
};
use opportune_tables::{read_lifetimes, read_measurements, read_ratings};

use crate::arguments::{OutputArguments, ReadingArguments};
use crate::failure::Failure;

/// Fit a wear law to your records: lifetimes, measurements of wear, or condition ratings
#[derive(Args)]
#[command(after_help = "Examples:\n  opportune fit lifetimes bearings.csv\n  \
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
    #[command(
        after_help = "Example:\n  opportune fit wear pads.csv --id pad --time date --value mm --failure-level 3"
    )]
    Wear(WearArguments),
    /// A transition matrix from condition ratings at uneven intervals
    #[command(
        after_help = "Example:\n  opportune fit states bridges.csv --id ID --bands 80,70,60 --missing 0 --out deck"
    )]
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
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u16).range(2..=MAX_STATES as i64))]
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
        (columns.id, columns.missing) = (self.id.clone(), self.missing.clone());
        (columns.time, columns.value) = (self.time.clone(), self.value.clone());
        columns
    }
}

#[derive(Args)]
#[command(next_help_heading = "The row for a case")]
struct Common {
    /// The records: a CSV file or a workbook
    #[arg(help_heading = None)]
    table: PathBuf,
    /// The length of a plan's step: a number in the records' unit of time, or month and the like [default: 1]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    step: Option<StepSize>,
    /// The unit of times that are plain numbers: hour, day, week, month, quarter or year
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<RecordUnit>,
    /// The part's name [default: that of the table]
    #[arg(long, value_parser = name)]
    name: Option<String>,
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

fn lifetimes(
    LifetimeArguments {
        time,
        event,
        entry,
        common,
    }: &LifetimeArguments,
) -> Result<(), Failure> {
    let mut columns = LifetimeColumns::default();
    (columns.time, columns.event, columns.entry) = (time.clone(), event.clone(), entry.clone());
    let records = read_lifetimes(&common.table, &common.reading.resolve(), &columns)?;
    let part = common.part(&records, "weibull")?;
    let fit = LifetimeFit::new(&records.items).map_err(|error| common.no_fit(&error, &records))?;
    common.deliver(lifetimes_fit(&fit, &part), &records)
}

fn wear(arguments: &WearArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let records = read_measurements(
        &common.table,
        &common.reading.resolve(),
        &arguments.series.columns(),
    )?;
    if arguments.power && records.is_dated {
        return Err(Failure::Usage(
            "--power needs the part's age at each reading; give --time a column of ages".into(),
        ));
    }
    let part = common.part(&records, "gamma")?;
    let mut options = WearOptions::new(arguments.failure_level);
    (options.new_level, options.power) = (arguments.new_level, arguments.power);
    let fit =
        WearFit::new(&records.items, &options).map_err(|error| common.no_fit(&error, &records))?;
    common.deliver(wear_fit(&fit, arguments.states.into(), &part), &records)
}

fn states(
    StateArguments {
        series,
        bands,
        states,
        common,
    }: &StateArguments,
) -> Result<(), Failure> {
    let scale = match bands {
        Some(bands) => Scale::Bands(bands.clone()),
        None if states.is_empty() => Scale::Numbers,
        None => Scale::Labels(states.iter().map(|label| label.trim().to_owned()).collect()),
    };
    let records = read_ratings(
        &common.table,
        &common.reading.resolve(),
        &series.columns(),
        &scale,
    )?;
    let part = common.part(&records, "markov")?;
    let fit = StateFit::new(&records.items, records.labels.len())
        .map_err(|error| common.no_fit(&error, &records))?;
    common.deliver(states_fit(&fit, &records.labels, &part), &records)
}

impl Common {
    fn part<T>(&self, records: &Records<T>, model: &str) -> Result<FittedPart, Failure> {
        let unit = if records.is_dated {
            Some(RecordUnit::year())
        } else {
            self.time_unit
        };
        if self.time_unit.is_some_and(|given| Some(given) != unit) {
            return Err(Failure::Usage(
                "dated records count in years; leave out --time-unit, and give --step".into(),
            ));
        }
        let name = self.name.clone().unwrap_or_else(|| {
            let stem = self.table.file_stem().unwrap_or_default().to_string_lossy();
            name(&stem.replace(|letter| !fits_name(letter), "_")).unwrap_or_else(|_| "part".into())
        });
        let mut part = FittedPart::new(name, unit, self.step).ok_or_else(|| {
            let remedy =
                "give --time-unit (such as hour or year), or give --step as a number in that unit";
            Failure::Usage(format!(
                "--step needs to know the records' unit of time; {remedy}"
            ))
        })?;
        (part.replace_cost, part.failure_cost) = (self.replace_cost, self.failure_cost);
        part.inspect_cost = self.inspect_cost;
        self.output
            .out
            .as_deref()
            .map_or(Ok(()), |folder| protect_case(folder, &part, model))?;
        Ok(part)
    }

    fn no_fit<T>(&self, error: &FitError, records: &Records<T>) -> Failure {
        let reason = match error {
            FitError::State { state, problem } => {
                let remedy = match problem {
                    StateProblem::NeverSeen => {
                        "leave it out of --states, or merge it with a neighbour by --bands"
                    }
                    _ => "merge it with a neighbour by --bands",
                };
                format!(
                    "state \"{}\" {problem}; {remedy}, or add records",
                    records.labels[*state]
                )
            }
            other => other.to_string(),
        };
        // What was ignored in reading may be the cause.
        records
            .notes
            .iter()
            .take(12)
            .for_each(|note| crate::console::tell(&note.worded(&Flags).to_string()));
        Failure::Usage(format!("{}: {reason}", self.table.display()))
    }

    fn deliver<T>(
        &self,
        output: Result<Output, LawError>,
        records: &Records<T>,
    ) -> Result<(), Failure> {
        let output = output.map_err(|error| {
            Failure::Usage(format!(
                "no case can hold this law: its {error}; change --step"
            ))
        })?;
        let notes = records.notes.iter().map(Flags::line);
        self.output.deliver(
            &output.with_warnings(notes),
            std::slice::from_ref(&self.table),
        )
    }
}

/// A case's files may only be replaced if they are just as an earlier fit of the same part left them.
fn protect_case(folder: &Path, part: &FittedPart, model: &str) -> Result<(), Failure> {
    let text = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let summary = text(&folder.join("summary.json"));
    for file in part.case_files(model) {
        let target = folder.join(&file);
        let neighbours = target
            .parent()
            .and_then(|parent| fs::read_dir(parent).ok())
            .into_iter()
            .flatten()
            .flatten();
        // A case finds its files in any letter case.
        let mut same = neighbours.filter(|entry| {
            target
                .file_name()
                .is_some_and(|name| name.eq_ignore_ascii_case(entry.file_name()))
        });
        if let Some(found) =
            same.find(|entry| !part.was_written(&summary, &file, &text(&entry.path())))
        {
            return Err(Failure::Usage(format!(
                "{} exists and was not overwritten; give --out another folder, and copy the row from there into your case",
                found.path().display()
            )));
        }
    }
    Ok(())
}

fn fits_name(letter: char) -> bool {
    letter.is_alphanumeric() || " -_".contains(letter)
}

/// The name is also that of the matrix's file.
fn name(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    if name.starts_with(char::is_alphanumeric) && name.len() <= 100 && name.chars().all(fits_name) {
        Ok(name.to_owned())
    } else {
        Err("give up to 100 letters, digits, spaces, - and _, starting with a letter or digit")
    }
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
