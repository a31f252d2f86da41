use std::path::PathBuf;
use std::sync::atomic::Ordering;

use opportune::ReplanRequest;
use opportune::tables::Recording;
use opportune_report::draw;

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::arguments::solve::{KindArguments, SolveArguments};
use crate::failure::Failure;
use crate::terminal::console;
use crate::terminal::shortfall::Shortfall;

/// As for any cost in a case.
const MAX_CHANGE_COST: f64 = 1e15;

/// Plan again after inspections, failures or other work, and see what changed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune replan my-turbine --previous results/plan.csv --results findings.csv\n  \
    opportune replan my-turbine --previous results/plan.csv --results findings.csv --freeze 3 \
        --record --out june")]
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
    #[arg(long, value_name = "STEPS", default_value = "0")]
    #[arg(value_parser = steps, allow_negative_numbers = true)]
    freeze: usize,
    /// What it is worth to avoid adding or dropping one piece of work; a move counts as both
    #[arg(long, value_name = "COST", default_value = "0")]
    #[arg(value_parser = cost, allow_negative_numbers = true)]
    change_cost: f64,
    /// Take the replacements planned before the new start as done, even if the results don't say so
    #[arg(long)]
    assume_done: bool,
    /// Add the results to the case's history, and move its start; for a workbook, write what to
    /// enter beside it
    #[arg(long, conflicts_with = "unit")]
    record: bool,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: KindArguments,
    /// Choose the next work for planning again after each result, failure and stop
    #[arg(long, conflicts_with = "dated", help_heading = "Kind of plan")]
    will_replan: bool,
    /// Give the best plan to keep to, even where other next work suits planning again better
    #[arg(long, conflicts_with = "will_replan", help_heading = "Kind of plan")]
    keep_rules: bool,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

fn steps(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .map_err(|_| "give a whole number of steps, such as 3")
}

fn cost(text: &str) -> Result<f64, &'static str> {
    let cost = text
        .parse()
        .ok()
        .filter(|cost| (0.0..=MAX_CHANGE_COST).contains(cost));
    cost.ok_or("give an amount of money from 0 to 1e15, such as 500")
}

impl Arguments {
    fn request(&self) -> ReplanRequest {
        let mut request = ReplanRequest::default();
        request.read = self.case.request(&self.work);
        request.at.clone_from(&self.at);
        request.assume_done = self.assume_done;
        request.record = self.record;
        request.freeze = self.freeze;
        request.change_cost = self.change_cost;
        request.unit.clone_from(&self.case.unit);
        request.kind = self.kind.resolve();
        request.will_replan = self.will_replan;
        request.keep_rules = self.keep_rules;
        request.appraise = self.output.has_page();
        request
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut request = arguments.request();
    let mut replans = arguments.solve.run(|solve| {
        request.solve = solve;
        request.solve.check_estimates = arguments.output.has_text();
        opportune::replan(
            &arguments.case.case,
            &arguments.previous,
            &arguments.results,
            &request,
        )
    })?;
    let shortfall = Shortfall::of(&replans.units, &replans.notes)?;
    let recording = replans.recording.take();
    let inputs = replans.inputs.clone();
    let start = replans.units[0].case.clock().label(0);

    let mut delivered = arguments
        .output
        .deliver_for(draw::replans(replans), shortfall, &inputs);
    if let Err(Failure::NoPlan { text, .. }) = &mut delivered
        && arguments.record
    {
        text.push_str("Nothing was recorded.");
    }
    delivered?;

    // The signal may also come while the results are written.
    let is_interrupted = request.solve.interrupt.load(Ordering::Relaxed);
    if arguments.record && is_interrupted {
        console::tell("Nothing was recorded, since the run was interrupted.");
        return Ok(());
    }
    recording.map_or(Ok(()), |recording| record(&recording, &start))
}

fn record(recording: &Recording, start: &str) -> Result<(), Failure> {
    let to_enter = recording.write().map_err(|error| {
        Failure::Usage(format!("{error}; mend that, and run the command again"))
    })?;
    let files: Vec<_> = recording.files().collect();
    console::tell(&match to_enter {
        Some(instructions) => instructions,
        None if files.is_empty() => "The case has all of this on record already.".to_owned(),
        None => format!(
            "Recorded in {}. The case starts at {start}.",
            files.join(", ")
        ),
    });
    Ok(())
}
