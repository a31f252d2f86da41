//! The stops of a plan, as a list and as a timeline.

use opportune::{UnitPlan, Work};
use opportune_model::{ActionKind, Event, Part, Plan, Step};
use opportune_tables::{Case, Clock};
use serde_json::{Value, json};

use crate::base::document::{Block, Document, Mark, Table, Timeline};
use crate::base::{fields, words};
use crate::results::plan::inspections::states;

/// The most parts that a stop lists by name in a terminal.
pub(super) const NAMED_PARTS: usize = 24;

/// Each stop names at `most` so many parts for each kind of work.
pub(super) fn add_stops(document: &mut Document, plan: &UnitPlan, most: usize) {
    let case = &plan.case;
    let unit = plan.case.unit();
    document.heading("Stops");
    let work: Vec<_> = plan
        .work()
        .filter(|work| unit.needs_stop(work.action))
        .collect();
    if work.is_empty() {
        return document
            .text("  None: within the horizon, no replacement both pays and is allowed.");
    }
    let inspects = work
        .iter()
        .any(|work| work.action.kind == ActionKind::Inspect);
    let has_hours = work
        .iter()
        .any(|work| unit.hours(work.action.step).is_finite());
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
    for stop in work.chunk_by(|a, b| a.action.step == b.action.step) {
        let step = stop[0].action.step;
        let hours = match (words::amount(outlays[step.0].hours), unit.hours(step)) {
            (used, limit) if limit.is_finite() => format!("{used} of {}", words::amount(limit)),
            (used, _) => used,
        };
        let [replaced, inspected] =
            [ActionKind::Replace, ActionKind::Inspect].map(|kind| names(stop, kind, most));
        table.row(shown([
            words::when(case.clock(), step),
            replaced,
            inspected,
            hours,
        ]));
    }
    document.table(table);
    if work.iter().any(|work| work.is_provisional) {
        document.text("  * Provisional: the result of the inspection before it decides the date.");
    }
}

/// The parts that get this `kind` of work at a stop, each starred if it is provisional.
fn names(stop: &[Work], kind: ActionKind, most: usize) -> String {
    let mut names = Vec::new();
    for work in stop.iter().filter(|work| work.action.kind == kind) {
        let star = if work.is_provisional { "*" } else { "" };
        names.push(format!("{}{star}", work.component));
    }
    let hint = if names.len() > most {
        " (see --format csv)"
    } else {
        ""
    };
    words::some_of(names, most) + hint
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
        fields::json_at(case.clock(), step, figures)
    });
    records.collect()
}

/// A mark on the timeline, in the row of the part at a position.
pub(super) struct PartMark {
    pub(super) part: usize,
    pub(super) step: Step,
    pub(super) mark: Mark,
}

pub(super) fn add_timeline(document: &mut Document, plan: &UnitPlan, previous: &Plan) {
    add_marks(
        document,
        &plan.case,
        previous,
        "Timeline",
        marks(&plan.plan),
    );
}

fn marks(plan: &Plan) -> Vec<PartMark> {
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
            PartMark {
                part: action.part,
                step: action.step,
                mark,
            }
        });
    marks.collect()
}

/// A timeline of the `planned` marks, with the history and the `previous` plan.
pub(super) fn add_marks(
    document: &mut Document,
    case: &Case,
    previous: &Plan,
    heading: &'static str,
    planned: Vec<PartMark>,
) {
    let unit = case.unit();
    let clock = case.clock();
    let closed = (0..unit.horizon()).filter(|&step| unit.is_closed(Step(step)));
    let closed: Vec<_> = closed.map(|step| (step, Mark::Closed)).collect();
    let mut rows: Vec<_> = unit
        .parts()
        .iter()
        .map(|part| (part.name.clone(), closed.clone()))
        .collect();
    for &PartMark { part, step, mark } in &planned {
        rows[part].1.push((step.0, mark));
    }
    let mut earlier = Vec::new();
    for PartMark { part, step, mark } in marks(previous) {
        earlier.resize(rows.len(), Vec::new());
        earlier[part].push((step.0, mark));
    }
    let past: Vec<_> = unit
        .parts()
        .iter()
        .map(|part| history(clock, part))
        .collect();
    let has_background = !earlier.is_empty() || past.iter().any(|events| !events.is_empty());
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
        previous: earlier,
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
