//! What the reader of a `whatif` study should know before trusting it.

use opportune_policy::whatif::{Action, Analysis, Inputs, PolicyResult, Scenario, ScenarioResult};

use crate::base::words::count;
use crate::results::study::whatif::wording::{method_name, number, plain, risk};

pub(super) fn all(inputs: &Inputs, analysis: &Analysis) -> Vec<String> {
    let mut warnings: Vec<_> = last_stage(inputs, inputs.condition).into_iter().collect();
    for policy in &analysis.policies {
        warnings.extend(
            tuning(inputs, policy)
                .into_iter()
                .map(|text| format!("policy {}: {text}", policy.name)),
        );
    }
    for (given, result) in inputs.scenarios.iter().zip(&analysis.scenarios) {
        warnings.extend(
            scenario(inputs, given, result)
                .into_iter()
                .map(|text| format!("scenario {}: {text}", given.name)),
        );
    }
    if analysis
        .continued_curve
        .last()
        .is_some_and(|&(time, _)| time < inputs.horizon)
    {
        warnings.push(format!("continuing as before: {CUT}"));
    }
    warnings
}

const CUT: &str =
    "the composite life curve has too many failures to draw, and stops short of the horizon";

/// Within the last stage, equation 1 mixes that stage with failure itself.
fn last_stage(inputs: &Inputs, condition: f64) -> Option<String> {
    let [.., start, failed] = inputs.conditions[..] else {
        return None;
    };
    (condition < start).then(|| {
        format!(
            "condition {} is within the last stage, where the method counts {} of the equipment as \
             failed at once; chances and costs of failure are on the high side",
            plain(condition),
            risk((start - condition) / (start - failed)),
        )
    })
}

fn tuning(inputs: &Inputs, policy: &PolicyResult) -> Vec<String> {
    let Some(tuning) = &policy.tuning else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    if !tuning.reached {
        let repairs = inputs
            .repairs
            .iter()
            .zip(&policy.frequencies)
            .zip(&tuning.goals)
            .filter(|&(_, &goal)| goal > 0.0);
        let nearest: Vec<_> = repairs
            .map(|((repair, &found), &goal)| {
                format!("{} {} (goal {})", repair.name, number(found), number(goal))
            })
            .collect();
        let is_barred = inputs
            .policies
            .iter()
            .any(|own| own.name == policy.name && !own.extend.unwrap_or(inputs.tuning.extend));
        warnings.push(format!(
            "the goal cannot be reached by scaling the chances of repair. The results are for the \
             nearest frequencies that can be: {} a year. Try a higher inspection_rate{}",
            nearest.join(", "),
            if is_barred { ", or extend = true" } else { "" },
        ));
    } else if !tuning.converged {
        let iterations = count(tuning.errors.len() - 1, "iteration");
        warnings.push(format!(
            "{} did not converge in {iterations}; least squares reached the goal instead",
            method_name(tuning.method)
        ));
    }
    if !tuning.seeded_stages.is_empty() {
        let stages: Vec<_> = tuning.seeded_stages.iter().map(usize::to_string).collect();
        let noun = if stages.len() == 1 { "stage" } else { "stages" };
        warnings.push(format!(
            "the goal needs repairs in {noun} {}, where there are none today",
            stages.join(", ")
        ));
    }
    warnings
}

fn scenario(inputs: &Inputs, given: &Scenario, result: &ScenarioResult) -> Vec<String> {
    let mut warnings: Vec<_> = result
        .life_curve_cut
        .then(|| CUT.to_owned())
        .into_iter()
        .collect();
    if given.delay >= inputs.horizon {
        warnings.push(
            "the delay lasts the whole horizon, so this is the same as continuing as before".into(),
        );
    } else if let Action::Refurbish(condition) = given.action {
        warnings.extend(last_stage(inputs, condition));
        if condition < result.condition_before && !result.life_curve_cut {
            let to = plain(condition);
            let from = plain(result.condition_before);
            warnings.push(format!(
                "refurbishing to {to} makes the equipment worse: its life curve is \
                    at {from} by then"
            ));
        }
    }
    warnings
}
