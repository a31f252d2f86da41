//! Comparisons, savings and sweeps on the adaptive basis.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;

use opportune_deterioration::FailureMode;
use opportune_model::{Action, Booking, BrokenRule, Budget, Calendar, Plan, Step, Unit};
use opportune_simulation::{
    AdaptiveComparison, Compared, ExecutionPolicy, GivenPlan, Keeping, PlanTotals, Source,
    compare_adaptive, saving, sweep_adaptive,
};
use opportune_solver::{AdaptivePlan, Options, SolveError};
use proptest::prelude::*;

use crate::cases::{bearings, markov_unit, on_all_parts, with_parts, with_site};
use crate::support::{adaptive_model, assert_same_cost, config, options, runs};
use crate::units::any_unit_on_site;

fn compared(unit: &Unit, plans: Vec<GivenPlan>, options: &Options) -> AdaptiveComparison {
    compare_adaptive(
        &adaptive_model(unit),
        plans,
        options,
        &runs(4000),
        false,
        &|_| {},
    )
    .unwrap()
}

fn best_plan(unit: &Unit) -> AdaptivePlan {
    adaptive_model(unit).solve(&options(), &|_| {}).unwrap()
}

fn as_table(plan: &AdaptivePlan) -> GivenPlan {
    GivenPlan::new(plan.listed_course(), Some(plan.stops.clone()))
}

/// Two overhauls in five years, and inspections in the years between.
fn todays_plan(unit: &Unit) -> GivenPlan {
    let mut work = on_all_parts(unit, Action::replace, &[17, 41]);
    work.extend(on_all_parts(unit, Action::inspect, &[5, 29, 53]));
    GivenPlan::new(Plan::new(work), None)
}

fn simulated_stops(row: &Compared) -> f64 {
    row.simulated.as_ref().unwrap().0.stops
}

#[test]
fn two_overhauls_stay_two_stops_and_every_row_is_what_following_it_costs() {
    let unit = bearings(4, 60);
    let comparison = compared(&unit, vec![todays_plan(&unit)], &options()).comparison;
    let today = &comparison.plans[0];
    assert_eq!(today.stops, 2);
    assert_same_cost(simulated_stops(today), 2.0);
    assert!(today.price.cost.inspection > 0.0);
    for row in &comparison.plans {
        let (simulation, _) = row.simulated.as_ref().unwrap();
        let found = simulation.total.mean + simulation.shared_stops.unwrap_or(0.0);
        let error = (found - row.price.cost.total()).abs();
        assert!(!row.price.simulated);
        assert!(
            error < 4.0 * simulation.total.standard_error,
            "{:?}",
            row.source
        );
        assert!((simulation.failures.iter().sum::<f64>() - row.failures).abs() < 0.07);
    }
}

#[test]
fn a_part_that_is_found_failed_is_replaced_and_that_row_is_simulated() {
    let unit = with_parts(&bearings(3, 60), |part| {
        part.failure = FailureMode::Hidden;
        part.downtime_cost = 20_000.0;
    });
    let given = todays_plan(&unit);
    let unheeded = adaptive_model(&unit).cost_as_written(&given.work);
    let comparison = compared(&unit, vec![given], &options()).comparison;
    let today = &comparison.plans[0];
    assert!(today.price.simulated);
    assert!((2.01..2.5).contains(&simulated_stops(today)));
    assert!(today.price.cost.replacement > unheeded.replacement);

    let totals = PlanTotals::of(comparison);
    assert!(totals[0].standard_error > 0.0);
    assert_eq!(totals[1].standard_error, 0.0);
    assert!(
        totals
            .iter()
            .all(|row| row.baseline == totals[1].cost.total())
    );
}

#[test]
fn no_row_that_keeps_the_rules_beats_the_optimum_even_after_a_rough_search() {
    let mut rough = options();
    rough.gap = 0.5;
    let checked = Cell::new(0);
    proptest!(config(40), |(unit in prop_oneof![markov_unit(), any_unit_on_site()])| {
        let adaptive = adaptive_model(&unit);
        let best = match adaptive.solve(&options(), &|_| {}) {
            Err(SolveError::Infeasible | SolveError::Unsuitable(_)) => return Ok(()),
            outcome => outcome.unwrap(),
        };
        let plans = vec![as_table(&best), GivenPlan::new(best.listed_course(), None)];
        let found = compare_adaptive(&adaptive, plans, &rough, &runs(200), false, &|_| {}).unwrap();
        let rows = &found.comparison.plans;
        let least = rows[found.comparison.optimum].price.cost.total();
        for row in rows.iter().filter(|row| row.price.violations.is_empty()) {
            prop_assert!(least <= row.price.cost.total() + 1e-9 * least.abs());
        }
        // Only a simulated row can beat every calendar.
        prop_assert!(found.matched.is_none_or(|row| rows[row].price.simulated));
        checked.set(checked.get() + 1);
    });
    assert!(checked.get() > 30, "{checked:?}");
}

#[test]
fn a_table_with_a_calendar_has_its_cost_and_shows_the_budget_that_it_breaks() {
    let unit = with_site(&bearings(3, 36), |site| {
        site.budgets.push(Budget::new(0..6, 9000.0))
    });
    let best = best_plan(&unit);
    let early = Calendar::new([(Step(2), Booking::default())]);
    let plans = vec![
        as_table(&best),
        GivenPlan::new(Plan::default(), Some(early)),
    ];
    let rows = compared(&unit, plans, &options()).comparison.plans;
    assert_same_cost(rows[0].price.cost.total(), best.cost.total());
    assert_eq!(rows[0].price.violations, []);
    let [violation] = rows[1].price.violations[..] else {
        panic!("{:?}", rows[1].price)
    };
    assert!(matches!(violation.rule, BrokenRule::Budget { budget: 0, spent } if spent >= 15_000.0));
}

#[test]
fn the_saving_of_an_adaptive_plan_is_exact_and_that_of_the_comparison() {
    let unit = bearings(3, 48);
    let AdaptiveComparison {
        comparison, plan, ..
    } = compared(&unit, Vec::new(), &options());
    let adaptive = adaptive_model(&unit);
    let found = saving(&[(adaptive.model(), ExecutionPolicy::Adaptive(&plan))])
        .unwrap()
        .unwrap();
    assert_eq!((found.cost, found.margin), (plan.cost.total(), None));
    assert!(matches!(
        comparison.plans[1].source,
        Source::OptimumWithoutInspections(_)
    ));
    let practices = comparison.plans[2..]
        .iter()
        .map(|row| row.price.cost.total());
    assert_same_cost(found.practice_cost, practices.fold(f64::INFINITY, f64::min));
}

#[test]
fn a_sweep_prices_the_base_calendar_with_the_rules_of_each_value() {
    let unit = bearings(4, 48);
    let base = best_plan(&unit);
    let safe = with_parts(&unit, |part| part.failure_cost = 2000.0);
    let poor = with_site(&unit, |site| {
        site.budgets.push(Budget::new(0..48, 10_000.0))
    });
    let variants = [unit, safe.clone(), poor];
    let points = sweep_adaptive(&variants, &base, &options(), &AtomicUsize::new(0)).unwrap();

    assert_eq!(points[0].loss(), Some(0.0));
    assert_eq!(points[0].adaptive.as_ref().unwrap().stops, base.stops);

    // With failures so cheap no stop pays, though those that are paid for may as well be used.
    assert_eq!(points[1].adaptive.as_ref().unwrap().calendar, []);
    let stops = base.cost.occasion - base.unplanned_stops;
    let loss = points[1].loss().unwrap();
    assert!(
        0.5 * stops < loss && loss <= stops * (1.0 + 1e-9),
        "{loss} of {stops}"
    );
    assert!(matches!(points[2].keeping, Keeping::Breaks(_)));
}
