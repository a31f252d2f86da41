//! Each way that a solve can end.

use std::sync::atomic::Ordering;
use std::time::Duration;

use opportune_model::{Formulation, Model};
use opportune_solver::{Method, Options, Solution, SolveError, Status, solve, solve_with_progress};

use crate::property::example;
use crate::strategies::units::unit;

fn model(parts: usize, horizon: usize) -> Model {
    Model::new(example(unit(parts..=parts, horizon..=horizon)))
}

fn assert_usable(model: &Model, solution: &Solution) {
    let evaluation = model.evaluate(&solution.plan);
    assert_eq!(
        (evaluation.violations, evaluation.cost),
        (vec![], solution.cost)
    );
    assert!(solution.bound.is_finite() && solution.gap() > 1e-4);
}

#[test]
fn no_time_still_gives_a_plan_and_a_bound() {
    let model = model(12, 60);
    let mut options = Options::default();
    options.time_limit = Duration::ZERO;
    let solution = solve(&model, &options).unwrap();
    assert_eq!(solution.status, Status::TimeLimit);
    assert_usable(&model, &solution);
}

#[test]
fn an_interrupt_while_highs_runs_gives_the_best_plan_so_far() {
    let model = model(40, 120);
    let mut options = Options::default();
    options.method = Method::Highs;
    options.time_limit = Duration::MAX;
    let solution = solve_with_progress(&model, &options, &|_| {
        options.interrupt.store(true, Ordering::Relaxed)
    })
    .unwrap();
    assert_eq!(solution.status, Status::Interrupted);
    assert_usable(&model, &solution);
}

#[test]
fn a_model_that_would_not_fit_is_refused() {
    let mut options = Options::default();
    options.formulation = Formulation::Bohlin;
    let refusal = solve(&model(30, 300), &options).unwrap_err();
    assert!(matches!(refusal, SolveError::Unsuitable(_)), "{refusal}");
}
