//! Runs over the horizon, and the long run.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use opportune::simulation::Estimate;
use opportune::{Counted, Observer, PlanKind, Progress, Reaction, SimulateRequest};

use crate::cases::{Folder, PUMP_AND_FAN, SETTINGS, assert_close, result};

/// Two valves that are never worth replacing. Each costs 500 if it has failed by the end.
const VALVES: &str = "unit,component,model,shape,scale,failure,replace_cost,failure_cost\n\
                      north,valve,weibull,2,12,hidden,9000,500\n\
                      south,valve,weibull,2,12,hidden,9000,500";

fn cost_of_a_valve() -> f64 {
    500.0 * (1.0 - (-1.0_f64).exp())
}

#[track_caller]
fn assert_estimates(estimate: Estimate, exact: f64) {
    assert!(estimate.standard_error < 0.02 * exact, "{estimate:?}");
    assert!(
        (estimate.mean - exact).abs() < 4.0 * estimate.standard_error,
        "{estimate:?}"
    );
}

#[test]
fn the_mean_of_a_unit_and_of_a_fleet_is_the_closed_form() {
    let fleet = Folder::new(SETTINGS, VALVES).read();
    let mut request = SimulateRequest::default();
    request.sample.runs = Some(4000);
    let both = opportune::simulate(&fleet, &request).unwrap().sum.unwrap();
    assert_estimates(both.total, 2.0 * cost_of_a_valve());
    assert_eq!(both.totals.len(), 4000);
    // The units have luck of their own, so in some runs only one fails.
    assert!(both.totals.contains(&500.0));

    request.unit = Some("south".into());
    let south = opportune::simulate(&fleet, &request).unwrap();
    assert_close(
        result(&south.units[0]).cost.unwrap().total(),
        cost_of_a_valve(),
    );
    let south = south.sum.unwrap();
    assert_estimates(south.total, cost_of_a_valve());
    assert_eq!(south.failures, both.failures[1..]);
}

#[test]
fn a_given_plan_is_followed_and_its_broken_rules_are_told() {
    let folder = Folder::pump_and_fan();
    let mut request = SimulateRequest::default();
    request.plan = Some(folder.write(
        "mine.csv",
        "unit,step,component,action\nfan,4,rotor,replace",
    ));
    request.unit = Some("fan".into());
    request.reaction = Reaction::None;
    let simulated = opportune::simulate(&folder.read(), &request).unwrap();
    assert_eq!(result(&simulated.units[0]).violations.len(), 1);
    assert_eq!(simulated.sum.unwrap().work_by_step[4], 30.0);
}

#[test]
fn the_long_run_costs_one_renewal_a_life() {
    let fleet = Folder::new("horizon = 24\noccasion_cost = 20", PUMP_AND_FAN).read();
    let mut request = SimulateRequest::default();
    let both = opportune::simulate_long_run(&fleet, 1200, &request)
        .unwrap()
        .sum
        .unwrap();
    assert!(
        (both.total.mean - (28.0 / 6.0 + 30.0 / 4.0)).abs() < 0.05,
        "{both:?}"
    );

    request.unit = Some("fan".into());
    let fan = opportune::simulate_long_run(&fleet, 1200, &request)
        .unwrap()
        .sum
        .unwrap();
    assert_close(fan.total.mean, 30.0 / 4.0);
    assert_eq!(fan.steps, 1200);
}

#[test]
fn an_observer_hears_of_the_steps_and_can_interrupt_them() {
    const ENDLESS: usize = 4_000_000_000;
    let mut request = SimulateRequest::default();
    request.unit = Some("north".into());
    let interrupt = Arc::clone(&request.solve.interrupt);
    request.solve.observer = Some(Observer::new(move |progress| {
        if let Progress::Count {
            of: Counted::Steps,
            done: 1..,
            total: ENDLESS,
            ..
        } = progress
        {
            interrupt.store(true, Ordering::Relaxed);
        }
    }));
    let fleet = Folder::new(SETTINGS, VALVES).read();
    let simulated = opportune::simulate_long_run(&fleet, ENDLESS, &request).unwrap();
    assert!(simulated.sum.unwrap().steps < ENDLESS);
}

#[test]
fn a_unit_with_nothing_to_inspect_can_follow_an_adaptive_plan() {
    let folder = Folder::new(SETTINGS, VALVES);
    let fleet = folder.read();
    let mut request = SimulateRequest::default();
    request.kind = PlanKind::Adaptive;
    let simulated = opportune::simulate(&fleet, &request).unwrap();
    assert!(result(&simulated.units[0]).is_adaptive);
    assert_estimates(simulated.sum.unwrap().total, 2.0 * cost_of_a_valve());
}
