//! The `stages` optimiser against a simulation of the same unit.

use opportune_policy::stages::{Action, Policy, Study, Timing};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_close, for_studies, length};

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
    for_studies(1, 6, |study| {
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
    });
}
