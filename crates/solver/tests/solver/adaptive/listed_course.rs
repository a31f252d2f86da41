//! The dates that an adaptive plan lists, and the work that pays if the unit is down anyway.

use opportune_deterioration::WearLaw;
use opportune_model::{
    Action, ActionKind, Booking, BrokenRule, Calendar, Model, Part, Plan, Step, Unit,
};
use opportune_solver::AdaptiveModel;

use super::support::{feasible, graphs_of, options, retiring, solved, three_parts, without_limits};
use crate::property::check;

#[test]
fn the_listed_course_keeps_the_rules_and_begins_with_the_next_actions() {
    check(
        200,
        || without_limits(1..=4, 3..=16),
        |unit| {
            let adaptive = graphs_of(&unit);
            let model = adaptive.model();
            let Some(plan) = feasible(&adaptive, 0.01) else {
                return;
            };
            let listed = plan.listed_course();
            for violation in model.evaluate(&listed).violations {
                // A part that is sure to be found failed is replaced however young it is.
                let inspection = violation
                    .part
                    .map(|part| Action::inspect(violation.step, part));
                let is_on_result = inspection.is_some_and(|inspection| listed.contains(inspection));
                assert!(
                    matches!(violation.rule, BrokenRule::MinLife { .. }) && is_on_result,
                    "{violation:?}"
                );
            }
            for work in plan
                .listed
                .iter()
                .filter(|work| work.action.kind == ActionKind::Inspect)
            {
                let chances: f64 = work.results.iter().map(|result| result.chance).sum();
                assert!((chances - 1.0).abs() < 1e-9);
            }
            if model
                .unit()
                .parts()
                .iter()
                .all(|part| part.requires.is_empty())
            {
                for (part, rules) in plan.parts.iter().enumerate() {
                    let first = plan.listed.iter().find(|work| work.action.part == part);
                    assert_eq!(first.map(|work| work.action), rules.first);
                    assert!(first.is_none_or(|work| !work.is_provisional));
                }
            }
        },
    );
}

#[test]
fn a_part_that_is_inspected_often_still_wears_out_on_the_listed_course() {
    let mut part = Part::new("roof", WearLaw::stages(4, 24.0).unwrap(), 100.0);
    part.failure_cost = 300.0;
    part.inspect_cost = Some(0.01);
    let plan = solved(
        &Model::new(Unit::new(vec![part], retiring(40, 0.0)).unwrap()),
        0.0,
    )
    .unwrap();
    // Of the working parts, half are in the last working state once m²/2 passes 1 + m, where m is
    // the mean number of stages passed: at m = 1 + √3, or 21.9 steps.
    assert_eq!(plan.listed_course().stops()[0], Step(22));
    let replacement = plan
        .listed
        .iter()
        .find(|work| work.action.kind == ActionKind::Replace);
    assert!(replacement.unwrap().is_provisional);
}

#[test]
fn work_is_an_opportunity_just_when_a_free_stop_would_bring_it() {
    let mut parts = three_parts();
    let mut belt = Part::new("belt", WearLaw::weibull(3.0, 20.0).unwrap(), 20.0);
    belt.failure_cost = 300.0;
    parts.push(belt);
    let model = Model::new(Unit::new(parts, retiring(36, 150.0)).unwrap());
    let adaptive = AdaptiveModel::new(&model).unwrap();
    let calendar = Calendar::new([(Step(12), Booking::default())]);
    let plan = adaptive
        .plan_for(&calendar, &Plan::default(), &options(0.0))
        .unwrap();

    // The belt is the same at each step before its first replacement, whatever comes later.
    let first_listed = plan.parts[3].first.unwrap().step.0;
    let mut worthwhile = Vec::new();
    for step in (0..first_listed).filter(|&step| plan.stops.booking(Step(step)).is_none()) {
        let with_stop = plan
            .stops
            .clone()
            .with(Step(step), Some(Booking::default()));
        let other = adaptive
            .plan_for(&with_stop, &plan.listed_course(), &options(0.0))
            .unwrap();
        let is_listed = plan
            .opportunities
            .iter()
            .any(|chance| chance.part == 3 && chance.steps.contains(&step));
        assert_eq!(
            other.parts[3].first == Some(Action::replace(Step(step), 3)),
            is_listed,
            "step {step}"
        );
        worthwhile.push(is_listed);
    }
    assert!(
        worthwhile.contains(&true) && worthwhile.contains(&false),
        "{worthwhile:?}"
    );
}
