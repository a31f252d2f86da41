//! The `stages` optimiser at the edges of its range.

use opportune_policy::stages::{Action, Interval, Objective, Policy, Solution, Study, Timing};
use proptest::array::{uniform3, uniform5};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{around, assert_close, for_every_kind, loss, works};

fn with_durations(rates: &[f64], durations: [f64; 4]) -> Study {
    let mut study = Study::new(rates.to_vec());
    works(&mut study)
        .into_iter()
        .zip(durations)
        .for_each(|(work, duration)| work.duration = duration);
    study
}

#[test]
fn nearly_equal_rates_and_fleeting_stages_change_next_to_nothing() {
    let durations = [0.1, 1e6, 0.5, 50.0];
    let equal = with_durations(&[0.03; 4], durations).solve().unwrap();
    for rates in [
        &[0.03, 0.03 + 1e-15, 0.03 - 1e-13, 0.03 + 1e-11][..],
        &[0.03, 1e9, 0.03, 0.03, 0.03, 1e10],
    ] {
        let near = with_durations(rates, durations).solve().unwrap();
        let losses = |solution: &Solution| {
            [&solution.one_interval, &solution.interval_per_stage]
                .map(|policy| policy.performance.unavailability)
        };
        losses(&near)
            .into_iter()
            .zip(losses(&equal))
            .for_each(|(near, equal)| assert_close(near, equal, 1e-8));
    }
}

fn optima(study: &Study) -> [Policy; 2] {
    let solution = study.solve().unwrap();
    [solution.one_interval, solution.interval_per_stage]
}

#[test]
fn inspections_that_cannot_pay_are_never_made() {
    for timing in [Timing::Fixed, Timing::Exponential] {
        for mut study in [
            with_durations(&[0.1; 4], [5.0, 1.0, 2.0, 3.0]),
            with_durations(&[0.025], [0.0, 1.0, 2.0, 3.0]),
        ] {
            study.timing = timing;
            for policy in optima(&study) {
                assert!(
                    policy
                        .intervals
                        .iter()
                        .all(|&interval| interval == Interval::Never),
                    "{policy:?}"
                );
                assert_close(policy.performance.availability, 40.0 / 43.0, 1e-12);
            }
        }
    }
}

#[test]
fn free_inspections_are_continuous() {
    // Either renew on reaching the last stage, or keep going back to the slow third one.
    for (minimal, unavailability) in [(1.9, 2.0 / 72.0), (0.5, 0.5 / 50.5)] {
        for policy in optima(&with_durations(
            &[0.1, 0.1, 0.02, 0.1],
            [0.0, minimal, 2.0, 30.0],
        )) {
            assert_eq!(
                (policy.intervals[2], policy.performance.inspections),
                (Interval::Continuous, None)
            );
            assert_close(policy.performance.unavailability, unavailability, 1e-12);
        }
    }
}

#[test]
fn an_optimum_below_the_search_is_continuous_too() {
    for policy in optima(&with_durations(&[0.1; 4], [1e-25, 0.3, 1.0, 30.0])) {
        assert_eq!(policy.intervals[..3], [Interval::Continuous; 3]);
        assert_close(policy.performance.unavailability, 0.3 / 10.3, 1e-8);
    }
}

#[test]
fn cheap_minimal_maintenance_is_repeated_at_once() {
    let [_, policy] = optima(&with_durations(
        &[0.01, 1.0, 1.0, 1.0, 0.01],
        [0.01, 0.01, 50.0, 100.0],
    ));
    assert_eq!(
        (policy.actions[4], policy.intervals[3]),
        (Action::Minimal, Interval::Continuous)
    );
    assert!(policy.performance.inspections.is_some());
}

/// `zero`, 1, or a number whose logarithm is within `span` of 0.
fn extreme(span: f64, zero: f64) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(zero), 1 => Just(1.0), 3 => (-span..span).prop_map(f64::exp)]
}

prop_compose! {
    /// Values of every size, with many that are 0 or equal, make ties, closed sets of states and
    /// rare failures.
    fn extreme_study(objective: Objective, timing: Timing)(
        span in select(vec![0.1, 3.0, 12.0]),
    )(
        rates in vec(extreme(span, 1.0), 1..9),
        poisson_rate in around(0.01),
        factors in uniform5(uniform3(extreme(span, 0.0))),
    ) -> Study {
        let mut study = Study::new(rates);
        study.objective = objective;
        study.timing = timing;
        study.poisson_rate = poisson_rate;
        let sizes = [0.01, 0.1, 0.1, 10.0, 1.0];
        for (kind, work) in works(&mut study).into_iter().enumerate() {
            let [duration, cost, downtime_cost] = factors[kind];
            work.duration = sizes[kind] * duration;
            work.cost = sizes[kind] * cost;
            work.downtime_cost = downtime_cost;
        }
        study
    }
}

#[test]
fn extreme_studies_converge_and_beat_every_point_of_their_curves() {
    for_every_kind(75, extreme_study, |mut study| {
        study.iteration_limit = Some(200);
        let solution = study.solve().unwrap();
        let [one, each] = [&solution.one_interval, &solution.interval_per_stage].map(|policy| {
            assert!(policy.converged && (0.0..=1.0).contains(&policy.performance.availability));
            let floor = policy
                .value_iteration
                .as_ref()
                .map_or(0.0, |run| run.bounds.lower);
            assert!(loss(&study, policy) >= floor * (1.0 - 1e-6));
            loss(&study, policy)
        });
        assert!(each <= one * (1.0 + 1e-7), "{each} against {one}");
        for point in &solution.curve {
            assert!(point.best.converged && one <= loss(&study, &point.best) * (1.0 + 1e-7));
        }
    });
}

#[test]
fn every_impossible_value_is_named() {
    let mut study = with_durations(&[0.1, f64::NAN], [-1.0, 0.0, 0.0, 1.0]);
    (study.interval, study.iteration_limit) = (Some(0.0), Some(usize::MAX));
    let paths: Vec<_> = study
        .solve()
        .unwrap_err()
        .iter()
        .map(|problem| problem.path.join("."))
        .collect();
    assert_eq!(
        paths,
        [
            "rates",
            "durations.inspect",
            "inspection.interval",
            "iteration.limit"
        ]
    );
}
