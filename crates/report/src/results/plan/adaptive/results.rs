//! What to do on each result of the listed inspections.

use opportune_deterioration::State;
use opportune_model::{ActionKind, Activity, Operation, Part, Step, normalised};
use opportune_solver::{AdaptivePlan, ListedResult, ListedWork};
use opportune_tables::Case;

use crate::base::document::{Document, Table};
use crate::base::{copies, words};
use crate::results::plan::inspections::{MOST_ROWS, add_state_key, states};
use crate::sections::beliefs;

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
    add_branch_key(document, plan, &next);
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
    add_branch_key(document, plan, &shown);
}

fn add_branch_key(document: &mut Document, plan: &AdaptivePlan, inspections: &[&ListedWork]) {
    let mut rules = inspections
        .iter()
        .flat_map(|work| &plan.parts[work.action.part].rules);
    if rules.any(|rule| rule.branch > Some(1)) {
        document.text(
            "  A branch stands for a part's earlier results. Note its number, and look up the next \
             result under it.",
        );
    }
}

fn table(case: &Case, plan: &AdaptivePlan, inspections: &[&ListedWork]) -> Table {
    let parts = case.unit().parts();
    let has_doubt = (inspections.iter()).any(|work| parts[work.action.part].accuracy.is_some());
    let header = ["When", "Inspect", "Result", ">Chance", "What to do"].into_iter();
    let mut table = Table::new(header.chain(has_doubt.then_some("What the result tells")));
    table.brief_rows = BRIEF_ROWS;
    let answered = inspections.iter().map(|work| {
        let branch = branch(plan, Some(work.activity()), work.branch);
        (work.action, branch, answers(case, plan, work))
    });
    let runs = copies::runs(
        case,
        answered,
        |(action, ..)| action.part,
        |a, b| a.0.step == b.0.step && a.1 == b.1 && a.2 == b.2,
    );
    for (name, (action, branch, answers)) in runs {
        let mut subject = [words::when(case.clock(), action.step), name + &branch];
        for answer in answers {
            let cells = answer.into_iter().take(3 + usize::from(has_doubt));
            // Only an inspection's first row names it.
            table.row(std::mem::take(&mut subject).into_iter().chain(cells));
        }
    }
    table
}

/// The `number` of the branch that some `work` is on, unless its step has no other.
fn branch(plan: &AdaptivePlan, work: Option<Activity>, number: Option<u32>) -> String {
    let Some((work, number)) = work.zip(number) else {
        return String::new();
    };
    let second = plan.parts[work.part].on_branch(work.step, Some(2), Some(State::NEW));
    second.map_or_else(String::new, |_| format!(" (branch {number})"))
}

/// What is believed of a `part` after any of some results, each with its chance and its belief.
fn believed<'a>(part: &Part, results: impl Iterator<Item = (f64, &'a Vec<f64>)>) -> String {
    let mut mass = vec![0.0; part.law.states()];
    for (chance, belief) in results {
        (mass.iter_mut().zip(belief)).for_each(|(sum, own)| *sum += chance * own);
    }
    let belief = normalised(mass).filter(|_| part.accuracy.is_some());
    belief.map_or_else(String::new, |own| beliefs::in_words(part, &own))
}

/// The results of an `inspection`, with their chances, what to do and what they tell. Like results
/// go together.
fn answers(case: &Case, plan: &AdaptivePlan, inspection: &ListedWork) -> Vec<[String; 4]> {
    let part = &case.unit().parts()[inspection.action.part];
    let results = inspection.results.iter();
    let possible: Vec<_> = results.filter(|result| result.chance > 0.0).collect();
    let mut answers = Vec::new();
    let mut beliefs = inspection.beliefs.iter();
    let what_follows = |result: &ListedResult| (result.next_activity(), result.next_branch);
    for alike in possible.chunk_by(|a, b| what_follows(a) == what_follows(b)) {
        let found = Vec::from_iter(alike.iter().map(|result| result.state));
        let chances = alike.iter().map(|result| result.chance);
        let is_telling = part.law.has_condition() || part.has_proof_test();
        let (next, next_branch) = what_follows(alike[0]);
        answers.push([
            if is_telling {
                states(part, &found)
            } else {
                "any".to_owned()
            },
            words::chance(chances.clone().sum()),
            instruction(case, plan, next, Some(inspection.action.step))
                + &branch(plan, next, next_branch),
            believed(part, chances.zip(&mut beliefs)),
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
