//! Every way to the optimum gives the same cost, and no bound passes it.

use opportune_deterioration::WearLaw;
use opportune_model::{Action, Booking, Calendar, End, Model, Plan, Step, Unit, exceeds};
use opportune_solver::{
    AdaptiveModel, AdaptivePlan, Method, SolveError, Status, own_intervals, solve,
};
use proptest::prelude::*;
use proptest::{collection, option};

use super::oracle;
use super::support::{
    by_whole_steps, every_calendar, feasible, graphs_of, has_fixed_inspection, options,
    renews_in_mid_step, scale, with_limits, without_limits,
};
use crate::property::{check, check_and_count};
use crate::strategies::equipment::equipped;

/// Trying every calendar stays quick up to so many.
const MOST_CALENDARS: usize = 750;

/// Every union of the groups' set-ups and the sets of required parts.
fn bookings(unit: &Unit) -> Vec<Booking> {
    let is_used = |&group: &usize| {
        unit.parts()
            .iter()
            .any(|part| part.is_in(group) || part.inspection_groups.contains(&group))
    };
    let groups = (0..unit.site().groups.len()).filter(is_used);
    let mut elements = Vec::from_iter(groups.map(|group| Booking::new([group], [])));
    for part in 0..unit.parts().len() {
        elements.push(Booking::new(
            [],
            unit.booking_for(part).parts().iter().copied(),
        ));
    }
    let mut bookings = vec![Booking::default()];
    for element in elements {
        let wider: Vec<_> = bookings
            .iter()
            .map(|booking| booking.union(&element))
            .collect();
        bookings.extend(wider);
        bookings.sort();
        bookings.dedup();
    }
    bookings
}

/// The cost by which plans are ranked.
fn ranked_cost(plan: &AdaptivePlan) -> f64 {
    plan.cost.total() + plan.renewal_credit
}

fn ranked_bound(plan: &AdaptivePlan) -> f64 {
    plan.bound + plan.renewal_credit
}

/// The cost of `calendar` under rules alone; infinite if none keep the unit's.
fn cost_of(adaptive: &AdaptiveModel, calendar: &Calendar) -> f64 {
    // Work outside the horizon keeps these dates from being a candidate.
    let no_dates = Plan::new([Action::inspect(Step(usize::MAX), 0)]);
    match adaptive.plan_for(calendar, &no_dates, &options(0.0)) {
        Ok(plan) => ranked_cost(&plan),
        Err(error) => {
            assert_eq!(error, SolveError::Infeasible);
            f64::INFINITY
        }
    }
}

fn has_few_calendars(unit: &Unit) -> bool {
    (1 + bookings(unit).len()).pow(unit.horizon() as u32) <= MOST_CALENDARS
}

#[test]
fn every_calendar_the_mip_and_the_sweep_agree() {
    let units = || without_limits(1..=3, 3..=6).prop_filter("few calendars", has_few_calendars);
    let compared = check_and_count(300, units, compare_every_way);
    assert!(compared > 200, "{compared}");
}

#[test]
fn they_agree_with_repairs_required_work_and_nested_outages() {
    let units = || {
        without_limits(1..=3, 3..=5)
            .prop_flat_map(equipped)
            .prop_filter("few calendars", has_few_calendars)
    };
    let compared = check_and_count(240, units, compare_every_way);
    assert!(compared > 120, "{compared}");
}

/// Gives 1 if the unit has a plan.
fn compare_every_way(unit: Unit) -> usize {
    let adaptive = graphs_of(&unit);
    let calendars = every_calendar(&unit, &bookings(&unit));
    let costs = calendars
        .iter()
        .map(|calendar| cost_of(&adaptive, calendar));
    let Some(swept) = feasible(&adaptive, 0.0) else {
        // A part can make any stop itself, so one calendar tells whether rules can be kept.
        assert!(unit.beyond_dates(false).is_none() || costs.take(1).all(f64::is_infinite));
        return 0;
    };
    let least = costs.fold(f64::INFINITY, f64::min);
    let rounding = 1e-7 * scale(&unit);
    let cost = ranked_cost(&swept);
    // Fixed dates may replace a part soon after a failure, which rules may not.
    let has_min_life = unit.parts().iter().any(|part| part.min_life > 0);
    assert!(cost <= least + rounding, "{cost} against {least}");
    assert!(
        cost >= least - rounding || has_min_life,
        "{cost} against {least}"
    );
    assert_eq!(swept.status, Status::Optimal);

    let mut on_highs = options(0.0);
    on_highs.method = Method::Highs;
    let by_mip = adaptive.solve(&on_highs, &|_| {}).unwrap();
    let tolerance = 100.0 * rounding;
    assert!(
        ranked_cost(&by_mip) <= least + tolerance,
        "{:?} against {least}",
        by_mip.cost
    );
    assert!(
        ranked_bound(&by_mip) >= cost - tolerance || least.is_infinite(),
        "{}",
        by_mip.bound
    );
    1
}

/// The unit as the oracle can take it.
fn simplified(unit: &Unit) -> Unit {
    let mut parts = unit.parts().to_vec();
    for part in &mut parts {
        if !matches!(
            part.law,
            WearLaw::Stages { .. } | WearLaw::UnequalStages { .. } | WearLaw::Markov { .. }
        ) {
            part.law = WearLaw::stages(part.law.states(), unit.horizon() as f64).unwrap();
        }
        part.age = None;
        part.history.clear();
        part.requires.clear();
    }
    let mut settings = unit.settings().clone();
    settings.end = End::Stop;
    by_whole_steps(Unit::on_site(parts, settings, unit.site().clone().into()).unwrap())
}

#[test]
fn a_calendar_costs_what_a_separate_recursion_gives() {
    let stops = || collection::vec(option::weighted(0.3, any::<bool>()), 12);
    let plain = || without_limits(1..=3, 2..=12).prop_map(|unit| simplified(&unit));
    let units = || {
        prop_oneof![
            plain(),
            plain()
                .prop_flat_map(equipped)
                .prop_map(|unit| simplified(&unit))
        ]
    };
    let compared = check_and_count(
        400,
        || (units(), stops()),
        |(unit, stops)| {
            let model = Model::new(unit.clone());
            if (0..unit.parts().len()).any(|part| model.due_step(part).is_some()) {
                return 0;
            }
            // The oracle does nothing to a new part at the start.
            let open = (1..unit.horizon())
                .map(Step)
                .filter(|&step| !unit.is_closed(step));
            let calendar = Calendar::new(open.zip(stops).filter_map(|(step, books_group)| {
                Some((step, Booking::new(books_group?.then_some(0), [])))
            }));
            let expected = oracle::cost(&unit, &calendar);
            let cost = cost_of(&AdaptiveModel::new(&model).unwrap(), &calendar);
            let is_same = cost == expected || (cost - expected).abs() <= 1e-8 * scale(&unit);
            assert!(is_same, "{cost} against {expected}");
            usize::from(cost.is_finite())
        },
    );
    assert!(compared > 280, "{compared}");
}

#[test]
fn merging_and_cutting_never_lift_the_bound_above_the_optimum() {
    let loose_bounds = check_and_count(
        60,
        || without_limits(2..=4, 10..=16),
        |unit| {
            let adaptive = graphs_of(&unit);
            let Some(exact) = feasible(&adaptive, 1e-6) else {
                return 0;
            };
            let rounding = 1e-8 * scale(&unit);
            let mut loose = 0;
            for gap in [0.002, 0.05] {
                let coarse = feasible(&adaptive, gap).unwrap();
                assert!(
                    ranked_bound(&coarse) <= ranked_cost(&exact) + rounding,
                    "{} at {gap}",
                    coarse.bound
                );
                assert!(ranked_cost(&coarse) >= ranked_bound(&exact) - rounding);
                assert_eq!(coarse.status, Status::Optimal);
                loose += usize::from(ranked_bound(&coarse) < ranked_bound(&exact) - rounding);
            }
            loose
        },
    );
    assert!(loose_bounds > 15, "{loose_bounds}");
}

/// On the adaptive plan's own basis always, and as printed wherever the two have one wear process.
fn assert_not_dearer_than_dates(adaptive: &AdaptiveModel, plan: &AdaptivePlan) {
    let model = adaptive.model();
    if has_fixed_inspection(model.unit()) {
        return;
    }
    let mut dated_options = options(1e-4);
    dated_options.inspections = false;
    let dated = solve(model, &dated_options).unwrap();
    let rounding = 1e-8 * scale(model.unit()) + 1e-4 * dated.cost.total().abs();
    let own = plan.cost.total();
    let as_written = adaptive.cost_as_written(&dated.plan).total();
    assert!(
        own <= as_written + rounding,
        "{own} against {as_written} as written"
    );
    let mut parts = model.unit().parts().iter().enumerate();
    if parts.all(|(index, part)| {
        part.law.continuous_wear().is_none() && !renews_in_mid_step(model, index)
    }) {
        assert!(
            own <= dated.cost.total() + rounding,
            "{own} against {:?}",
            dated.cost
        );
    }
}

#[test]
fn no_plan_without_inspections_is_cheaper() {
    let compared = check_and_count(
        300,
        || without_limits(1..=4, 3..=14),
        |unit| {
            let adaptive = graphs_of(&unit);
            let Some(plan) = feasible(&adaptive, 0.001) else {
                return 0;
            };
            assert_not_dearer_than_dates(&adaptive, &plan);
            1
        },
    );
    assert!(compared > 200, "{compared}");
}

fn assert_keeps_limits(unit: &Unit, plan: &AdaptivePlan) {
    let listed = unit.outlays_under(&plan.stops, &plan.listed_course());
    for (step, outlay) in listed.iter().enumerate() {
        let hours = unit.hours(Step(step));
        assert!(!exceeds(plan.hours_by_step[step], hours) && !exceeds(outlay.hours, hours));
    }
    for (budget, spent) in unit
        .site()
        .budgets
        .iter()
        .zip(unit.budget_spending(&listed))
    {
        let expected = plan
            .work_by_step
            .iter()
            .take(budget.steps.end)
            .skip(budget.steps.start);
        assert!(!exceeds(expected.sum(), budget.limit) && !exceeds(spent, budget.limit));
    }
}

#[test]
fn hours_and_budgets_hold_on_average_and_on_the_listed_course() {
    let binding = check_and_count(
        150,
        || with_limits(1..=3, 4..=10),
        |unit| {
            let adaptive = graphs_of(&unit);
            let Some(plan) = feasible(&adaptive, 0.001) else {
                return 0;
            };
            assert_keeps_limits(&unit, &plan);
            assert_not_dearer_than_dates(&adaptive, &plan);

            let read_back = adaptive.plan_for(&plan.stops, &plan.listed_course(), &options(0.001));
            let difference = read_back.unwrap().cost.total() - plan.cost.total();
            assert!(difference.abs() <= 1e-8 * scale(&unit), "{difference}");
            usize::from(plan.gap() > 0.001)
        },
    );
    assert!(binding > 10, "{binding}");
}

#[test]
fn dates_cost_on_the_graphs_what_the_evaluator_says() {
    check(
        100,
        || without_limits(1..=4, 3..=20),
        |unit| {
            let mut parts = unit.parts().to_vec();
            for part in parts
                .iter_mut()
                .filter(|part| part.law.continuous_wear().is_some())
            {
                part.law = WearLaw::stages(part.law.states(), unit.horizon() as f64).unwrap();
            }
            let unit =
                Unit::on_site(parts, unit.settings().clone(), unit.site().clone().into()).unwrap();
            let unit = by_whole_steps(unit);
            let model = Model::new(unit.clone());
            let adaptive = AdaptiveModel::new(&model).unwrap();
            // The second may break life limits.
            for plan in [own_intervals(&model), Plan::default()] {
                let own = adaptive.cost_as_written(&plan);
                let evaluated = model.evaluate(&plan).cost;
                let difference = (own.total() - own.end) - (evaluated.total() - evaluated.end);
                assert!(
                    difference.abs() <= 1e-8 * scale(&unit),
                    "{own:?} against {evaluated:?}"
                );
            }
        },
    );
}
