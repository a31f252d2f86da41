//! The curves of a `stages` study. The first two are the paper's figures.

use opportune_policy::stages::{
    Action, Interval, Objective, Performance, RatePoint, Solution, Study,
};

use super::{GIVEN, data, next_interval, optima};
use crate::document::{Chart, Document};

const RATE: &str = "inspection rate (per time unit)";

type Curve = (String, Vec<(f64, f64)>);

pub(super) fn add(document: &mut Document, study: &Study, solution: &Solution) {
    let mut chart =
        |name: &str, title: &str, x_label: &str, y_label: &str, mut curves: Vec<Curve>| {
            curves.retain(|(_, points)| !points.is_empty());
            if !curves.is_empty() {
                let [name, title, x_label, y_label] =
                    [name, title, x_label, y_label].map(String::from);
                document.chart(Chart {
                    name,
                    title,
                    x_label,
                    y_label,
                    curves,
                });
            }
        };
    let by_rate = |name: &str, value: &dyn Fn(&RatePoint) -> Option<f64>| -> Curve {
        (
            name.into(),
            solution
                .curve
                .iter()
                .filter_map(|point| Some((point.rate, value(point)?)))
                .collect(),
        )
    };
    let is_cost = study.objective == Objective::Cost;
    let (name, label) = if is_cost {
        ("cost", "cost (per time unit)")
    } else {
        ("availability", "availability (share of time)")
    };

    let measure = |own: Performance| {
        if is_cost {
            own.cost
        } else {
            Some(own.availability)
        }
    };
    let curves = vec![
        by_rate("Best actions", &|point| measure(point.best.performance)),
        by_rate(GIVEN, &|point| measure(point.threshold?)),
    ];
    chart(
        name,
        &format!("The {name} against the inspection rate"),
        RATE,
        label,
        curves,
    );

    let first = |name, wanted| {
        by_rate(name, &|point| {
            Some(
                point
                    .best
                    .actions
                    .iter()
                    .position(|&action| action == wanted)? as f64
                    + 1.0,
            )
        })
    };
    let curves = vec![
        first("Minimal maintenance", Action::Minimal),
        first("Major maintenance", Action::Major),
    ];
    chart(
        "thresholds",
        "The thresholds against the inspection rate",
        RATE,
        "first stage (1 is new)",
        curves,
    );

    let intervals = optima(solution).map(|(name, policy)| {
        let point = |stage| match next_interval(policy, stage) {
            Interval::Every(time) => Some((stage as f64 + 1.0, time)),
            _ => None,
        };
        (
            name.into(),
            (0..policy.actions.len()).filter_map(point).collect(),
        )
    });
    let title = "The running time to the next inspection";
    chart(
        "intervals",
        title,
        "stage found (1 is new)",
        "interval (time units)",
        intervals.into(),
    );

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
    chart(
        "bounds",
        "The bounds of value iteration",
        "iteration",
        label,
        curves,
    );
}
