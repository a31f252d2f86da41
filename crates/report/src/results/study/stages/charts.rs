//! The curves of a `stages` study. The first two are the paper's figures.

use opportune_policy::stages::{
    Action, Interval, Objective, Performance, RatePoint, Solution, Study,
};

use crate::base::document::{Chart, Document};
use crate::results::study::stages::data;
use crate::results::study::stages::policies::{GIVEN, next_interval, optima};

const RATE: &str = "inspection rate (per time unit)";

type Curve = (String, Vec<(f64, f64)>);

pub(super) fn add(document: &mut Document, study: &Study, solution: &Solution) {
    let is_cost = study.objective == Objective::Cost;
    let name = if is_cost { "cost" } else { "availability" };
    let label = if is_cost {
        "cost (per time unit)"
    } else {
        "availability (share of time)"
    };
    let measures = vec![
        by_rate(solution, "Best actions", |point| {
            measure(study, point.best.performance)
        }),
        by_rate(solution, GIVEN, |point| measure(study, point.threshold?)),
    ];
    let thresholds = vec![
        by_rate(solution, "Minimal maintenance", |point| {
            first_stage(point, Action::Minimal)
        }),
        by_rate(solution, "Major maintenance", |point| {
            first_stage(point, Action::Major)
        }),
    ];
    let charts = [
        Chart::new(
            name,
            &format!("The {name} against the inspection rate"),
            [RATE, label],
            measures,
        ),
        Chart::new(
            "thresholds",
            "The thresholds against the inspection rate",
            [RATE, "first stage (1 is new)"],
            thresholds,
        ),
        Chart::new(
            "intervals",
            "The running time to the next inspection",
            ["stage found (1 is new)", "interval (time units)"],
            intervals(solution),
        ),
        Chart::new(
            "bounds",
            "The bounds of value iteration",
            ["iteration", label],
            bounds(study, solution),
        ),
    ];
    for mut chart in charts {
        chart.curves.retain(|(_, points)| !points.is_empty());
        if !chart.curves.is_empty() {
            document.chart(chart);
        }
    }
}

fn by_rate(solution: &Solution, name: &str, value: impl Fn(&RatePoint) -> Option<f64>) -> Curve {
    let points = solution
        .curve
        .iter()
        .filter_map(|point| Some((point.rate, value(point)?)));
    (name.into(), points.collect())
}

fn measure(study: &Study, performance: Performance) -> Option<f64> {
    match study.objective {
        Objective::Cost => performance.cost,
        _ => Some(performance.availability),
    }
}

/// The number of the first stage whose best action is the `wanted` one.
fn first_stage(point: &RatePoint, wanted: Action) -> Option<f64> {
    let position = point
        .best
        .actions
        .iter()
        .position(|&action| action == wanted)?;
    Some(position as f64 + 1.0)
}

fn intervals(solution: &Solution) -> Vec<Curve> {
    let mut curves = Vec::new();
    for (name, policy) in optima(solution) {
        let mut points = Vec::new();
        for stage in 0..policy.actions.len() {
            if let Interval::Every(time) = next_interval(policy, stage) {
                points.push((stage as f64 + 1.0, time));
            }
        }
        curves.push((name.into(), points));
    }
    curves
}

fn bounds(study: &Study, solution: &Solution) -> Vec<Curve> {
    let mut curves = Vec::new();
    for (name, policy) in optima(solution) {
        let history = policy.value_iteration.iter().flat_map(|run| &run.history);
        for (side, bound) in ["lower", "upper"].into_iter().enumerate() {
            let points = history
                .clone()
                .map(|&at| (at.iteration as f64, data::bounds(study, at)[side]));
            curves.push((format!("{name}: {bound} bound"), points.collect()));
        }
    }
    curves
}
