//! The stops of a plan, as a list and as a timeline.

use opportune_model::{Action, ActionKind, Event, Part, Plan, Step};
use opportune_tables::{Case, Clock};
use serde_json::{Value, json};

use super::UnitPlan;
use super::inspections::states;
use crate::document::{Block, Document, Mark, Table, Timeline};
use crate::words;

/// The most parts that a stop lists by name in a terminal.
pub(super) const NAMED_PARTS: usize = 24;

/// Each stop names at `most` so many parts for each kind of work.
pub(super) fn add_stops(document: &mut Document, plan: &UnitPlan, most: usize) {
    let (case, unit) = (&plan.case, plan.case.unit());
    document.heading("Stops");
    let work: Vec<_> = plan
        .work()
        .filter(|&(action, _)| unit.needs_stop(action))
        .collect();
    if work.is_empty() {
        return document
            .text("  None: within the horizon, no replacement both pays and is allowed.");
    }
    let inspects = work
        .iter()
        .any(|(action, _)| action.kind == ActionKind::Inspect);
    let has_hours = work
        .iter()
        .any(|(action, _)| unit.hours(action.step).is_finite());
    let shown = |cells: [String; 4]| {
        cells
            .into_iter()
            .zip([true, true, inspects, has_hours])
            .filter_map(|(cell, is_shown)| is_shown.then_some(cell))
    };
    let mut table = Table::new(shown(
        ["When", "Replace", "Inspect", ">Hours"].map(String::from),
    ));
    let outlays = unit.outlays(&plan.plan);
    for stop in work.chunk_by(|a, b| a.0.step == b.0.step) {
        let step = stop[0].0.step;
        let hours = match (words::amount(outlays[step.0].hours), unit.hours(step)) {
            (used, limit) if limit.is_finite() => format!("{used} of {}", words::amount(limit)),
            (used, _) => used,
        };
        let [replaced, inspected] =
            [ActionKind::Replace, ActionKind::Inspect].map(|kind| names(case, stop, kind, most));
        table.row(shown([
            words::when(case.clock(), step),
            replaced,
            inspected,
            hours,
        ]));
    }
    document.table(table);
    if work.iter().any(|(_, provisional)| *provisional) {
        document.text("  * Provisional: the result of the inspection before it decides the date.");
    }
}

/// The parts that get this `kind` of work at a stop, each starred if it is provisional.
fn names(case: &Case, stop: &[(Action, bool)], kind: ActionKind, most: usize) -> String {
    let work = stop.iter().filter(|(action, _)| action.kind == kind);
    let names = work.clone().map(|&(action, provisional)| {
        format!(
            "{}{}",
            words::part_name(case, action.part),
            if provisional { "*" } else { "" }
        )
    });
    words::some_of(names, most)
        + if work.count() > most {
            " (see --format csv)"
        } else {
            ""
        }
}

pub(super) fn stops_json(case: &Case, plan: &Plan) -> Value {
    let stops = (0..)
        .map(Step)
        .zip(case.unit().outlays(plan))
        .filter(|(_, outlay)| outlay.stops);
    let records = stops.map(|(step, outlay)| {
        let limit = Some(case.unit().hours(step)).filter(|limit| limit.is_finite());
        let figures =
            json!({ "spending": outlay.spending(), "hours": outlay.hours, "hours_limit": limit });
        words::json_at(case.clock(), step, figures)
    });
    records.collect()
}

pub(super) fn add_timeline(document: &mut Document, plan: &UnitPlan) {
    add_marks(document, plan, "Timeline", marks(&plan.plan));
}

fn marks(plan: &Plan) -> Vec<(usize, Step, Mark)> {
    let marks = plan
        .actions()
        .iter()
        .zip(plan.provisional())
        .map(|(action, provisional)| {
            let mark = match action.kind {
                ActionKind::Inspect => Mark::Inspection,
                ActionKind::Replace if provisional => Mark::Provisional,
                ActionKind::Replace => Mark::Replacement,
            };
            (action.part, action.step, mark)
        });
    marks.collect()
}

/// A timeline of the `planned` marks, each for the part at a position, with what came before `plan`.
pub(super) fn add_marks(
    document: &mut Document,
    plan: &UnitPlan,
    heading: &'static str,
    planned: Vec<(usize, Step, Mark)>,
) {
    let (unit, clock) = (plan.case.unit(), plan.case.clock());
    let closed = (0..unit.horizon()).filter(|&step| unit.is_closed(Step(step)));
    let closed: Vec<_> = closed.map(|step| (step, Mark::Closed)).collect();
    let mut rows: Vec<_> = unit
        .parts()
        .iter()
        .map(|part| (part.name.clone(), closed.clone()))
        .collect();
    planned
        .iter()
        .for_each(|&(part, step, mark)| rows[part].1.push((step.0, mark)));
    let mut previous = Vec::new();
    for (part, step, mark) in marks(&plan.previous) {
        previous.resize(rows.len(), Vec::new());
        previous[part].push((step.0, mark));
    }
    let past: Vec<_> = unit
        .parts()
        .iter()
        .map(|part| history(clock, part))
        .collect();
    let has_background = !previous.is_empty() || past.iter().any(|events| !events.is_empty());
    let label = |step| {
        clock
            .date(step)
            .unwrap_or_else(|| clock.number(step).to_string())
    };
    let steps = (0..unit.horizon() as i64).map(label).collect();
    let timeline = Timeline {
        steps,
        step_name: clock.step_name(),
        rows,
        past,
        previous,
    };
    let blocks = [
        Block::Heading(heading.to_owned()),
        Block::Timeline(timeline),
    ];
    if !planned.is_empty() {
        document.blocks.extend(blocks);
    } else if has_background {
        document.on_page(move |page| page.blocks.extend(blocks.clone()));
    }
}

fn history(clock: &Clock, part: &Part) -> Vec<(usize, Mark, String)> {
    let events = part.history.iter().map(|record| {
        let (mark, event) = match record.event {
            Event::Inspected(state) => (
                Mark::Inspection,
                format!("inspected, found {}", states(part, &[state])),
            ),
            Event::Failed => (Mark::Failure, "failed".to_owned()),
            _ => (Mark::Replacement, "replaced".to_owned()),
        };
        (
            record.steps_ago,
            mark,
            format!("{}: {event}", clock.label(-(record.steps_ago as i64))),
        )
    });
    events.collect()
}
