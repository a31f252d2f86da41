//! Every way to the optimum gives the same cost.

use opportune_model::{ActionKind, Formulation, Model};
use opportune_solver::{Method, Options, Solution, Status, solve};
use rayon::prelude::*;

use crate::{brute_force, random};

fn exactly(model: &Model, method: Method, formulation: Formulation, inspections: bool) -> Solution {
    let mut options = Options::default();
    (
        options.method,
        options.formulation,
        options.inspections,
        options.gap,
    ) = (method, formulation, inspections, 0.0);
    options.time_limit = std::time::Duration::MAX;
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

#[test]
fn brute_force_and_both_formulations_agree() {
    let mut inspected_at_a_limit = 0;
    for seed in 0..150 {
        let model = random::model(seed, 1 + seed as usize % 3, 1 + seed as usize % 7);
        let inspections = seed % 10 != 0;
        let optimum = brute_force::optimum(&model, inspections);
        for formulation in [Formulation::Interval, Formulation::Bohlin] {
            let solution = exactly(&model, Method::Highs, formulation, inspections);
            assert_proves(&solution, optimum, &format!("seed {seed}, {formulation:?}"));
        }
        let solution = exactly(&model, Method::Auto, Formulation::Interval, inspections);
        assert_proves(&solution, optimum, &format!("seed {seed}, auto"));
        assert!(
            inspections
                || solution
                    .plan
                    .actions()
                    .iter()
                    .all(|action| action.kind == ActionKind::Replace)
        );

        let rules = model.inspection_rules(&solution.plan);
        inspected_at_a_limit += rules
            .iter()
            .filter(|rule| {
                rule.outcomes[0].wait < model.coefficients(rule.part).strategy().unwrap().waits[0]
            })
            .count();
    }
    assert!(
        inspected_at_a_limit >= 5,
        "only {inspected_at_a_limit} inspections had a wait cut by max_life"
    );
}

#[test]
fn window_rows_agree_with_brute_force_at_both_ends() {
    use opportune_deterioration::WearLaw;
    use opportune_model::{End, Part, Settings, Unit};

    for (life, age, end) in (1..=9)
        .flat_map(|life| {
            [0, 2, 5].map(|age| [End::Stop, End::Continue].map(|end| (life, age, end)))
        })
        .flatten()
    {
        let mut seal = Part::new("seal", WearLaw::fixed(life).unwrap(), 7.0);
        (seal.age, seal.operating_cost) = (Some(age), 0.5);
        let mut settings = Settings::new(6, 3.0);
        (settings.end, settings.discount_rate) = (end, 0.05);
        let model = Model::new(
            Unit::new(
                vec![seal, Part::new("belt", WearLaw::fixed(4).unwrap(), 1.0)],
                settings,
            )
            .unwrap(),
        );
        let solution = exactly(&model, Method::Highs, Formulation::Interval, true);
        assert_proves(
            &solution,
            brute_force::optimum(&model, false),
            &format!("life {life}, age {age}, {end:?}"),
        );
    }
}

/// `OPPORTUNE_SEEDS=5000` runs a longer trial.
#[test]
fn auto_and_highs_agree_and_no_bound_passes_the_optimum() {
    let seeds = std::env::var("OPPORTUNE_SEEDS").map_or(300, |seeds| seeds.parse().unwrap());
    let inexact = (1000..1000 + seeds).into_par_iter().filter(|&seed| {
        let model = random::model(seed, 2 + seed as usize % 19, 8 + seed as usize % 17);
        let optimum = exactly(&model, Method::Highs, Formulation::Interval, true)
            .cost
            .total();
        for method in [Method::Auto, Method::PrunedHighs] {
            assert_proves(
                &exactly(&model, method, Formulation::Interval, true),
                optimum,
                &format!("seed {seed}, {method:?}"),
            );
        }
        // With a wide gap the bound is the search's own, and not clamped to the optimum.
        let mut options = Options::default();
        options.gap = [0.0001, 0.003, 0.05][seed as usize % 3];
        let loose = solve(&model, &options).unwrap();
        assert!(
            loose.status == Status::Optimal && loose.gap() <= options.gap + 1e-8,
            "seed {seed}: {loose:?}"
        );
        assert!(
            loose.bound <= optimum + 1e-8 * optimum.abs(),
            "seed {seed}: {} passes {optimum}",
            loose.bound
        );
        loose.bound < optimum - 1e-8 * optimum.abs()
    });
    assert!(inexact.count() > seeds as usize / 10);
}

#[test]
fn the_tree_finds_optima_that_the_calendar_search_misses() {
    use opportune_deterioration::WearLaw;
    use opportune_model::{End, Part, Settings, Unit};
    use rand::{RngExt, SeedableRng};

    // Short fixed lives have wide gaps, many ties, and costs that come in whole steps.
    let missed = (0..60).into_par_iter().filter(|&seed| {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let grain = [1.0, 0.25, 0.1, 1.0 / 3.0][seed as usize % 4];
        let mut part = |index: usize| {
            let life = WearLaw::fixed(random.random_range(3..14)).unwrap();
            Part::new(
                index.to_string(),
                life,
                grain * f64::from(random.random_range(1..30)),
            )
        };
        let mut settings = Settings::new(32, 12.0 * grain);
        settings.end = End::Stop;
        let model = Model::new(Unit::new((0..6).map(&mut part).collect(), settings).unwrap());
        let optimum = exactly(&model, Method::Highs, Formulation::Interval, true)
            .cost
            .total();
        assert_proves(
            &exactly(&model, Method::Auto, Formulation::Interval, true),
            optimum,
            &format!("seed {seed}"),
        );
        let mut searching = Options::default();
        searching.gap = 0.9;
        solve(&model, &searching).unwrap().cost.total() > optimum + 1e-9
    });
    assert!(missed.count() >= 3);
}

#[test]
fn a_finished_solve_gives_one_plan_on_any_number_of_threads() {
    for seed in 0..6 {
        let model = random::model(seed, 20, 70);
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| exactly(&model, Method::Auto, Formulation::Interval, true))
        };
        assert_eq!(on(1), on(3));
    }
}
