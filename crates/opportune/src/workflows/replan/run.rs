//! Bringing a case up to date, and planning its units again.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use opportune_deterioration::State;
use opportune_model::{Event, Record};
use opportune_simulation::{Previous, Review, Unreported};
use opportune_tables::{Diagnostic, Recording, Update};

use crate::base::error::Error;
use crate::base::outcome::{UnitOutcome, results};
use crate::joint::search::refuse_lookahead;
use crate::joint::sharing::Sharing;
use crate::planning::appraisal::{Appraisal, appraise};
use crate::planning::effort::Effort;
use crate::planning::selection::Selection;
use crate::workflows::replan::outcome::UnitReplan;
use crate::workflows::replan::request::ReplanRequest;
use crate::workflows::replan::together::replan_together;
use crate::workflows::replan::unit::Replanner;

/// The result of [`replan`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Replans {
    /// Each unit from its new start with its new plan, in the order of the case.
    pub units: Vec<UnitOutcome<UnitReplan>>,
    /// If it was asked for, and any unit has a plan.
    pub appraisal: Option<Appraisal>,
    /// If it was asked for, every unit has a plan, and nothing interrupted the work. No file
    /// changes until it is [written](Recording::write).
    pub recording: Option<Recording>,
    /// The notes on the results, the previous plan and the recording.
    pub table_notes: Vec<Diagnostic>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    /// The whole fleet's plan, if its units share limits or campaigns.
    pub sharing: Option<Sharing>,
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
    request.validate()?;
    let mut update = Update::read(
        case.as_ref(),
        &request.read.overrides,
        previous.as_ref(),
        results.as_ref(),
        request.at.as_deref(),
    )?;
    let mut positions = Selection::new(update.fleet(), request.unit.as_deref())?.positions();
    if !update.fleet().shared_rules().is_empty() {
        refuse_lookahead(request.will_replan)?;
        positions = 0..update.fleet().cases().len();
    }
    let reviews = review(&mut update, positions, request.assume_done)?;
    request.read.commit(update.fleet_mut())?;
    plan_again(&update, &reviews, request)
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
        let mut review = Review::of(
            unit,
            &previous.operations(),
            steps,
            update.results(position),
        );
        if assume_done {
            review.assume_done();
        }
        let records = review.assumed.iter();
        assumed.extend(records.map(|work| (position, work.part, record_of(work))));
        reviews.push(review);
    }
    update.add_records(assumed)?;
    Ok(reviews)
}

fn record_of(work: &Unreported) -> Record {
    let state = State::NEW;
    Record {
        steps_ago: work.steps_ago,
        event: (work.repair).map_or(Event::Replaced, |repair| Event::Repaired { repair, state }),
    }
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
    let mut effort = Effort::new(&request.solve, request.kind)?;
    effort.options.will_replan = request.will_replan;
    // A second search completes the previous plan, to price it.
    effort.searches = 2;
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let is_together = !fleet.shared_rules().is_empty();
    let first = if is_together {
        0
    } else {
        selection.positions().start
    };
    let previous = (first..).zip(reviews).map(|(unit, review)| Previous {
        review,
        calendar: update.previous(unit).calendar.as_ref(),
    });
    let previous = Vec::from_iter(previous);
    let (units, sharing) = if is_together {
        let (units, sharing) = replan_together(fleet, &previous, request, &effort)?;
        (selection.among(units), sharing)
    } else {
        let units = selection.work_on(&effort, |job| {
            let Previous { review, calendar } = previous[job.position - first];
            Replanner {
                job,
                request,
                review,
                calendar,
                has_moved,
            }
            .replan()
        })?;
        (units, None)
    };

    let plans = results(&units).map(|unit| &unit.plan);
    let appraisal = request.appraise.then(|| appraise(plans, units.len() == 1));
    let mut table_notes = update.notes().to_vec();
    table_notes.extend(recording.iter().flat_map(Recording::notes).cloned());
    let is_interrupted = request.solve.interrupt.load(Ordering::Relaxed);
    let is_complete = !is_interrupted && units.iter().all(|unit| unit.result.is_ok());
    Ok(Replans {
        appraisal: appraisal.flatten(),
        recording: recording.filter(|_| is_complete),
        units,
        table_notes,
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
        sharing,
    })
}
