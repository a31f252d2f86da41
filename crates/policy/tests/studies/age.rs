//! Age replacement against the paper's formulas taken literally, and against simulation.

use opportune_deterioration::{LastObservation, WearLaw, WearProcess};
use opportune_policy::age::{Extension, Resolution, Study};
use proptest::array::uniform;
use proptest::prelude::*;
use proptest::sample::select;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::property::{for_all, magnitude, zero_or};

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} against {expected}"
    );
}

fn cylinder() -> WearProcess {
    WearProcess {
        states: 2,
        rate: 6.67,
        sigma: 1.81,
        failure_level: 100.0,
        exponent: 1.0,
    }
}

pub(crate) fn laws() -> Vec<WearLaw> {
    let process = WearProcess {
        states: 9,
        sigma: 7.0,
        ..cylinder()
    };
    // A weak batch fails early, so the cost has more than one dip.
    let weak_batch = [
        [0.6, 0.3, 0.0, 0.0, 0.1],
        [0.0, 0.8, 0.2, 0.0, 0.0],
        [0.0, 0.0, 0.8, 0.2, 0.0],
        [0.0, 0.0, 0.0, 0.6, 0.4],
        [0.0, 0.0, 0.0, 0.0, 1.0],
    ];
    let laws = [
        WearLaw::stages(6, 14.0),
        WearLaw::markov(&weak_batch.map(Vec::from)),
        WearLaw::gamma(process),
        WearLaw::gamma(WearProcess {
            rate: 0.8,
            sigma: 0.9,
            exponent: 1.7,
            ..process
        }),
        WearLaw::normal(process),
    ];
    laws.into_iter().map(Result::unwrap).collect()
}

/// The equivalent cost per unit of every age from 1, term by term as in section 4.
fn every_age(
    survival: &[f64],
    [replace, failure, extension]: [f64; 3],
    every: usize,
    discount: f64,
) -> Vec<f64> {
    let (mut cost, mut ended, mut length, mut extended, mut weight) = (0.0, 0.0, 0.0, 0.0, 1.0);
    let mut costs = Vec::new();
    for age in 1..survival.len() {
        let (chance, left) = (survival[age - 1] - survival[age], survival[age]);
        weight *= discount;
        cost += (extended + weight * failure) * chance;
        ended += weight * chance;
        length += age as f64 * chance;
        let cycle = cost + (extended + weight * replace) * left;
        let discounted = (1.0 - discount) * cycle / (1.0 - ended - weight * left);
        costs.push(if discount < 1.0 {
            discounted
        } else {
            cycle / (length + age as f64 * left)
        });
        if age % every == 0 {
            extended += weight * extension;
        }
    }
    costs
}

fn lowest(costs: &[f64]) -> f64 {
    costs.iter().copied().fold(f64::INFINITY, f64::min)
}

#[test]
fn the_best_age_is_that_of_exhaustive_search() {
    for law in laws()
        .into_iter()
        .chain([0.9, 3.0].map(|shape| WearLaw::weibull(shape, 12.0).unwrap()))
    {
        let survival = law.survival(LastObservation::NEW, 1500);
        let terms = (
            8.0..90.0,
            zero_or(0.35, 0.0..18.0),
            1..9_usize,
            select(vec![0.0, 0.04]),
        );
        for_all(20, terms, |(failure, extension, every, discount_rate)| {
            let costs = [10.0, failure, extension];
            let mut study = Study::new(law.clone(), costs[0], costs[1]);
            study.discount_rate = discount_rate;
            study.extension = Some(Extension::new(every as f64, costs[2]));
            let (solution, expected) = (
                study.solve().unwrap(),
                every_age(&survival, costs, every, 1.0 / (1.0 + study.discount_rate)),
            );
            assert_near(solution.best.equivalent_cost, lowest(&expected), 1e-8);
            assert_near(
                solution.run_to_failure.equivalent_cost,
                expected[1499],
                1e-10,
            );
            assert_near(
                solution.best_average.average_cost,
                lowest(&every_age(&survival, costs, every, 1.0)),
                1e-8,
            );
            for point in solution.curve.iter().chain([&solution.best]) {
                assert_near(
                    point.equivalent_cost,
                    expected[point.age.map_or(1499, |age| age as usize - 1)],
                    1e-10,
                );
            }
        });
    }
}

#[test]
fn a_million_units_give_what_a_sum_over_all_of_them_does() {
    let survival: Vec<f64> = (0..=4_000_000)
        .map(|age| (-(f64::from(age) / 1e6).powf(2.5)).exp())
        .collect();
    for (scale, unit) in [(1e6, 1.0), (0.5, 0.5e-6)] {
        for (force, extension) in [(0.0, 0.0), (2e-6, 0.0), (2e-6, 0.3)] {
            let expected = every_age(
                &survival,
                [1.0, 5.0, extension],
                170_000,
                f64::exp(-force / 10.0),
            );
            let mut study = Study::new(WearLaw::weibull(2.5, scale).unwrap(), 1.0, 5.0);
            study.resolution = Resolution::Steps(unit);
            study.discount_rate = (force / 10.0 / unit).exp_m1();
            study.extension = Some(Extension::new(170_000.0 * unit, extension));
            let best = study.solve().unwrap().best;
            let age = (best.age.unwrap() / unit).round() as usize;
            // Rounding in the long sums blurs the very bottom of the curve.
            assert_near(expected[age - 1], lowest(&expected), 1e-9);
            let found = best
                .discounted_cost
                .map_or(best.average_cost * unit, |cost| {
                    cost * -(-force / 10.0).exp_m1()
                });
            assert_near(found, expected[age - 1], 1e-8);
        }
    }
}

#[test]
fn a_life_shorter_than_a_step_is_priced_in_whole_steps() {
    let law = WearLaw::weibull(2.5, 0.5).unwrap();
    let expected = every_age(
        &law.survival(LastObservation::NEW, 10),
        [1.0, 5.0, 0.0],
        1,
        1.0,
    );
    let best = Study::new(law, 1.0, 5.0).solve().unwrap().best;
    assert_eq!(best.age, None);
    assert_near(best.average_cost, lowest(&expected), 1e-12);
}

/// ∫ f from 0 to `end`, by Simpson's rule on a scale that is fine near 0.
fn integral(end: f64, f: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 600;
    let term = |step: u32| {
        let at = f64::from(step) / f64::from(STEPS);
        f64::from(if step == STEPS { 1 } else { 2 + 2 * (step % 2) })
            * f(end * at.powi(4))
            * 4.0
            * end
            * at.powi(3)
    };
    (1..=STEPS).map(term).sum::<f64>() / f64::from(3 * STEPS)
}

/// The best age and its cost per step in continuous time, from the classic condition
/// (c_F − c_P)·(hazard·∫R − ∫f) = c_P by bisection.
pub(crate) fn weibull_optimum(
    shape: f64,
    scale: f64,
    [replace, failure]: [f64; 2],
    rate: f64,
) -> (Option<f64>, f64) {
    let force = rate.ln_1p();
    let kept = |age: f64| (-force * age - (age / scale).powf(shape)).exp();
    let hazard = |age: f64| shape / scale * (age / scale).powf(shape - 1.0);
    let worn_out = |hazard: f64| scale * hazard.powf(1.0 / shape);
    let sums = |age: f64| {
        let end = age.min(worn_out(45.0)).min(80.0 / force);
        (
            integral(end, kept),
            integral(end, |age| hazard(age) * kept(age)),
        )
    };
    let is_past = |age: f64| {
        let (working, failures) = sums(age);
        (failure - replace) * (hazard(age) * working - failures) > replace
    };
    let (mut low, mut high) = (1e-9 * scale, worn_out(1e9_f64.ln()));
    let age = (shape > 1.0 && is_past(high)).then(|| {
        for _ in 0..34 {
            let middle = (low * high).sqrt();
            *(if is_past(middle) { &mut high } else { &mut low }) = middle;
        }
        high
    });
    let (working, failures) = sums(age.unwrap_or(f64::INFINITY));
    let cost = (failure * failures + replace * age.map_or(0.0, kept)) / working;
    (
        age,
        if rate > 0.0 {
            cost * rate / (1.0 + rate) / force
        } else {
            cost
        },
    )
}

#[test]
fn continuous_ages_do_not_depend_on_the_time_scale() {
    for scale in [1e-9, 0.5, 1000.0, 1e6, 1e12] {
        for (shape, failure, rate) in [
            (2.5, 5.0, 0.0),
            (1.2, 9.0, 0.0),
            (60.0, 1e7, 0.0),
            (3.0, 4.0, 0.3),
            (0.7, 5.0, 0.3),
        ] {
            let mut study = Study::new(WearLaw::weibull(shape, scale).unwrap(), 1.0, failure);
            study.resolution = Resolution::Continuous;
            study.discount_rate = f64::min(rate / scale, 0.9);
            let (age, cost) = weibull_optimum(shape, scale, [1.0, failure], study.discount_rate);
            let best = study.solve().unwrap().best;
            assert_near(best.age.unwrap_or(0.0), age.unwrap_or(0.0), 1e-5);
            assert_near(best.equivalent_cost, cost, 1e-5);
        }
    }
}

#[test]
fn the_natural_unit_gives_poisson_lifetimes() {
    let mut study = Study::new(WearLaw::gamma(cylinder()).unwrap(), 3.0, 10.0);
    (study.resolution, study.discount_rate) = (Resolution::Natural, 0.05);
    let (unit, mean) = ((1.81_f64 / 6.67).powi(2), 100.0 * 6.67 / 1.81_f64.powi(2));
    let (mut survival, mut chance) = (vec![1.0], (-mean).exp());
    for count in 1..400 {
        survival.push(survival[count - 1] - chance);
        chance *= mean / count as f64;
    }
    let discount = 1.05_f64.powf(-unit);
    let (expected, best) = (
        every_age(&survival, [3.0, 10.0, 0.0], 1, discount),
        study.solve().unwrap().best,
    );
    assert_eq!(
        expected[(best.age.unwrap() / unit).round() as usize - 1],
        lowest(&expected)
    );
    assert_near(
        best.discounted_cost.unwrap(),
        lowest(&expected) / (1.0 - discount),
        1e-10,
    );
}

#[test]
fn a_bounded_horizon_follows_the_printed_recursion() {
    for (law, extension) in laws()
        .into_iter()
        .flat_map(|law| [(law.clone(), 0.0), (law, 2.0)])
    {
        let survival = law.survival(LastObservation::NEW, 41);
        let printed = |age: usize, discount: f64| {
            let mut costs = vec![0.0];
            for left in 1..=40 {
                let renewal = |at: usize| {
                    let weight = discount.powi(at as i32);
                    let extended: f64 = (4..at)
                        .step_by(4)
                        .map(|done| extension * discount.powi(done as i32))
                        .sum();
                    let ending = |cost: f64| extended + weight * (cost + costs[left - at]);
                    (survival[at - 1] - survival[at]) * ending(35.0)
                        + if at == age {
                            survival[at] * ending(10.0)
                        } else {
                            0.0
                        }
                };
                costs.push((1..=age.min(left)).map(renewal).sum());
            }
            costs[40]
        };
        let mut study = Study::new(law, 10.0, 35.0);
        (study.horizon, study.discount_rate, study.extension) =
            (Some(40.0), 0.05, Some(Extension::new(4.0, extension)));
        let bounded = study.solve().unwrap().bounded.unwrap();
        for row in [bounded.best, bounded.long_run, bounded.run_to_failure] {
            let age = row.age.map_or(41, |age| age as usize);
            assert_near(row.finished_cycles_cost, printed(age, 1.0 / 1.05), 1e-12);
            if extension == 0.0 {
                assert_near(row.undiscounted_cost, printed(age, 1.0), 1e-12);
                assert_near(
                    bounded.best.cost,
                    lowest(&Vec::from_iter(
                        (1..=41).map(|age| printed(age, 1.0 / 1.05)),
                    )),
                    1e-9,
                );
            }
        }
    }
}

/// The mean of `runs` draws, which must be within four standard errors of `expected`.
#[track_caller]
pub(crate) fn assert_simulated(
    expected: f64,
    runs: u32,
    mut draw: impl FnMut(&mut ChaCha8Rng) -> f64,
) {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let draws: Vec<f64> = (0..runs).map(|_| draw(&mut random)).collect();
    let mean = draws.iter().sum::<f64>() / f64::from(runs);
    let error = draws
        .iter()
        .map(|draw| (draw - mean).powi(2))
        .sum::<f64>()
        .sqrt()
        / f64::from(runs);
    assert!(
        (mean - expected).abs() <= 4.0 * error + 1e-6 * expected,
        "{mean} ± {error} against {expected}"
    );
}

#[test]
fn costs_agree_with_simulation_at_every_resolution() {
    for unit in [None, Some(1.0), Some(0.75), Some(1.0 / 1024.0)] {
        let mut study = Study::new(WearLaw::weibull(3.0, 14.0).unwrap(), 10.0, 45.0);
        study.resolution = unit.map_or(Resolution::Continuous, Resolution::Steps);
        (study.horizon, study.discount_rate, study.extension) =
            (Some(30.0), 0.08, Some(Extension::new(3.25, 2.0)));
        let history = |random: &mut ChaCha8Rng, age: Option<f64>, horizon: f64| {
            let (mut now, mut cost, age) = (0.0, 0.0, age.unwrap_or(f64::INFINITY));
            while now < horizon {
                let life = 14.0 * (-random.random::<f64>().ln()).cbrt();
                let life = unit.map_or(life, |unit| (life / unit).ceil() * unit);
                let end = now + life.min(age);
                let extended = (1..)
                    .map(|done| 3.25 * f64::from(done))
                    .take_while(|&at| at < life.min(age).min(horizon - now));
                cost += extended
                    .map(|at| 2.0 * 1.08_f64.powf(-now - at))
                    .sum::<f64>();
                if end <= horizon {
                    cost += 1.08_f64.powf(-end) * if life <= age { 45.0 } else { 10.0 };
                }
                now = end;
            }
            cost
        };
        let solution = study.solve().unwrap();
        for outcome in [solution.best, solution.run_to_failure] {
            assert_simulated(outcome.discounted_cost.unwrap(), 20_000, |random| {
                history(random, outcome.age, 200.0)
            });
        }
        let bounded = solution.bounded.unwrap();
        assert_eq!(bounded.grid.is_some(), unit.is_none_or(|unit| unit < 0.01));
        for row in [bounded.best, bounded.long_run, bounded.run_to_failure] {
            assert_simulated(row.cost, 50_000, |random| history(random, row.age, 30.0));
        }
    }
}

/// A law whose parameters span this many `digits` each way.
fn any_law(digits: f64) -> impl Strategy<Value = WearLaw> {
    let parameters = (0..4, uniform(magnitude(digits)), magnitude(1.3));
    parameters.prop_map(|(kind, [first, second, third], exponent)| {
        let process = WearProcess {
            states: 7,
            rate: first,
            sigma: second,
            failure_level: third,
            exponent,
        };
        let law = match kind {
            0 => WearLaw::weibull(first, second),
            1 => WearLaw::stages(40, first),
            2 => WearLaw::gamma(process),
            _ => WearLaw::normal(process),
        };
        law.unwrap()
    })
}

prop_compose! {
    fn extreme_study()(
        law in prop_oneof![any_law(3.0), any_law(29.0)],
        replace in magnitude(5.0),
        failure in magnitude(5.0),
        unit in proptest::option::weighted(0.67, magnitude(14.0)),
        discount_rate in zero_or(0.4, magnitude(7.0)),
    ) -> Study {
        let mut study = Study::new(law, replace, failure);
        study.resolution = unit.map_or(Resolution::Continuous, Resolution::Steps);
        study.discount_rate = discount_rate / 1e7;
        study
    }
}

#[test]
fn extreme_studies_end_with_finite_costs_or_a_refusal() {
    for_all(600, extreme_study(), |study| {
        let Ok(solution) = study.solve() else {
            assert!(
                study.resolution == Resolution::Continuous
                    && study.law.survival(LastObservation::NEW, 1)[1] < 0.9,
                "{study:?}"
            );
            return;
        };
        for outcome in solution
            .curve
            .iter()
            .chain([&solution.best, &solution.run_to_failure])
        {
            let figures = [
                outcome.average_cost,
                outcome.equivalent_cost,
                outcome.cycle_length,
                outcome.age.unwrap_or(0.0),
            ];
            assert!(
                figures.iter().all(|figure| (0.0..1e300).contains(figure)),
                "{study:?}: {outcome:?}"
            );
            assert!(
                solution.best.equivalent_cost <= outcome.equivalent_cost * 1.001,
                "{study:?}: {:?} against {outcome:?}",
                solution.best
            );
        }
    });
}
