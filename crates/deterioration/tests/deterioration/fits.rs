//! Fits to generated records.

use nalgebra::DMatrix;
use opportune_deterioration::fit::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::distribution::{Continuous, ContinuousCDF, Gamma, Weibull};

use crate::assert_close;

const UNITS: [f64; 4] = [1e-3, 1.0, 1e3, 1e6];
const RATES: [f64; 3] = [0.4, 0.2, 0.2];

fn exponential(random: &mut ChaCha8Rng) -> f64 {
    -(1.0 - random.random::<f64>()).ln()
}

/// Shape 2.5 and scale 10 `unit`s; some enter late and some outlast the records.
fn lives(seed: u64, count: usize, unit: f64) -> Vec<Life> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let draws = std::iter::repeat_with(|| {
        let (life, entry) = (
            10.0 * exponential(&mut random).powf(0.4),
            random.random_range(-4.0..8.0_f64).max(0.0),
        );
        let end = entry + random.random_range(2.0..12.0);
        Life {
            entry: entry * unit,
            age: life.min(end) * unit,
            failed: life <= end,
        }
    });
    draws
        .filter(|life| life.age > life.entry)
        .take(count)
        .collect()
}

/// Rate 2 and sigma 1 for a step of one `unit`.
fn measurements(seed: u64, assets: usize, unit: f64, exponent: f64) -> Vec<Measurement> {
    let (mut random, mut all) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
    for asset in 0..assets {
        let (mut age, mut value) = (0.0_f64, 0.0);
        for _ in 0..6 {
            all.push(Measurement {
                asset,
                time: age * unit,
                value,
            });
            let later = age + random.random_range(0.5..2.0);
            let shape = 4.0 * (later.powf(exponent) - age.powf(exponent));
            (age, value) = (
                later,
                value + Gamma::new(shape, 2.0).unwrap().inverse_cdf(random.random()),
            );
        }
    }
    all
}

fn ratings(seed: u64, assets: usize, unit: f64, rates: &[f64]) -> Vec<Rating> {
    let (mut random, mut all) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
    for asset in 0..assets {
        let stays: Vec<f64> = rates
            .iter()
            .map(|rate| exponential(&mut random) / rate)
            .collect();
        let mut age = 0.0;
        for _ in 0..6 {
            let state = (1..=stays.len())
                .filter(|&left| stays[..left].iter().sum::<f64>() <= age)
                .count();
            all.push(Rating {
                asset,
                time: age * unit,
                state,
            });
            age += random.random_range(0.3..5.0);
        }
    }
    all
}

fn options(power: bool) -> WearOptions {
    let mut options = WearOptions::new(50.0);
    options.power = power;
    options
}

/// Every estimate of the four kinds of fit, with its true value.
fn estimates(seed: u64, size: usize, unit: f64) -> Vec<(Estimate, f64)> {
    let life = LifetimeFit::new(&lives(seed, 4 * size, unit)).unwrap();
    let steady = WearFit::new(&measurements(seed, size, unit, 1.0), &options(false)).unwrap();
    let power = WearFit::new(&measurements(seed, size, unit, 1.6), &options(true)).unwrap();
    let chain = StateFit::new(&ratings(seed, 2 * size, unit, &RATES), 4).unwrap();
    let mut all = vec![
        (life.shape, 2.5),
        (life.scale(unit), 10.0),
        (power.exponent.unwrap(), 1.6),
        (power.life(unit), 25_f64.powf(1.0 / 1.6)),
    ];
    all.extend(
        [steady, power]
            .iter()
            .flat_map(|fit| [(fit.rate(unit), 2.0), (fit.sigma(unit), 1.0)]),
    );
    all.push((
        chain.life(unit),
        RATES.iter().map(|rate| rate.recip()).sum(),
    ));
    all.extend(chain.rates(unit).into_iter().zip(RATES));
    all
}

#[test]
fn parameters_are_recovered_at_every_time_scale() {
    for (seed, unit) in (0..).zip(UNITS) {
        for (found, truth) in estimates(seed, 1000, unit) {
            assert_close(found.value, truth, 4.0 * found.standard_error);
            assert!(found.standard_error < 0.05 * truth, "{found:?}");
        }
    }
}

#[test]
fn the_unit_of_time_changes_nothing() {
    let plain = estimates(7, 60, 1.0);
    for unit in UNITS {
        for ((found, _), (expected, _)) in estimates(7, 60, unit).iter().zip(&plain) {
            assert_close(found.value / expected.value, 1.0, 1e-8);
            assert_close(found.standard_error / expected.standard_error, 1.0, 1e-4);
        }
    }
}

#[test]
fn intervals_hold_the_truth_95_times_in_100() {
    let trials: Vec<_> = (0..400).map(|seed| estimates(seed, 30, 1.0)).collect();
    for index in 0..trials[0].len() {
        let holds = |(found, truth): (Estimate, f64)| {
            (found.interval[0]..found.interval[1]).contains(&truth)
        };
        assert_close(
            trials.iter().filter(|trial| holds(trial[index])).count() as f64 / 400.0,
            0.95,
            0.035,
        );
    }
}

/// `found` is the value of `likelihood` at `best`, and no point nearby is higher.
#[track_caller]
fn assert_peak(found: f64, best: &[f64], likelihood: impl Fn(&[f64]) -> f64) {
    assert_close(found, likelihood(best), 1e-9 * found.abs());
    for (index, factor) in (0..best.len()).flat_map(|index| [(index, 0.9999), (index, 1.0001)]) {
        let mut near = best.to_vec();
        near[index] *= factor;
        assert!(
            likelihood(&near) < likelihood(best),
            "parameter {index} × {factor}"
        );
    }
}

#[test]
fn the_weibull_likelihood_is_that_of_the_distribution() {
    let lives = lives(1, 300, 50.0);
    let fit = LifetimeFit::new(&lives).unwrap();
    assert_peak(
        fit.log_likelihood,
        &[fit.shape.value, fit.scale(1.0).value],
        |at| {
            let law = Weibull::new(at[0], at[1]).unwrap();
            let end = |life: &Life| {
                if life.failed {
                    law.pdf(life.age)
                } else {
                    law.sf(life.age)
                }
            };
            lives
                .iter()
                .map(|life| (end(life) / law.sf(life.entry)).ln())
                .sum()
        },
    );
    assert_close(
        fit.periods.iter().map(|period| period.observed).sum(),
        fit.failures as f64,
        0.0,
    );
    assert_close(
        fit.periods.iter().map(|period| period.fitted).sum(),
        fit.failures as f64,
        1e-6,
    );
}

#[test]
fn the_gamma_likelihood_is_that_of_the_law_in_a_case_at_any_step() {
    let readings = measurements(2, 40, 30.0, 0.7);
    let fit = WearFit::new(&readings, &options(true)).unwrap();
    for step in [1.0, 90.0] {
        let best = [
            fit.rate(step).value,
            fit.sigma(step).value,
            fit.exponent.unwrap().value,
        ];
        assert_peak(fit.log_likelihood, &best, |at| {
            let density = |pair: &[Measurement]| {
                let span = (pair[1].time / step).powf(at[2]) - (pair[0].time / step).powf(at[2]);
                let law =
                    Gamma::new(span * (at[0] / at[1]).powi(2), at[0] / at[1].powi(2)).unwrap();
                law.ln_pdf(pair[1].value - pair[0].value)
            };
            readings
                .windows(2)
                .filter(|pair| pair[0].asset == pair[1].asset)
                .map(density)
                .sum()
        });
    }
}

fn matrix_exponential(rates: &[f64], gap: f64) -> DMatrix<f64> {
    let mut generator = DMatrix::zeros(rates.len() + 1, rates.len() + 1);
    for (state, rate) in rates.iter().enumerate() {
        (generator[(state, state)], generator[(state, state + 1)]) = (-rate * gap, rate * gap);
    }
    generator.exp()
}

#[test]
fn the_chain_likelihood_is_that_of_the_matrix_exponential() {
    // A brief state among slow ones, with some ratings close enough together to see it.
    let stiff = [
        ratings(3, 150, 1.0, &[0.2, 90.0, 0.1]),
        ratings(4, 3000, 0.005, &[0.001, 0.45, 0.0005]),
    ];
    let brief = stiff[1].iter().map(|rating| Rating {
        asset: rating.asset + 150,
        ..*rating
    });
    for ratings in [
        ratings(3, 300, 1.0, &RATES),
        stiff[0].iter().copied().chain(brief).collect(),
    ] {
        let fit = StateFit::new(&ratings, 4).unwrap();
        let rates = Vec::from_iter(fit.rates(1.0).iter().map(|rate| rate.value));
        let pairs = || {
            ratings
                .windows(2)
                .filter(|pair| pair[0].asset == pair[1].asset)
        };
        let chances =
            |rates: &[f64], pair: &[Rating]| matrix_exponential(rates, pair[1].time - pair[0].time);
        assert_peak(fit.log_likelihood, &rates, |at| {
            pairs()
                .map(|pair| chances(at, pair)[(pair[0].state, pair[1].state)].ln())
                .sum()
        });
        let from_new = pairs().filter(|pair| pair[0].state == 0);
        assert_close(
            fit.moves[2].fitted,
            from_new.map(|pair| chances(&rates, pair)[(0, 2)]).sum(),
            1e-6,
        );
        for step in [0.01, 7.0] {
            let expected = matrix_exponential(&rates, step).transpose();
            fit.matrix(step)
                .concat()
                .iter()
                .zip(&expected)
                .for_each(|(&found, &cell)| assert_close(found, cell, 1e-10));
        }
    }
}

#[test]
fn a_coarse_or_noisy_gauge_keeps_the_rate() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let exact = measurements(5, 1000, 1.0, 1.0);
    let coarse = Vec::from_iter(exact.iter().map(|at| Measurement {
        value: (at.value / 2.0).round() * 2.0,
        ..*at
    }));
    let noisy = exact.iter().map(|at| Measurement {
        value: at.value + random.random_range(-0.7..0.7),
        ..*at
    });
    let [coarse, noisy] =
        [coarse, noisy.collect()].map(|readings| WearFit::new(&readings, &options(false)).unwrap());
    assert!(coarse.counts.repeated > 500 && noisy.counts.decreasing > 50);
    for fit in [coarse, noisy] {
        assert_close(fit.rate(1.0).value, 2.0, 0.05);
        assert_close(fit.sigma(1.0).value, 1.0, 0.3);
    }
}

#[test]
fn only_wear_that_changes_its_pace_has_a_trend() {
    let trend = |seed, exponent| {
        let readings = measurements(seed, 20, 1.0, exponent);
        WearFit::new(&readings, &options(false)).unwrap().trend
    };
    assert!((0..200).filter_map(|seed| trend(seed, 1.0)).count() <= 2);
    for seed in 0..20 {
        let [speeding, slowing] = [1.6, 0.4].map(|exponent| trend(seed, exponent).unwrap());
        assert!(speeding.late > speeding.early && slowing.late < slowing.early);
    }
}

fn series(assets: &[&[f64]]) -> Vec<Measurement> {
    let readings = assets.iter().enumerate().flat_map(|(asset, values)| {
        values
            .iter()
            .enumerate()
            .map(move |(time, &value)| Measurement {
                asset,
                time: time as f64,
                value,
            })
    });
    readings.collect()
}

#[test]
fn falling_readings_repairs_and_flat_spells_give_total_wear_over_total_time() {
    let readings = series(&[
        &[20.0, 18.0, 18.0, 18.5, 13.0, 20.0, 19.0, 19.0],
        &[20.0, 20.0, 20.0],
        &[20.0],
    ]);
    let fit = WearFit::new(&readings, &WearOptions::new(8.0)).unwrap();
    let ReadingCounts {
        rises,
        repeated,
        decreasing,
        repairs,
        unworn,
        lone,
        ..
    } = fit.counts;
    assert_eq!(
        [rises, repeated, decreasing, repairs, unworn, lone],
        [3, 4, 1, 1, 1, 1]
    );
    assert_eq!(fit.failure_level(), 12.0);
    assert_close(fit.rate(1.0).value, (7.0 + 1.0) / (4.0 + 2.0 + 2.0), 1e-12);
}

#[test]
fn records_that_determine_nothing_get_a_reason() {
    let life = |ages: &[f64], failed| {
        LifetimeFit::new(&Vec::from_iter(ages.iter().map(|&age| Life {
            entry: 0.0,
            age,
            failed,
        })))
        .unwrap_err()
    };
    assert_eq!(life(&[1.0, 2.0, 3.0], false), FitError::NoFailures);
    assert!(matches!(
        life(&[1.0, 2.0], true),
        FitError::TooFew { found: 2, .. }
    ));
    assert!(life(&[5.0; 9], true).to_string().contains("same age"));

    let wear =
        |values: &[f64], power| WearFit::new(&series(&[values]), &options(power)).unwrap_err();
    assert!(matches!(
        wear(&[3.0; 9], false),
        FitError::TooFew { found: 0, .. }
    ));
    assert!(
        wear(&[0.0, 0.1, 0.2, 0.3, 0.4], false)
            .to_string()
            .contains("no scatter")
    );
    assert!(
        wear(&[0.0, 1.0, 4.0, 9.0, 16.0], true)
            .to_string()
            .contains("no scatter")
    );
    assert_eq!(
        wear(&[9.0, 7.0, 6.0, 2.0], false),
        FitError::AwayFromFailure { rising: false }
    );

    let chain = |moves: &[[usize; 2]]| {
        let pairs = moves.iter().cycle().take(20).enumerate();
        let ratings = pairs.flat_map(|(asset, ends)| {
            [0, 1].map(|at| Rating {
                asset,
                time: at as f64,
                state: ends[at],
            })
        });
        StateFit::new(&ratings.collect::<Vec<_>>(), 3).unwrap_err()
    };
    let middle = |problem| FitError::State { state: 1, problem };
    assert_eq!(chain(&[[0, 0], [0, 2]]), middle(StateProblem::NeverSeen));
    assert_eq!(
        chain(&[[0, 0], [0, 1], [1, 1], [2, 2]]),
        middle(StateProblem::NeverLeft)
    );
    assert_eq!(
        chain(&[[0, 0], [0, 2], [1, 2]]),
        middle(StateProblem::TooBrief)
    );
}
