//! Site rules, against brute force over the plans of all parts together.

use std::sync::Arc;
use std::time::Duration;

use opportune_deterioration::WearLaw;
use opportune_model::{Budget, CalendarEntry, End, Model, Part, Rule, Settings, Site, Unit};
use opportune_solver::{Method, Options, SolveError, Status, explain, solve};
use proptest::prelude::*;

use crate::brute_force;
use crate::property::{check, check_and_count};
use crate::strategies::rules::on_site;
use crate::strategies::units::unit;

fn unit_on_site(parts: usize, horizon: usize) -> impl Strategy<Value = Unit> {
    unit(parts..=parts, horizon..=horizon).prop_flat_map(on_site)
}

/// Brute force can try up to ten parts × steps.
fn tiny_unit_on_site() -> impl Strategy<Value = Unit> {
    prop_oneof![
        unit_on_site(1, 8),
        unit_on_site(2, 4),
        unit_on_site(3, 3),
        unit_on_site(2, 5)
    ]
}

fn optimum(model: &Model, method: Method) -> f64 {
    let mut options = Options::default();
    options.method = method;
    options.gap = 0.0;
    options.time_limit = Duration::MAX;
    match solve(model, &options) {
        Ok(solution) => {
            assert_eq!(solution.status, Status::Optimal, "{solution:?}");
            solution.cost.total()
        }
        Err(error) => {
            assert_eq!(error, SolveError::Infeasible);
            f64::INFINITY
        }
    }
}

fn assert_same(found: f64, expected: f64) {
    assert!(
        found == expected || (found - expected).abs() <= 1e-6 * found.abs().min(expected.abs()),
        "{found} against {expected}"
    );
}

#[test]
fn brute_force_agrees_under_random_rules() {
    let infeasible = check_and_count(300, tiny_unit_on_site, |unit| {
        let model = Model::new(unit);
        let expected = brute_force::coupled_optimum(&model);
        for method in [Method::Auto, Method::Highs] {
            assert_same(optimum(&model, method), expected);
        }
        let conflict = explain(&model, &Options::default());
        assert_eq!(
            conflict.rules.is_empty(),
            expected.is_finite(),
            "{conflict:?}"
        );
        usize::from(expected.is_infinite())
    });
    assert!(
        (20..150).contains(&infeasible),
        "{infeasible} cases had no plan"
    );
}

#[test]
fn pruning_loses_no_optimum_on_longer_horizons() {
    check(
        60,
        || unit_on_site(4, 14),
        |unit| {
            let model = Model::new(unit);
            assert_same(
                optimum(&model, Method::Auto),
                optimum(&model, Method::ColdHighs),
            );
        },
    );
}

/// A seal that lasts 4 steps and a belt that lasts 9, over 10 steps, at 100 a stop.
fn pump(change: impl FnOnce(&mut Site, &mut [Part])) -> Model {
    let mut site = Site::default();
    let mut parts = vec![
        Part::new("seal", WearLaw::fixed(4).unwrap(), 30.0),
        Part::new("belt", WearLaw::fixed(9).unwrap(), 5.0),
    ];
    change(&mut site, &mut parts);
    let mut settings = Settings::new(10, 100.0);
    settings.end = End::Stop;
    Model::new(Unit::on_site(parts, settings, Arc::new(site)).unwrap())
}

fn remedies(model: &Model) -> Vec<(Rule, Option<f64>, bool)> {
    assert_eq!(
        solve(model, &Options::default()),
        Err(SolveError::Infeasible)
    );
    explain(model, &Options::default())
        .remedies
        .into_iter()
        .map(|remedy| (remedy.rule, remedy.amount, remedy.is_enough))
        .collect()
}

/// The pump with this `limit` on its first six steps.
fn limited(limit: f64) -> Model {
    pump(|site, _| site.budgets = vec![Budget::new(0..3, 500.0), Budget::new(0..6, limit)])
}

#[test]
fn a_budget_that_is_too_small_is_told_what_it_needs() {
    assert_eq!(
        remedies(&limited(88.0)),
        [
            (Rule::Budget(1), Some(42.0), true),
            (Rule::MaxLife(0), Some(2.0), true)
        ]
    );
    assert_eq!(
        solve(&limited(130.0), &Options::default())
            .unwrap()
            .cost
            .total(),
        265.0
    );
    assert_eq!(
        remedies(&limited(129.99))[0],
        (Rule::Budget(1), Some(0.01), true)
    );
}

#[test]
fn closed_steps_and_hours_are_named_with_the_life_that_they_clash_with() {
    let mut winter = CalendarEntry::new(2..7);
    winter.is_closed = true;
    assert_eq!(
        remedies(&pump(|site, _| site.calendar.push(winter.clone()))),
        [
            (Rule::MaxLife(0), Some(2.0), true),
            (Rule::Closed(2..7), None, true)
        ]
    );
    let short_handed = pump(|site, parts| {
        site.hours = Some(5.0);
        parts[0].hours = 4.0;
        parts[1].hours = 2.5;
        parts[0].requires = vec![1];
    });
    let found = remedies(&short_handed);
    assert!(
        found.contains(&(Rule::Hours, Some(1.5), true))
            && found.contains(&(Rule::Requires(0, 1), None, true)),
        "{found:?}"
    );

    let both = pump(|site, parts| {
        site.calendar = vec![winter];
        site.hours = Some(1.0);
        parts[1].hours = 2.0;
    });
    assert!(remedies(&both).iter().all(|(_, _, is_enough)| !is_enough));
}
