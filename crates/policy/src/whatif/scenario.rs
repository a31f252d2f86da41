//! The chance of failure and the costs when an action follows a delay.

use nalgebra::RowDVector;

use super::chain::{Chain, failed};
use super::curve;
use super::inputs::{Inputs, Scenario};
use super::long_run::Regime;
use super::results::{Outlook, PolicyResult, PresentValue, ScenarioResult};

/// The steps of the sweep up to the delay as given. It goes on for as many again.
const STEPS: usize = 20;

/// The cost of one policy over the whole horizon.
pub(super) fn unchanged_cost(inputs: &Inputs, regime: &Regime) -> PresentValue {
    let chain = Chain::renewed(inputs, regime, inputs.conditions[0]);
    let (maintenance, failure) =
        chain.costs(&(chain.start(inputs.condition) * chain.over(inputs.horizon)));
    PresentValue {
        maintenance,
        action: 0.0,
        failure,
    }
}

/// `policies` starts with today's.
pub(super) fn evaluate(
    inputs: &Inputs,
    scenario: &Scenario,
    policies: &[PolicyResult],
) -> ScenarioResult {
    let current = &policies[0];
    let then = policies
        .iter()
        .find(|policy| policy.name == scenario.then)
        .expect("the check has found the policy");
    let mut sweep = sweep(inputs, scenario, current, then);
    let outlook = if scenario.delay > 0.0 {
        sweep[STEPS]
    } else {
        sweep.remove(0)
    };
    let (life_curve, life_curve_cut, condition_before) =
        curve::composite(inputs, scenario, &current.life_curve, &then.life_curve);
    ScenarioResult {
        name: scenario.name.clone(),
        outlook,
        sweep,
        life_curve,
        life_curve_cut,
        condition_before,
    }
}

fn sweep(
    inputs: &Inputs,
    scenario: &Scenario,
    current: &PolicyResult,
    then: &PolicyResult,
) -> Vec<Outlook> {
    let last = if scenario.delay > 0.0 { 2 * STEPS } else { 0 };
    let delays: Vec<_> = (0..=last)
        .map(|step| scenario.delay * (step as f64 / STEPS as f64))
        .collect();
    let (within, beyond) = delays.split_at(delays.partition_point(|&delay| delay < inputs.horizon));

    let [before, after] = [current, then].map(|policy| Regime {
        rates: policy.inspection_rates.clone(),
        choices: policy.choices.clone(),
    });
    let new = inputs.conditions[0];
    let condition = scenario.action.condition(inputs);
    let discount = |delay: f64| (-inputs.net_discount() * delay).exp();

    // Only equipment that has not failed yet can have its first failure after the action.
    let (first, second) = (
        Chain::until_failure(inputs, &before),
        Chain::until_failure(inputs, &after),
    );
    let chances = carry(inputs, &first, &second, within, condition, |row, _| {
        1.0 - failed(row)
    });
    let first = Chain::renewed(inputs, &before, new);
    let second = Chain::renewed(inputs, &after, scenario.after_failure.unwrap_or(new));
    let costs = carry(inputs, &first, &second, within, condition, |_, delay| {
        discount(delay)
    });

    let outlook = |delay, failure_before, failure_after, present_value: PresentValue| {
        let net_present_value = saving(current.present_value.total(), present_value.total());
        Outlook {
            delay,
            failure_before,
            failure_after,
            present_value,
            net_present_value,
        }
    };
    let acted =
        within
            .iter()
            .zip(chances)
            .zip(costs)
            .map(|((&delay, (at_action, at_end)), (_, spent))| {
                let (maintenance, failure) = second.costs(&spent);
                let present_value = PresentValue {
                    maintenance,
                    action: scenario.cost * discount(delay),
                    failure,
                };
                outlook(
                    delay,
                    failed(&at_action),
                    (failed(&at_end) - failed(&at_action)).max(0.0),
                    present_value,
                )
            });
    let too_late = beyond.iter().map(|&delay| {
        outlook(
            delay,
            current.failure_probability,
            0.0,
            current.present_value,
        )
    });
    acted.chain(too_late).collect()
}

/// A difference that is only rounding is no saving and no loss.
fn saving(before: f64, after: f64) -> f64 {
    if (before - after).abs() <= 1e-9 * before {
        0.0
    } else {
        before - after
    }
}

/// For each of `delays`, evenly spaced from 0: the vector just before the action, and the tallies
/// at the horizon. `weight` says how much equipment an action puts in its `condition`.
fn carry(
    inputs: &Inputs,
    before: &Chain,
    after: &Chain,
    delays: &[f64],
    condition: Option<f64>,
    weight: impl Fn(&RowDVector<f64>, f64) -> f64,
) -> Vec<(RowDVector<f64>, RowDVector<f64>)> {
    // Stepping forwards to each action and backwards from the horizon takes three exponentials in
    // all.
    let spacing = delays.get(1).copied().unwrap_or(0.0);
    let (forwards, backwards) = (before.over(spacing), after.over(spacing));
    let shortest = after.over(inputs.horizon - delays[delays.len() - 1]) * after.tallies();
    let rests: Vec<_> = std::iter::successors(Some(shortest), |rest| Some(&backwards * rest))
        .take(delays.len())
        .collect();
    let rows = std::iter::successors(Some(before.start(inputs.condition)), |row| {
        Some(row * &forwards)
    });
    let finish = |((&delay, row), rest): ((&f64, RowDVector<f64>), _)| {
        let mut acted = row.clone();
        if let Some(condition) = condition {
            after.reset(&mut acted, condition, weight(&row, delay));
        }
        (row, acted * rest)
    };
    delays
        .iter()
        .zip(rows)
        .zip(rests.iter().rev())
        .map(finish)
        .collect()
}
