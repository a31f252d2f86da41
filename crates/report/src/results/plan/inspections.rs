//! What to do on each result of each inspection.

use std::sync::Arc;

use opportune::UnitPlan;
use opportune_deterioration::State;
use opportune_model::{Action, ActionKind, Activity, End, InspectionRule, Outcome, Part, Step};
use opportune_solver::ListedWork;
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{fields, words};
use crate::render::output::Output;

/// Nobody reads more than this on a screen or a page.
pub(super) const MOST_ROWS: usize = 2000;

/// The step at which a result has the part replaced; `None` if the unit retires first.
fn replacement(case: &Case, rule: &InspectionRule, outcome: &Outcome) -> Option<Step> {
    let step = rule.step.0 + outcome.wait;
    (step < case.unit().horizon() || case.unit().settings().end == End::Continue)
        .then_some(Step(step))
}

pub(super) fn add(document: &mut Document, case: &Case, rules: &[InspectionRule]) {
    if rules.is_empty() {
        return;
    }
    document.heading("Inspections, and when to replace on each result");
    let mut table = Table::new(["When", "Inspect", "Result (its chance) → replace"]);
    table.brief_rows = 15;
    for rule in rules.iter().take(MOST_ROWS) {
        let part = &case.unit().parts()[rule.part];
        let possible: Vec<_> = rule
            .outcomes
            .iter()
            .filter(|outcome| outcome.chance > 0.0)
            .collect();
        let alike =
            possible.chunk_by(|a, b| replacement(case, rule, a) == replacement(case, rule, b));
        let answers = alike.map(|outcomes| {
            let answer = match replacement(case, rule, outcomes[0]) {
                Some(step) if step == rule.step => "at once".to_owned(),
                Some(step) => words::when(case.clock(), step),
                None => "never".to_owned(),
            };
            let chance = words::chance(outcomes.iter().map(|outcome| outcome.chance).sum());
            let found = Vec::from_iter(outcomes.iter().map(|outcome| outcome.state));
            // Lines break between results, never inside one.
            format!("{} ({chance}) → {answer}", states(part, &found)).replace(' ', "\u{a0}")
        });
        table.row([
            words::when(case.clock(), rule.step),
            part.name.clone(),
            answers.collect::<Vec<_>>().join("; "),
        ]);
    }
    document.table(table);
    if rules.len() > MOST_ROWS {
        document.text(format!(
            "  That is the first {MOST_ROWS} of {}; --out writes them all to rules.csv.",
            rules.len()
        ));
    }
    add_state_key(document, case, rules.iter().map(|rule| rule.part));
}

/// Explains the numbers of states, if any of the inspected `parts` has no names for them.
pub(super) fn add_state_key(
    document: &mut Document,
    case: &Case,
    mut parts: impl Iterator<Item = usize>,
) {
    let goes_by_number = |part: &Part| part.law.has_condition() && part.state_labels.is_empty();
    if parts.any(|part| goes_by_number(&case.unit().parts()[part])) {
        document.text("  State 1 is as good as new, and higher states are more worn.");
    }
}

/// A run of neighbouring states in words.
pub(super) fn states(part: &Part, run: &[State]) -> String {
    let first = part.state_label(run[0]);
    let last = part.state_label(run[run.len() - 1]);
    let is_number = first.parse::<f64>().is_ok();
    match (run.len(), is_number) {
        (1, true) => format!("state {first}"),
        (1, false) => first,
        (_, true) => format!("states {first}–{last}"),
        (2, false) => format!("{first} or {last}"),
        (_, false) => format!("{first} to {last}"),
    }
}

/// An inspection that a plan of either kind lists.
struct Listed {
    inspection: Action,
    /// The replacement that the plan lists after it.
    provisional: Option<Step>,
    findings: Vec<Finding>,
}

/// One result of an inspection, and what follows from it.
struct Finding {
    state: State,
    chance: f64,
    /// The steps until the replacement, or until the horizon if there is none before it.
    wait: usize,
    replacement: Option<Step>,
    next: Option<Activity>,
}

impl Listed {
    /// The inspections of `plan` are at some of the positions below this.
    fn positions(plan: &UnitPlan) -> usize {
        match &plan.adaptive {
            Some(adaptive) => adaptive.listed.len(),
            None => plan.inspection_rules.len(),
        }
    }

    fn at(plan: &UnitPlan, position: usize) -> Option<Self> {
        match &plan.adaptive {
            Some(adaptive) => Self::adaptive(&plan.case, &adaptive.listed[position..]),
            None => Some(Self::dated(&plan.case, &plan.inspection_rules[position])),
        }
    }

    fn dated(case: &Case, rule: &InspectionRule) -> Self {
        let findings = rule.outcomes.iter().map(|outcome| {
            let replacement = replacement(case, rule, outcome);
            Finding {
                state: outcome.state,
                chance: outcome.chance,
                wait: outcome.wait,
                replacement,
                next: replacement.map(|step| Action::replace(step, rule.part).into()),
            }
        });
        Self {
            inspection: Action::inspect(rule.step, rule.part),
            provisional: rule.provisional,
            findings: findings.collect(),
        }
    }

    /// The first work of a listed `course`, if that is an inspection.
    fn adaptive(case: &Case, course: &[ListedWork]) -> Option<Self> {
        let inspection = course[0].action;
        if inspection.kind != ActionKind::Inspect {
            return None;
        }
        let horizon = Step(case.unit().horizon());
        let findings = course[0].results.iter().map(|result| Finding {
            state: result.state,
            chance: result.chance,
            wait: result.replacement.unwrap_or(horizon).0 - inspection.step.0,
            replacement: result.replacement,
            next: result.next_activity(),
        });
        let mut later = course.iter().map(ListedWork::activity);
        let replacement =
            later.find(|later| *later == Action::replace(later.step, inspection.part).into());
        Some(Self {
            inspection,
            provisional: replacement.map(|replacement| replacement.step),
            findings: findings.collect(),
        })
    }

    fn json(&self, case: &Case) -> Value {
        let part = &case.unit().parts()[self.inspection.part];
        let results = self.findings.iter().map(|finding| {
            json!({
                "state": finding.state.number(),
                "label": part.state_label(finding.state),
                "chance": finding.chance,
                "wait": finding.wait,
                "replace": step_json(case, finding.replacement),
                "next": next_json(case, finding.next),
            })
        });
        let rest = json!({
            "component": part.name,
            "provisional": step_json(case, self.provisional),
            "results": results.collect::<Value>(),
        });
        fields::json_at(case.clock(), self.inspection.step, rest)
    }

    fn row(&self, case: &Case, finding: &Finding) -> Vec<Field> {
        let clock = case.clock();
        let part = &case.unit().parts()[self.inspection.part];
        let mut row = Vec::from_iter(fields::unit_field(case));
        row.extend(fields::step_fields(clock, Some(self.inspection.step)));
        row.extend([
            Field::Text(part.name.clone()),
            Field::Text(part.state_label(finding.state)),
            Field::Number(finding.chance),
            Field::Integer(finding.wait as i64),
        ]);
        row.extend(fields::step_fields(clock, finding.replacement));
        row.extend(fields::step_fields(clock, self.provisional));
        row.extend(next_fields(case, finding.next));
        row.push(repair_field(case, finding.next));
        row
    }
}

fn step_json(case: &Case, step: Option<Step>) -> Option<Value> {
    step.map(|step| fields::json_at(case.clock(), step, Value::Null))
}

pub(crate) fn next_json(case: &Case, next: Option<Activity>) -> Option<Value> {
    let next = next?;
    Some(fields::json_at(
        case.clock(),
        next.step,
        fields::operation_json(case, next),
    ))
}

/// The cell under `next_repair`.
pub(super) fn repair_field(case: &Case, next: Option<Activity>) -> Field {
    let name = next.and_then(|next| case.unit().repair_name(next));
    name.map_or(Field::Empty, |name| Field::Text(name.to_owned()))
}

/// The cells under `next_action`, `next_step` and `next_date`.
pub(super) fn next_fields(case: &Case, next: Option<Activity>) -> impl Iterator<Item = Field> {
    let action = next.map_or(Field::Empty, |next| {
        Field::Text(next.operation.name().to_owned())
    });
    std::iter::once(action).chain(fields::step_fields(
        case.clock(),
        next.map(|next| next.step),
    ))
}

/// Adds the listed inspections of the one unit in `alone` to the JSON.
pub(super) fn with_list(output: Output, alone: &Arc<[UnitPlan]>) -> Output {
    let alone = Arc::clone(alone);
    output.with_batched_list(
        "inspections",
        Listed::positions(&alone[0]),
        move |position| {
            let plan = &alone[0];
            Vec::from_iter(Listed::at(plan, position).map(|listed| listed.json(&plan.case)))
        },
    )
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let (header, rows) = table(plans);
    csv_text(&header, rows)
}

pub(super) fn table(plans: &[UnitPlan]) -> (Vec<&'static str>, impl Iterator<Item = Vec<Field>>) {
    let header = [
        "step",
        "date",
        "component",
        "state",
        "chance",
        "wait",
        "replace_step",
        "replace_date",
        "provisional_step",
        "provisional_date",
        "next_action",
        "next_step",
        "next_date",
        "next_repair",
    ];
    (
        fields::columns(&plans[0].case, &header),
        plans.iter().flat_map(rows),
    )
}

fn rows(plan: &UnitPlan) -> impl Iterator<Item = Vec<Field>> {
    let inspections =
        (0..Listed::positions(plan)).filter_map(|position| Listed::at(plan, position));
    inspections.flat_map(|listed| {
        Vec::from_iter(
            listed
                .findings
                .iter()
                .map(|finding| listed.row(&plan.case, finding)),
        )
    })
}
