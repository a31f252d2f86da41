use std::path::PathBuf;

use opportune_report::{Flags, UnitReplan};
use opportune_simulation::{Review, Steadiness, replan, replan_adaptive};
use opportune_tables::{Clock, Recording, Update};

use crate::arguments::{
    AdaptiveArguments, CaseArguments, OutputArguments, SolveArguments, WorkArguments,
};
use crate::console;
use crate::failure::Failure;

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
    /// Add the results to the case's history, and move its start; for a workbook, write what to enter beside it
    #[arg(long, conflicts_with = "unit")]
    record: bool,
    #[command(flatten)]
    case: CaseArguments,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: AdaptiveArguments,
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

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments {
        previous,
        results,
        at,
        ..
    } = arguments;
    let is_adaptive = arguments.kind.adaptive;
    if is_adaptive && (arguments.freeze > 0 || arguments.change_cost > 0.0) {
        let reason = "--freeze and --change-cost keep dated work steady, and an adaptive plan has rules instead";
        return Err(Failure::Usage(format!(
            "{reason}; with --adaptive, hold work in place with --fix"
        )));
    }
    let overrides = arguments.case.overrides();
    let mut update = Update::read(
        &arguments.case.case,
        &overrides,
        previous,
        results,
        at.as_deref(),
    )?;
    let positions = arguments.case.select(update.fleet())?.positions();
    let review = |unit: usize| {
        let previous = update.previous(unit);
        Review::new(
            update.fleet().cases()[unit].unit(),
            &previous.work,
            previous.steps.clone(),
            update.results(unit),
        )
    };
    let mut reviews: Vec<_> = positions.clone().map(review).collect();
    if arguments.assume_done {
        reviews.iter_mut().for_each(Review::assume_done);
        let assumed = positions.clone().zip(&reviews).flat_map(|(unit, review)| {
            review
                .assumed
                .iter()
                .map(move |work| (unit, work.part, work.steps_ago))
        });
        update.add_replacements(assumed)?;
    }
    arguments.work.commit(update.fleet_mut())?;
    let recording = arguments.record.then(|| update.recording()).transpose()?;

    let (fleet, has_moved) = (update.fleet(), update.moved_by() > 0);
    let mut steadiness = Steadiness::default();
    (steadiness.freeze, steadiness.change_cost) = (arguments.freeze, arguments.change_cost);
    // A second search completes the previous plan, to price it.
    let searches = if has_moved || is_adaptive { 2 } else { 1 };
    let effort = arguments.kind.start(&arguments.solve)?;
    let (units, replans) = arguments
        .case
        .select(fleet)?
        .work_on(&effort, searches, |job| {
            let review = &reviews[job.position - positions.start];
            if is_adaptive {
                let new = job
                    .searching(|report| replan_adaptive(job.model, review, job.options, report))?;
                return Ok(UnitReplan::adaptive(
                    job.case,
                    review,
                    new,
                    job.options.will_replan,
                ));
            }
            if !job.is_alone && review.stands(job.model, job.options, has_moved) {
                return Ok(UnitReplan::kept(job.case, job.model, review));
            }
            let new =
                job.searching(|report| replan(job.model, review, steadiness, job.options, report))?;
            Ok(UnitReplan::new(job.case, job.model, review, new))
        })?;

    let notes = update
        .notes()
        .iter()
        .chain(recording.iter().flat_map(Recording::notes));
    let output = (!replans.is_empty())
        .then(|| opportune_report::replan(&units, replans).with_warnings(notes.map(Flags::line)));
    let delivered =
        arguments
            .output
            .deliver_for(&units, output, &[update.inputs(), fleet.inputs()].concat());
    match (recording, delivered) {
        (Some(recording), Ok(())) => record(&recording, fleet.clock()),
        (Some(_), Err(Failure::NoPlan { text, is_usage })) => Err(Failure::NoPlan {
            text: text + "Nothing was recorded.",
            is_usage,
        }),
        (_, delivered) => delivered,
    }
}

fn record(recording: &Recording, clock: &Clock) -> Result<(), Failure> {
    let to_enter = recording.write().map_err(|error| {
        Failure::Usage(format!("{error}; mend that, and run the command again"))
    })?;
    let files: Vec<_> = recording.files().collect();
    console::tell(&match to_enter {
        Some(instructions) => instructions,
        None if files.is_empty() => "The case has all of this on record already.".to_owned(),
        None => format!(
            "Recorded in {}. The case starts at {}.",
            files.join(", "),
            clock.label(0)
        ),
    });
    Ok(())
}
