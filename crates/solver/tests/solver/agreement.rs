//! Every way to the optimum gives the same cost.

use std::time::Duration;

use opportune_deterioration::WearLaw;
use opportune_model::{ActionKind, End, Formulation, Model, Part, Plan, Settings, Unit};
use opportune_solver::{Method, Options, Solution, Status, solve};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::{bool, collection};

use crate::brute_force;
use crate::property::{check, check_and_count};
use crate::strategies::units::unit;

fn exactly(model: &Model, method: Method, formulation: Formulation, inspections: bool) -> Solution {
    let mut options = Options::default();
    options.method = method;
    options.formulation = formulation;
    options.inspections = inspections;
    options.gap = 0.0;
    options.time_limit = Duration::MAX;
    solve(model, &options).unwrap()
}

fn optimum_by_highs(model: &Model) -> f64 {
    exactly(model, Method::Highs, Formulation::Interval, true)
        .cost
        .total()
}

fn within_gap(model: &Model, gap: f64) -> Solution {
    let mut options = Options::default();
    options.gap = gap;
    solve(model, &options).unwrap()
}

/// With no gap, the bound is the solver's own objective.
fn assert_proves(solution: &Solution, optimum: f64, case: &str) {
    assert_eq!(solution.status, Status::Optimal, "{case}: {solution:?}");
    for found in [solution.cost.total(), solution.bound] {
        assert!(
            (found - optimum).abs() <= 1e-6 * optimum.abs(),
            "{case}: {found} against {optimum}"
        );
    }
}

/// The inspections of `plan` after which `max_life` shortens the wait of a good part.
fn inspections_at_a_limit(model: &Model, plan: &Plan) -> usize {
    let rules = model.inspection_rules(plan).into_iter();
    let at_a_limit = rules.filter(|rule| {
        let strategy = model.coefficients(rule.part).strategy().unwrap();
        rule.outcomes[0].wait < strategy.waits[0]
    });
    at_a_limit.count()
}

fn tiny_case() -> impl Strategy<Value = (Unit, bool)> {
    (unit(1..=3, 1..=7), bool::weighted(0.9))
}

#[test]
fn brute_force_and_both_formulations_agree() {
    let inspected_at_a_limit = check_and_count(150, tiny_case, |(unit, inspections)| {
        let model = Model::new(unit);
        let optimum = brute_force::optimum(&model, inspections);
        for formulation in [Formulation::Interval, Formulation::Bohlin] {
            let solution = exactly(&model, Method::Highs, formulation, inspections);
            assert_proves(&solution, optimum, &format!("{formulation:?}"));
        }
        let solution = exactly(&model, Method::Auto, Formulation::Interval, inspections);
        assert_proves(&solution, optimum, "auto");
        let mut actions = solution.plan.actions().iter();
        assert!(inspections || actions.all(|action| action.kind == ActionKind::Replace));
        inspections_at_a_limit(&model, &solution.plan)
    });
    assert!(
        inspected_at_a_limit >= 5,
        "only {inspected_at_a_limit} inspections had a wait cut by max_life"
    );
}

#[test]
fn window_rows_agree_with_brute_force_at_both_ends() {
    for life in 1..=9 {
        for age in [0, 2, 5] {
            for end in [End::Stop, End::Continue] {
                let mut seal = Part::new("seal", WearLaw::fixed(life).unwrap(), 7.0);
                seal.age = Some(age);
                seal.operating_cost = 0.5;
                let belt = Part::new("belt", WearLaw::fixed(4).unwrap(), 1.0);
                let mut settings = Settings::new(6, 3.0);
                settings.end = end;
                settings.discount_rate = 0.05;
                let model = Model::new(Unit::new(vec![seal, belt], settings).unwrap());
                assert_proves(
                    &exactly(&model, Method::Highs, Formulation::Interval, true),
                    brute_force::optimum(&model, false),
                    &format!("life {life}, age {age}, {end:?}"),
                );
            }
        }
    }
}

fn unit_and_gap() -> impl Strategy<Value = (Unit, f64)> {
    (unit(2..=20, 8..=24), select(&[0.0001, 0.003, 0.05]))
}

/// `OPPORTUNE_CASES=5000` runs a longer trial.
#[test]
fn auto_and_highs_agree_and_no_bound_passes_the_optimum() {
    let cases = std::env::var("OPPORTUNE_CASES").map_or(300, |cases| cases.parse().unwrap());
    let inexact = check_and_count(cases, unit_and_gap, |(unit, gap)| {
        let model = Model::new(unit);
        let optimum = optimum_by_highs(&model);
        for method in [Method::Auto, Method::PrunedHighs] {
            let solution = exactly(&model, method, Formulation::Interval, true);
            assert_proves(&solution, optimum, &format!("{method:?}"));
        }
        // With a wide gap the bound is the search's own, and not clamped to the optimum.
        let loose = within_gap(&model, gap);
        assert!(
            loose.status == Status::Optimal && loose.gap() <= gap + 1e-8,
            "{loose:?}"
        );
        let rounding = 1e-8 * optimum.abs();
        assert!(
            loose.bound <= optimum + rounding,
            "{} passes {optimum}",
            loose.bound
        );
        usize::from(loose.bound < optimum - rounding)
    });
    assert!(
        inexact > cases as usize / 10,
        "{inexact} bounds were inexact"
    );
}

prop_compose! {
    /// Short fixed lives have wide gaps, many ties, and costs that come in whole steps.
    fn short_fixed_lives()(
        lives_and_costs in collection::vec((3..14_usize, 1..30), 6),
        granularity in select(&[1.0, 0.25, 0.1, 1.0 / 3.0]),
    ) -> Unit {
        let mut parts = Vec::new();
        for (index, (life, cost)) in lives_and_costs.into_iter().enumerate() {
            let law = WearLaw::fixed(life).unwrap();
            parts.push(Part::new(index.to_string(), law, granularity * f64::from(cost)));
        }
        let mut settings = Settings::new(32, 12.0 * granularity);
        settings.end = End::Stop;
        Unit::new(parts, settings).unwrap()
    }
}

#[test]
fn the_tree_finds_optima_that_the_calendar_search_misses() {
    let missed = check_and_count(60, short_fixed_lives, |unit| {
        let model = Model::new(unit);
        let optimum = optimum_by_highs(&model);
        let solution = exactly(&model, Method::Auto, Formulation::Interval, true);
        assert_proves(&solution, optimum, "auto");
        usize::from(within_gap(&model, 0.9).cost.total() > optimum + 1e-9)
    });
    assert!(missed >= 3, "the search missed {missed} optima");
}

fn solved_on_threads(model: &Model, threads: usize) -> Solution {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    pool.install(|| exactly(model, Method::Auto, Formulation::Interval, true))
}

#[test]
fn a_finished_solve_gives_one_plan_on_any_number_of_threads() {
    check(
        6,
        || unit(21..=21, 70..=70),
        |unit| {
            let model = Model::new(unit);
            assert_eq!(solved_on_threads(&model, 1), solved_on_threads(&model, 3));
        },
    );
}
