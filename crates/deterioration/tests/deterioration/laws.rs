use opportune_deterioration::{LastObservation, State, WearLaw, WearProcess};

use crate::{assert_close, every_law, report_law};

#[test]
fn the_reports_matrices_follow_from_its_first() {
    // The report prints g_2(2,3) as 0.0162, with which that row would sum to 0.8542.
    let published = [
        (
            2,
            [
                [0.81, 0.162, 0.0243, 0.0037],
                [0.0, 0.81, 0.162, 0.028],
                [0.0, 0.0, 0.81, 0.19],
            ],
        ),
        (
            3,
            [
                [0.729, 0.2187, 0.04374, 0.00856],
                [0.0, 0.729, 0.2187, 0.0523],
                [0.0, 0.0, 0.729, 0.271],
            ],
        ),
        (
            4,
            [
                [0.6561, 0.26244, 0.06561, 0.01585],
                [0.0, 0.6561, 0.26244, 0.08146],
                [0.0, 0.0, 0.6561, 0.3439],
            ],
        ),
    ];
    for (steps, rows) in published {
        for (from, row) in rows.into_iter().chain([[0.0, 0.0, 0.0, 1.0]]).enumerate() {
            let chances = report_law().transitions(State::from_index(from), steps);
            (0..4).for_each(|to| assert_close(chances[[steps, to]], row[to], 1e-12));
        }
    }
}

#[test]
fn every_law_gives_distributions_that_never_improve_or_unfail() {
    for law in every_law() {
        for from in 0..law.states() {
            let chances = law.transitions(State::from_index(from), 300);
            assert_eq!(chances[[0, from]], 1.0);
            for (step, row) in chances.rows().into_iter().enumerate() {
                assert_close(row.sum(), 1.0, 1e-12);
                assert!(
                    row.iter().all(|&chance| chance >= 0.0)
                        && row.iter().take(from).all(|&chance| chance == 0.0)
                );
                let failed = law.failed().index();
                assert!(
                    step == 0 || row[failed] >= chances[[step - 1, failed]] - 1e-15,
                    "{law:?}"
                );
            }
        }
    }
}

#[test]
fn unequal_stays_last_as_a_sum_of_exponentials_does() {
    let (first, second) = (54.0, 6.0);
    let survival = WearLaw::with_stays(&[first, second])
        .unwrap()
        .survival(LastObservation::NEW, 200);
    for (age, found) in survival.into_iter().enumerate() {
        let term = |stay: f64| stay * (-(age as f64) / stay).exp();
        assert_close(
            found,
            (term(first) - term(second)) / (first - second),
            1e-10,
        );
    }
}

#[test]
fn stages_have_the_mean_life_that_was_asked_for() {
    // The sum of survival over whole steps exceeds its integral by half a step.
    let survival = WearLaw::stages(6, 40.0)
        .unwrap()
        .survival(LastObservation::NEW, 1000);
    assert_close(survival.iter().sum(), 40.5, 1e-6);
}

#[test]
fn a_gamma_process_of_unit_shape_is_an_erlang_sum() {
    // With sigma = rate, each step adds an exponential amount, and 4 of their means make a failure.
    let law = WearLaw::gamma(WearProcess {
        states: 3,
        rate: 5.0,
        sigma: 5.0,
        failure_level: 20.0,
        exponent: 1.0,
    })
    .unwrap();
    let over = |means: f64| (-means).exp() * (1.0 + means + means * means / 2.0);
    let from_new = law.transitions(State::NEW, 3);
    assert_close(from_new[[3, 0]], 1.0 - over(2.0), 1e-10);
    assert_close(from_new[[3, 2]], over(4.0), 1e-10);
    assert_close(
        law.transitions(State::from_index(1), 3)[[3, 2]],
        over(1.0),
        1e-10,
    );
}

#[test]
fn normal_wear_starts_mid_band_and_follows_its_mean_curve() {
    // From wear 10 at equivalent age 1, the mean is 30 after 8 steps, and failure is one deviation
    // up.
    let sigma = 10.0 / 8_f64.sqrt();
    let law = WearLaw::normal(WearProcess {
        states: 3,
        rate: 10.0,
        sigma,
        failure_level: 40.0,
        exponent: 0.5,
    })
    .unwrap();
    let chances = law.transitions(State::NEW, 8);
    assert_close(chances[[8, 0]], 0.158_655_253_9, 1e-9);
    assert_close(chances[[8, 2]], 0.158_655_253_9, 1e-9);
}

#[test]
fn extreme_parameters_give_chances() {
    for (rate, sigma, exponent) in [
        (1e-30, 1e30, 0.05),
        (1e30, 1e-30, 20.0),
        (1e-30, 1e-30, 0.05),
        (1.0, 1e-9, 1.0),
        (1e30, 1e30, 0.05),
    ] {
        let process = WearProcess {
            states: 4,
            rate,
            sigma,
            failure_level: 10.0,
            exponent,
        };
        for law in [
            WearLaw::gamma(process),
            WearLaw::normal(process),
            WearLaw::weibull(sigma, rate),
            WearLaw::stages(3, rate),
        ] {
            let law = law.unwrap();
            for from in 0..law.states() {
                let chances = law.transitions(State::from_index(from), 30);
                assert!(
                    chances
                        .iter()
                        .all(|chance| (0.0..=1.0 + 1e-12).contains(chance)),
                    "{law:?}: {chances}"
                );
            }
        }
    }
}

#[test]
fn impossible_parameters_are_named() {
    assert_eq!(
        WearLaw::weibull(f64::NAN, 1.0).unwrap_err().parameter,
        "shape"
    );
    assert_eq!(WearLaw::stages(201, 1.0).unwrap_err().parameter, "states");
    let improving = WearLaw::markov(&[vec![0.5, 0.5], vec![0.1, 0.9]]).unwrap_err();
    assert_eq!(improving.to_string(), "matrix must not let wear improve");
}
