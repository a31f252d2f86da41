use std::path::PathBuf;

use opportune_model::Model;
use opportune_simulation::{Review, Steadiness, replan};
use opportune_tables::{Case, Diagnostic, Recording, Update};

use crate::arguments::{CaseArguments, OutputArguments, SolveArguments};
use crate::console;
use crate::failure::Failure;
use crate::watch::Watch;

/// As for any cost in a case.
const MAX_CHANGE_COST: f64 = 1e15;

/// Plan again after inspections, failures or other work, and see what changed
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  opportune replan my-turbine --previous results/plan.csv --results findings.csv\n  opportune replan my-turbine --previous results/plan.csv --results findings.csv --freeze 3 --record --out june"
)]
pub(crate) struct Arguments {
    /// The plan that has been followed so far
    #[arg(long, value_name = "PLAN")]
    previous: PathBuf,
    /// What has happened since, as rows in the format of history.csv
    #[arg(long, value_name = "TABLE")]
    results: PathBuf,
    /// The new start: a step or a date [default: that of the latest result]
    #[arg(long, value_name = "WHEN", allow_hyphen_values = true)]
    at: Option<String>,
    /// Keep this many steps as they were planned, unless a rule forbids it
    #[arg(long, value_name = "STEPS", default_value = "0", value_parser = steps, allow_negative_numbers = true)]
    freeze: usize,
    /// What it is worth to avoid adding or dropping one piece of work; a move counts as both
    #[arg(long, value_name = "COST", default_value = "0", value_parser = cost, allow_negative_numbers = true)]
    change_cost: f64,
    /// Take the replacements planned before the new start as done, even if the results don't say so
    #[arg(long)]
    assume_done: bool,
    /// Add the results to the case's history, and move its start
    #[arg(long)]
    record: bool,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

fn steps(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "give a whole number of steps, such as 3")
}

fn cost(text: &str) -> Result<f64, &'static str> {
    let cost = text.parse().ok().filter(|cost| (0.0..=MAX_CHANGE_COST).contains(cost));
    cost.ok_or("give an amount of money from 0 to 1e15, such as 500")
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { previous, results, at, .. } = arguments;
    let overrides = arguments.case.overrides();
    let mut update = Update::read(&arguments.case.case, &overrides, previous, results, at.as_deref())?;
    let previous = update.previous();
    let mut review = Review::new(update.case().unit(), &previous.work, previous.steps.clone(), update.results());
    if arguments.assume_done {
        review.assume_done();
        update.add_replacements(review.assumed.iter().map(|work| (work.part, work.steps_ago)))?;
    }
    let recording = arguments.record.then(|| update.recording()).transpose()?;

    let case = update.case();
    let options = arguments.solve.start()?;
    let mut steadiness = Steadiness::default();
    (steadiness.freeze, steadiness.change_cost) = (arguments.freeze, arguments.change_cost);
    let model = Model::new(case.unit().clone());
    let watch = Watch::new();
    let new =
        replan(&model, &review, steadiness, &options, &|progress| watch.show_solve(progress, options.time_limit))?;
    drop(watch);

    let notes = update.notes().iter().chain(recording.iter().flat_map(Recording::notes));
    let output = opportune_report::replan(case, &model, &review, &new).with_warnings(notes.map(Diagnostic::line));
    arguments.output.deliver(&output, update.inputs())?;
    recording.map_or(Ok(()), |recording| record(&recording, case))
}

fn record(recording: &Recording, case: &Case) -> Result<(), Failure> {
    recording.write().map_err(|error| Failure::Usage(format!("{error}; mend that, and run the command again")))?;
    let files: Vec<_> = recording.files().collect();
    console::tell(&match files.is_empty() {
        true => "The case has all of this on record already.".to_owned(),
        false => format!("Recorded in {}. The case starts at {}.", files.join(", "), case.clock().label(0)),
    });
    Ok(())
}
