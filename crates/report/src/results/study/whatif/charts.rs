//! The curves of a `whatif` study.

use opportune_policy::whatif::{Analysis, Curve, Outlook, PolicyResult};

use crate::base::document::{Chart, Document};

const UNCHANGED: &str = "continue as before";
const CHANCE: &str = "chance of failure";
const DELAY: &str = "delay (% of the scenario's)";

/// A curve of a sweep: the end of its name, and its value.
type Part = (&'static str, fn(&Outlook) -> f64);

pub(super) fn add(document: &mut Document, analysis: &Analysis, has_costs: bool) {
    let mut charts = Vec::new();
    let current = &analysis.policies[0];
    charts.push(Chart::new(
        "life-curves",
        "Life curves",
        ["age (years)", "condition"],
        by_policy(analysis, |policy| &policy.life_curve),
    ));
    charts.push(Chart::new(
        "failure-chance",
        "Chance of failure from today's condition",
        ["time (years)", CHANCE],
        by_policy(analysis, |policy| &policy.failure_curve),
    ));
    let passages = analysis.policies.iter().flat_map(|policy| {
        (1..)
            .zip(&policy.first_passage)
            .map(|(stage, curve)| (format!("{} from stage {stage}", policy.name), curve.clone()))
    });
    charts.push(Chart::new(
        "first-passage",
        "Time to failure from each stage",
        ["time (years)", CHANCE],
        passages.collect(),
    ));
    let runs = analysis.policies.iter().filter_map(|policy| {
        let errors = policy.tuning.as_ref()?.errors.iter().enumerate();
        Some((
            policy.name.clone(),
            errors
                .map(|(iteration, &error)| (iteration as f64, error))
                .collect(),
        ))
    });
    charts.push(Chart::new(
        "tuning",
        "Tuning to the goal frequencies",
        ["iteration", "largest relative miss"],
        runs.collect(),
    ));

    let composites = analysis
        .scenarios
        .iter()
        .map(|scenario| (scenario.name.clone(), scenario.life_curve.clone()));
    let composites = [(UNCHANGED.to_owned(), analysis.continued_curve.clone())]
        .into_iter()
        .chain(composites);
    charts.push(Chart::new(
        "scenario-curves",
        "Composite life curves",
        ["time (years)", "condition"],
        composites.collect(),
    ));

    let mut chances = sweeps(analysis, &[("", Outlook::failure_probability)]);
    if !chances.is_empty() {
        chances.push((
            UNCHANGED.into(),
            vec![
                (0.0, current.failure_probability),
                (200.0, current.failure_probability),
            ],
        ));
    }
    charts.push(Chart::new(
        "delay-failure",
        "Chance of failure against the delay",
        [DELAY, CHANCE],
        chances,
    ));
    let parts: [Part; 2] = [
        (": before the action", |at| at.failure_before),
        (": after the action", |at| at.failure_after),
    ];
    charts.push(Chart::new(
        "delay-failure-parts",
        "First failure before and after the action",
        [DELAY, CHANCE],
        sweeps(analysis, &parts),
    ));
    if has_costs {
        let parts: [Part; 4] = [
            (": total", |at| at.present_value.total()),
            (": maintenance", |at| at.present_value.maintenance),
            (": action", |at| at.present_value.action),
            (": failures", |at| at.present_value.failure),
        ];
        charts.push(Chart::new(
            "delay-cost",
            "Cost against the delay",
            [DELAY, "present value"],
            sweeps(analysis, &parts),
        ));
        let savings = sweeps(analysis, &[("", |at| at.net_present_value)]);
        charts.push(Chart::new(
            "delay-npv",
            "Saving against continuing as before",
            [DELAY, "net present value"],
            savings,
        ));
    }
    for chart in charts.into_iter().filter(|chart| !chart.curves.is_empty()) {
        document.chart(chart);
    }
}

/// Each point of a sweep, with its share of the scenario's delay in per cent.
pub(super) fn by_share(sweep: &[Outlook]) -> impl Iterator<Item = (f64, &Outlook)> {
    sweep
        .iter()
        .enumerate()
        .map(|(step, outlook)| (200.0 * step as f64 / (sweep.len() - 1) as f64, outlook))
}

fn sweeps(analysis: &Analysis, parts: &[Part]) -> Vec<(String, Curve)> {
    let mut curves = Vec::new();
    for scenario in analysis
        .scenarios
        .iter()
        .filter(|scenario| !scenario.sweep.is_empty())
    {
        for (ending, value) in parts {
            let points = by_share(&scenario.sweep).map(|(share, outlook)| (share, value(outlook)));
            curves.push((format!("{}{ending}", scenario.name), points.collect()));
        }
    }
    curves
}

fn by_policy(analysis: &Analysis, curve: fn(&PolicyResult) -> &Curve) -> Vec<(String, Curve)> {
    analysis
        .policies
        .iter()
        .map(|policy| (policy.name.clone(), curve(policy).clone()))
        .collect()
}
