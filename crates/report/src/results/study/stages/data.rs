//! A `stages` study as JSON and CSV.

use opportune_policy::stages::{
    Action, Bounds, Interval, Objective, Performance, Policy, RatePoint, Solution, Study,
    Thresholds, Timing,
};
use serde_json::{Value, json};

use crate::base::fields;
use crate::results::study::stages::policies::{action_name, next_interval};

pub(super) fn summary(study: &Study, solution: &Solution) -> Value {
    let per_stage = &solution.interval_per_stage;
    let intervals: Vec<_> = (0..study.rates.len())
        .map(|stage| interval(next_interval(per_stage, stage)))
        .collect();
    json!({
        "study": "stages",
        "objective": if study.objective == Objective::Cost { "cost" } else { "availability" },
        "timing": if study.timing == Timing::Fixed { "fixed" } else { "exponential" },
        "stages": study.rates.len(),
        "mean_life": study.mean_life(),
        "one_interval": with_one_interval(study, &solution.one_interval),
        "interval_per_stage": policy(study, per_stage, json!({ "intervals": intervals })),
        "threshold": solution.threshold.as_ref().map(|given| with_one_interval(study, given)),
        "run_to_failure": performance(&solution.run_to_failure.performance),
        "sweep": solution.sweep.iter().map(rate_point).collect::<Vec<_>>(),
    })
}

/// The lower and upper bound on the study's own objective.
pub(super) fn bounds(study: &Study, loss: Bounds) -> [f64; 2] {
    match study.objective {
        Objective::Cost => [loss.lower, loss.upper],
        _ => [loss.upper, loss.lower].map(|down| (1.0 - down).max(0.0)),
    }
}

fn interval(interval: Interval) -> Value {
    match interval {
        Interval::Continuous => "continuous".into(),
        Interval::Every(time) => time.into(),
        Interval::Never => "never".into(),
    }
}

fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let entries = objects.into_iter().filter_map(|value| {
        if let Value::Object(keys) = value {
            Some(keys)
        } else {
            None
        }
    });
    Value::Object(entries.flatten().collect())
}

fn performance(own: &Performance) -> Value {
    json!({
        "availability": own.availability,
        "unavailability": own.unavailability,
        "cost": own.cost,
        "frequencies": {
            "inspect": own.inspections,
            "minimal": own.minimal,
            "major": own.major,
            "repair": own.failures,
            "poisson": own.poisson_failures,
        },
    })
}

fn names(actions: &[Action]) -> Vec<&'static str> {
    actions.iter().copied().map(action_name).collect()
}

fn actions(policy: &Policy) -> Value {
    let thresholds = Thresholds::of(&policy.actions);
    json!({
        "actions": names(&policy.actions),
        "is_threshold": thresholds.is_some(),
        "minimal_from": thresholds.and_then(|own| own.minimal_from),
        "major_from": thresholds.and_then(|own| own.major_from),
        "converged": policy.converged,
    })
}

fn policy(study: &Study, policy: &Policy, intervals: Value) -> Value {
    let iteration = policy.value_iteration.as_ref().map(|run| {
        let [lower, upper] = bounds(study, run.bounds);
        json!({
            "converged": run.converged,
            "iterations": run.bounds.iteration,
            "lower": lower,
            "upper": upper,
            "actions": names(&run.actions),
        })
    });
    merged([
        intervals,
        actions(policy),
        performance(&policy.performance),
        json!({ "value_iteration": iteration }),
    ])
}

fn rate_point(point: &RatePoint) -> Value {
    let figures = json!({
        "inspection_rate": point.rate,
        "interval": point.rate.recip(),
        "availability": point.best.performance.availability,
        "cost": point.best.performance.cost,
        "threshold_availability": point.threshold.map(|given| given.availability),
        "threshold_cost": point.threshold.and_then(|given| given.cost),
    });
    merged([figures, actions(&point.best)])
}

pub(super) fn policy_csv(solution: &Solution) -> String {
    let optima = [
        ("one_interval", &solution.one_interval),
        ("interval_per_stage", &solution.interval_per_stage),
    ];
    let mut records = Vec::new();
    for (name, policy) in optima.into_iter().chain(
        solution
            .threshold
            .as_ref()
            .map(|given| ("threshold", given)),
    ) {
        records.extend(policy.actions.iter().enumerate().map(|(stage, &action)| {
            let next = interval(next_interval(policy, stage));
            json!({
                "policy": name,
                "stage": stage + 1,
                "action": action_name(action),
                "next_inspection": next,
            })
        }));
    }
    fields::records_csv(&["policy", "stage", "action", "next_inspection"], &records)
}

pub(super) fn sweep_csv(solution: &Solution) -> String {
    let mut keys = vec![
        "inspection_rate",
        "interval",
        "is_threshold",
        "minimal_from",
        "major_from",
        "availability",
        "cost",
    ];
    if solution.threshold.is_some() {
        keys.extend(["threshold_availability", "threshold_cost"]);
    }
    fields::records_csv(&keys, solution.sweep.iter().map(rate_point))
}

fn with_one_interval(study: &Study, own: &Policy) -> Value {
    let rate = if let Interval::Every(time) = own.intervals[0] {
        Some(time.recip())
    } else {
        None
    };
    policy(
        study,
        own,
        json!({ "interval": interval(own.intervals[0]), "inspection_rate": rate }),
    )
}
