//! The whole output for an `inspection` study, with its warnings.

use opportune_policy::inspection::{Comparison, Concept, Policy, Study};
use serde_json::{Map, json};

use crate::base::fields::records_csv;
use crate::base::words::{count, grouped};
use crate::render::output::Output;
use crate::results::study::inspection::records::{self, cheapest, is_discounted};
use crate::results::study::inspection::{charts, text};

/// The results of an `inspection` study.
pub fn inspection_study(study: &Study, comparison: &Comparison) -> Output {
    let mut document = text::document(study, comparison);
    for chart in charts::charts(study, comparison) {
        document.chart(chart);
    }

    let policies: Map<_, _> = comparison
        .policies
        .iter()
        .map(|own| (own.name.clone(), records::policy(own)))
        .collect();
    let forecast = records::forecast(study, comparison);
    let tables = [
        (
            "policies.csv",
            records_csv(&records::POLICY_KEYS, policies.values()),
        ),
        (
            "rules.csv",
            records_csv(&records::STATE_KEYS, records::states(study, comparison)),
        ),
        (
            "forecast.csv",
            records_csv(&records::FORECAST_KEYS, &forecast),
        ),
    ];
    let is_restricted = |policy: &Policy| policy.concept != Concept::Unrestricted;
    let summary = json!({
        "study": "inspection",
        "criterion": if is_discounted(study) { "discounted" } else { "average" },
        "discount_rate": study.part.discount_rate,
        "best": cheapest(comparison).name,
        "control_limit_is_optimal": comparison.policies.iter().all(is_restricted),
        "converged": comparison.policies.iter().all(|policy| policy.converged),
        "longest_interval": comparison.longest_interval,
        "horizon": comparison.horizon,
        "natural_life": comparison.natural_life,
        "policies": policies,
        "forecast": {
            "policy": study.forecast.policy,
            "from": study.forecast.from,
            "steps": forecast,
        },
    });
    let output = Output::new(document, summary)
        .titled("Study of inspection by condition")
        .with_warnings(warnings(study, comparison));
    tables
        .into_iter()
        .fold(output, |output, (name, csv)| output.with_table(name, csv))
}

fn warnings(study: &Study, comparison: &Comparison) -> Vec<String> {
    let mut warnings = Vec::new();
    for Policy {
        name,
        concept,
        converged,
        at_longest,
        indicators,
        ..
    } in &comparison.policies
    {
        if !converged {
            warnings.push(format!(
                "{name}: the search did not converge, so a cheaper rule may exist"
            ));
        }
        if *at_longest {
            let remedy = if *concept != Concept::Age && !study.widen {
                "set widen = true to try longer ones"
            } else if study.part.failure.is_certain() {
                "the part wears too slowly for this step, so use a longer step"
            } else {
                "check that downtime is high enough to make a hidden failure worth finding"
            };
            let what = if *concept == Concept::Age {
                "the age"
            } else {
                "an interval"
            };
            warnings.push(format!(
                "{name}: {what} is the longest that was tried, and longer may be cheaper; {remedy}"
            ));
        }
        match indicators {
            None => warnings.push(format!(
                "{name}: a part may never be replaced, so there is no repair cycle"
            )),
            Some(cycle) if cycle.outlasting > 1e-3 => warnings.push(format!(
                "{name}: {:.1}% of parts outlast the {} that are followed, and count as replaced \
                 then",
                100.0 * cycle.outlasting,
                count(comparison.horizon, "step")
            )),
            Some(_) => {}
        }
    }
    warnings.extend(coarse_states(comparison));
    warnings
}

/// A `gamma` or `normal` part restarts from a fixed level in its band at every sighting. With wide
/// bands that undoes wear, which shows as a life that no policy could give.
fn coarse_states(comparison: &Comparison) -> Option<String> {
    let Comparison {
        policies,
        natural_life,
        horizon,
        ..
    } = comparison;
    // A life that is cut off at the horizon proves nothing.
    let is_known = *natural_life < 0.5 * *horizon as f64;
    let too_long = |policy: &&Policy| {
        policy
            .indicators
            .is_some_and(|cycle| cycle.uptime > 1.01 * natural_life)
    };
    let names: Vec<_> = policies
        .iter()
        .filter(too_long)
        .map(|policy| policy.name.as_str())
        .collect();
    (is_known && !names.is_empty()).then(|| {
        format!(
            "{}: the part works for longer than the {} steps that it lasts when left alone, so the \
             cost is too low; each sighting rounds the wear to its state, so use more states or a \
             longer step",
            names.join(", "),
            grouped(*natural_life, 1)
        )
    })
}
