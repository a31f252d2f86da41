//! Following an adaptive plan costs what it says.

use std::cell::Cell;

use opportune_deterioration::{FailureMode, WearLaw, WearProcess};
use opportune_model::{
    Action, Booking, Budget, Calendar, End, Group, Model, Part, Plan, Settings, Step, Unit,
};
use opportune_simulation::{
    Breach, ExecutionPolicy, Simulation, overruns, simulate, simulate_long_run,
};
use opportune_solver::{AdaptivePlan, SolveError, solve_adaptive};
use proptest::prelude::*;
use statrs::distribution::{ContinuousCDF, Gamma};

use crate::cases::{continuous_unit, markov_unit, unit_with_requires, with_parts, with_site};
use crate::equipment::equipped;
use crate::support::{adaptive_model, assert_same_cost, config, options, runs};
use crate::units::any_unit_on_site;

const RUNS: usize = 20_000;

/// What the graphs may miss of continuous wear, or of parts that are renewed along with others or
/// in mid-step.
const APPROXIMATION: f64 = 0.03;

/// Slowing `normal` wear wanders to and fro across its bands. A part that has just crossed into one
/// is then much less worn than most, and the printed cost can be this much too high.
const OVERSTATEMENT: f64 = 0.07;

/// `None` if the unit's rules can't be kept.
fn planned(model: &Model, will_replan: bool) -> Option<AdaptivePlan> {
    let mut options = options();
    options.will_replan = will_replan;
    match solve_adaptive(model, &options, &|_| {}) {
        Err(SolveError::Infeasible | SolveError::Unsuitable(_)) => None,
        outcome => Some(outcome.unwrap()),
    }
}

fn followed(model: &Model, plan: &AdaptivePlan) -> Simulation {
    simulate(model, ExecutionPolicy::Adaptive(plan), &runs(RUNS)).unwrap()
}

/// The simulation is within this `share` of the `printed` cost, plus its sampling error.
#[track_caller]
fn assert_costs_agree(model: &Model, printed: f64, simulation: &Simulation, share: f64) {
    let found = simulation.total.mean + simulation.shared_stops.unwrap_or(0.0);
    // A failure that is too rare to be drawn leaves no trace in the standard error.
    let parts = model.unit().parts().iter();
    let failure_costs = parts.map(|part| part.failure_cost + 10.0 * part.downtime_cost);
    let one_failure = failure_costs.fold(0.0, f64::max) / RUNS as f64;
    let sampling_error = 4.5 * simulation.total.standard_error + 3.0 * one_failure;
    assert!(
        (found - printed).abs() <= share * printed.abs() + sampling_error,
        "{found} against {printed}"
    );
}

fn fails_once_a_step_at_most(model: &Model) -> bool {
    let mut parts = 0..model.unit().parts().len();
    parts.all(|part| !model.coefficients(part).risk().renews_in_mid_step())
}

fn assert_idle_when_closed(model: &Model, work_by_step: &[f64]) {
    for (step, &work) in work_by_step.iter().enumerate() {
        let is_closed = model.unit().is_closed(Step(step));
        assert!(!is_closed || work == 0.0, "step {step}");
    }
}

/// Limits hold only on average, and fixed work may come within a `min_life` of a failure.
fn assert_keeps_rules(model: &Model, simulation: &Simulation) {
    let unit = model.unit();
    for &(breach, _) in &simulation.broken_rules {
        let is_allowed = match breach {
            Breach::Hours => unit.site().hours.is_some(),
            Breach::Budget(position) => position < unit.site().budgets.len(),
            _ => breach == Breach::MinLife,
        };
        assert!(is_allowed, "{breach:?}");
    }
    assert_idle_when_closed(model, &simulation.work_by_step);
}

#[test]
fn under_markov_laws_the_printed_cost_is_exact_with_all_site_rules() {
    let checked = Cell::new(0);
    let cases = (markov_unit(), prop::bool::weighted(0.125));
    proptest!(config(100), |((unit, will_replan) in &cases)| {
        let model = Model::new(unit);
        let Some(plan) = planned(&model, will_replan) else { return Ok(()) };
        let simulation = followed(&model, &plan);
        let is_exact = fails_once_a_step_at_most(&model);
        let share = if is_exact { 0.0 } else { APPROXIMATION };
        assert_costs_agree(&model, plan.cost.total(), &simulation, share);
        assert!(plan.bound <= plan.cost.total());
        assert_idle_when_closed(&model, &plan.work_by_step);
        assert_keeps_rules(&model, &simulation);
        checked.set(checked.get() + usize::from(is_exact));
    });
    assert!(checked.get() > 40, "{checked:?}");
}

#[test]
fn every_law_keeps_the_rules_and_about_its_cost() {
    let checked = Cell::new(0);
    proptest!(config(50), |(unit in any_unit_on_site())| {
        let model = Model::new(unit);
        let Some(plan) = planned(&model, false) else { return Ok(()) };
        let simulation = followed(&model, &plan);
        assert_costs_agree(&model, plan.cost.total(), &simulation, APPROXIMATION);
        assert_keeps_rules(&model, &simulation);
        checked.set(checked.get() + 1);
    });
    assert!(checked.get() > 40, "{checked:?}");
}

#[test]
fn repairs_and_required_work_cost_what_is_printed() {
    let with_repairs = Cell::new(0);
    proptest!(config(120), |(unit in markov_unit().prop_flat_map(equipped))| {
        let model = Model::new(unit);
        let Some(plan) = planned(&model, false) else { return Ok(()) };
        let simulation = followed(&model, &plan);
        let is_exact = fails_once_a_step_at_most(&model);
        let share = if is_exact { 0.0 } else { APPROXIMATION };
        assert_costs_agree(&model, plan.cost.total(), &simulation, share);
        assert_keeps_rules(&model, &simulation);
        with_repairs.set(with_repairs.get() + usize::from(is_exact && plan.cost.repair > 0.0));
    });
    assert!(with_repairs.get() > 10, "{with_repairs:?}");
}

#[test]
fn continuous_wear_with_repairs_costs_about_what_is_printed() {
    let with_repairs = Cell::new(0);
    proptest!(config(40), |(unit in any_unit_on_site().prop_flat_map(equipped))| {
        let model = Model::new(unit);
        let Some(plan) = planned(&model, false) else { return Ok(()) };
        let simulation = followed(&model, &plan);
        assert_costs_agree(&model, plan.cost.total(), &simulation, APPROXIMATION);
        assert_keeps_rules(&model, &simulation);
        with_repairs.set(with_repairs.get() + usize::from(plan.cost.repair > 0.0));
    });
    assert!(with_repairs.get() > 5, "{with_repairs:?}");
}

#[test]
fn replanning_keeps_the_rules() {
    let checked = Cell::new(0);
    proptest!(config(12), |(unit in any_unit_on_site())| {
        let model = Model::new(unit);
        if planned(&model, false).is_none() {
            return Ok(());
        }
        let options = options();
        let lookahead = ExecutionPolicy::AdaptiveReplanning(&options);
        assert_keeps_rules(&model, &simulate(&model, lookahead, &runs(200)).unwrap());
        let reoptimising = ExecutionPolicy::AdaptiveReoptimising(&options);
        assert_keeps_rules(&model, &simulate(&model, reoptimising, &runs(2)).unwrap());
        checked.set(checked.get() + 1);
    });
    assert!(checked.get() > 9, "{checked:?}");
}

#[test]
fn continuous_wear_costs_what_the_graph_says() {
    proptest!(config(40), |(unit in continuous_unit())| {
        let model = Model::new(unit);
        let plan = planned(&model, false).unwrap();
        let printed = plan.cost.total();
        let simulation = followed(&model, &plan);
        let law = &model.unit().parts()[0].law;
        let is_wandering = matches!(law, WearLaw::Normal { process, .. } if process.exponent < 1.0);
        let is_overstated = is_wandering && simulation.total.mean < printed;
        let share = if is_overstated { OVERSTATEMENT } else { APPROXIMATION };
        assert_costs_agree(&model, printed, &simulation, share);
    });
}

#[test]
fn finding_the_same_band_again_does_not_lengthen_a_life() {
    let process = WearProcess {
        states: 4,
        rate: 18.2574,
        sigma: 6.829,
        failure_level: 100.0,
        exponent: 0.5,
    };
    let mut part = Part::new("lining", WearLaw::gamma(process).unwrap(), 30.0);
    part.failure = FailureMode::Hidden;
    part.failure_cost = 675.0;
    part.downtime_cost = 67.5;
    part.inspect_cost = Some(0.7);
    let mut settings = Settings::new(33, 60.0);
    settings.end = End::Stop;
    let model = Model::new(Unit::new(vec![part], settings).unwrap());
    let plan = planned(&model, false).unwrap();
    assert_costs_agree(
        &model,
        plan.cost.total(),
        &followed(&model, &plan),
        APPROXIMATION,
    );
}

#[test]
fn required_parts_cost_what_the_graph_says() {
    proptest!(config(20), |(unit in unit_with_requires())| {
        let model = Model::new(unit);
        let plan = planned(&model, false).unwrap();
        assert_costs_agree(&model, plan.cost.total(), &followed(&model, &plan), APPROXIMATION);
    });
}

#[test]
fn dates_on_the_adaptive_basis_cost_what_they_do_as_written() {
    let mut sampling = runs(RUNS);
    sampling.adaptive_basis = true;
    proptest!(config(8), |(unit in continuous_unit())| {
        let adaptive = adaptive_model(&unit);
        let plan = Plan::new([Action::replace(Step(unit.horizon() / 2), 0)]);
        let model = adaptive.model();
        let simulation = simulate(model, ExecutionPolicy::AsWritten(&plan), &sampling).unwrap();
        assert_costs_agree(model, adaptive.cost_as_written(&plan).total(), &simulation, 0.005);
    });
}

/// A hidden gamma part of mean life 10, which costs 1 if it fails within 9 steps.
fn gamma_unit() -> Unit {
    let process = WearProcess {
        states: 3,
        rate: 10.0,
        sigma: 10.0,
        failure_level: 100.0,
        exponent: 1.0,
    };
    let mut part = Part::new("part", WearLaw::gamma(process).unwrap(), 0.0);
    part.failure = FailureMode::Hidden;
    part.failure_cost = 1.0;
    part.inspect_cost = Some(0.0);
    let mut settings = Settings::new(9, 0.0);
    settings.end = End::Stop;
    Unit::new(vec![part], settings).unwrap()
}

#[test]
fn inspections_leave_the_path_of_continuous_wear_as_it_is() {
    let model = Model::new(gamma_unit());
    let mut sampling = runs(RUNS);
    sampling.adaptive_basis = true;
    let unseen = simulate(
        &model,
        ExecutionPolicy::AsWritten(&Plan::default()),
        &sampling,
    )
    .unwrap();

    // Nine increments of shape 1 and scale 10.
    let exact = Gamma::new(9.0, 0.1).unwrap().sf(100.0);
    assert!((unseen.total.mean - exact).abs() < 4.0 * unseen.total.standard_error);

    // A second failure would need a whole life's wear in the few steps that are left.
    let inspections = Plan::new((0..9).map(|step| Action::inspect(Step(step), 0)));
    let seen = simulate(
        &model,
        ExecutionPolicy::MendingFailures(&inspections),
        &sampling,
    )
    .unwrap();
    for (seen, unseen) in seen.totals.iter().zip(&unseen.totals) {
        assert_eq!(seen.min(1.0), *unseen);
    }
}

/// Two hidden parts that each fail in a step with chance 0.3, and are inspected at step 1 of 2. A
/// part that is found failed must be replaced, which takes an hour and costs 10, and a stop of 5.
fn pair_with_one_inspection() -> Unit {
    let law = WearLaw::markov(&[vec![0.7, 0.3], vec![0.0, 1.0]]).unwrap();
    let parts = ["left", "right"].map(|name| {
        let mut part = Part::new(name, law.clone(), 10.0);
        part.failure = FailureMode::Hidden;
        part.inspect_cost = Some(0.0);
        part.hours = 1.0;
        part
    });
    let mut settings = Settings::new(2, 5.0);
    settings.end = End::Stop;
    let fixed = Plan::new([0, 1].map(|part| Action::inspect(Step(1), part)));
    Unit::new(parts.into(), settings)
        .unwrap()
        .with_commitments(fixed, Plan::default())
}

fn under(unit: &Unit, calendar: &Calendar) -> (Model, AdaptivePlan) {
    let adaptive = adaptive_model(unit);
    let plan = adaptive
        .plan_for(calendar, &Plan::default(), &options())
        .unwrap();
    (adaptive.model().clone(), plan)
}

#[test]
fn the_chances_of_running_over_are_those_of_the_results() {
    let unit = with_site(&pair_with_one_inspection(), |site| {
        site.hours = Some(1.0);
        site.budgets = vec![Budget::new(0..1, 0.0), Budget::new(1..2, 12.0)];
    });
    let (model, plan) = under(&unit, &Calendar::default());
    let found = overruns(&model, &plan, &runs(RUNS));
    assert_eq!((found.budgets[0], found.hours_by_step[0]), (0.0, 0.0));
    assert!(
        (found.budgets[1] - (1.0 - 0.7 * 0.7)).abs() < 0.015,
        "{found:?}"
    );
    assert!(
        (found.hours_by_step[1] - 0.3 * 0.3).abs() < 0.01,
        "{found:?}"
    );
    assert_eq!(found.hours, found.hours_by_step[1]);

    let (model, plan) = under(&pair_with_one_inspection(), &Calendar::default());
    assert_eq!(overruns(&model, &plan, &runs(RUNS)).runs, 0);
}

#[test]
fn the_whole_credit_for_sharing_is_counted() {
    let unit = with_site(&pair_with_one_inspection(), |site| {
        site.groups.push(Group::new("crane", 7.0));
    });
    let unit = with_parts(&unit, |part| {
        part.group = Some(0);
        part.requires.extend((part.name == "left").then_some(1));
    });
    // If both have failed, they share the stop, the set-up and the part on the right.
    let (model, plan) = under(&unit, &Calendar::default());
    assert_same_cost(plan.cost.total(), 0.3 * 32.0 + 0.3 * 22.0);
    let simulation = followed(&model, &plan);
    assert!((simulation.shared_stops.unwrap() - 0.09 * 22.0).abs() < 0.2);
    assert_costs_agree(&model, plan.cost.total(), &simulation, 0.0);

    // With all three booked, they are paid for in every run, and nothing is left to share.
    let (model, plan) = under(&unit, &Calendar::new([(Step(1), Booking::new([0], [1]))]));
    let simulation = followed(&model, &plan);
    assert_eq!(simulation.shared_stops, Some(0.0));
    assert!(
        simulation
            .totals
            .iter()
            .all(|total| [22.0, 32.0].contains(total))
    );
    assert_costs_agree(&model, plan.cost.total(), &simulation, 0.0);
}

#[test]
fn reoptimising_one_part_that_cannot_be_inspected_is_age_replacement() {
    let mut part = Part::new("part", WearLaw::weibull(3.0, 10.0).unwrap(), 10.0);
    part.failure_cost = 100.0;
    let model = Model::new(Unit::new(vec![part], Settings::new(30, 10.0)).unwrap());
    let options = options();
    let policy = ExecutionPolicy::AdaptiveReoptimising(&options);
    let found = simulate_long_run(&model, policy, 100_000, &runs(2))
        .unwrap()
        .total;

    // The cost of a cycle over its length, for each age of replacement.
    let survival = |age: usize| (-(age as f64 / 10.0).powi(3)).exp();
    let costs_per_step = (1..30).map(|age| {
        let length: f64 = (0..age).map(survival).sum();
        (20.0 * survival(age) + 100.0 * (1.0 - survival(age))) / length
    });
    let best = costs_per_step.fold(f64::INFINITY, f64::min);
    assert!(
        (found.mean - best).abs() < 4.0 * found.standard_error,
        "{found:?} against {best}"
    );
}
