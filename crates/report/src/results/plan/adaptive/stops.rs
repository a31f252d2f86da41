//! The planned stops, and how likely each piece of work is.

use opportune::UnitPlan;
use opportune_model::{ActionKind, Plan, Step};
use opportune_solver::AdaptivePlan;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Mark, Table};
use crate::base::{fields, words};
use crate::results::plan::adaptive::totals::each;
use crate::results::plan::timeline::{self, PartMark};

/// Work is called likely from this chance on.
const LIKELY: f64 = 0.5;

/// The stops that fit across a screen.
const SHOWN_STOPS: usize = 5;

/// Each stop names at `most` so many parts.
pub(super) fn add(document: &mut Document, case: &Case, plan: &AdaptivePlan, most: usize) {
    document.heading("Stops");
    if plan.calendar.is_empty() {
        return document.text("  None is planned: the unit stops only when a rule calls for it.");
    }
    let mut table = Table::new(["When", "Likely to be replaced"]);
    for &step in &plan.calendar {
        let likely =
            (0..plan.parts.len()).filter(|&part| plan.parts[part].replaced[step.0] >= LIKELY);
        let names = words::some_of(likely.map(|part| words::part_name(case, part)), most);
        table.row([
            words::when(case.clock(), step),
            if names.is_empty() {
                "–".to_owned()
            } else {
                names
            },
        ]);
    }
    document.table(table);
}

pub(super) fn add_chances(document: &mut Document, case: &Case, plan: &AdaptivePlan) {
    if plan.calendar.is_empty() {
        return;
    }
    document.heading("The chance that each part is replaced at each stop");
    let shown = &plan.calendar[..plan.calendar.len().min(SHOWN_STOPS)];
    let dates = shown
        .iter()
        .map(|&step| format!(">{}", words::when(case.clock(), step)));
    let mut table = Table::new(["Part".to_owned()].into_iter().chain(dates));
    for (part, rules) in case.unit().parts().iter().zip(&plan.parts) {
        let chances = shown
            .iter()
            .map(|step| words::chance(rules.replaced[step.0]));
        table.row([part.name.clone()].into_iter().chain(chances));
    }
    document.table(table);
    let stops = plan.calendar.len();
    if stops > SHOWN_STOPS {
        document.text(format!(
            "  The first {SHOWN_STOPS} of {stops} stops; --out writes them all to stop-chances.csv."
        ));
    }
}

pub(super) fn add_timeline(
    document: &mut Document,
    case: &Case,
    plan: &AdaptivePlan,
    previous: &Plan,
) {
    let mut marks = Vec::new();
    for (part, rules) in plan.parts.iter().enumerate() {
        let Some(first) = rules.first else {
            continue;
        };
        let later = [
            (&rules.inspected, Mark::Inspection),
            (&rules.replaced, Mark::Provisional),
        ];
        for (chances, mark) in later {
            for (step, &chance) in (0..).map(Step).zip(chances) {
                let is_first = first.kind == ActionKind::Replace && first.step == step;
                if chance >= LIKELY && !is_first {
                    marks.push(PartMark { part, step, mark });
                }
            }
        }
        let mark = match first.kind {
            ActionKind::Replace => Mark::Replacement,
            ActionKind::Inspect => Mark::Inspection,
        };
        marks.push(PartMark {
            part,
            step: first.step,
            mark,
        });
    }
    let heading = "Timeline of the next actions, and of later work that is likely";
    timeline::add_marks(document, case, previous, heading, marks);
}

/// For each part, the chance of each kind of work at `step`.
fn chances(case: &Case, plan: &AdaptivePlan, step: Step) -> impl Iterator<Item = Value> {
    case.unit()
        .parts()
        .iter()
        .zip(&plan.parts)
        .map(move |(part, rules)| {
            json!({
                "component": part.name,
                "replaced": rules.replaced[step.0],
                "inspected": rules.inspected[step.0],
            })
        })
}

pub(super) fn json(case: &Case, plan: &AdaptivePlan) -> Value {
    plan.calendar
        .iter()
        .map(|&step| stop_json(case, plan, step))
        .collect()
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let stops = each(plans)
        .flat_map(|(case, plan)| plan.calendar.iter().map(move |&step| (case, plan, step)));
    let records = stops.flat_map(|(case, plan, step)| {
        chances(case, plan, step)
            .map(move |chances| fields::of_unit(case, fields::json_at(case.clock(), step, chances)))
    });
    fields::records_csv(
        &fields::columns(
            &plans[0].case,
            &["step", "date", "component", "replaced", "inspected"],
        ),
        records,
    )
}

fn stop_json(case: &Case, plan: &AdaptivePlan, step: Step) -> Value {
    let chances: Value = chances(case, plan, step).collect();
    fields::json_at(
        case.clock(),
        step,
        json!({ "spending": plan.work_by_step[step.0], "chances": chances }),
    )
}
