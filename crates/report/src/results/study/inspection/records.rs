//! The results as records, for JSON and CSV.

use opportune_policy::inspection::{Action, Comparison, Concept, Policy, Strategy, Study};
use serde_json::{Value, json};

pub(super) const POLICY_KEYS: [&str; 12] = [
    "policy",
    "concept",
    "cost",
    "cost_per_step",
    "repair_limit",
    "age",
    "cycle",
    "availability",
    "uptime",
    "life",
    "inspections",
    "failure_chance",
];
pub(super) const STATE_KEYS: [&str; 5] = ["policy", "state", "action", "interval", "value"];
pub(super) const FORECAST_KEYS: [&str; 12] = [
    "step",
    "inspections",
    "replacements",
    "failures",
    "availability",
    "inspect",
    "replace",
    "damage",
    "operating",
    "downtime",
    "cost",
    "discounted_cost",
];

pub(super) fn interval(action: Action) -> Option<usize> {
    match action {
        Action::Inspect(interval) => Some(interval),
        Action::RunToFailure | Action::Replace => None,
    }
}

fn keyword(policy: &Policy, action: Action) -> &'static str {
    match action {
        Action::Inspect(_) if policy.concept == Concept::Monitored => "monitor",
        Action::Inspect(_) => "inspect",
        Action::RunToFailure => "run to failure",
        Action::Replace => "replace",
    }
}

pub(super) fn policy(policy: &Policy) -> Value {
    let cycle = policy.indicators;
    let mut record = json!({
        "policy": policy.name,
        "concept": policy.concept.name(),
        "cost": policy.cost,
        "cost_per_step": policy.cost_per_step,
        "cycle": cycle.map(|cycle| cycle.cycle),
        "availability": cycle.map(|cycle| cycle.availability),
        "uptime": cycle.map(|cycle| cycle.uptime),
        "life": cycle.map(|cycle| cycle.life),
        "inspections": cycle.map(|cycle| inspections(policy, cycle.inspections)),
        "failure_chance": cycle.map(|cycle| cycle.failure_chance),
        "outlasting": cycle.map(|cycle| cycle.outlasting),
        "at_longest": policy.at_longest,
        "converged": policy.converged,
    });
    match &policy.strategy {
        Strategy::ByAge(age) => record["age"] = json!(age),
        Strategy::ByState(actions) => {
            let kept = actions
                .iter()
                .rposition(|&action| action != Action::Replace)
                .map_or(0, |last| last + 1);
            let limit = policy
                .strategy
                .repair_limit()
                .filter(|_| policy.concept != Concept::Unrestricted);
            record["repair_limit"] = json!(limit);
            record["intervals"] = actions[..kept]
                .iter()
                .map(|&action| interval(action))
                .collect();
            record["actions"] = actions
                .iter()
                .map(|&action| keyword(policy, action))
                .collect();
            record["values"] = json!(policy.values);
        }
    }
    record
}

/// Monitoring is modelled as a free inspection at every step, which nobody would count.
pub(super) fn inspections(policy: &Policy, modelled: f64) -> f64 {
    if policy.concept == Concept::Monitored {
        0.0
    } else {
        modelled
    }
}

/// One record for each state of each policy that sees the state.
pub(super) fn states(study: &Study, comparison: &Comparison) -> Vec<Value> {
    let mut records = Vec::new();
    for policy in &comparison.policies {
        let Strategy::ByState(actions) = &policy.strategy else {
            continue;
        };
        records.extend((0..=study.part.wear.states()).map(|state| {
            let action = actions.get(state).copied().unwrap_or(Action::Replace);
            json!({
                "policy": policy.name,
                "state": state + 1,
                "action": keyword(policy, action),
                "interval": interval(action),
                "value": policy.values.as_ref().map(|values| values[state]),
            })
        }));
    }
    records
}

pub(super) fn forecast(study: &Study, comparison: &Comparison) -> Vec<Value> {
    let policy = forecast_policy(study, comparison);
    let records = comparison.forecast.iter().zip(0..).map(|(flow, step)| {
        json!({
            "step": step,
            "inspections": inspections(policy, flow.inspections),
            "replacements": flow.replacements,
            "failures": flow.failures,
            "availability": flow.uptime.min(1.0),
            "inspect": flow.inspect,
            "replace": flow.replace,
            "damage": flow.damage,
            "operating": flow.operating,
            "downtime": flow.downtime,
            "cost": flow.cost(),
            "discounted_cost": flow.cost() * (1.0 + study.part.discount_rate).powi(-step),
        })
    });
    records.collect()
}

/// The unrestricted optimum is listed only where it differs from the first policy.
pub(super) fn forecast_policy<'a>(study: &Study, comparison: &'a Comparison) -> &'a Policy {
    comparison
        .policies
        .iter()
        .find(|policy| policy.name == study.forecast.policy)
        .unwrap_or(&comparison.policies[0])
}

pub(super) fn is_discounted(study: &Study) -> bool {
    study.part.discount_rate > 0.0
}

/// The cheapest policy that needs no free monitoring. A tie goes to the simpler concept.
pub(super) fn cheapest(comparison: &Comparison) -> &Policy {
    let order = [
        Concept::Failure,
        Concept::Age,
        Concept::Condition,
        Concept::Unrestricted,
        Concept::Practice,
    ];
    let of = |concept| {
        comparison
            .policies
            .iter()
            .filter(move |policy| policy.concept == concept)
    };
    let cheaper = |best: &Policy, next: &Policy| next.cost < best.cost * (1.0 - 1e-7);
    let best = order
        .into_iter()
        .flat_map(of)
        .reduce(|best, next| if cheaper(best, next) { next } else { best });
    best.unwrap_or(&comparison.policies[0])
}
