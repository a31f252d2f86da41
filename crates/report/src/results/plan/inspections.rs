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
use crate::sections::beliefs;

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

/// A run of neighbouring results in words.
pub(super) fn states(part: &Part, run: &[State]) -> String {
    let first = part.result_label(run[0]);
    let last = part.result_label(run[run.len() - 1]);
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
    branch: Option<u32>,
    /// By finding, if it has a branch.
    beliefs: Vec<Vec<f64>>,
}

/// One result of an inspection, and what follows from it.
struct Finding {
    state: State,
    chance: f64,
    /// The steps until the replacement, or until the horizon if there is none before it.
    wait: usize,
    replacement: Option<Step>,
    next: Option<Activity>,
    next_branch: Option<u32>,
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
                next_branch: None,
            }
        });
        Self {
            inspection: Action::inspect(rule.step, rule.part),
            provisional: rule.provisional,
            branch: None,
            beliefs: Vec::new(),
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
            next_branch: result.next_branch,
        });
        let mut later = course.iter().map(ListedWork::activity);
        let replacement =
            later.find(|later| *later == Action::replace(later.step, inspection.part).into());
        Some(Self {
            inspection,
            provisional: replacement.map(|replacement| replacement.step),
            branch: course[0].branch,
            beliefs: course[0].beliefs.clone(),
            findings: findings.collect(),
        })
    }

    fn json(&self, case: &Case) -> Value {
        let part = &case.unit().parts()[self.inspection.part];
        let results = self.findings.iter().enumerate().map(|(position, finding)| {
            let mut record = json!({
                "state": finding.state.number(),
                "label": part.result_label(finding.state),
                "chance": finding.chance,
                "wait": finding.wait,
                "replace": step_json(case, finding.replacement),
                "next": next_json(case, finding.next),
            });
            if let Some(belief) = self.beliefs.get(position) {
                record["next_branch"] = finding.next_branch.into();
                record["belief"] = beliefs::json(part, belief);
            }
            record
        });
        let mut rest = json!({
            "component": part.name,
            "provisional": step_json(case, self.provisional),
            "results": results.collect::<Value>(),
        });
        if let Some(branch) = self.branch {
            rest["branch"] = branch.into();
        }
        fields::json_at(case.clock(), self.inspection.step, rest)
    }

    fn row(&self, case: &Case, finding: &Finding) -> Vec<Field> {
        let clock = case.clock();
        let part = &case.unit().parts()[self.inspection.part];
        let mut row = Vec::from_iter(fields::unit_field(case));
        row.extend(fields::step_fields(clock, Some(self.inspection.step)));
        row.extend([
            Field::Text(part.name.clone()),
            Field::Text(part.result_label(finding.state)),
            Field::Number(finding.chance),
            Field::Integer(finding.wait as i64),
        ]);
        row.extend(fields::step_fields(clock, finding.replacement));
        row.extend(fields::step_fields(clock, self.provisional));
        row.extend(next_fields(case, finding.next));
        row.push(repair_field(case, finding.next));
        row.extend(branch_fields([self.branch, finding.next_branch]));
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

/// The cells under `branch` and `next_branch`.
pub(super) fn branch_fields(branches: [Option<u32>; 2]) -> [Field; 2] {
    branches.map(|branch| branch.map_or(Field::Empty, |number| Field::Integer(number.into())))
}

/// A table of rules whose `rows` end in those cells. They are kept if the `plans` have branches.
pub(super) fn with_branches_if_any(
    plans: &[UnitPlan],
    mut header: Vec<&'static str>,
    rows: impl Iterator<Item = Vec<Field>>,
) -> (Vec<&'static str>, impl Iterator<Item = Vec<Field>>) {
    if (plans.iter().flat_map(|plan| plan.case.unit().parts())).any(Part::needs_beliefs) {
        header.extend(["branch", "next_branch"]);
    }
    let width = header.len();
    let rows = rows.map(move |mut row| {
        row.truncate(width);
        row
    });
    (header, rows)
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
    with_branches_if_any(
        plans,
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
