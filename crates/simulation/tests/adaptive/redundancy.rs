//! Redundant sets: against enumeration, and against simulation.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, WearLaw};
use opportune_model::{
    Accuracy, Action, Budget, End, Model, Part, Plan, RedundantSet, Settings, Site, Step, Unit,
};
use opportune_simulation::site_violations;
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, solve_adaptive};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::beliefs::{assert_simulation_agrees, planned};

fn drawn_part(random: &mut ChaCha8Rng, position: usize) -> Part {
    let law = match random.random_bool(0.3) {
        true => WearLaw::weibull(2.5, random.random_range(6.0..14.0)),
        false => WearLaw::stages(4, random.random_range(8.0..16.0)),
    };
    let mut part = Part::new(format!("part {position}"), law.unwrap(), 40.0);
    part.failure_cost = random.random_range(40.0..80.0);
    part.inspect_cost = random.random_bool(0.8).then_some(3.0);
    part.age = Some(random.random_range(0..5));
    if random.random_bool(0.5) {
        part.failure = FailureMode::Hidden;
    }
    if part.law.has_condition() && random.random_bool(0.3) {
        part.accuracy = Some(Arc::new(Accuracy::of_chance(4, 0.8)));
    }
    part
}

fn with_set(parts: Vec<Part>, settings: Settings, set: RedundantSet, budget: Option<f64>) -> Model {
    let mut site = Site::default();
    site.sets.push(set);
    site.budgets
        .extend(budget.map(|limit| Budget::new(0..settings.horizon, limit)));
    Model::new(Unit::on_site(parts, settings, Arc::new(site)).unwrap())
}

fn solved(model: &Model) -> AdaptivePlan {
    solve_adaptive(model, &Options::default(), &|_| {}).unwrap()
}

fn costly(members: Vec<Vec<usize>>, needs: usize) -> RedundantSet {
    let mut set = RedundantSet::new("pumps", members, needs);
    set.failure_cost = 2000.0;
    set.downtime_cost = 500.0;
    set
}

#[test]
fn the_chance_of_being_down_is_that_of_all_outcomes() {
    let chances = [0.1, 0.25, 0.5, 0.05, 0.7];
    for needs in 1..=3 {
        let set = costly(vec![vec![0, 3], vec![1], vec![2, 4]], needs);
        let of_outcome = |outs: usize| -> f64 {
            let is_out = |part: usize| outs >> part & 1 == 1;
            let each = (0..5).map(|part| {
                if is_out(part) {
                    chances[part]
                } else {
                    1.0 - chances[part]
                }
            });
            each.product::<f64>() * f64::from(set.is_down(is_out))
        };
        let sum: f64 = (0..32).map(of_outcome).sum();
        assert!((set.chance_of_being_down(|part| chances[part]) - sum).abs() < 1e-14);
    }
}

#[test]
fn simulation_agrees_with_the_printed_cost() {
    for seed in 0..24 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let parts = Vec::from_iter((0..4).map(|position| drawn_part(random, position)));
        let set = match seed % 3 {
            0 => costly(vec![vec![0, 1], vec![2, 3]], 1),
            1 => costly(vec![vec![0], vec![1], vec![2]], 2),
            _ => costly(vec![vec![1], vec![3]], 1),
        };
        let mut settings = Settings::new(16, random.random_range(0.0..50.0));
        settings.discount_rate = 0.02;
        settings.end = [End::Stop, End::Continue][seed as usize % 2];
        let model = with_set(parts, settings, set, None);
        let plan = solved(&model);
        assert_simulation_agrees(&model, &plan, seed);
        assert!(plan.bound <= plan.cost.total() && plan.sets[0].cost > 0.0);
    }
}

#[test]
fn a_set_of_one_costs_what_the_part_would_with_those_costs() {
    let mut part = Part::new("pump", WearLaw::stages(4, 10.0).unwrap(), 40.0);
    part.failure = FailureMode::Hidden;
    part.inspect_cost = Some(3.0);
    let mut settings = Settings::new(20, 15.0);
    settings.discount_rate = 0.03;
    settings.end = End::Stop;
    let in_set = with_set(
        vec![part.clone()],
        settings.clone(),
        costly(vec![vec![0]], 1),
        None,
    );
    part.failure_cost = 2000.0;
    part.downtime_cost = 500.0;
    let (_, alone) = planned(vec![part], settings);
    assert!((solved(&in_set).cost.total() / alone.cost.total() - 1.0).abs() < 1e-4);
}

#[test]
fn dates_are_priced_by_the_closed_form() {
    let mut part = Part::new("a", WearLaw::weibull(1.0, 10.0).unwrap(), 40.0);
    part.failure = FailureMode::Hidden;
    let mut other = part.clone();
    other.name = "b".into();
    let mut settings = Settings::new(6, 0.0);
    settings.end = End::Stop;
    let mut set = costly(vec![vec![0], vec![1]], 1);
    set.downtime_cost = 0.0;
    let model = with_set(vec![part, other], settings, set, None);
    let plan = Plan::new([Action::replace(Step(4), 0)]);
    let failed = |age: f64| 1.0 - (-age / 10.0).exp();
    let expected = 2000.0 * (failed(4.0).powi(2) + failed(2.0) * failed(6.0));
    let cost = AdaptiveModel::new(&model).unwrap().cost_as_written(&plan);
    assert!((cost.risk - expected).abs() < 1e-9, "{}", cost.risk);
}

#[test]
fn a_budget_is_kept() {
    let random = &mut ChaCha8Rng::seed_from_u64(7);
    let parts = Vec::from_iter((0..3).map(|position| drawn_part(random, position)));
    let set = costly(vec![vec![0], vec![1], vec![2]], 2);
    let model = |budget| with_set(parts.clone(), Settings::new(16, 20.0), set.clone(), budget);
    let free = solved(&model(None));
    let tight = model(Some(0.7 * free.work_by_step.iter().sum::<f64>()));
    let plan = solved(&tight);
    assert_eq!(site_violations(tight.unit(), &plan), []);
    assert!((1.0..1.5).contains(&(plan.cost.total() / free.cost.total())));
}
