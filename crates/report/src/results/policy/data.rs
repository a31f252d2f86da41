//! The advice as JSON and CSV.

use opportune_deterioration::State;
use opportune_policy::inspection::Action;
use opportune_policy::standalone::{Kind, Policy};
use opportune_tables::{Field, csv_text};
use serde_json::{Map, Value, json};

use crate::base::{fields, words};
use crate::results::policy::entry::{Entry, KINDS, caveat_words, obstacle_words};

pub(super) fn json(entry: &Entry) -> Value {
    let advice = entry.advice;
    let mut object = Map::with_capacity(10);
    object.insert("component".into(), entry.part.name.as_str().into());
    if !entry.unit.is_empty() {
        object.insert("unit".into(), entry.unit.into());
    }
    let mut object = policy_json(entry, &advice.best, object);
    let runners_up = advice.runners_up.iter();
    object["runners_up"] = runners_up
        .map(|other| policy_json(entry, other, Map::with_capacity(3)))
        .collect();
    let ruled_out = advice.ruled_out.iter().map(|&(kind, obstacle)| {
        json!({ "policy": keyword(kind), "reason": obstacle_words(kind, obstacle) })
    });
    object["ruled_out"] = ruled_out.collect();
    if !advice.caveats.is_empty() {
        object["warnings"] = advice.caveats.iter().copied().map(caveat_words).collect();
    }
    object
}

/// The `object` with the keys of a `policy` added.
fn policy_json(entry: &Entry, policy: &Policy, mut object: Map<String, Value>) -> Value {
    object.insert("policy".into(), keyword(policy.kind).into());
    object.insert("age".into(), policy.age.map(fields::json_time).into());
    object.insert("cost_per_step".into(), policy.cost_per_step.into());
    if policy.kind == Kind::Condition {
        let part = entry.part;
        let states = (0..).map(|index| part.state_label(State::from_index(index)));
        let rule = policy
            .actions
            .iter()
            .zip(states)
            .map(|(&action, state)| rule_json(state, action));
        object.insert("rule".into(), rule.collect());
        object.insert("min_life".into(), part.min_life.into());
        object.insert("max_life".into(), part.life_limit().into());
    }
    object.into()
}

fn rule_json(state: String, action: Action) -> Value {
    match action {
        Action::Inspect(steps) => json!({ "state": state, "action": "inspect", "interval": steps }),
        Action::Replace => json!({ "state": state, "action": "replace" }),
        Action::RunToFailure => json!({ "state": state, "action": "run_to_failure" }),
    }
}

pub(super) fn csv(entries: &[Entry]) -> String {
    let header = [
        "unit",
        "component",
        "policy",
        "cost_per_step",
        "age",
        "rule",
        "run_to_failure_cost",
        "age_cost",
        "condition_cost",
    ];
    let skipped = usize::from(entries.iter().all(|entry| entry.unit.is_empty()));
    let rows = entries
        .iter()
        .map(|entry| cells(entry).skip(skipped).collect());
    csv_text(&header[skipped..], rows)
}

fn cells(entry: &Entry) -> impl Iterator<Item = Field> + use<> {
    let best = &entry.advice.best;
    let texts =
        [entry.unit, &entry.part.name, keyword(best.kind)].map(|text| Field::Text(text.into()));
    let rule = (best.kind == Kind::Condition)
        .then(|| Field::Text(entry.rule(best, |steps| words::count(steps, "step"))));
    let details = [
        Some(Field::Number(best.cost_per_step)),
        best.age.map(Field::Number),
        rule,
    ];
    let costs = KINDS.map(|kind| Some(Field::Number(entry.policy(kind)?.cost_per_step)));
    let rest = details
        .into_iter()
        .chain(costs)
        .map(|field| field.unwrap_or(Field::Empty));
    texts.into_iter().chain(rest)
}

fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::RunToFailure => "run_to_failure",
        Kind::Age => "age",
        _ => "condition",
    }
}
