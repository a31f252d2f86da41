//! The stops of a plan, as a list and as a timeline.

use opportune_model::{Action, ActionKind, Plan, Step};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::{Block, Document, Mark, Table, Timeline};
use crate::words;

/// The most parts that a stop lists by name; plan.csv has them all.
pub(super) const NAMED_PARTS: usize = 24;

pub(super) fn add_stops(document: &mut Document, case: &Case, plan: &Plan) {
    let unit = case.unit();
    document.heading("Stops");
    let work = plan.actions().iter().copied().zip(plan.provisional());
    let work: Vec<_> = work.filter(|&(action, _)| unit.needs_stop(action)).collect();
    if work.is_empty() {
        return document.text("  None: no replacement pays within the horizon.");
    }
    let inspects = work.iter().any(|(action, _)| action.kind == ActionKind::Inspect);
    let has_hours = work.iter().any(|(action, _)| unit.hours(action.step).is_finite());
    let shown = |cells: [String; 4]| {
        cells.into_iter().zip([true, true, inspects, has_hours]).filter_map(|(cell, is_shown)| is_shown.then_some(cell))
    };
    let mut table = Table::new(shown(["When", "Replace", "Inspect", ">Hours"].map(String::from)));
    let outlays = unit.outlays(plan);
    for stop in work.chunk_by(|a, b| a.0.step == b.0.step) {
        let step = stop[0].0.step;
        let hours = match (words::amount(outlays[step.0].hours), unit.hours(step)) {
            (used, limit) if limit.is_finite() => format!("{used} of {}", words::amount(limit)),
            (used, _) => used,
        };
        let [replaced, inspected] = [ActionKind::Replace, ActionKind::Inspect].map(|kind| names(case, stop, kind));
        table.row(shown([words::when(case.clock(), step), replaced, inspected, hours]));
    }
    document.table(table);
    if work.iter().any(|(_, provisional)| *provisional) {
        document.text("  * Provisional: the result of the inspection before it decides the date.");
    }
}

/// The parts that get this `kind` of work at a stop, each starred if it is provisional.
fn names(case: &Case, stop: &[(Action, bool)], kind: ActionKind) -> String {
    let work = stop.iter().filter(|(action, _)| action.kind == kind);
    let names = work.clone().map(|&(action, provisional)| {
        format!("{}{}", words::part_name(case, action.part), if provisional { "*" } else { "" })
    });
    words::some_of(names, NAMED_PARTS) + if work.count() > NAMED_PARTS { " (see --format csv)" } else { "" }
}

pub(super) fn stops_json(case: &Case, plan: &Plan) -> Value {
    let stops = (0..).map(Step).zip(case.unit().outlays(plan)).filter(|(_, outlay)| outlay.stops);
    let records = stops.map(|(step, outlay)| {
        let limit = Some(case.unit().hours(step)).filter(|limit| limit.is_finite());
        let figures = json!({ "spending": outlay.spending(), "hours": outlay.hours, "hours_limit": limit });
        words::json_at(case.clock(), step, figures)
    });
    records.collect()
}

pub(super) fn add_timeline(document: &mut Document, case: &Case, plan: &Plan) {
    let marks = plan.actions().iter().zip(plan.provisional()).map(|(action, provisional)| {
        let mark = match action.kind {
            ActionKind::Inspect => Mark::Inspection,
            ActionKind::Replace if provisional => Mark::Provisional,
            ActionKind::Replace => Mark::Replacement,
        };
        (action.part, action.step, mark)
    });
    add_marks(document, case, "Timeline", marks.collect());
}

/// A timeline of `marks`, each for the part at a position.
pub(super) fn add_marks(document: &mut Document, case: &Case, heading: &str, marks: Vec<(usize, Step, Mark)>) {
    if marks.is_empty() {
        return;
    }
    let closed = (0..case.unit().horizon()).filter(|&step| case.unit().is_closed(Step(step)));
    let closed: Vec<_> = closed.map(|step| (step, Mark::Closed)).collect();
    let mut rows: Vec<_> = case.unit().parts().iter().map(|part| (part.name.clone(), closed.clone())).collect();
    for (part, step, mark) in marks {
        rows[part].1.push((step.0, mark));
    }
    let clock = case.clock();
    let label = |step| clock.date(step).unwrap_or_else(|| clock.number(step).to_string());
    let steps = (0..case.unit().horizon() as i64).map(label).collect();
    document.heading(heading);
    document.blocks.push(Block::Timeline(Timeline { steps, step_name: clock.step_name(), rows }));
}
