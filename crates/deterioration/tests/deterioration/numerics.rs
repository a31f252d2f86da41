//! The chain solver against closed forms and a Padé approximant, and the root finder.

use nalgebra::DMatrix;
use opportune_deterioration::numerics::{MarkovChain, Transition, find_root};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use statrs::distribution::{ContinuousCDF, Discrete, Erlang, Poisson};

#[track_caller]
fn assert_digits(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} against {expected}"
    );
}

/// The chances from state 0, by each of the three ways to ask for them.
fn every_way(chain: &MarkovChain, time: f64) -> [Vec<f64>; 3] {
    [
        chain.chances_after(0, time),
        chain.table(3.0 * time).chances_after(0, time),
        chain.matrix(time).row(0).to_vec(),
    ]
}

fn power_of_ten(exponents: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    exponents.prop_map(|exponent| 10_f64.powf(exponent))
}

/// Transitions among five states, with cycles, repeats and loops.
fn any_transitions() -> impl Strategy<Value = Vec<Transition>> {
    let transition = (0..5_usize, 0..5_usize, power_of_ten(-2.0..1.5))
        .prop_map(|(from, to, rate)| Transition { from, to, rate });
    vec(transition, 0..14)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn equal_rates_give_an_erlang_life(
        stages in 1..9_usize,
        rate in power_of_ten(-9.0..9.0),
        mean_moves in power_of_ten(-4.0..1.9),
    ) {
        let moves = Poisson::new(mean_moves).unwrap();
        let failed = Erlang::new(stages as u64, 1.0).unwrap().cdf(mean_moves);
        let chain = MarkovChain::in_series(&vec![rate; stages]);
        for chances in every_way(&chain, mean_moves / rate) {
            for (state, &chance) in chances[..stages].iter().enumerate() {
                assert_digits(chance, moves.pmf(state as u64), 1e-12);
            }
            assert_digits(chances[stages], failed, 1e-11);
        }
    }

    /// P_0k(t) = λ_0 ⋯ λ_(k−1)·Σ_i e^(−λ_i·t)/Π_(j≠i) (λ_j − λ_i), which keeps its digits if the
    /// rates are far apart and only the slowest has λt below 1.
    #[test]
    fn stiff_rates_give_a_hypoexponential_life(
        rates in vec(power_of_ten(1.5..3.0), 1..5).prop_map(|ratios| {
            let mut rates = vec![1.0];
            for ratio in ratios {
                rates.push(rates[rates.len() - 1] * ratio);
            }
            rates
        }).prop_shuffle(),
        time in 0.1..50.0_f64,
    ) {
        for chances in every_way(&MarkovChain::in_series(&rates), time) {
            for last in 0..rates.len() {
                let mut expected = 0.0;
                for i in 0..=last {
                    let others = (0..=last).filter(|&j| j != i);
                    let differences: f64 = others.map(|j| rates[j] - rates[i]).product();
                    expected += (-rates[i] * time).exp() / differences;
                }
                expected *= rates[..last].iter().product::<f64>();
                prop_assert!((chances[last] - expected).abs() <= 1e-12 * expected + 1e-55);
            }
        }
    }

    /// The exponential of [Q − δI, r; 0, 0]·t holds e^(−δt)·P(t) and R(t).
    #[test]
    fn chances_and_rewards_are_those_of_a_pade_approximant(
        transitions in any_transitions(),
        reward_rates in vec(0.0..5.0, 5),
        discount_rate in -0.3..3.0_f64,
        time in 0.0..12.0_f64,
    ) {
        let mut generator = DMatrix::zeros(6, 6);
        for &Transition { from, to, rate } in &transitions {
            generator[(from, to)] += rate;
            generator[(from, from)] -= rate;
        }
        let plain = (&generator * time).exp();
        for state in 0..5 {
            generator[(state, state)] -= discount_rate;
            generator[(state, 5)] = reward_rates[state];
        }
        let discounted = (generator * time).exp();

        let chain = MarkovChain::new(5, transitions);
        let found = chain.with_rewards(time, &[reward_rates], discount_rate);
        for from in 0..5 {
            assert_digits(found.rewards[0][from], discounted[(from, 5)], 1e-10);
            let row = chain.chances_after(from, time);
            for to in 0..5 {
                prop_assert!((found.chances[[from, to]] - plain[(from, to)]).abs() < 1e-12);
                prop_assert!((row[to] - plain[(from, to)]).abs() < 1e-12);
            }
        }
    }

    /// A part fails at rate λ and is mended at rate μ, so it is down at t with the chance
    /// λ/(λ + μ)·(1 − e^(−(λ + μ)t)).
    #[test]
    fn a_stiff_cycle_keeps_its_digits(
        failure_rate in power_of_ten(-9.0..0.0),
        repair_rate in power_of_ten(0.0..12.0),
        time in power_of_ten(0.0..9.0),
    ) {
        let chain = MarkovChain::new(2, [
            Transition { from: 0, to: 1, rate: failure_rate },
            Transition { from: 1, to: 0, rate: repair_rate },
        ]);
        let sum = failure_rate + repair_rate;
        let settled = -(-sum * time).exp_m1();
        for chances in every_way(&chain, time) {
            assert_digits(chances[1], failure_rate / sum * settled, 1e-12);
        }
        let downtime = chain.with_rewards(time, &[vec![0.0, 1.0]], 0.0).rewards[0][0];
        assert_digits(downtime, failure_rate / sum * (time - settled / sum), 1e-12);
    }

    #[test]
    fn a_root_is_found_where_the_sign_changes(root in -9.0..9.0_f64) {
        let smooth = find_root(|at| at.exp() - root.exp(), -10.0, 10.0, 1e-9);
        let jump = find_root(|at| if at < root { -1.0 } else { 5.0 }, -10.0, 10.0, 1e-9);
        for found in [smooth, jump] {
            prop_assert!((found.unwrap() - root).abs() <= 1.001e-9);
        }
        prop_assert_eq!(find_root(|at| at - root, 9.5, 10.0, 1e-9), None);
    }
}
