//! Adaptive plans against their simulation and against ordinary plans.

mod units;

use std::cell::Cell;
use std::time::Duration;

use opportune_deterioration::FailureMode;
use opportune_model::{End, Model, Step};
use opportune_simulation::{Breach, ExecutionPolicy, Sampling, Simulation, simulate};
use opportune_solver::{AdaptivePlan, Options, SolveError, solve, solve_adaptive};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use units::{any_unit, any_unit_on_site};

const RUNS: usize = 20_000;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn adaptive(model: &Model, will_replan: bool) -> Result<AdaptivePlan, SolveError> {
    let mut options = Options::default();
    options.will_replan = will_replan;
    options.time_limit = Duration::MAX;
    solve_adaptive(model, &options, &|_| {})
}

fn simulated(model: &Model, policy: ExecutionPolicy, runs: usize) -> Simulation {
    let mut sampling = Sampling::default();
    sampling.runs = runs;
    simulate(model, policy, &sampling).unwrap()
}

fn assert_costs_agree(model: &Model, plan: &AdaptivePlan, simulation: &Simulation) {
    let found = simulation.total.mean + simulation.shared_stops.unwrap();
    let exact = plan.cost.total();
    // A failure that is too rare to be drawn leaves no trace in the standard error.
    let parts = model.unit().parts().iter();
    let failure_costs = parts.map(|part| part.failure_cost + 10.0 * part.downtime_cost);
    let one_failure = failure_costs.fold(0.0, f64::max) / RUNS as f64;
    assert!(
        (found - exact).abs() <= 4.5 * simulation.total.standard_error + 3.0 * one_failure,
        "{found} against {exact}"
    );
    assert!(plan.bound <= exact);
}

fn assert_idle_when_closed(model: &Model, work_by_step: &[f64]) {
    for (step, &work) in work_by_step.iter().enumerate() {
        assert!(
            !model.unit().is_closed(Step(step)) || work == 0.0,
            "step {step}"
        );
    }
}

/// A `min_life` is the only rule that an adaptive plan may break.
fn assert_keeps_rules(model: &Model, simulation: &Simulation) {
    for &(breach, _) in &simulation.broken_rules {
        assert_eq!(breach, Breach::MinLife);
    }
    assert_idle_when_closed(model, &simulation.work_by_step);
}

#[test]
fn the_cost_of_the_rules_as_printed_is_what_following_them_costs() {
    let checked = Cell::new(0);
    let cases = (any_unit_on_site(), prop::bool::weighted(0.125));
    proptest!(config(100), |((unit, will_replan) in &cases)| {
        let model = Model::new(unit);
        let plan = match adaptive(&model, will_replan) {
            Err(SolveError::Infeasible | SolveError::Unsuitable(_)) => return Ok(()),
            outcome => outcome.unwrap(),
        };
        let simulation = simulated(&model, ExecutionPolicy::Adaptive(&plan), RUNS);
        assert_costs_agree(&model, &plan, &simulation);
        assert_idle_when_closed(&model, &plan.work_by_step);
        assert_keeps_rules(&model, &simulation);

        let options = Options::default();
        let replanned = simulated(&model, ExecutionPolicy::AdaptiveReplanning(&options), 200);
        assert_keeps_rules(&model, &replanned);
        checked.set(checked.get() + 1);
    });
    assert!(checked.get() > 80, "{checked:?}");
}

/// The two exceptions of the manual: a `min_life`, and wear that is priced as a gain at the end.
fn is_exception(model: &Model, index: usize) -> bool {
    let part = &model.unit().parts()[index];
    let long_run = model.coefficients(index).long_run();
    let is_cheaper_failed =
        part.failure == FailureMode::Hidden && part.downtime_cost < long_run.cost_per_step;
    let is_best_left = is_cheaper_failed || long_run.age == long_run.lookahead;
    let runs_on = model.unit().settings().end == End::Continue && part.life_limit().is_none();
    part.min_life > 1 || (runs_on && is_best_left)
}

#[test]
fn it_never_costs_more_than_the_best_plan_without_inspections() {
    let mut options = Options::default();
    options.inspections = false;
    options.gap = 0.0;
    let compared = Cell::new(0);
    proptest!(config(400), |(unit in any_unit(5, 4..=26))| {
        let model = Model::new(unit);
        if (0..model.unit().parts().len()).any(|part| is_exception(&model, part)) {
            return Ok(());
        }
        let own = adaptive(&model, false).unwrap().cost.total();
        let plain = solve(&model, &options).unwrap().cost.total();
        prop_assert!(own <= plain + 1e-6 * plain.abs(), "{own} against {plain}");
        compared.set(compared.get() + 1);
    });
    assert!(compared.get() > 150, "{compared:?}");
}
