//! A plan's work with parts down and time across, beside the history and the previous plan.

use opportune::UnitPlan;
use opportune_model::{ActionKind, Event, Part, Plan, Step};
use opportune_tables::{Case, Clock};

use crate::base::document::{Block, Document, Mark, Timeline};
use crate::results::plan::inspections::states;

/// A mark on the timeline, in the row of the part at a position.
pub(super) struct PartMark {
    pub(super) part: usize,
    pub(super) step: Step,
    pub(super) mark: Mark,
}

pub(super) fn add(document: &mut Document, plan: &UnitPlan, previous: &Plan) {
    add_marks(
        document,
        &plan.case,
        previous,
        "Timeline",
        marks(&plan.plan, &plan.provisional),
    );
}

fn marks(plan: &Plan, provisional: &[bool]) -> Vec<PartMark> {
    let marks = plan
        .actions()
        .iter()
        .zip(provisional)
        .map(|(action, &provisional)| {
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
    for PartMark { part, step, mark } in marks(previous, &previous.provisional()) {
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
