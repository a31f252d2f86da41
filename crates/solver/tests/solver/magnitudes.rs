//! Costs and hours from 10⁻⁶ to 10¹⁵, alone and side by side, in every program that HiGHS gets.

use std::time::Duration;

use opportune_deterioration::WearLaw;
use opportune_model::{Budget, CalendarEntry, End, Model, Part, Rule, Settings, Site, Unit};
use opportune_solver::{AdaptiveModel, Method, Options, SolveError, Status, explain, solve};
use proptest::prelude::*;
use proptest::{collection, option};

use crate::brute_force;
use crate::property::check_and_count;
use crate::strategies::rules::on_site;
use crate::strategies::units::unit;

const MOST: f64 = 1e15;

fn exactly(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options.gap = 0.0;
    options.time_limit = Duration::MAX;
    options
}

/// A small unit under site rules, of whose amounts some have any size at all.
fn lopsided_unit() -> impl Strategy<Value = Unit> {
    let size = (-6..=15).prop_map(|exponent| 10_f64.powi(exponent));
    let sizes = collection::vec(option::weighted(0.3, size), 24);
    (unit(2..=2, 4..=4).prop_flat_map(on_site), sizes).prop_map(|(unit, sizes)| {
        let mut parts = unit.parts().to_vec();
        let mut settings = unit.settings().clone();
        let mut site = unit.site().clone();
        let mut amounts = vec![&mut settings.occasion_cost, &mut site.groups[0].setup_cost];
        for part in &mut parts {
            amounts.extend([
                &mut part.replace_cost,
                &mut part.failure_cost,
                &mut part.hours,
            ]);
            amounts.extend(&mut part.inspect_cost);
        }
        amounts.extend(&mut site.hours);
        amounts.extend(site.budgets.iter_mut().map(|budget| &mut budget.limit));
        amounts.extend(
            site.calendar
                .iter_mut()
                .flat_map(|entry| &mut entry.occasion_cost),
        );
        for (amount, size) in amounts.into_iter().zip(sizes) {
            *amount = size.unwrap_or(*amount);
        }
        Unit::on_site(parts, settings, site.into()).unwrap()
    })
}

#[test]
fn dated_plans_agree_with_brute_force() {
    let infeasible = check_and_count(400, lopsided_unit, |unit| {
        let model = Model::new(unit);
        let optimum = brute_force::coupled_optimum(&model);
        for method in [Method::Auto, Method::Highs, Method::ColdHighs] {
            match solve(&model, &exactly(method)) {
                Ok(solution) => {
                    let cost = solution.cost;
                    let size = optimum.abs() + cost.information.abs() + cost.end.abs();
                    let is_best = (cost.total() - optimum).abs() <= 1e-6 * size;
                    assert!(is_best, "{method:?}: {solution:?} against {optimum}");
                }
                Err(error) => {
                    assert_eq!((error, optimum), (SolveError::Infeasible, f64::INFINITY));
                }
            }
        }
        let conflict = explain(&model, &Options::default());
        assert_eq!(conflict.rules.is_empty(), optimum.is_finite());
        usize::from(optimum.is_infinite())
    });
    assert!((20..300).contains(&infeasible), "{infeasible}");
}

#[test]
fn the_adaptive_mip_and_the_sweep_bound_each_other() {
    let compared = check_and_count(300, lopsided_unit, |unit| {
        // Dates, which neither bound covers, can beat all rules under a `min_life`.
        let mut parts = unit.parts().to_vec();
        for part in &mut parts {
            part.min_life = 0;
        }
        let unit = Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into());
        let adaptive = AdaptiveModel::new(&Model::new(unit.unwrap())).unwrap();
        let swept = match adaptive.solve(&exactly(Method::Auto), &|_| {}) {
            Err(SolveError::Infeasible) => return 0,
            outcome => outcome.unwrap(),
        };
        let by_mip = adaptive.solve(&exactly(Method::Highs), &|_| {}).unwrap();
        for (one, other) in [(&swept, &by_mip), (&by_mip, &swept)] {
            let cost = other.cost.total() + other.renewal_credit;
            let rounding = 1e-5 * (cost.abs() + other.cost.end.abs());
            let bound = one.bound + one.renewal_credit;
            assert!(bound <= cost + rounding, "{bound} against {cost}");
        }
        1
    });
    assert!(compared > 150, "{compared}");
}

#[test]
fn a_stop_that_no_budget_can_pay_for_is_as_good_as_closed() {
    let with = |entry: CalendarEntry| {
        let lives_and_costs = [(3, 7.0), (4, 5.0), (5, 9.0)].into_iter();
        let part = |(life, cost)| Part::new(format!("{life}"), WearLaw::fixed(life).unwrap(), cost);
        let mut site = Site::default();
        site.budgets = vec![Budget::new(0..8, 65.0), Budget::new(8..16, 150.0)];
        site.calendar = vec![entry];
        let parts = lives_and_costs.map(part).collect();
        Model::new(Unit::on_site(parts, Settings::new(16, 10.0), site.into()).unwrap())
    };
    let mut closed = CalendarEntry::new(6..7);
    closed.is_closed = true;
    let expected = solve(&with(closed), &exactly(Method::Auto))
        .unwrap()
        .cost
        .total();
    for cost in [1e3, 1e9, 1e14, MOST] {
        let mut dear = CalendarEntry::new(6..7);
        dear.occasion_cost = Some(cost);
        let solution = solve(&with(dear), &exactly(Method::Highs)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert!(
            (solution.cost.total() - expected).abs() < 1e-6,
            "{solution:?}"
        );
    }
}

#[test]
fn a_budget_is_told_what_it_needs_in_any_currency() {
    for exponent in -6..=12 {
        let money = 10_f64.powi(exponent);
        let seal = Part::new("seal", WearLaw::fixed(6).unwrap(), 100.0 * money);
        let mut settings = Settings::new(12, 500.0 * money);
        settings.end = End::Stop;
        let mut dear = CalendarEntry::new(2..3);
        dear.occasion_cost = Some(MOST);
        let mut site = Site::default();
        site.budgets = vec![Budget::new(0..7, 450.0 * money)];
        site.calendar = vec![dear];
        let model = Model::new(Unit::on_site(vec![seal], settings, site.into()).unwrap());

        let remedy = &explain(&model, &Options::default()).remedies[0];
        assert_eq!((&remedy.rule, remedy.is_enough), (&Rule::Budget(0), true));
        assert!(
            (remedy.amount.unwrap() / money - 150.0).abs() < 1e-7,
            "{remedy:?}"
        );
    }
}
