//! The curves of an `inspection` study.

use opportune_policy::inspection::{Comparison, Concept, Flow, Policy, Strategy, Study};

use crate::base::document::Chart;
use crate::results::study::inspection::records::{
    forecast_policy, inspections, interval, is_discounted,
};

type Curve = (String, Vec<(f64, f64)>);

const STATE: &str = "state (1 is new)";
const AGE: &str = "age (steps)";
const TIME: &str = "time (steps)";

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
        Chart::new(
            "intervals",
            "Time to the next inspection",
            [STATE, "interval (steps)"],
            intervals,
        ),
        Chart::new(
            "values",
            "Cost from each starting state",
            [STATE, value],
            values,
        ),
        Chart::new(
            "cost-by-repair-limit",
            "Cost of each repair limit",
            ["repair limit (state)", cost],
            by_limit,
        ),
        Chart::new(
            "cost-by-age",
            "Cost of each replacement age",
            [AGE, cost],
            by_age,
        ),
        Chart::new("wear", "Wear of a part left alone", [AGE, STATE], states),
        Chart::new(
            "failure-chance",
            "Chance of having failed",
            [AGE, "chance"],
            failed,
        ),
        Chart::new(
            "forecast-actions",
            "Expected events",
            [TIME, "events per step"],
            actions,
        ),
        Chart::new(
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
