//! What the tests share.

use std::time::Duration;

use opportune_model::{Model, Unit};
use opportune_simulation::Sampling;
use opportune_solver::{AdaptiveModel, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// With the usual gap of an adaptive plan, and no time limit.
pub(crate) fn options() -> Options {
    let mut options = Options::default();
    options.gap = 0.001;
    options.time_limit = Duration::MAX;
    options
}

pub(crate) fn runs(runs: usize) -> Sampling {
    let mut sampling = Sampling::default();
    sampling.runs = runs;
    sampling
}

pub(crate) fn adaptive_model(unit: &Unit) -> AdaptiveModel {
    AdaptiveModel::new(&Model::new(unit.clone())).unwrap()
}

#[track_caller]
pub(crate) fn assert_same_cost(one: f64, other: f64) {
    assert!(
        (one - other).abs() <= 1e-8 * one.abs(),
        "{one} against {other}"
    );
}
