//! A plan's work with parts down and time across, beside the history and the previous plan.

use opportune::UnitPlan;
use opportune_model::{Activity, Event, Operation, Part, Plan, Step};
use opportune_tables::{Case, Clock, ListedPlan};

use crate::base::copies;
use crate::base::document::{Block, Document, Mark, Timeline};
use crate::results::plan::inspections::states;

/// A mark on the timeline, in the row of the part at a position.
pub(super) struct PartMark {
    pub(super) part: usize,
    pub(super) step: Step,
    pub(super) mark: Mark,
}

impl PartMark {
    pub(super) fn new(work: Activity, is_provisional: bool) -> Self {
        let mark = match work.operation {
            Operation::Inspect => Mark::Inspection,
            Operation::Replace if is_provisional => Mark::Provisional,
            Operation::Replace => Mark::Replacement,
            _ => Mark::Repair,
        };
        Self {
            part: work.part,
            step: work.step,
            mark,
        }
    }
}

pub(super) fn add(document: &mut Document, plan: &UnitPlan, previous: &Plan) {
    let marks = plan
        .work()
        .map(|work| PartMark::new(work.activity(), work.is_provisional));
    add_marks(document, &plan.case, previous, "Timeline", marks.collect());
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
    for listed in ListedPlan::dated(previous).actions {
        let PartMark { part, step, mark } = PartMark::new(listed.activity(), listed.is_provisional);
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
    let alike = |&a: &usize, &b: &usize| {
        rows[a].1 == rows[b].1 && past[a] == past[b] && earlier.get(a) == earlier.get(b)
    };
    let shown = copies::runs(case, 0..rows.len(), |&part| part, alike);
    let parts = shown.iter().map(|&(_, part)| part);
    let timeline = Timeline {
        steps,
        step_name: clock.step_name(),
        past: parts.clone().map(|part| past[part].clone()).collect(),
        previous: parts
            .filter_map(|part| earlier.get(part).cloned())
            .collect(),
        rows: (shown.into_iter())
            .map(|(name, part)| (name, rows[part].1.clone()))
            .collect(),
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
            Event::Repaired { repair, .. } => (
                Mark::Repair,
                format!("repaired ({})", part.repairs[repair].name),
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
