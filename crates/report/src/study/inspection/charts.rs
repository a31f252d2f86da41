//! The curves of an `inspection` study.

use opportune_policy::inspection::{Comparison, Concept, Flow, Policy, Strategy, Study};

use super::is_discounted;
use super::records::{forecast_policy, inspections, interval};
use crate::document::Chart;

type Curve = (String, Vec<(f64, f64)>);

const STATE: &str = "state (1 is new)";
const AGE: &str = "age (steps)";
const TIME: &str = "time (steps)";

fn chart(name: &str, title: &str, [x_label, y_label]: [&str; 2], curves: Vec<Curve>) -> Chart {
    Chart {
        name: name.into(),
        title: title.into(),
        x_label: x_label.into(),
        y_label: y_label.into(),
        curves,
    }
}

/// A curve with a point at each whole number from `first`.
fn curve(name: &str, first: u32, heights: impl IntoIterator<Item = f64>) -> Curve {
    (
        name.to_owned(),
        (first..).map(f64::from).zip(heights).collect(),
    )
}

fn intervals(policy: &Policy) -> Option<Curve> {
    let Strategy::ByState(actions) = &policy.strategy else {
        return None;
    };
    let points = (1..)
        .zip(actions)
        .filter_map(|(state, &action)| Some((f64::from(state), interval(action)? as f64)));
    Some((policy.name.clone(), points.collect())).filter(|_| policy.concept != Concept::Monitored)
}

pub(super) fn charts(study: &Study, comparison: &Comparison) -> Vec<Chart> {
    let Comparison {
        policies,
        wear,
        cost_by_age,
        cost_by_repair_limit,
        forecast,
        ..
    } = comparison;
    let (cost, value) = if is_discounted(study) {
        ("discounted cost from new", "discounted cost")
    } else {
        ("average cost per step", "extra cost over a new part")
    };
    let values = |policy: &Policy| Some(curve(&policy.name, 1, policy.values.clone()?));
    let flows = |name, amount: &dyn Fn(&Flow) -> f64| curve(name, 0, forecast.iter().map(amount));
    let followed = forecast_policy(study, comparison);
    let actions = vec![
        flows("inspections", &|flow| {
            inspections(followed, flow.inspections)
        }),
        flows("replacements", &|flow| flow.replacements),
        flows("failures", &|flow| flow.failures),
    ];
    let costs = vec![
        flows("inspect", &|flow| flow.inspect),
        flows("replace", &|flow| flow.replace),
        flows("damage", &|flow| flow.damage),
        flows("operating", &|flow| flow.operating),
        flows("downtime", &|flow| flow.downtime),
        flows("total", &Flow::cost),
    ];
    let mut states = vec![curve("mean state", 0, wear.iter().map(|point| point.0))];
    states.extend(
        policies[0]
            .strategy
            .repair_limit()
            .map(|at| curve("repair limit", 0, vec![at as f64; wear.len()])),
    );
    let failed = vec![curve("left alone", 0, wear.iter().map(|point| point.1))];
    let by_age = vec![curve("age", 1, cost_by_age.clone())];
    let by_limit = vec![curve("condition", 2, cost_by_repair_limit.clone())];
    let intervals = policies.iter().filter_map(intervals).collect();
    let values = policies.iter().filter_map(values).collect();
    let mut charts = vec![
        chart(
            "intervals",
            "Time to the next inspection",
            [STATE, "interval (steps)"],
            intervals,
        ),
        chart(
            "values",
            "Cost from each starting state",
            [STATE, value],
            values,
        ),
        chart(
            "cost-by-repair-limit",
            "Cost of each repair limit",
            ["repair limit (state)", cost],
            by_limit,
        ),
        chart(
            "cost-by-age",
            "Cost of each replacement age",
            [AGE, cost],
            by_age,
        ),
        chart("wear", "Wear of a part left alone", [AGE, STATE], states),
        chart(
            "failure-chance",
            "Chance of having failed",
            [AGE, "chance"],
            failed,
        ),
        chart(
            "forecast-actions",
            "Expected events",
            [TIME, "events per step"],
            actions,
        ),
        chart(
            "forecast-costs",
            "Expected costs",
            [TIME, "cost per step"],
            costs,
        ),
    ];
    for chart in &mut charts {
        chart.curves.retain(|(_, points)| !points.is_empty());
    }
    charts.retain(|chart| !chart.curves.is_empty());
    charts
}
