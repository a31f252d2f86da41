//! Every way to the optimum gives the same cost.

use opportune_model::{ActionKind, Formulation, Model};
use opportune_solver::{Method, Options, Solution, Status, solve};

use crate::{brute_force, random};

fn exactly(model: &Model, method: Method, formulation: Formulation, inspections: bool) -> Solution {
    let mut options = Options::default();
    (options.method, options.formulation, options.inspections, options.gap) = (method, formulation, inspections, 0.0);
    options.time_limit = std::time::Duration::MAX;
    solve(model, &options).unwrap()
}

/// With no gap, the bound is the solver's own objective.
fn assert_proves(solution: &Solution, optimum: f64, case: &str) {
    assert_eq!(solution.status, Status::Optimal, "{case}: {solution:?}");
    for found in [solution.cost.total(), solution.bound] {
        assert!((found - optimum).abs() <= 1e-6 * optimum.abs(), "{case}: {found} against {optimum}");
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
        assert!(inspections || solution.plan.actions().iter().all(|action| action.kind == ActionKind::Replace));

        let rules = model.inspection_rules(&solution.plan);
        inspected_at_a_limit += rules
            .iter()
            .filter(|rule| rule.outcomes[0].wait < model.coefficients(rule.part).strategy().unwrap().waits[0])
            .count();
    }
    assert!(inspected_at_a_limit >= 5, "only {inspected_at_a_limit} inspections had a wait cut by max_life");
}

#[test]
fn window_rows_agree_with_brute_force_at_both_ends() {
    use opportune_deterioration::WearLaw;
    use opportune_model::{End, Part, Settings, Unit};

    for (life, age, end) in
        (1..=9).flat_map(|life| [0, 2, 5].map(|age| [End::Stop, End::Continue].map(|end| (life, age, end)))).flatten()
    {
        let mut seal = Part::new("seal", WearLaw::fixed(life).unwrap(), 7.0);
        (seal.age, seal.operating_cost) = (Some(age), 0.5);
        let mut settings = Settings::new(6, 3.0);
        (settings.end, settings.discount_rate) = (end, 0.05);
        let model =
            Model::new(Unit::new(vec![seal, Part::new("belt", WearLaw::fixed(4).unwrap(), 1.0)], settings).unwrap());
        let solution = exactly(&model, Method::Highs, Formulation::Interval, true);
        assert_proves(&solution, brute_force::optimum(&model, false), &format!("life {life}, age {age}, {end:?}"));
    }
}
