//! The `stages` optimiser against exhaustive search and simulation, neither of which shares its
//! code.

mod extremes;
mod simulation;

use nalgebra::{DMatrix, DVector};
use opportune_policy::stages::{
    Action, Interval, Objective, Policy, Study, Thresholds, Timing, Work,
};
use proptest::array::{uniform3, uniform5};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::property::for_all;

fn works(study: &mut Study) -> [&mut Work; 5] {
    [
        &mut study.inspect,
        &mut study.minimal,
        &mut study.major,
        &mut study.repair,
        &mut study.poisson,
    ]
}

/// Within a factor of about 3 of `size`.
fn around(size: f64) -> impl Strategy<Value = f64> {
    (-1.2..1.2_f64).prop_map(move |log| size * log.exp())
}

prop_compose! {
    fn any_study(stages: usize, objective: Objective, timing: Timing)(
        rates in vec(around(0.1), stages),
        poisson_rate in around(0.01),
        factors in uniform5(uniform3(around(1.0))),
    ) -> Study {
        let mut study = Study::new(rates);
        study.objective = objective;
        study.timing = timing;
        study.poisson_rate = poisson_rate;
        let sizes = [0.05, 0.3, 1.0, 15.0, 2.0];
        for (kind, work) in works(&mut study).into_iter().enumerate() {
            let [duration, cost, downtime_cost] = factors[kind];
            work.duration = sizes[kind] * duration;
            work.cost = 20.0 * sizes[kind] * cost;
            work.downtime_cost = 40.0 * downtime_cost;
        }
        study
    }
}

/// Runs `test` on this many `cases` of each objective with each timing.
#[track_caller]
fn for_every_kind<S: Strategy>(
    cases: u32,
    strategy: impl Fn(Objective, Timing) -> S,
    test: impl Fn(S::Value),
) {
    let kinds = [
        (Objective::Availability, Timing::Fixed),
        (Objective::Cost, Timing::Fixed),
        (Objective::Availability, Timing::Exponential),
        (Objective::Cost, Timing::Exponential),
    ];
    for_all(
        cases,
        kinds.map(|(objective, timing)| strategy(objective, timing)),
        |values| {
            values.into_iter().for_each(&test);
        },
    );
}

/// Runs `test` on studies of this many `stages`: that many `cases` of each kind.
#[track_caller]
fn for_studies(cases: u32, stages: usize, test: impl Fn(Study)) {
    for_every_kind(
        cases,
        |objective, timing| any_study(stages, objective, timing),
        test,
    );
}

fn loss(study: &Study, policy: &Policy) -> f64 {
    if study.objective == Objective::Cost {
        policy.performance.cost.unwrap()
    } else {
        policy.performance.unavailability
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} against {expected}"
    );
}

fn length(interval: Interval) -> f64 {
    match interval {
        Interval::Continuous => 0.0,
        Interval::Every(time) => time,
        Interval::Never => f64::INFINITY,
    }
}

/// The chances of the working stages at the next inspection, and the running time, by general
/// matrix routines.
fn spell(study: &Study, time: f64) -> (DMatrix<f64>, DVector<f64>) {
    let stages = study.rates.len();
    let entry =
        |from: usize, to| study.rates[from] * (f64::from(to == from + 1) - f64::from(to == from));
    let (generator, identity) = (
        DMatrix::from_fn(stages, stages, entry),
        DMatrix::identity(stages, stages),
    );
    let chances = match study.timing {
        _ if time.is_infinite() => DMatrix::zeros(stages, stages),
        Timing::Fixed => (&generator * time).exp(),
        _ => (&identity - &generator * time).try_inverse().unwrap(),
    };
    let running = (generator.try_inverse().unwrap() * (&chances - identity)).column_sum();
    (chances, running)
}

/// The loss per unit of time, from the stationary chances of the stage that each spell starts in.
fn exact_loss(study: &Study, actions: &[Action], spells: &[&(DMatrix<f64>, DVector<f64>)]) -> f64 {
    let stages = actions.len();
    let (mut balance, mut totals) = (
        -DMatrix::identity(stages, stages),
        DMatrix::zeros(2, stages),
    );
    for (start, (chances, running)) in spells.iter().enumerate() {
        let failure = 1.0 - chances.row(start).sum();
        let mut done = vec![
            (failure, study.repair),
            (study.poisson_rate * running[start], study.poisson),
        ];
        balance[(0, start)] += failure;
        for (found, action) in actions.iter().enumerate() {
            let (next, work) = match action {
                Action::None => (found, Work::default()),
                Action::Minimal => (found - 1, study.minimal),
                Action::Major => (0, study.major),
            };
            balance[(next, start)] += chances[(start, found)];
            done.extend([study.inspect, work].map(|work| (chances[(start, found)], work)));
        }
        let down: f64 = done.iter().map(|(count, work)| count * work.duration).sum();
        let cost = done
            .iter()
            .map(|(count, work)| count * (work.cost + work.duration * work.downtime_cost))
            .sum();
        totals[(0, start)] = if study.objective == Objective::Cost {
            cost
        } else {
            down
        };
        totals[(1, start)] = down + running[start];
    }
    balance.row_mut(0).fill(1.0);
    let mean = totals
        * balance
            .lu()
            .solve(&DVector::from_fn(stages, |row, _| f64::from(row == 0)))
            .unwrap();
    mean[0] / mean[1]
}

fn priced(study: &Study, policy: &Policy) -> f64 {
    let spells: Vec<_> = policy
        .intervals
        .iter()
        .map(|&interval| spell(study, length(interval)))
        .collect();
    exact_loss(study, &policy.actions, &spells.iter().collect::<Vec<_>>())
}

fn every_list<T: Copy>(items: &[T], length: usize) -> Vec<Vec<T>> {
    let longer = |lists: Vec<Vec<T>>, _| {
        lists
            .iter()
            .flat_map(|list| items.iter().map(|&item| [&list[..], &[item]].concat()))
            .collect()
    };
    (0..length).fold(vec![Vec::new()], longer)
}

fn every_policy(stages: usize) -> Vec<Vec<Action>> {
    let lists = every_list(&[Action::None, Action::Minimal, Action::Major], stages);
    lists
        .into_iter()
        .filter(|actions| actions[0] == Action::None)
        .collect()
}

fn spells(study: &Study, count: i32) -> Vec<(DMatrix<f64>, DVector<f64>)> {
    let times = (0..count).map(|index| 0.05 * 1e4_f64.powf(f64::from(index) / f64::from(count)));
    times
        .chain([f64::INFINITY])
        .map(|time| spell(study, time))
        .collect()
}

#[test]
fn one_interval_matches_exhaustive_search() {
    for_studies(4, 4, |study| {
        let best = study.solve().unwrap().one_interval;
        let mut least = f64::INFINITY;
        for (spell, actions) in spells(&study, 300).iter().flat_map(|spell| {
            every_policy(4)
                .into_iter()
                .map(move |actions| (spell, actions))
        }) {
            least = least.min(exact_loss(&study, &actions, &[spell; 4]));
        }
        assert_close(priced(&study, &best), loss(&study, &best), 1e-9);
        assert!(loss(&study, &best) <= least * (1.0 + 1e-9));
        assert_close(loss(&study, &best), least, 1e-3);
    });
}

#[test]
fn an_interval_per_stage_matches_exhaustive_search() {
    for_studies(3, 3, |study| {
        let best = study.solve().unwrap().interval_per_stage;
        let mut spells = spells(&study, 12);
        // With the optimum's own intervals and their neighbours, the search must find it and
        // nothing better.
        for time in best
            .intervals
            .iter()
            .flat_map(|&interval| [0.99, 1.0, 1.01].map(|ratio| ratio * length(interval)))
        {
            spells.push(spell(&study, time.max(1e-7)));
        }
        let (mut least, policies) = (f64::INFINITY, every_policy(3));
        for spells in every_list(&spells.iter().collect::<Vec<_>>(), 3) {
            least = policies
                .iter()
                .map(|actions| exact_loss(&study, actions, &spells))
                .fold(least, f64::min);
        }
        assert!(best.converged);
        assert_close(loss(&study, &best), least, 1e-7);
    });
}

#[test]
fn each_rate_of_the_sweep_has_its_best_actions_and_the_given_policy() {
    for_all(
        1,
        any_study(5, Objective::Cost, Timing::Fixed),
        |mut study| {
            let mut given = Thresholds::default();
            (given.minimal_from, given.major_from, study.inspection_rates) =
                (Some(2), Some(4), vec![0.02, 0.2, 2.0]);
            study.threshold = Some(given);
            let solution = study.solve().unwrap();
            let actions = [
                Action::None,
                Action::Minimal,
                Action::Minimal,
                Action::Major,
                Action::Major,
            ];
            let given = solution.threshold.unwrap();
            assert_eq!(
                (&given.actions[..], solution.sweep.len()),
                (&actions[..], 3)
            );
            for point in &solution.sweep {
                let spell = spell(&study, 1.0 / point.rate);
                let losses = every_policy(5)
                    .into_iter()
                    .map(|actions| exact_loss(&study, &actions, &[&spell; 5]));
                assert_close(
                    loss(&study, &point.best),
                    losses.fold(f64::INFINITY, f64::min),
                    1e-9,
                );
                assert_close(
                    point.threshold.unwrap().cost.unwrap(),
                    exact_loss(&study, &actions, &[&spell; 5]),
                    1e-9,
                );
            }
            let losses = spells(&study, 300)
                .into_iter()
                .map(|spell| exact_loss(&study, &actions, &[&spell; 5]));
            assert_close(
                loss(&study, &given),
                losses.fold(f64::INFINITY, f64::min),
                1e-3,
            );
        },
    );
}

#[test]
fn value_iteration_closes_in_on_the_optimum_or_says_that_it_has_not() {
    for_studies(2, 5, |mut study| {
        let solution = study.solve().unwrap();
        for policy in [&solution.one_interval, &solution.interval_per_stage] {
            let (run, loss) = (
                policy.value_iteration.as_ref().unwrap(),
                loss(&study, policy),
            );
            assert!(
                run.converged
                    && run.bounds.upper - run.bounds.lower <= study.accuracy * run.bounds.lower
            );
            assert!(
                run.history
                    .iter()
                    .all(|at| at.lower <= loss * (1.0 + 1e-9) && loss <= at.upper * (1.0 + 1e-9))
            );
            let mut own = policy.clone();
            own.actions = run.actions.clone();
            assert_close(priced(&study, &own), loss, study.accuracy);
        }
        study.iteration_limit = Some(2);
        let cut_short = study.solve().unwrap().one_interval;
        assert_eq!(cut_short.performance, solution.one_interval.performance);
        assert!(
            cut_short
                .value_iteration
                .is_some_and(|run| !run.converged && run.bounds.iteration == 2)
        );
    });
}

#[test]
fn the_unit_of_time_plays_no_part() {
    let cases = |objective, timing| {
        (
            any_study(5, objective, timing),
            select(vec![1e-9, 3600.0, 1e9]),
        )
    };
    for_every_kind(2, cases, |(study, factor)| {
        let mut scaled = study.clone();
        scaled
            .rates
            .iter_mut()
            .chain([&mut scaled.poisson_rate])
            .for_each(|rate| *rate /= factor);
        for work in works(&mut scaled) {
            (work.duration, work.downtime_cost) =
                (work.duration * factor, work.downtime_cost / factor);
        }
        let (plain, scaled) = (study.solve().unwrap(), scaled.solve().unwrap());
        for (plain, scaled) in [
            (plain.one_interval, scaled.one_interval),
            (plain.interval_per_stage, scaled.interval_per_stage),
        ] {
            assert_eq!(plain.actions, scaled.actions);
            assert_close(
                scaled.performance.availability,
                plain.performance.availability,
                1e-7,
            );
            for pair in plain.intervals.into_iter().zip(scaled.intervals) {
                match pair {
                    (Interval::Every(plain), Interval::Every(scaled)) => {
                        assert_close(scaled, plain * factor, 1e-5)
                    }
                    (plain, scaled) => assert_eq!(plain, scaled),
                }
            }
        }
    });
}
