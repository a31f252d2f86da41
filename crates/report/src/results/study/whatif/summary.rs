//! The JSON and the CSV tables of a `whatif` study.

use opportune_policy::whatif::{
    Action, Analysis, Inputs, Outlook, PolicyResult, PresentValue, Scenario, ScenarioResult, State,
    StateResult,
};
use serde_json::{Map, Value, json};

use crate::base::document::Document;
use crate::base::fields;
use crate::render::output::Output;
use crate::results::study::whatif::charts::by_share;
use crate::results::study::whatif::wording::method_name;

pub(super) fn output(document: Document, inputs: &Inputs, analysis: &Analysis) -> Output {
    let before = analysis.policies[0].present_value.total();
    let policies: Map<_, _> = analysis
        .policies
        .iter()
        .map(|own| (own.name.clone(), policy(inputs, own, before)))
        .collect();
    let scenarios = inputs.scenarios.iter().zip(&analysis.scenarios);
    let scenarios: Map<_, _> = scenarios
        .map(|(given, own)| (own.name.clone(), scenario(given, own)))
        .collect();
    let tables = [
        ("options.csv", options_csv(&policies, &scenarios)),
        ("states.csv", states_csv(&policies)),
        ("choices.csv", choices_csv(inputs, analysis)),
    ];
    let summary = json!({
        "study": "whatif",
        "horizon": inputs.horizon,
        "condition": inputs.condition,
        "stage": analysis.stage,
        "progress": analysis.progress,
        "age": analysis.age,
        "policies": policies,
        "scenarios": scenarios,
    });
    tables.into_iter().fold(
        Output::new(document, summary).titled("What-if study of maintenance policies"),
        |output, (name, csv)| output.with_table(name, csv),
    )
}

fn by_repair<T: Into<Value>>(inputs: &Inputs, value: impl Fn(usize) -> T) -> Map<String, Value> {
    inputs
        .repairs
        .iter()
        .enumerate()
        .map(|(index, repair)| (repair.name.clone(), value(index).into()))
        .collect()
}

fn present_value(cost: &PresentValue) -> Value {
    json!({
        "total": cost.total(),
        "maintenance": cost.maintenance,
        "action": cost.action,
        "failure": cost.failure,
    })
}

fn state(inputs: &Inputs, result: &StateResult) -> Value {
    let (name, stage, repair) = match result.state {
        State::Working(stage) => ("working", Some(stage), None),
        State::Inspection(stage) => ("inspection", Some(stage), None),
        State::Repair(stage, repair) => ("repair", Some(stage), Some(&inputs.repairs[repair].name)),
        State::Failed => ("failed", None, None),
    };
    json!({
        "state": name,
        "stage": stage,
        "repair": repair,
        "probability": result.probability,
        "frequency": result.frequency,
        "duration": result.duration,
    })
}

fn policy(inputs: &Inputs, policy: &PolicyResult, before: f64) -> Value {
    let tuning = policy.tuning.as_ref().map(|tuning| {
        json!({
            "method": method_name(tuning.method),
            "goals": by_repair(inputs, |repair| tuning.goals[repair]),
            "reached": tuning.reached,
            "converged": tuning.converged,
            "iterations": tuning.errors.len() - 1,
            "error": tuning.error,
            "saturated_stages": tuning.saturated_stages,
            "seeded_stages": tuning.seeded_stages,
        })
    });
    let choices = by_repair(inputs, |repair| {
        policy
            .choices
            .iter()
            .map(|row| row[repair])
            .collect::<Vec<_>>()
    });
    json!({
        "life": policy.life,
        "remaining_lives": policy.remaining_lives,
        "availability": policy.availability,
        "failure_frequency": policy.failure_frequency,
        "inspection_frequency": policy.inspection_frequency,
        "frequencies": by_repair(inputs, |repair| policy.frequencies[repair]),
        "failure_probability": policy.failure_probability,
        "present_value": present_value(&policy.present_value),
        "npv": before - policy.present_value.total(),
        "inspection_rates": policy.inspection_rates,
        "choices": choices,
        "tuning": tuning,
        "life_curve": policy.life_curve,
        "states": policy.states.iter().map(|result| state(inputs, result)).collect::<Vec<_>>(),
    })
}

fn outlook(outlook: &Outlook) -> Value {
    json!({
        "delay": outlook.delay,
        "failure_probability": outlook.failure_probability(),
        "failure_before": outlook.failure_before,
        "failure_after": outlook.failure_after,
        "present_value": present_value(&outlook.present_value),
        "npv": outlook.net_present_value,
    })
}

fn scenario(given: &Scenario, result: &ScenarioResult) -> Value {
    let point = |(share, at): (f64, &Outlook)| {
        let mut point = outlook(at);
        point["percent"] = share.into();
        point
    };
    let mut scenario = outlook(&result.outlook);
    scenario["action"] = json!(match given.action {
        Action::Replace => "replace",
        Action::Refurbish(_) => "refurbish",
        _ => "none",
    });
    scenario["then"] = json!(given.then);
    scenario["life_curve"] = json!(result.life_curve);
    scenario["sweep"] = by_share(&result.sweep).map(point).collect();
    scenario
}

/// One row for each policy and each scenario.
fn options_csv(policies: &Map<String, Value>, scenarios: &Map<String, Value>) -> String {
    let mut records = Vec::new();
    for (kind, options) in [("policy", policies), ("scenario", scenarios)] {
        records.extend(options.iter().map(|(name, option)| {
            let cost = &option["present_value"];
            json!({
                "kind": kind,
                "name": name,
                "life": option["life"],
                "availability": option["availability"],
                "failure_probability": option["failure_probability"],
                "maintenance_cost": cost["maintenance"],
                "action_cost": cost["action"],
                "failure_cost": cost["failure"],
                "present_value": cost["total"],
                "npv": option["npv"],
            })
        }));
    }
    let keys: Vec<_> = records[0]
        .as_object()
        .into_iter()
        .flat_map(Map::keys)
        .map(String::as_str)
        .collect();
    fields::records_csv(&keys, &records)
}

fn states_csv(policies: &Map<String, Value>) -> String {
    let mut records = Vec::new();
    for (name, policy) in policies {
        for mut state in policy["states"].as_array().into_iter().flatten().cloned() {
            state["policy"] = json!(name);
            records.push(state);
        }
    }
    fields::records_csv(
        &[
            "policy",
            "state",
            "stage",
            "repair",
            "probability",
            "frequency",
            "duration",
        ],
        &records,
    )
}

/// One row for each policy, repair and stage.
fn choices_csv(inputs: &Inputs, analysis: &Analysis) -> String {
    let mut records = Vec::new();
    for policy in &analysis.policies {
        for (index, repair) in inputs.repairs.iter().enumerate() {
            records.extend((1..).zip(&policy.choices).map(|(stage, row): (usize, _)| {
                json!({
                    "policy": policy.name,
                    "repair": repair.name,
                    "stage": stage,
                    "choice": row[index],
                })
            }));
        }
    }
    fields::records_csv(&["policy", "repair", "stage", "choice"], &records)
}
