//! Weibull fits with counts, interval censoring, a prior shape and groups.

use opportune_deterioration::fit::*;
use opportune_deterioration::{IntervalEnd, LastObservation, LawIntervals, WearLaw};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::distribution::{Continuous, ContinuousCDF, Weibull};
use statrs::statistics::Distribution;

use crate::{assert_close, every_law};

fn draw(random: &mut ChaCha8Rng, shape: f64, scale: f64) -> f64 {
    scale * (-(1.0 - random.random::<f64>()).ln()).powf(shape.recip())
}

fn counted(end: LifeEnd, count: usize) -> LifeRecord {
    let mut record = LifeRecord::new(0.0, end);
    record.count = count;
    record
}

fn between(last_ok: f64, found_failed: f64) -> LifeEnd {
    LifeEnd::Between {
        last_ok,
        found_failed,
    }
}

/// Parts that are watched from new until the age `end`.
fn watched_until(
    random: &mut ChaCha8Rng,
    parts: usize,
    law: [f64; 2],
    end: f64,
) -> Vec<LifeRecord> {
    let lives = (0..parts).map(|_| match draw(random, law[0], law[1]) {
        life if life <= end => LifeEnd::Failed(life),
        _ => LifeEnd::Working(end),
    });
    lives.map(|end| LifeRecord::new(0.0, end)).collect()
}

/// Shape 2.5 and scale 10. Some enter late, and most are only looked at now and then.
fn inspected(seed: u64, parts: usize) -> Vec<LifeRecord> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut records = Vec::new();
    while records.len() < parts {
        let life = draw(&mut random, 2.5, 10.0);
        let entry = random.random_range(-6..5_i32).max(0) as f64;
        let every = random.random_range(0..5) as f64;
        let looks = ((life - entry) / every).floor();
        let end = match () {
            () if life <= entry => continue,
            () if life > entry + 12.0 => LifeEnd::Working(entry + 12.0),
            () if every == 0.0 => LifeEnd::Failed(life),
            () => between(entry + looks * every, entry + (looks + 1.0) * every),
        };
        records.push(LifeRecord::new(entry, end));
    }
    records
}

fn log_likelihood(records: &[LifeRecord], log_shape: f64, log_scale: f64) -> f64 {
    let law = Weibull::new(log_shape.exp(), log_scale.exp()).unwrap();
    let terms = records.iter().map(|record| {
        let chance = match record.end {
            LifeEnd::Failed(age) => law.pdf(age),
            LifeEnd::Working(age) => law.sf(age),
            LifeEnd::Between {
                last_ok,
                found_failed,
            } => law.sf(last_ok) - law.sf(found_failed),
            _ => unreachable!(),
        };
        record.count as f64 * (chance / law.sf(record.entry)).ln()
    });
    terms.sum()
}

#[test]
fn the_peak_and_its_curvature_are_those_of_the_distribution() {
    let records = inspected(1, 300);
    let fit = LifetimeFit::of_records(&records, None).unwrap();
    let scale = fit.scale(1.0);
    let nudge = 1e-3;
    let at = |a: f64, b: f64| {
        log_likelihood(
            &records,
            fit.shape.value.ln() + a * nudge,
            scale.value.ln() + b * nudge,
        )
    };
    assert_close(fit.log_likelihood, at(0.0, 0.0), 1e-8);
    assert_close(at(1.0, 0.0), at(-1.0, 0.0), 1e-5);
    assert_close(at(0.0, 1.0), at(0.0, -1.0), 1e-5);

    let of_shape = (2.0 * at(0.0, 0.0) - at(1.0, 0.0) - at(-1.0, 0.0)) / nudge.powi(2);
    let of_scale = (2.0 * at(0.0, 0.0) - at(0.0, 1.0) - at(0.0, -1.0)) / nudge.powi(2);
    let mixed =
        (at(1.0, -1.0) + at(-1.0, 1.0) - at(1.0, 1.0) - at(-1.0, -1.0)) / (2.0 * nudge).powi(2);
    let determinant = of_shape * of_scale - mixed * mixed;
    assert_close(
        fit.shape.standard_error / fit.shape.value,
        (of_scale / determinant).sqrt(),
        1e-5,
    );
    assert_close(
        scale.standard_error / scale.value,
        (of_shape / determinant).sqrt(),
        1e-5,
    );
    assert_close(
        fit.correlation(),
        -mixed / (of_shape * of_scale).sqrt(),
        1e-4,
    );

    let law = Weibull::new(fit.shape.value, scale.value).unwrap();
    assert_close(fit.mean_life(1.0).value, law.mean().unwrap(), 1e-9);
    assert_close(law.cdf(fit.b10(1.0).value), 0.1, 1e-9);
    let failures = fit.failures as f64;
    assert_close(
        fit.periods.iter().map(|own| own.observed).sum(),
        failures,
        1e-6,
    );
    assert_close(
        fit.periods.iter().map(|own| own.fitted).sum(),
        failures,
        1e-6,
    );
}

#[test]
fn a_count_is_so_many_rows() {
    let mut records = inspected(2, 40);
    let mut rows = Vec::new();
    for (position, record) in records.iter_mut().enumerate() {
        rows.extend(std::iter::repeat_n(*record, position % 4));
        record.count = position % 4;
    }
    let [by_count, by_row] =
        [records, rows].map(|own| LifetimeFit::of_records(&own, None).unwrap());
    assert_eq!(by_count.lives, 60);
    assert_eq!(by_count.shape, by_row.shape);
    assert_eq!(by_count.failed_shares, by_row.failed_shares);
}

/// The share of the fits whose interval holds the `truth`.
fn coverage(fits: &[LifetimeFit], figure: impl Fn(&LifetimeFit) -> Estimate, truth: f64) -> f64 {
    let holds = |fit: &&LifetimeFit| {
        let [low, high] = figure(fit).interval;
        (low..high).contains(&truth)
    };
    fits.iter().filter(holds).count() as f64 / fits.len() as f64
}

#[test]
fn intervals_hold_with_few_failures() {
    let truth = Weibull::new(2.5, 10.0).unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(3);
    // Four that all fail; about six of sixty; about twelve of twenty.
    for (parts, end) in [(4, 100.0), (60, 4.0), (20, 10.0)] {
        let samples = (0..1000).map(|_| watched_until(&mut random, parts, [2.5, 10.0], end));
        let fits = Vec::from_iter(samples.flat_map(|own| LifetimeFit::of_records(&own, None)));
        for share in [
            coverage(&fits, |fit| fit.shape, 2.5),
            coverage(&fits, |fit| fit.scale(1.0), 10.0),
            coverage(&fits, |fit| fit.mean_life(1.0), truth.mean().unwrap()),
            coverage(&fits, |fit| fit.b10(1.0), truth.inverse_cdf(0.1)),
        ] {
            assert!((0.93..0.995).contains(&share), "{share} with {parts} parts");
        }
    }
}

#[test]
fn a_held_shape_gives_the_weibayes_scale_and_garwoods_interval() {
    let records = [
        counted(LifeEnd::Failed(30.0), 1),
        counted(LifeEnd::Working(40.0), 4),
    ];
    let fit = LifetimeFit::of_records(&records, ShapePrior::new(2.0, 2.0)).unwrap();
    let exposure: f64 = 900.0 + 4.0 * 1600.0;
    let scale = fit.scale(1.0);
    assert_eq!(fit.shape.interval, [2.0; 2]);
    assert_close(scale.value, exposure.sqrt(), 1e-9);
    // The published 95% limits for the mean of a Poisson count of 1.
    assert_close(exposure / scale.interval[0].powi(2), 5.5716, 1e-4);
    assert_close(exposure / scale.interval[1].powi(2), 0.025318, 1e-6);
}

#[test]
fn a_range_for_the_shape_keeps_the_interval_honest_with_one_or_two_failures() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let prior = ShapePrior::new(1.5, 4.0);
    let mut fits = Vec::new();
    while fits.len() < 1000 {
        let shape = random.random_range(1.6..3.8);
        let records = watched_until(&mut random, 100, [shape, 10.0], 2.0);
        let fit = LifetimeFit::of_records(&records, prior).ok();
        fits.extend(fit.filter(|fit| fit.failures <= 2));
    }
    let share = coverage(&fits, |fit| fit.scale(1.0), 10.0);
    assert!(share > 0.93, "{share}");

    // Many failures overrule it.
    let records = watched_until(&mut random, 3000, [6.0, 10.0], 20.0);
    let fit = LifetimeFit::of_records(&records, prior).unwrap();
    assert_close(fit.shape.value, 6.0, 0.3);
}

fn observed(records: &[LifeRecord]) -> Vec<(f64, f64)> {
    let fit = LifetimeFit::of_records(records, None).unwrap();
    let points = fit.failed_shares.iter();
    points.map(|point| (point.age, point.observed)).collect()
}

#[test]
fn kaplan_meier_matches_the_published_remission_times() {
    // Freireich and others (1963), the 6-MP arm.
    let failed = [6.0, 6.0, 6.0, 7.0, 10.0, 13.0, 16.0, 22.0, 23.0].map(LifeEnd::Failed);
    let working = [
        6.0, 9.0, 10.0, 11.0, 17.0, 19.0, 20.0, 25.0, 32.0, 32.0, 34.0, 35.0,
    ];
    let ends = failed.into_iter().chain(working.map(LifeEnd::Working));
    let points = observed(&Vec::from_iter(ends.map(|end| counted(end, 1))));
    let survival = [0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448];
    assert_eq!(points.len(), survival.len());
    for ((_, share), expected) in points.into_iter().zip(survival) {
        assert_close(1.0 - share, expected, 0.0005);
    }
}

#[test]
fn turnbulls_estimate_of_parts_seen_once_is_the_isotonic_regression() {
    // Of ten parts seen at each age, 1, 5, 3 and 8 had failed. The middle two are pooled.
    let mut records = Vec::new();
    for (age, failed) in [(1.0, 1), (2.0, 5), (3.0, 3), (4.0, 8)] {
        records.push(counted(between(0.0, age), failed));
        records.push(counted(LifeEnd::Working(age), 10 - failed));
    }
    let points = observed(&records);
    assert_eq!(
        Vec::from_iter(points.iter().map(|own| own.0)),
        [1.0, 2.0, 4.0]
    );
    for ((_, share), expected) in points.into_iter().zip([0.1, 0.4, 0.8]) {
        assert_close(share, expected, 1e-6);
    }
}

#[test]
fn turnbulls_estimate_allows_for_late_entry() {
    let truth = Weibull::new(2.5, 10.0).unwrap();
    let points = observed(&inspected(5, 8000));
    assert!((20..=200).contains(&points.len()));
    for (age, share) in points {
        assert_close(share, truth.cdf(age), 0.03);
    }
}

#[test]
fn intervals_that_determine_nothing_get_a_reason() {
    let in_one_interval = [counted(between(2.0, 4.0), 9)];
    let seen_once = [
        counted(between(0.0, 4.0), 5),
        counted(LifeEnd::Working(4.0), 5),
    ];
    let never_working = [counted(between(0.0, 4.0), 5), counted(between(0.0, 6.0), 5)];
    for records in [&in_one_interval[..], &seen_once, &never_working] {
        let error = LifetimeFit::of_records(records, None).unwrap_err();
        assert!(matches!(error, FitError::Undetermined(_)), "{error}");
    }
    // Half have failed by 4.
    let fit = LifetimeFit::of_records(&seen_once, ShapePrior::new(2.0, 2.0)).unwrap();
    assert_close(fit.scale(1.0).value, 4.0 / 2f64.ln().sqrt(), 1e-8);
}

#[test]
fn groups_with_one_law_seldom_differ_and_others_do() {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    let mut share_that_differ = |parts: usize, scales: [f64; 3]| {
        let trials = (0..400).filter_map(|_| {
            let groups = scales.map(|scale| watched_until(&mut random, parts, [2.5, scale], 10.0));
            let pooled = LifetimeFit::of_records(&groups.concat(), None).ok()?;
            Some(GroupFits::new(&groups, &pooled).differ())
        });
        trials.filter(|&differ| differ).count() as f64 / 400.0
    };
    // With two or three failures in a group, the test errs on the side of one law.
    assert!(share_that_differ(5, [10.0; 3]) < 0.06);
    for parts in [12, 80] {
        assert_close(share_that_differ(parts, [10.0; 3]), 0.05, 0.03);
    }
    assert!(share_that_differ(60, [10.0, 10.0, 6.5]) > 0.95);
}

#[test]
fn the_end_of_an_interval_stretches_every_law_in_time() {
    let mut intervals = LawIntervals::default();
    intervals.life = Some([0.5, 2.0]);
    for law in every_law().into_iter().skip(1) {
        let longer = intervals.law_at(&law, IntervalEnd::LongLife).unwrap();
        assert_close(
            longer.time_scale().unwrap() / law.time_scale().unwrap(),
            2.0,
            1e-9,
        );
        assert_eq!(intervals.law_at(&law, IntervalEnd::HighShape), None);
        let [own, stretched] = [&law, &longer].map(|own| own.survival(LastObservation::NEW, 4000));
        if let WearLaw::Markov { .. } = law {
            assert_close(law.time_scale().unwrap(), own.iter().sum(), 1e-6);
        } else {
            (0..30).for_each(|step| assert_close(stretched[2 * step], own[step], 1e-6));
        }
    }
}

#[test]
fn a_shape_follows_its_scale_by_their_correlation() {
    let mut intervals = LawIntervals::default();
    intervals.life = Some([0.5, 4.0]);
    intervals.shape = Some([0.25, 1.44]);
    intervals.correlation = -0.5;
    let law = WearLaw::weibull(2.0, 10.0).unwrap();
    let at = |end| intervals.law_at(&law, end).unwrap();
    assert_eq!(
        at(IntervalEnd::ShortLife),
        WearLaw::weibull(2.4, 5.0).unwrap()
    );
    assert_eq!(
        at(IntervalEnd::LowShape),
        WearLaw::weibull(0.5, 20.0).unwrap()
    );
}
