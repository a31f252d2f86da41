//! The stops of a plan, as a list and as a timeline.

use opportune_model::{ActionKind, Plan};
use opportune_tables::Case;

use crate::document::{Block, Document, Mark, Table, Timeline};
use crate::words;

/// The most parts that a stop lists by name; plan.csv has them all.
const NAMED_PARTS: usize = 24;

pub(super) fn add_stops(document: &mut Document, case: &Case, plan: &Plan) {
    document.heading("Stops");
    let work = plan.actions().iter().zip(plan.provisional());
    let replacements: Vec<_> = work.filter(|(action, _)| action.kind == ActionKind::Replace).collect();
    if replacements.is_empty() {
        return document.text("  None: no replacement pays within the horizon.");
    }
    let mut table = Table::new(["When", "Replace"]);
    for stop in replacements.chunk_by(|a, b| a.0.step == b.0.step) {
        let mut names: Vec<_> = (stop.iter().take(NAMED_PARTS))
            .map(|(action, provisional)| {
                format!("{}{}", case.unit().parts()[action.part].name, if *provisional { "*" } else { "" })
            })
            .collect();
        if stop.len() > NAMED_PARTS {
            names.push(format!("and {} more (see --format csv)", stop.len() - NAMED_PARTS));
        }
        table.row([words::when(case.clock(), stop[0].0.step), names.join(", ")]);
    }
    document.table(table);
    if replacements.iter().any(|(_, provisional)| *provisional) {
        document.text("  * Provisional: the result of the inspection before it decides the date.");
    }
}

pub(super) fn add_timeline(document: &mut Document, case: &Case, plan: &Plan) {
    if plan.actions().is_empty() {
        return;
    }
    let mut rows: Vec<_> = case.unit().parts().iter().map(|part| (part.name.clone(), Vec::new())).collect();
    for (action, provisional) in plan.actions().iter().zip(plan.provisional()) {
        let mark = match action.kind {
            ActionKind::Inspect => Mark::Inspection,
            ActionKind::Replace if provisional => Mark::Provisional,
            ActionKind::Replace => Mark::Replacement,
        };
        rows[action.part].1.push((action.step.0, mark));
    }
    let clock = case.clock();
    let label = |step| clock.date(step).unwrap_or_else(|| clock.number(step).to_string());
    let steps = (0..case.unit().horizon() as i64).map(label).collect();
    document.heading("Timeline");
    document.blocks.push(Block::Timeline(Timeline { steps, step_name: clock.step_name(), rows }));
}
