//! What the property tests share.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

/// Runs `test` on this many `cases`, always the same, and shrinks one that makes it panic.
#[track_caller]
pub(crate) fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    for_sample(1, cases, strategy, test);
}

/// The same on the cases of another `seed`.
#[track_caller]
pub(crate) fn for_sample<S: Strategy>(seed: u64, cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// A number from 10^−`digits` to 10^`digits`, even in its logarithm.
pub(crate) fn magnitude(digits: f64) -> impl Strategy<Value = f64> {
    (-digits..digits).prop_map(|exponent| 10_f64.powf(exponent))
}

/// One of `values`, or with this `chance` 0.
pub(crate) fn zero_or(
    chance: f64,
    values: impl Strategy<Value = f64>,
) -> impl Strategy<Value = f64> {
    proptest::option::weighted(1.0 - chance, values).prop_map(|value| value.unwrap_or(0.0))
}
