//! What to do on each result of the listed inspections.

use opportune_model::{ActionKind, Activity, Operation, Step};
use opportune_solver::{AdaptivePlan, ListedWork};
use opportune_tables::Case;

use crate::base::document::{Document, Table};
use crate::base::{copies, words};
use crate::results::plan::inspections::{MOST_ROWS, add_state_key, states};

const NOTHING: &str = "nothing more within the horizon";

/// The rows that a brief text shows.
const BRIEF_ROWS: usize = 40;

fn inspections(plan: &AdaptivePlan) -> impl Iterator<Item = &ListedWork> {
    let listed = plan.listed.iter();
    listed.filter(|work| work.action.kind == ActionKind::Inspect)
}

/// For each part's next inspection. The other rules are in this `file`.
pub(super) fn add_next(document: &mut Document, case: &Case, plan: &AdaptivePlan, file: &str) {
    let mut is_seen = vec![false; plan.parts.len()];
    let next =
        inspections(plan).filter(|work| !std::mem::replace(&mut is_seen[work.action.part], true));
    let next: Vec<_> = next.collect();
    if next.is_empty() {
        return;
    }
    document.heading("The next inspection of each part, and what to do on each result");
    document.table(table(case, plan, &next));
    add_state_key(document, case, next.iter().map(|work| work.action.part));
    document.text(format!(
        "  For later results, and after a failure, see {file}, which --out writes."
    ));
}

/// For all the listed inspections.
pub(super) fn add_all(document: &mut Document, case: &Case, plan: &AdaptivePlan) {
    let shown: Vec<_> = inspections(plan).take(MOST_ROWS).collect();
    if shown.is_empty() {
        return;
    }
    document.heading("Inspections, and what to do on each result");
    document.table(table(case, plan, &shown));
    add_state_key(document, case, shown.iter().map(|work| work.action.part));
    document.text(match inspections(plan).count() {
        all if all > MOST_ROWS => {
            format!("  That is the first {MOST_ROWS} of {all}; all-rules.csv has every rule.")
        }
        _ => "  For other dates, and after a failure, see all-rules.csv.".to_owned(),
    });
}

fn table(case: &Case, plan: &AdaptivePlan, inspections: &[&ListedWork]) -> Table {
    let mut table = Table::new(["When", "Inspect", "Result", ">Chance", "What to do"]);
    table.brief_rows = BRIEF_ROWS;
    let answered = inspections
        .iter()
        .map(|work| (work.action, answers(case, plan, work)));
    let runs = copies::runs(
        case,
        answered,
        |(action, _)| action.part,
        |a, b| a.0.step == b.0.step && a.1 == b.1,
    );
    for (name, (action, answers)) in runs {
        let mut subject = [words::when(case.clock(), action.step), name];
        for answer in answers {
            // Only an inspection's first row names it.
            table.row(std::mem::take(&mut subject).into_iter().chain(answer));
        }
    }
    table
}

/// The results of an `inspection`, with their chances and what to do. Like results go together.
fn answers(case: &Case, plan: &AdaptivePlan, inspection: &ListedWork) -> Vec<[String; 3]> {
    let part = &case.unit().parts()[inspection.action.part];
    let results = inspection.results.iter();
    let possible: Vec<_> = results.filter(|result| result.chance > 0.0).collect();
    let mut answers = Vec::new();
    for alike in possible.chunk_by(|a, b| a.next_activity() == b.next_activity()) {
        let found = Vec::from_iter(alike.iter().map(|result| result.state));
        let is_telling = part.law.has_condition() || part.has_proof_test();
        answers.push([
            if is_telling {
                states(part, &found)
            } else {
                "any".to_owned()
            },
            words::chance(alike.iter().map(|result| result.chance).sum()),
            instruction(
                case,
                plan,
                alike[0].next_activity(),
                Some(inspection.action.step),
            ),
        ]);
    }
    answers
}

/// The `next` action in words, after the result of an inspection if the part was `inspected`.
pub(super) fn instruction(
    case: &Case,
    plan: &AdaptivePlan,
    next: Option<Activity>,
    inspected: Option<Step>,
) -> String {
    let Some(action) = next else {
        return NOTHING.to_owned();
    };
    let work = match (action.operation, inspected) {
        (Operation::Inspect, Some(_)) => "look again".to_owned(),
        (operation, _) => words::operation(case, action.part, operation),
    };
    let day = words::on_step(case, action.step);
    let needs_stop = case.unit().stops_for(action);
    let is_planned = plan.calendar.contains(&action.step);
    let when = match needs_stop && is_planned {
        _ if inspected == Some(action.step) => "now".to_owned(),
        true => format!("at the stop {day}"),
        false => day,
    };
    let is_extra = needs_stop && !is_planned && case.unit().occasion_cost(action.step) > 0.0;
    format!(
        "{work} {when}{}",
        if is_extra { " (an extra stop)" } else { "" }
    )
}
