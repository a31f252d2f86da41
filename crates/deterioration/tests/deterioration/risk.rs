use opportune_deterioration::{Discount, FailureMode, LastObservation, Risk, State, WearLaw};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_close, report_law};

#[test]
fn hidden_risk_is_the_reports_failure_cost_times_its_chance() {
    let mut risk = Risk::new(report_law(), FailureMode::Hidden, Discount::NONE);
    risk.failure_cost = 1000.0;
    assert_close(risk.expected_costs(LastObservation::NEW, 4)[4], 15.85, 1e-9);
    let from_history = risk.expected_costs(LastObservation::seen(State::from_index(1), 3, 9), 1);
    assert_close(from_history[0], 52.3, 1e-9);
    assert_close(from_history[1], 81.46, 1e-9);
}

#[test]
fn an_evident_part_that_does_not_wear_fails_at_a_steady_rate() {
    let mut risk = Risk::new(
        WearLaw::weibull(1.0, 10.0).unwrap(),
        FailureMode::Evident,
        Discount::NONE,
    );
    risk.failure_cost = 1.0;
    for age in [0, 7, 50_000] {
        assert_close(
            risk.expected_costs(LastObservation::aged(age), 200)[200],
            200.0 * (1.0 - (-0.1_f64).exp()),
            1e-8,
        );
    }
}

#[test]
fn a_weibull_part_found_working_has_only_survived() {
    let risk = Risk::new(
        WearLaw::weibull(2.0, 10.0).unwrap(),
        FailureMode::Hidden,
        Discount::NONE,
    );
    let survival = risk.survival(LastObservation::seen(State::NEW, 2, 8), 1);
    assert_close(survival[1], (0.36_f64 - 0.81).exp(), 1e-12);
}

#[test]
fn a_part_that_outlived_its_law_starts_from_its_worst_state() {
    let certain = WearLaw::markov(&[
        vec![0.0, 1.0, 0.0],
        vec![0.0, 0.0, 1.0],
        vec![0.0, 0.0, 1.0],
    ])
    .unwrap();
    let risk = Risk::new(certain, FailureMode::Evident, Discount::NONE);
    assert!(
        risk.has_outlived_its_law(LastObservation::aged(2))
            && !risk.has_outlived_its_law(LastObservation::aged(1))
    );
    assert_eq!(
        risk.failure_chances(LastObservation::aged(5), 4),
        [0.0, 1.0, 0.0, 1.0, 0.0]
    );
}

#[test]
fn risk_and_states_agree_with_a_step_by_step_simulation() {
    const RUNS: usize = 200_000;
    let (steps, origin) = (25, LastObservation::seen(State::from_index(1), 6, 10));
    let rows: Vec<_> = (0..4)
        .map(|from| {
            report_law()
                .transitions(State::from_index(from), 1)
                .row(1)
                .to_vec()
        })
        .collect();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut next = |state: usize| {
        let mut draw: f64 = random.random();
        rows[state]
            .iter()
            .position(|chance| {
                draw -= chance;
                draw < 0.0
            })
            .unwrap_or(3)
    };
    for mode in [FailureMode::Hidden, FailureMode::Evident] {
        let (mut costs, mut ends) = (Vec::new(), [0.0; 4]);
        while costs.len() < RUNS {
            let mut state = (0..origin.steps_ago).fold(1, |state, _| next(state));
            if state == 3 && mode == FailureMode::Evident {
                continue;
            }
            let mut cost = if state == 3 { 100.0 } else { 0.0 };
            for step in 0..steps as i32 {
                cost += 1.02_f64.powi(-step) * if state == 3 { 7.0 } else { 1.0 };
                let worked = state < 3;
                state = next(state);
                if worked && state == 3 {
                    cost += 1.02_f64.powi(-step - 1) * 100.0;
                    state = if mode == FailureMode::Evident { 0 } else { 3 };
                }
            }
            costs.push(cost);
            ends[state] += 1.0 / RUNS as f64;
        }
        let mean = costs.iter().sum::<f64>() / RUNS as f64;
        let error = costs
            .iter()
            .map(|cost| (cost - mean).powi(2))
            .sum::<f64>()
            .sqrt()
            / RUNS as f64;

        let mut risk = Risk::new(report_law(), mode, Discount::from_rate(0.02).unwrap());
        (risk.failure_cost, risk.operating_cost, risk.downtime_cost) = (100.0, 1.0, 7.0);
        assert_close(risk.expected_costs(origin, steps)[steps], mean, 4.0 * error);
        (0..4).for_each(|state| {
            assert_close(
                risk.state_chances(origin, steps)[[steps, state]],
                ends[state],
                0.005,
            )
        });
    }
}
