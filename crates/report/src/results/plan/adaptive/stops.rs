//! The planned stops, and how likely each piece of work is.

use opportune::UnitPlan;
use opportune_model::{Activity, Operation, Plan, Step};
use opportune_solver::{AdaptivePlan, PartRules};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, fields, words};
use crate::results::plan::adaptive::totals::each;
use crate::results::plan::timeline::{self, PartMark};

/// Work is called likely from this chance on.
const LIKELY: f64 = 0.5;

/// The stops that fit across a screen.
const SHOWN_STOPS: usize = 5;

fn mended(plan: &AdaptivePlan) -> &'static str {
    if plan.parts.iter().all(|rules| rules.repaired.is_empty()) {
        "replaced"
    } else {
        "replaced or repaired"
    }
}

fn chance_of_repair(rules: &PartRules, step: Step) -> f64 {
    let by_repair = rules.repaired.iter();
    by_repair.fold(0.0, |sum, by_step| sum + by_step[step.0])
}

fn chance_of_work(rules: &PartRules, step: Step) -> f64 {
    rules.replaced[step.0] + chance_of_repair(rules, step)
}

/// Each stop names at `most` so many parts.
pub(super) fn add(document: &mut Document, case: &Case, plan: &AdaptivePlan, most: usize) {
    document.heading("Stops");
    if plan.calendar.is_empty() {
        return document.text("  None is planned: the unit stops only when a rule calls for it.");
    }
    let mut table = Table::new(["When".to_owned(), format!("Likely to be {}", mended(plan))]);
    for &step in &plan.calendar {
        let likely =
            (0..plan.parts.len()).filter(|&part| chance_of_work(&plan.parts[part], step) >= LIKELY);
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
    document.heading(format!(
        "The chance that each part is {} at each stop",
        mended(plan)
    ));
    let shown = &plan.calendar[..plan.calendar.len().min(SHOWN_STOPS)];
    let dates = shown
        .iter()
        .map(|&step| format!(">{}", words::when(case.clock(), step)));
    let mut table = Table::new(["Part".to_owned()].into_iter().chain(dates));
    for (part, rules) in case.unit().parts().iter().zip(&plan.parts) {
        let chances = shown
            .iter()
            .map(|&step| words::chance(chance_of_work(rules, step)));
        table.row([part.name.clone()].into_iter().chain(chances));
    }
    document.table(copies::joined(case, table, 0));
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
        let Some(first) = rules.first_activity() else {
            continue;
        };
        for operation in case.unit().parts()[part].operations() {
            for (step, &chance) in (0..).map(Step).zip(rules.chances_of(operation)) {
                let work = Activity::new(step, part, operation);
                if chance >= LIKELY && (work != first || operation == Operation::Inspect) {
                    marks.push(PartMark::new(work, true));
                }
            }
        }
        marks.push(PartMark::new(first, false));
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
                "repaired": chance_of_repair(rules, step),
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
            &[
                "step",
                "date",
                "component",
                "replaced",
                "inspected",
                "repaired",
            ],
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
