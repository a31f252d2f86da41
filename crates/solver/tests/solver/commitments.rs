//! Fixed work, forbidden work and anchors, against brute force.

use opportune_model::{Action, Formulation, Model, Plan, ReferencePlan, Step};
use opportune_solver::{Method, Options, SolveError, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{brute_force, random};

/// At most one action for each part and step, as in the plans that brute force tries.
fn work(random: &mut ChaCha8Rng, model: &Model, density: f64) -> Plan {
    let mut actions = Vec::new();
    for (index, part) in model.unit().parts().iter().enumerate() {
        for step in (0..model.unit().horizon()).map(Step) {
            if random.random_bool(density) {
                let inspects = part.is_inspectable() && random.random_bool(0.5);
                actions.push(if inspects {
                    Action::inspect(step, index)
                } else {
                    Action::replace(step, index)
                });
            }
        }
    }
    Plan::new(actions)
}

/// Work to fix, and twice as much to forbid.
pub(crate) fn commitments(random: &mut ChaCha8Rng, model: &Model, density: f64) -> (Plan, Plan) {
    let (fixed, forbidden) = (
        work(random, model, density),
        work(random, model, 2.0 * density),
    );
    // Brute force never inspects and replaces at one step, so a fixed inspection rules that out.
    let clashes = fixed
        .actions()
        .iter()
        .map(|action| Action::replace(action.step, action.part))
        .filter(|&action| !fixed.contains(action));
    let forbidden = Plan::new(forbidden.actions().iter().copied().chain(clashes));
    (fixed, forbidden)
}

#[test]
fn brute_force_agrees_under_commitments_and_anchors() {
    let mut infeasible = 0;
    for seed in 0..150 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let free = random::model(seed, 2, 6);
        let (fixed, forbidden) = commitments(&mut random, &free, 0.12);
        let change_cost = free.unit().parts()[0].replace_cost * (seed % 3) as f64;
        let anchor = ReferencePlan::new(
            work(&mut random, &free, 0.3),
            random.random_range(0..8),
            change_cost,
        );
        let model = Model::new(free.unit().clone().with_commitments(fixed, forbidden));
        let optimum = brute_force::anchored_optimum(&model, true, &anchor);
        infeasible += usize::from(optimum.is_infinite());
        for method in [Method::Auto, Method::Highs] {
            let mut options = Options::default();
            (options.method, options.gap, options.anchor) = (method, 0.0, Some(anchor.clone()));
            match solve(&model, &options) {
                Ok(solution) => {
                    let found = solution.cost.total() + solution.change_charge;
                    assert!(
                        (found - optimum).abs() <= 1e-6 * found.abs(),
                        "seed {seed}: {found} against {optimum}"
                    );
                }
                Err(error) => assert_eq!(
                    (error, optimum),
                    (SolveError::Infeasible, f64::INFINITY),
                    "seed {seed}"
                ),
            }
        }
    }
    assert!(
        (5..100).contains(&infeasible),
        "{infeasible} cases had no plan"
    );
}

#[test]
fn the_bohlin_formulation_says_that_it_takes_no_commitments() {
    let unit = random::model(3, 1, 4)
        .unit()
        .clone()
        .with_commitments(Plan::default(), Plan::new([Action::inspect(Step(2), 0)]));
    let mut options = Options::default();
    options.formulation = Formulation::Bohlin;
    assert!(
        solve(&Model::new(unit), &options)
            .unwrap_err()
            .to_string()
            .contains("--formulation interval")
    );
}
