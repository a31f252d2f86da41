//! Several failures in one step, against renewal functions in closed form.

use opportune_deterioration::{
    Coefficients, Discount, FailureMode, LastObservation, Risk, State, Terms, WearLaw,
};

use crate::assert_close;

/// For a part whose failures cost 1.
fn coefficients(law: WearLaw, renewal_cost: f64, horizon: usize) -> Coefficients {
    let mut risk = Risk::new(law, FailureMode::Evident, Discount::NONE);
    risk.failure_cost = 1.0;
    let mut terms = Terms::default();
    terms.renewal_cost = renewal_cost;
    terms.inspect_cost = Some(0.01);
    Coefficients::new(risk, terms, horizon, false)
}

#[test]
fn a_constant_hazard_gives_the_same_failures_at_any_step() {
    for steps in [1, 10, 120, 520] {
        for failures in [6.0, 20.0, 1e4, 1e9] {
            let life = steps as f64 / failures;
            for law in [WearLaw::weibull(1.0, life), WearLaw::stages(2, life)] {
                let tables = coefficients(law.unwrap(), 1.0, steps);
                assert_close(tables.when_new().risk(steps), failures, 1e-5 * failures);
            }
        }
    }
}

/// Two stages at the rate λ give M(t) = λt/2 − (1 − e^(−2λt))/4 from new, with the sign turned from
/// the second stage. The part is then in its first stage with chance (1 ± e^(−2λt))/2.
#[test]
fn two_stages_give_their_renewal_function_and_their_states() {
    for life in [0.2, 1.0, 4.0, 15.0] {
        let tables = coefficients(WearLaw::stages(3, life).unwrap(), 1.0, 40);
        let rate = 2.0 / life;
        for (state, sign) in [(0, 1.0), (1, -1.0)] {
            let origin = LastObservation::seen(State::from_index(state), 0, 3);
            let outlook = tables.outlook(origin);
            let chances = tables.risk().state_chances(origin, 40);
            for step in [1, 2, 7, 40] {
                let memory = (-2.0 * rate * step as f64).exp();
                let expected = rate * step as f64 / 2.0 - sign * (1.0 - memory) / 4.0;
                assert_close(outlook.risk(step), expected, 1e-3 * expected);
                assert_close(chances[[step, 0]], (1.0 + sign * memory) / 2.0, 2e-3);
                assert_close(chances.row(step).sum(), 1.0, 1e-6);
            }
        }
    }
}

/// For a life of mean μ and variance σ², M(t) tends to t/μ + (σ²/μ² − 1)/2.
#[test]
fn a_part_that_is_run_to_failure_for_long_meets_the_asymptote() {
    // Weibull lives of scale 1: the shape, μ and σ²/μ².
    let half_root_pi = std::f64::consts::PI.sqrt() / 2.0;
    let laws = [
        (0.5, 2.0, 5.0),
        (2.0, half_root_pi, half_root_pi.powi(-2) - 1.0),
    ];
    for (shape, mean, variation) in laws {
        for steps in [4, 50, 400, 2000] {
            let law = WearLaw::weibull(shape, steps as f64 / 100.0).unwrap();
            let expected = 100.0 / mean + (variation - 1.0) / 2.0;
            let found = coefficients(law, 10.0, steps).when_new().risk(steps);
            assert_close(found, expected, 2e-3 * expected);
        }
    }
}

#[test]
fn a_part_whose_cost_would_hardly_change_is_renewed_at_the_end_of_the_step() {
    let law = WearLaw::weibull(3.0, 40.0).unwrap();
    let replaced_early = coefficients(law.clone(), 0.1, 240);
    let mut plain = Risk::new(law.clone(), FailureMode::Evident, Discount::NONE);
    plain.failure_cost = 1.0;
    assert_eq!(replaced_early.risk(), &plain);

    // Half a step is lost in each life of 36.
    let run_to_failure = coefficients(law, 2.0, 240);
    let by_whole_steps = plain.expected_costs(LastObservation::NEW, 240)[240];
    let ratio = run_to_failure.when_new().risk(240) / by_whole_steps;
    assert_close(ratio, 1.015, 0.002);
}
