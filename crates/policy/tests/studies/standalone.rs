//! Stand-alone policies against the planning model's own risk, exhaustive search and simulation.

use opportune_deterioration::{
    Discount, FailureMode, LastObservation, Risk, State, WearLaw, WearProcess,
};
use opportune_model::Part;
use opportune_policy::inspection::Action;
use opportune_policy::standalone::{Advice, Caveat, Kind, Obstacle, Policy, Site};
use proptest::array::uniform3;
use proptest::option::weighted;
use proptest::prelude::*;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::age::{assert_near, assert_simulated, laws, weibull_optimum};
use crate::property::{for_all, magnitude, zero_or};

fn policies(advice: &Advice) -> impl Iterator<Item = &Policy> {
    std::iter::once(&advice.best).chain(&advice.runners_up)
}

fn of_kind(advice: &Advice, kind: Kind) -> Option<&Policy> {
    policies(advice).find(|policy| policy.kind == kind)
}

fn part(law: WearLaw, failure: FailureMode) -> Part {
    let mut part = Part::new("part", law, 7.0);
    (
        part.failure,
        part.failure_cost,
        part.operating_cost,
        part.downtime_cost,
    ) = (failure, 60.0, 0.5, 20.0);
    part
}

#[test]
fn every_age_in_a_batch_of_weibull_parts_is_right() {
    for rate in [0.0, 1e-5, 0.05] {
        let scales = (0.0..1.0).prop_map(|power| 0.5 * 2e6_f64.powf(power));
        let failure_costs = (0.0..1.0).prop_map(|power| 9.0 * 1000_f64.powf(power));
        for_all(
            500,
            (0.5..10.0, scales, failure_costs),
            |(shape, scale, failure_cost)| {
                let mut part = Part::new("part", WearLaw::weibull(shape, scale).unwrap(), 7.0);
                part.failure_cost = failure_cost;
                let best = Site::new(3.0, rate).advise(&part).unwrap().best;
                let (age, cost) = weibull_optimum(shape, scale, [10.0, part.failure_cost], rate);
                assert_near(best.age.unwrap_or(0.0), age.unwrap_or(0.0), 1e-6);
                assert_near(best.cost_per_step, cost, 1e-5);
            },
        );
    }
}

#[test]
fn a_hidden_part_gets_the_best_age_by_the_risk_of_a_plan() {
    for law in laws().into_iter().chain([WearLaw::fixed(9).unwrap()]) {
        for (rate, downtime, min_life, max_life) in [
            (0.0, 20.0, 0, None),
            (0.05, 20.0, 8, None),
            (0.05, 20.0, 0, Some(3)),
            (0.0, 0.0, 0, Some(700)),
            (0.02, 0.1, 0, None),
        ] {
            let mut part = part(law.clone(), FailureMode::Hidden);
            (part.downtime_cost, part.min_life, part.max_life) = (downtime, min_life, max_life);
            let discount = Discount::from_rate(rate).unwrap();
            let mut risk = Risk::new(law.clone(), part.failure, discount);
            (risk.failure_cost, risk.operating_cost, risk.downtime_cost) = (60.0, 0.5, downtime);
            let oldest = part.life_limit().unwrap_or(1500);
            let (risks, weights, annuities) = (
                risk.expected_costs(LastObservation::NEW, oldest),
                discount.weights(oldest),
                discount.annuities(oldest),
            );
            let cost = |age: usize| (risks[age] + 10.0 * weights[age]) / annuities[age];
            let best = Site::new(3.0, rate).advise(&part).unwrap().best;
            assert_near(
                best.cost_per_step,
                (min_life.max(1)..=oldest)
                    .map(cost)
                    .fold(f64::INFINITY, f64::min),
                1e-9,
            );
            assert_near(
                best.cost_per_step,
                cost(best.age.map_or(oldest, |age| age as usize)),
                1e-9,
            );
        }
    }
}

#[test]
fn a_weibull_part_is_the_limit_of_ever_finer_steps() {
    const FINE: usize = 2000;
    for (shape, failure) in [0.6, 1.0, 4.0]
        .into_iter()
        .flat_map(|shape| [(shape, FailureMode::Hidden), (shape, FailureMode::Evident)])
    {
        for (min_life, max_life) in [(0, 40), (9, 40), (0, 2)] {
            let mut part = part(WearLaw::weibull(shape, 10.0).unwrap(), failure);
            (part.min_life, part.max_life) = (min_life, Some(max_life));
            let survival = WearLaw::weibull(shape, 10.0 * FINE as f64)
                .unwrap()
                .survival(LastObservation::NEW, max_life * FINE);
            let (mut spent, mut length, mut costs) = (0.0, 0.0, vec![f64::INFINITY]);
            for (age, pair) in survival.windows(2).enumerate() {
                let working = (pair[0] + pair[1]) / 2.0;
                let (down, replaced) = if failure == FailureMode::Hidden {
                    (1.0 - working, 1.0)
                } else {
                    (0.0, pair[1])
                };
                let weight = |units: f64| 1.03_f64.powf(-(age as f64 + units) / FINE as f64);
                let time = weight(0.5) / FINE as f64 * 1.03_f64.ln() / (0.03 / 1.03);
                spent +=
                    60.0 * weight(0.5) * (pair[0] - pair[1]) + time * (0.5 * working + 20.0 * down);
                length += time * (working + down);
                costs.push((spent + 10.0 * weight(1.0) * replaced) / length);
            }
            let best = Site::new(3.0, 0.03).advise(&part).unwrap().best;
            assert_near(
                best.cost_per_step,
                costs[min_life * FINE..]
                    .iter()
                    .copied()
                    .fold(f64::INFINITY, f64::min),
                1e-6,
            );
            assert_near(
                best.cost_per_step,
                costs[(best.age.unwrap() * FINE as f64).round() as usize],
                1e-6,
            );
            assert!((min_life as f64..=max_life as f64).contains(&best.age.unwrap()));
        }
    }
}

/// The discounted cost of running a Markov part step by step, at 10% a step.
fn history(part: &Part, onward: &[Vec<f64>], policy: &Policy, random: &mut ChaCha8Rng) -> f64 {
    let failed = onward.len() - 1;
    let (mut state, mut age, mut seen, mut unseen_for, mut cost) = (0, 0, 0, 0, 0.0);
    for now in 0..150 {
        let weight = 1.1_f64.powi(-now - 1);
        cost += 1.1
            * weight
            * if state == failed {
                part.downtime_cost
            } else {
                part.operating_cost
            };
        let draw: f64 = random.random();
        let next = onward[state]
            .iter()
            .position(|&chance| draw < chance)
            .unwrap_or(failed);
        if next == failed && state != failed {
            cost += weight * part.failure_cost;
        }
        (state, age, unseen_for) = (next, age + 1, unseen_for + 1);
        let mut renews = state == failed && part.failure == FailureMode::Evident;
        if !renews {
            renews = policy.age == Some(age as f64) || part.max_life == Some(age);
            if !renews && policy.actions.get(seen) == Some(&Action::Inspect(unseen_for)) {
                cost += weight * part.inspect_cost.unwrap();
                (seen, unseen_for) = (state, 0);
            }
            renews |= seen == failed
                || (policy.actions.get(seen) == Some(&Action::Replace) && age >= part.min_life);
            cost += if renews { weight * 10.0 } else { 0.0 };
        }
        if renews {
            (state, age, seen, unseen_for) = (0, 0, 0, 0);
        }
    }
    cost
}

#[test]
fn all_policies_of_a_part_agree_with_one_simulation() {
    let law = WearLaw::stages(5, 12.0).unwrap();
    let rows: Vec<_> = (0..5)
        .map(|state| law.transitions(State::from_index(state), 1).row(1).to_vec())
        .collect();
    let cumulative = |row: &Vec<f64>| (1..=5).map(|states| row[..states].iter().sum()).collect();
    let onward: Vec<Vec<f64>> = rows.iter().map(cumulative).collect();
    for failure in [FailureMode::Evident, FailureMode::Hidden] {
        for (min_life, max_life) in [(0, None), (7, None), (0, Some(8)), (6, Some(11))] {
            let mut part = part(WearLaw::markov(&rows).unwrap(), failure);
            (part.inspect_cost, part.min_life, part.max_life) = (Some(0.4), min_life, max_life);
            let advice = Site::new(3.0, 0.1).advise(&part).unwrap();
            assert_eq!(
                policies(&advice).count(),
                if max_life.is_some() { 2 } else { 3 }
            );
            assert!(policies(&advice).is_sorted_by_key(|policy| policy.cost_per_step));
            for policy in policies(&advice) {
                assert_simulated(policy.cost_per_step * 11.0, 10_000, |random| {
                    history(&part, &onward, policy, random)
                });
            }
        }
    }
}

#[test]
fn a_limit_that_is_never_reached_changes_no_cost() {
    for law in laws() {
        for (failure, rate) in [FailureMode::Evident, FailureMode::Hidden]
            .into_iter()
            .flat_map(|mode| [(mode, 0.0), (mode, 0.05)])
        {
            let mut part = part(law.clone(), failure);
            part.inspect_cost = Some(0.4);
            let cost = |part: &Part| {
                of_kind(&Site::new(3.0, rate).advise(part).unwrap(), Kind::Condition)
                    .unwrap()
                    .cost_per_step
            };
            let free = cost(&part);
            part.max_life = Some(1_000_000);
            assert_near(cost(&part), free, 1e-6);
        }
    }
}

#[test]
fn what_cannot_be_had_is_ruled_out_with_its_reason() {
    let site = Site::new(3.0, 0.0);
    let mut part = part(WearLaw::stages(5, 100.0).unwrap(), FailureMode::Evident);
    (part.inspect_cost, part.max_life) = (Some(0.4), Some(2));
    let expected = [
        (Kind::RunToFailure, Obstacle::LifeLimit),
        (Kind::Condition, Obstacle::LifeLimit),
    ];
    assert_eq!(site.advise(&part).unwrap().ruled_out, expected);
    (part.max_life, part.failure_cost) = (None, 10.0);
    let expected = [
        (Kind::Age, Obstacle::DoesNotPay),
        (Kind::Condition, Obstacle::DoesNotPay),
    ];
    assert_eq!(site.advise(&part).unwrap().ruled_out, expected);
    (part.failure, part.downtime_cost, part.inspect_cost) = (FailureMode::Hidden, 0.0, None);
    let advice = site.advise(&part).unwrap();
    assert_eq!(
        (advice.best.cost_per_step, advice.caveats),
        (0.0, vec![Caveat::LeftFailed])
    );
    part.replace_cost = f64::NAN;
    assert_eq!(site.advise(&part).unwrap_err()[0].path, ["replace_cost"]);
}

#[test]
fn inspections_that_lead_to_no_work_are_never_advised() {
    let process = WearProcess {
        states: 5,
        rate: 40.0,
        sigma: 6.0,
        failure_level: 100.0,
        exponent: 0.3,
    };
    let mut part = part(WearLaw::normal(process).unwrap(), FailureMode::Evident);
    part.inspect_cost = Some(1.0);
    let advice = Site::new(3.0, 0.0).advise(&part).unwrap();
    assert!(
        advice
            .ruled_out
            .contains(&(Kind::Condition, Obstacle::DoesNotPay)),
        "{advice:?}"
    );
    assert_eq!(advice.caveats, [Caveat::CutOff]);
}

/// A law whose parameters span this many `digits` each way. Few are `stages`, which take longer.
fn any_law(digits: f64) -> impl Strategy<Value = WearLaw> {
    let weibull = (magnitude(digits), magnitude(digits))
        .prop_map(|(shape, scale)| WearLaw::weibull(shape, scale).unwrap());
    let stages = magnitude(digits).prop_map(|life| WearLaw::stages(4, life).unwrap());
    prop_oneof![28 => weibull, 1 => stages]
}

prop_compose! {
    fn extreme_part()(
        law in prop_oneof![any_law(2.0), any_law(29.0)],
        replace_cost in zero_or(0.15, magnitude(14.0)),
        running_costs in uniform3(magnitude(14.0)),
        inspect_cost in magnitude(14.0),
        is_hidden in proptest::bool::weighted(0.33),
        min_life in zero_or(0.73, magnitude(4.0)),
        extra_life in weighted(0.3, magnitude(9.0)),
    ) -> Part {
        let mut part = Part::new("part", law, replace_cost);
        [part.failure_cost, part.downtime_cost, part.operating_cost] = running_costs;
        part.inspect_cost = Some(inspect_cost);
        part.failure = if is_hidden { FailureMode::Hidden } else { FailureMode::Evident };
        part.min_life = min_life as usize;
        part.max_life = extra_life.map(|extra| part.min_life + 1 + extra as usize);
        part
    }
}

#[test]
fn extreme_parts_get_a_finite_cost_within_their_limits() {
    let cases = (extreme_part(), zero_or(0.4, magnitude(10.0)));
    for_all(3000, cases, |(part, discount_rate)| {
        let site = Site::new(0.0, discount_rate / 1e8);
        for policy in policies(&site.advise(&part).unwrap()) {
            let allowed = part.min_life as f64..=part.max_life.map_or(1e300, |limit| limit as f64);
            assert!(
                policy.cost_per_step.is_finite()
                    && policy.age.is_none_or(|age| allowed.contains(&age)),
                "{part:?}: {policy:?}"
            );
        }
    });
}
