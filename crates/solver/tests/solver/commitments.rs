//! Fixed work, forbidden work and reference plans, against brute force.

use opportune_model::{Action, Formulation, Model, Plan, ReferencePlan, Step, Unit};
use opportune_solver::{Method, Options, SolveError, solve};
use proptest::prelude::*;

use crate::brute_force;
use crate::property::{check_and_count, example};
use crate::strategies::rules::{commitments, work};
use crate::strategies::units::unit;

prop_compose! {
    fn committed_case()(unit in unit(2..=2, 6..=6))(
        commitments in commitments(&unit, 0.12),
        earlier_plan in work(&unit, 0.3),
        charged_steps in 0..8_usize,
        cost_factor in 0..3,
        unit in Just(unit),
    ) -> (Unit, ReferencePlan) {
        let change_cost = unit.parts()[0].replace_cost * f64::from(cost_factor);
        (commitments.bind(unit), ReferencePlan::new(earlier_plan, charged_steps, change_cost))
    }
}

#[test]
fn brute_force_agrees_under_commitments_and_reference_plans() {
    let infeasible = check_and_count(150, committed_case, |(unit, reference)| {
        let model = Model::new(unit);
        let optimum = brute_force::optimum_with_changes(&model, true, &reference);
        for method in [Method::Auto, Method::Highs] {
            let mut options = Options::default();
            options.method = method;
            options.gap = 0.0;
            options.anchor = Some(reference.clone());
            match solve(&model, &options) {
                Ok(solution) => {
                    let found = solution.cost.total() + solution.change_charge;
                    assert!(
                        (found - optimum).abs() <= 1e-6 * found.abs(),
                        "{found} against {optimum}"
                    );
                }
                Err(error) => {
                    assert_eq!(error, SolveError::Infeasible);
                    assert_eq!(optimum, f64::INFINITY);
                }
            }
        }
        usize::from(optimum.is_infinite())
    });
    assert!(
        (5..100).contains(&infeasible),
        "{infeasible} cases had no plan"
    );
}

#[test]
fn the_bohlin_formulation_says_that_it_takes_no_commitments() {
    let forbidden = Plan::new([Action::inspect(Step(2), 0)]);
    let unit = example(unit(1..=1, 4..=4)).with_commitments(Plan::default(), forbidden);
    let mut options = Options::default();
    options.formulation = Formulation::Bohlin;
    assert!(
        solve(&Model::new(unit), &options)
            .unwrap_err()
            .to_string()
            .contains("use the interval formulation")
    );
}
