use opportune_deterioration::{
    Coefficients, Discount, FailureMode, LastObservation, Risk, State, Terms, WearLaw,
};

use crate::{assert_close, every_law, report_law};

fn terms(renewal_cost: f64, inspect_cost: Option<f64>) -> Terms {
    let mut terms = Terms::default();
    (terms.renewal_cost, terms.inspect_cost) = (renewal_cost, inspect_cost);
    terms
}

fn risk(law: WearLaw, mode: FailureMode, rate: f64, failure_cost: f64) -> Risk {
    let mut risk = Risk::new(law, mode, Discount::from_rate(rate).unwrap());
    risk.failure_cost = failure_cost;
    risk
}

#[test]
fn information_costs_are_those_of_the_reports_section_5_3() {
    let (failure_cost, gain, waits) = (1500.0, 3.2, [5, 2, 1, 0]);
    let mut terms = terms(10.0, Some(1.0));
    (terms.delay_gain, terms.strategy) = (Some(gain), Some(waits.to_vec()));
    let coefficients = Coefficients::new(
        risk(report_law(), FailureMode::Hidden, 0.0, failure_cost),
        terms,
        12,
        false,
    );
    let g = |steps: usize, from: usize, to: usize| {
        report_law().transitions(State::from_index(from), steps)[[steps, to]]
    };
    for (from, steps_ago) in [(0, 0), (1, 3), (2, 1)] {
        let outlook = coefficients.outlook(LastObservation::seen(
            State::from_index(from),
            steps_ago,
            steps_ago,
        ));
        for (before, after) in [(1, 1), (3, 4), (6, 5)] {
            let moving = |k: usize| {
                gain * (after as f64 - waits[k] as f64)
                    + failure_cost * (g(waits[k], k, 3) - g(after, k, 3))
            };
            let expected = (0..4)
                .map(|k| g(steps_ago + before, from, k) * moving(k))
                .sum();
            assert_close(
                coefficients.information(&outlook, before, after),
                expected,
                1e-9,
            );
        }
    }
}

#[test]
fn corrected_window_costs_sum_to_the_whole() {
    let coefficients = Coefficients::new(
        risk(report_law(), FailureMode::Evident, 0.03, 400.0),
        terms(20.0, Some(1.0)),
        12,
        false,
    );
    let (new, weight) = (coefficients.when_new(), |steps: usize| {
        1.03_f64.powi(-(steps as i32))
    });
    let windows = (0..7).flat_map(|from| (1..=7 - from).map(move |length| (from, length)));
    let total = windows
        .map(|(from, length)| {
            weight(from) * (new.risk(length) - coefficients.risk_correction(length))
        })
        .sum();
    assert_close(total, new.risk(7), 1e-9);

    let windows = (1..=4).flat_map(|before| (1..=3).map(move |after| (before, after)));
    let corrected = |(before, after)| {
        weight(4 - before)
            * (coefficients.information(new, before, after)
                - coefficients.information_correction(before, after))
    };
    assert_close(
        windows.map(corrected).sum(),
        coefficients.information(new, 4, 3),
        1e-9,
    );
}

#[test]
fn the_derived_gain_is_the_least_cost_per_step_of_any_rule() {
    let risk = risk(
        WearLaw::stages(3, 8.0).unwrap(),
        FailureMode::Evident,
        0.02,
        300.0,
    );
    // The coefficients decide when a failed part is new again.
    let tables = Coefficients::new(risk, terms(25.0, Some(0.5)), 5, false);
    let risk = tables.risk();
    let annuities = risk.discount.annuities(40);
    let from =
        |state| risk.expected_costs(LastObservation::seen(State::from_index(state), 0, 0), 20);
    let (risks, states) = (
        [from(0), from(1)],
        risk.state_chances(LastObservation::NEW, 20),
    );
    for max_life in [4, 20] {
        let mut least = f64::INFINITY;
        for age in 1..=max_life {
            least = least.min((25.0 + risks[0][age]) / annuities[age]);
            let weight = 1.02_f64.powi(-(age as i32));
            for waits in (0..=max_life - age)
                .flat_map(|first| (0..=max_life - age).map(move |second| [first, second]))
            {
                let mean = |value: &dyn Fn(usize) -> f64| {
                    states[[age, 0]] * value(0) + states[[age, 1]] * value(1)
                };
                let cost = 25.0
                    + risks[0][age]
                    + weight * (0.5 + mean(&|state| risks[state][waits[state]]));
                least = least
                    .min(cost / (annuities[age] + weight * mean(&|state| annuities[waits[state]])));
            }
        }
        let mut terms = terms(25.0, Some(0.5));
        terms.max_life = Some(max_life);
        assert_close(
            Coefficients::new(risk.clone(), terms, 5, false)
                .long_run()
                .cost_per_step,
            least,
            1e-10,
        );
    }
}

#[test]
fn a_new_part_leaves_no_wear_to_pay_for() {
    let limits = [(0, None), (0, Some(6)), (7, Some(9))];
    for (law, mode) in every_law().into_iter().flat_map(|law| {
        [
            (law.clone(), FailureMode::Evident),
            (law, FailureMode::Hidden),
        ]
    }) {
        for (rate, (min_life, max_life), given) in limits.into_iter().flat_map(|limit| {
            [
                (0.0, limit, None),
                (0.03, limit, None),
                (0.03, limit, Some(2.0)),
            ]
        }) {
            let mut risk = risk(law.clone(), mode, rate, 400.0);
            (risk.downtime_cost, risk.operating_cost) = (30.0, 1.0);
            let mut terms = terms(50.0, Some(2.0));
            (terms.min_life, terms.max_life, terms.delay_gain) = (min_life, max_life, given);
            let coefficients = Coefficients::new(risk, terms, 10, true);
            assert_close(coefficients.end(coefficients.when_new(), 0), 0.0, 1e-9);
            assert!(
                coefficients.end(coefficients.when_new(), 4) > 0.0,
                "{law:?}"
            );
        }
    }
}

#[test]
fn a_fixed_life_is_written_off_evenly() {
    let mut terms = terms(50.0, None);
    terms.max_life = Some(10);
    let coefficients = Coefficients::new(
        risk(WearLaw::fixed(10).unwrap(), FailureMode::Evident, 0.0, 0.0),
        terms,
        10,
        true,
    );
    (0..=10).for_each(|age| {
        assert_close(
            coefficients.end(coefficients.when_new(), age),
            5.0 * age as f64,
            1e-9,
        )
    });
}

fn informative_steps(failure_cost: f64, terms: Terms) -> std::ops::Range<usize> {
    let risk = risk(report_law(), FailureMode::Hidden, 0.0, failure_cost);
    let coefficients = Coefficients::new(risk, terms, 12, false);
    let new = LastObservation::seen(State::NEW, 0, 0);
    coefficients.outlook(new).informative_steps()
}

#[test]
fn an_inspection_is_offered_only_where_its_results_lead_to_different_waits() {
    // Only one result is possible of a new part.
    let offered = informative_steps(1500.0, terms(10.0, Some(1.0)));
    assert_eq!(offered.start, 1);
    assert!(offered.contains(&12));

    // The user's own waits are taken at their word.
    let mut given = terms(10.0, Some(1.0));
    given.strategy = Some(vec![2, 2, 2, 2]);
    assert!(informative_steps(1500.0, given).contains(&1));
}
