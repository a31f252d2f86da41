//! Adaptive plans against their simulation and against ordinary plans.

#[path = "../../solver/tests/solver/random.rs"]
mod random;

use opportune_deterioration::FailureMode;
use opportune_model::{Action, CalendarEntry, End, Model, Plan, Site, Step, Unit};
use opportune_simulation::{Breach, ExecutionPolicy, Sampling, simulate};
use opportune_solver::{AdaptivePlan, Options, SolveError, solve, solve_adaptive};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

fn adaptive(model: &Model, will_replan: bool) -> Result<AdaptivePlan, SolveError> {
    let mut options = Options::default();
    (options.will_replan, options.time_limit) = (will_replan, std::time::Duration::MAX);
    solve_adaptive(model, &options, &|_| {})
}

/// A random unit with closed steps, varying stop costs, inspections in stops, and some fixed work.
fn on_site(seed: u64) -> Model {
    let free = random::model(seed, 1 + seed as usize % 4, 6 + seed as usize % 13);
    let (mut random, unit) = (rand_chacha::ChaCha8Rng::seed_from_u64(seed), free.unit());
    let (mut site, mut parts) = (Site::default(), unit.parts().to_vec());
    for step in 0..unit.horizon() {
        let mut entry = CalendarEntry::new(step..step + 1);
        entry.is_closed = step != 3 && random.random_bool(0.1);
        entry.occasion_cost = random
            .random_bool(0.2)
            .then(|| unit.settings().occasion_cost * f64::from(random.random_range(0..3)));
        site.calendar.push(entry);
    }
    parts
        .iter_mut()
        .for_each(|part| part.inspection_needs_stop = random.random_bool(0.3));
    let work = |step, applies: bool| Plan::new(applies.then_some(Action::replace(Step(step), 0)));
    let unit = Unit::on_site(parts, unit.settings().clone(), site.into()).unwrap();
    Model::new(unit.with_commitments(
        work(3, seed.is_multiple_of(7)),
        work(5, seed.is_multiple_of(5)),
    ))
}

#[test]
fn the_cost_of_the_rules_as_printed_is_what_following_them_costs() {
    let checked = (0..100).into_par_iter().filter(|&seed| {
        let model = on_site(seed);
        let plan = match adaptive(&model, seed % 8 == 1) {
            Err(SolveError::Infeasible | SolveError::Unsuitable(_)) => return false,
            outcome => outcome.unwrap(),
        };
        let mut sampling = Sampling::default();
        sampling.runs = 20_000;
        let simulation = simulate(&model, ExecutionPolicy::Adaptive(&plan), &sampling).unwrap();
        let (found, exact) = (
            simulation.total.mean + simulation.shared_stops.unwrap(),
            plan.cost.total(),
        );
        // A failure that is too rare to be drawn leaves no trace in the standard error.
        let one_failure = model
            .unit()
            .parts()
            .iter()
            .map(|part| part.failure_cost + 10.0 * part.downtime_cost)
            .fold(0.0, f64::max)
            / 20_000.0;
        assert!(
            (found - exact).abs() <= 4.5 * simulation.total.standard_error + 3.0 * one_failure,
            "seed {seed}: {found} against {exact}"
        );
        assert!(
            plan.bound <= exact
                && simulation
                    .broken_rules
                    .iter()
                    .all(|(breach, _)| *breach == Breach::MinLife),
            "seed {seed}"
        );
        for (step, _) in plan
            .work_by_step
            .iter()
            .enumerate()
            .filter(|(step, _)| model.unit().is_closed(Step(*step)))
        {
            assert_eq!(
                (plan.work_by_step[step], simulation.work_by_step[step]),
                (0.0, 0.0),
                "seed {seed}"
            );
        }

        sampling.runs = 200;
        let steered = simulate(
            &model,
            ExecutionPolicy::AdaptiveReplanning(&Options::default()),
            &sampling,
        )
        .unwrap();
        assert!(
            steered
                .broken_rules
                .iter()
                .all(|(breach, _)| *breach == Breach::MinLife),
            "seed {seed}"
        );
        assert!(
            (0..model.unit().horizon()).all(
                |step| !model.unit().is_closed(Step(step)) || steered.work_by_step[step] == 0.0
            ),
            "seed {seed}"
        );
        true
    });
    assert!(checked.count() > 80);
}

#[test]
fn it_never_costs_more_than_the_best_plan_without_inspections() {
    let mut options = Options::default();
    (options.inspections, options.gap) = (false, 0.0);
    let compared = (0..400).into_par_iter().filter(|&seed| {
        let model = random::model(seed, 1 + seed as usize % 5, 4 + seed as usize % 23);
        // The two exceptions of the manual: a min_life, and wear that is priced as a gain at the
        // end.
        let is_exception = |(index, part): (usize, &opportune_model::Part)| {
            let long_run = model.coefficients(index).long_run();
            let is_best_left = (part.failure == FailureMode::Hidden
                && part.downtime_cost < long_run.cost_per_step)
                || long_run.age == long_run.lookahead;
            part.min_life > 1
                || (model.unit().settings().end == End::Continue
                    && part.life_limit().is_none()
                    && is_best_left)
        };
        if model.unit().parts().iter().enumerate().any(is_exception) {
            return false;
        }
        let (own, plain) = (
            adaptive(&model, false).unwrap().cost.total(),
            solve(&model, &options).unwrap().cost.total(),
        );
        assert!(
            own <= plain + 1e-6 * plain.abs(),
            "seed {seed}: {own} against {plain}"
        );
        true
    });
    assert!(compared.count() > 150);
}
