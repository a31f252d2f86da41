//! Runs a property on the same cases every time, and on all cores.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

/// A runner takes its cases one by one, so they are shared among this many.
const RUNNERS: u32 = 6;

fn runner(seed: u32, cases: u32) -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed.into()),
        failure_persistence: None,
        ..ProptestConfig::default()
    })
}

/// Checks `property`, which panics to fail, on so many `cases`. A failure is shrunk.
pub(crate) fn check<S: Strategy>(
    cases: u32,
    strategy: impl Fn() -> S + Sync,
    property: impl Fn(S::Value) + Sync,
) {
    check_and_count(cases, strategy, |case| {
        property(case);
        0
    });
}

/// The same, and sums what `property` gives. With that, a test shows that its cases are hard ones.
pub(crate) fn check_and_count<S: Strategy>(
    cases: u32,
    strategy: impl Fn() -> S + Sync,
    property: impl Fn(S::Value) -> usize + Sync,
) -> usize {
    // Not on rayon's threads: one that waits inside a solve would take up another runner's cases.
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for seed in 0..RUNNERS {
            let strategy = &strategy;
            let property = &property;
            let share = cases.div_ceil(RUNNERS);
            threads.push(scope.spawn(move || run(seed, share, strategy(), property)));
        }
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .sum()
    })
}

fn run<S: Strategy>(
    seed: u32,
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> usize,
) -> usize {
    let count = Cell::new(0);
    let outcome = runner(seed, cases).run(&strategy, |case| {
        count.set(count.get() + property(case));
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    count.get()
}

/// One value of `strategy`, the same every time.
pub(crate) fn example<S: Strategy>(strategy: S) -> S::Value {
    strategy.new_tree(&mut runner(0, 1)).unwrap().current()
}
