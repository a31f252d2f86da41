//! The `stages` optimiser against exhaustive search and simulation, neither of which shares its code.

use nalgebra::{DMatrix, DVector};
use opportune_policy::stages::{
    Action, Interval, Objective, Policy, Solution, Study, Thresholds, Timing, Work,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn works(study: &mut Study) -> [&mut Work; 5] {
    [
        &mut study.inspect,
        &mut study.minimal,
        &mut study.major,
        &mut study.repair,
        &mut study.poisson,
    ]
}

fn with_durations(rates: &[f64], durations: [f64; 4]) -> Study {
    let mut study = Study::new(rates.to_vec());
    works(&mut study)
        .into_iter()
        .zip(durations)
        .for_each(|(work, duration)| work.duration = duration);
    study
}

/// Cases 0 to 3 have each objective with each timing.
fn random_study(case: u64, stages: usize) -> Study {
    let mut random = ChaCha8Rng::seed_from_u64(case);
    let mut around = |size: f64| size * random.random_range(-1.2..1.2_f64).exp();
    let mut study = Study::new((0..stages).map(|_| around(0.1)).collect());
    study.objective = [Objective::Availability, Objective::Cost][case as usize % 2];
    study.timing = [Timing::Fixed, Timing::Exponential][case as usize / 2 % 2];
    study.poisson_rate = around(0.01);
    for (work, size) in works(&mut study)
        .into_iter()
        .zip([0.05, 0.3, 1.0, 15.0, 2.0])
    {
        (work.duration, work.cost, work.downtime_cost) =
            (around(size), around(20.0 * size), around(40.0));
    }
    study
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

/// The chances of the working stages at the next inspection, and the running time, by general matrix routines.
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
    for case in 0..16 {
        let study = random_study(case, 4);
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
        assert!(loss(&study, &best) <= least * (1.0 + 1e-9), "case {case}");
        assert_close(loss(&study, &best), least, 1e-3);
    }
}

#[test]
fn an_interval_per_stage_matches_exhaustive_search() {
    for case in 0..12 {
        let study = random_study(case, 3);
        let best = study.solve().unwrap().interval_per_stage;
        let mut spells = spells(&study, 12);
        // With the optimum's own intervals and their neighbours, the search must find it and nothing better.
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
    }
}

#[test]
fn each_rate_of_the_sweep_has_its_best_actions_and_the_given_policy() {
    let mut study = random_study(1, 5);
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
}

/// Follows a policy event by event, with exponential durations. Gives the unavailability, the cost,
/// and the frequency of each work.
fn simulate(study: &Study, policy: &Policy, spells: usize) -> (f64, f64, [f64; 5]) {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut draw = |mean: f64| -mean * (1.0 - random.random::<f64>()).ln();
    let kinds = [
        study.inspect,
        study.minimal,
        study.major,
        study.repair,
        study.poisson,
    ];
    let (mut stage, mut up, mut down, mut cost, mut counts) = (0, 0.0, 0.0, 0.0, [0.0; 5]);
    for _ in 0..spells {
        let mean = length(policy.intervals[stage]);
        let mut left = if study.timing == Timing::Fixed {
            mean
        } else {
            draw(mean)
        };
        let mut done = Vec::new();
        while stage < study.rates.len() {
            let (wear, shock) = (
                draw(1.0 / study.rates[stage]),
                draw(1.0 / study.poisson_rate),
            );
            let time = left.min(wear).min(shock);
            up += time;
            if time == left {
                break;
            }
            left -= time;
            if wear < shock {
                stage += 1
            } else {
                done.push(4)
            }
        }
        let (next, work): (_, &[usize]) = match policy.actions.get(stage) {
            None => (0, &[3]),
            Some(Action::None) => (stage, &[0]),
            Some(Action::Minimal) => (stage - 1, &[0, 1]),
            Some(Action::Major) => (0, &[0, 2]),
        };
        stage = next;
        for &kind in done.iter().chain(work) {
            let duration = draw(kinds[kind].duration);
            down += duration;
            cost += kinds[kind].cost + kinds[kind].downtime_cost * duration;
            counts[kind] += 1.0;
        }
    }
    (
        down / (up + down),
        cost / (up + down),
        counts.map(|count| count / (up + down)),
    )
}

#[test]
fn simulation_agrees_durations_and_poisson_failures_included() {
    const SPELLS: usize = 500_000;
    for case in 0..4 {
        let study = random_study(case, 6);
        let solution = study.solve().unwrap();
        for policy in [&solution.one_interval, &solution.interval_per_stage] {
            let (unavailability, cost, frequencies) = simulate(&study, policy, SPELLS);
            let own = policy.performance;
            assert_close(unavailability, own.unavailability, 0.02);
            assert_close(cost, own.cost.unwrap(), 0.02);
            assert_close(own.availability + own.unavailability, 1.0, 1e-12);
            let time = SPELLS as f64 / (frequencies[0] + frequencies[3]);
            let expected = [
                own.inspections.unwrap(),
                own.minimal,
                own.major,
                own.failures,
                own.poisson_failures,
            ];
            for (found, expected) in frequencies.into_iter().zip(expected) {
                assert!(
                    (found - expected).abs() <= 6.0 * (expected / time).sqrt(),
                    "{found} against {expected}"
                );
            }
        }
    }
}

#[test]
fn value_iteration_closes_in_on_the_optimum_or_says_that_it_has_not() {
    for case in 0..8 {
        let mut study = random_study(case, 5);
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
    }
}

#[test]
fn the_unit_of_time_plays_no_part() {
    for (case, factor) in (0..8).zip([1e-9, 3600.0, 1e9].into_iter().cycle()) {
        let study = random_study(case, 5);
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
    }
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

/// Values of every size, with many that are 0 or equal, make ties, closed sets of states and rare failures.
#[test]
fn extreme_studies_converge_and_beat_every_point_of_their_curves() {
    for case in 0..300 {
        let mut random = ChaCha8Rng::seed_from_u64(case);
        let span = [0.1_f64, 3.0, 12.0][case as usize % 3];
        let mut study = random_study(case, random.random_range(1..9));
        let mut any = |zero: f64| match random.random_range(0..5) {
            0 => zero,
            1 => 1.0,
            _ => random.random_range(-span..span).exp(),
        };
        study.rates.iter_mut().for_each(|rate| *rate = any(1.0));
        for (work, size) in works(&mut study)
            .into_iter()
            .zip([0.01, 0.1, 0.1, 10.0, 1.0])
        {
            (work.duration, work.cost, work.downtime_cost) =
                (size * any(0.0), size * any(0.0), any(0.0));
        }
        study.iteration_limit = Some(200);
        let solution = study.solve().unwrap();
        let [one, each] = [&solution.one_interval, &solution.interval_per_stage].map(|policy| {
            assert!(
                policy.converged && (0.0..=1.0).contains(&policy.performance.availability),
                "case {case}"
            );
            let floor = policy
                .value_iteration
                .as_ref()
                .map_or(0.0, |run| run.bounds.lower);
            assert!(loss(&study, policy) >= floor * (1.0 - 1e-6), "case {case}");
            loss(&study, policy)
        });
        assert!(
            each <= one * (1.0 + 1e-7),
            "case {case}: {each} against {one}"
        );
        for point in &solution.curve {
            assert!(
                point.best.converged && one <= loss(&study, &point.best) * (1.0 + 1e-7),
                "case {case}"
            );
        }
    }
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
