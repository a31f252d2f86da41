//! New plans after results, beside the previous ones.

use std::ops::Range;
use std::path::{Path, PathBuf};

use opportune_model::{Cost, Model};
use opportune_simulation::{
    AdaptiveReplan, Change, Price, Replan, Review, Steadiness, replan_adaptive,
};
use opportune_solver::SolveError;
use opportune_tables::{Case, Diagnostic, Message, Recording, Update};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::outcome::{UnitOutcome, refusal, results};
use crate::planning::appraisal::{Appraisal, appraise};
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::Selection;
use crate::planning::unit_plan::{UnitPlan, adaptive_plan, kept_plan, solved_plan};
use crate::workflows::read::ReadRequest;

/// As for any cost in a case.
const MAX_CHANGE_COST: f64 = 1e15;

/// How to bring a case up to date, and how to plan it again.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReplanRequest {
    /// How to read the case.
    pub read: ReadRequest,
    /// The new start: a step or a date. The default is that of the latest result.
    pub at: Option<String>,
    /// Whether to take the replacements that were planned before the new start as done, even if
    /// the results don't say so.
    pub assume_done: bool,
    /// Whether to prepare a [`Recording`] of the results and the new start. It takes all units.
    pub record: bool,
    /// How many steps to keep as they were planned, unless a rule forbids it.
    pub freeze: usize,
    /// What it is worth to avoid adding or dropping one piece of work. A move counts as both.
    pub change_cost: f64,
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// The kind of plan.
    pub kind: PlanKind,
    /// As in a [`PlanRequest`](crate::PlanRequest).
    pub will_replan: bool,
    /// Whether to add an [`Appraisal`].
    pub appraise: bool,
    /// How to search, and for how long.
    pub solve: SolveOptions,
}

/// The result of [`replan`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replans {
    /// Each unit from its new start with its new plan, in the order of the case.
    pub units: Vec<UnitOutcome<UnitReplan>>,
    /// If it was asked for, and any unit has a plan.
    pub appraisal: Option<Appraisal>,
    /// If it was asked for, and every unit has a plan. No file changes until it is
    /// [written](Recording::write).
    pub recording: Option<Recording>,
    /// The notes on the results, the previous plan and the recording.
    pub table_notes: Vec<Diagnostic>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

/// The new plan of one unit, beside its previous one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitReplan {
    /// The new plan.
    pub plan: UnitPlan,
    /// What has become of the previous plan's work.
    pub review: Review,
    /// What keeping to the previous plan would cost now.
    pub previous: PreviousCost,
    /// What differs from the previous plan's remaining work, in order of time.
    pub changes: Vec<Change>,
    /// Those of the changes that the rules made necessary within the frozen steps.
    pub forced: Vec<Change>,
    /// What was applied. No more steps are frozen than the previous plan covers.
    pub steadiness: Steadiness,
}

/// What keeping to the previous plan would cost now.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PreviousCost {
    /// It is the new plan: nothing could have changed it, so there was no search.
    Kept,
    /// The price of its dated work, with the best work added in the steps that it doesn't cover.
    Priced(Price),
    /// The cost of the best adaptive plan that has its remaining work.
    Completed(Cost),
    /// Why no adaptive plan has that work.
    Unpriced(Message),
}

/// Reads a `case`, adds the `results` to its history, moves its start, and plans again.
/// `previous` is the table of the plan that has been followed so far.
///
/// # Errors
/// Every problem in the files; or if there is no such unit, or the options conflict.
pub fn replan(
    case: impl AsRef<Path>,
    previous: impl AsRef<Path>,
    results: impl AsRef<Path>,
    request: &ReplanRequest,
) -> Result<Replans, Error> {
    validate(request)?;
    let mut update = Update::read(
        case.as_ref(),
        &request.read.overrides,
        previous.as_ref(),
        results.as_ref(),
        request.at.as_deref(),
    )?;
    let positions = Selection::new(update.fleet(), request.unit.as_deref())?.positions();
    let reviews = review(&mut update, positions, request.assume_done)?;
    request.read.commit(update.fleet_mut())?;
    plan_again(&update, &reviews, request)
}

fn validate(request: &ReplanRequest) -> Result<(), Error> {
    let is_steadied = request.freeze > 0 || request.change_cost > 0.0;
    let problem = if !(0.0..=MAX_CHANGE_COST).contains(&request.change_cost) {
        Message::default()
            .option("change_cost")
            .text(" must be from 0 to 1e15")
    } else if request.record && request.unit.is_some() {
        Message::default()
            .phrase("recording")
            .text(" moves the start of every unit; leave out ")
            .option("unit")
    } else if request.kind == PlanKind::Adaptive && is_steadied {
        Message::default()
            .option("freeze")
            .text(" and ")
            .option("change_cost")
            .text(" keep dated work steady, and an adaptive plan has rules instead; with ")
            .option("PlanKind::Adaptive")
            .text(", hold work in place with ")
            .option("fix")
    } else {
        return Ok(());
    };
    Err(Error::Request(problem))
}

/// Reviews the units at these `positions`. Work that is assumed done enters their histories.
fn review(
    update: &mut Update,
    positions: Range<usize>,
    assume_done: bool,
) -> Result<Vec<Review>, Error> {
    let mut reviews = Vec::new();
    let mut assumed = Vec::new();
    for position in positions {
        let unit = update.fleet().cases()[position].unit();
        let previous = update.previous(position);
        let steps = previous.steps.clone();
        let mut review = Review::new(unit, &previous.work, steps, update.results(position));
        if assume_done {
            review.assume_done();
        }
        assumed.extend(
            review
                .assumed
                .iter()
                .map(|work| (position, work.part, work.steps_ago)),
        );
        reviews.push(review);
    }
    update.add_replacements(assumed)?;
    Ok(reviews)
}

fn plan_again(
    update: &Update,
    reviews: &[Review],
    request: &ReplanRequest,
) -> Result<Replans, Error> {
    // What stands in the way of recording is found before the search, which may be long.
    let recording = request.record.then(|| update.recording()).transpose()?;
    let fleet = update.fleet();
    let has_moved = update.moved_by() > 0;
    let mut effort = Effort::new(&request.solve)?;
    effort.options.will_replan = request.will_replan;
    if has_moved || request.kind == PlanKind::Adaptive {
        // A second search completes the previous plan, to price it.
        effort.searches = 2;
    }
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let first = selection.positions().start;
    let units = selection.work_on(&effort, |job| {
        replan_unit(job, &reviews[job.position - first], has_moved, request)
    })?;

    let plans = results(&units).map(|unit| &unit.plan);
    let appraisal = request.appraise.then(|| appraise(plans, units.len() == 1));
    let mut table_notes = update.notes().to_vec();
    table_notes.extend(recording.iter().flat_map(Recording::notes).cloned());
    Ok(Replans {
        appraisal: appraisal.flatten(),
        recording: recording.filter(|_| units.iter().all(|unit| unit.result.is_ok())),
        units,
        table_notes,
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
    })
}

fn replan_unit(
    job: &Job,
    review: &Review,
    has_moved: bool,
    request: &ReplanRequest,
) -> Result<UnitReplan, SolveError> {
    let report = |search| job.report(search);
    if job.is_adaptive(request.kind) {
        let new = replan_adaptive(job.model, review, job.options, &report)?;
        return Ok(adaptive_replan(job.case, review, new, request.will_replan));
    }
    if !job.is_alone && review.stands(job.model, job.options, has_moved) {
        return Ok(kept_replan(job.case, job.model, review));
    }
    let mut steadiness = Steadiness::default();
    steadiness.freeze = request.freeze;
    steadiness.change_cost = request.change_cost;
    let new = opportune_simulation::replan(job.model, review, steadiness, job.options, &report)?;
    Ok(solved_replan(job.case, job.model, review, new))
}

/// A unit that has a `new` dated plan. `case` and `model` are those from the new start.
pub fn solved_replan(case: &Case, model: &Model, review: &Review, new: Replan) -> UnitReplan {
    UnitReplan {
        plan: solved_plan(case, model, &new.solution),
        review: review.clone(),
        forced: new.forced().copied().collect(),
        previous: PreviousCost::Priced(new.previous),
        changes: new.changes,
        steadiness: new.steadiness,
    }
}

/// A unit that has a `new` adaptive plan.
pub fn adaptive_replan(
    case: &Case,
    review: &Review,
    new: AdaptiveReplan,
    will_replan: bool,
) -> UnitReplan {
    UnitReplan {
        plan: adaptive_plan(case, new.plan, will_replan),
        review: review.clone(),
        previous: match new.previous {
            Ok(cost) => PreviousCost::Completed(cost),
            Err(reason) => PreviousCost::Unpriced(refusal(&reason)),
        },
        changes: new.changes,
        forced: Vec::new(),
        steadiness: Steadiness::default(),
    }
}

/// A unit of a fleet whose previous plan stands.
pub fn kept_replan(case: &Case, model: &Model, review: &Review) -> UnitReplan {
    UnitReplan {
        plan: kept_plan(case, model, &review.remaining),
        review: review.clone(),
        previous: PreviousCost::Kept,
        changes: Vec::new(),
        forced: Vec::new(),
        steadiness: Steadiness::default(),
    }
}
