//! Inspections that can be wrong: against the whole tree of beliefs, and against simulation.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{
    Accuracy, End, Event, Model, Part, Record, Repair, RepairEffect, Settings, Unit,
};
use opportune_simulation::{ExecutionPolicy, Sampling, simulate};
use opportune_solver::{AdaptivePlan, Options, solve_adaptive};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Matrix = Vec<Vec<f64>>;

/// A part as plain numbers, from which the tree is grown without the library.
struct Drawn {
    /// The second holds from age 2.
    matrices: [Matrix; 2],
    new: Vec<f64>,
    accuracy: Matrix,
    part: Part,
}

fn chances(random: &mut ChaCha8Rng, weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let drawn = Vec::from_iter(weights.map(|weight| weight * random.random_range(0.3..1.0)));
    let sum: f64 = drawn.iter().sum();
    drawn.into_iter().map(|own| own / sum).collect()
}

fn draw(random: &mut ChaCha8Rng, states: usize) -> Drawn {
    let mut wear = |stay: f64| -> Matrix {
        let weight = move |from: usize, to: usize| match to.checked_sub(from) {
            None => 0.0,
            Some(0) => stay,
            Some(jump) => 0.2_f64.powi(jump as i32 - 1),
        };
        let row = |from| chances(random, (0..states).map(|to| weight(from, to)));
        (0..states).map(row).collect()
    };
    let mut matrices = [wear(2.0), wear(0.8)];
    let mut new = Vec::from_iter((0..states).map(|state| f64::from(state == 0)));
    if random.random_bool(0.4) {
        (new[0], new[1]) = (0.8, 0.2);
    } else {
        matrices[1] = matrices[0].clone();
    }
    let accuracy = match random.random_bool(0.5) {
        true => Accuracy::of_chance(states, random.random_range(0.5..0.95)),
        false => {
            let found = (0..states).map(|state| (state as f64 + 0.2) / (states as f64 - 0.5));
            let rows = found.map(|chance| vec![1.0 - chance, chance]);
            Accuracy::new(vec!["clear".into(), "crack".into()], rows.collect())
        }
    };
    let blocks = [(0, matrices[0].clone()), (2, matrices[1].clone())];
    let law = WearLaw::markov_by_age(&blocks, Some(&new)).unwrap();
    let mut part = Part::new("weld", law, random.random_range(30.0..90.0));
    part.failure_cost = random.random_range(200.0..900.0);
    part.inspect_cost = Some(random.random_range(0.5..6.0));
    part.age = Some(random.random_range(0..3));
    if random.random_bool(0.5) {
        part.failure = FailureMode::Hidden;
        part.downtime_cost = random.random_range(50.0..300.0);
    }
    part.accuracy = Some(Arc::new(accuracy.clone()));
    Drawn {
        matrices,
        new,
        accuracy: accuracy.chances,
        part,
    }
}

/// The least cost over all histories. Chances are not scaled to sum to 1, and nor are costs.
struct Tree<'a> {
    drawn: &'a Drawn,
    settings: &'a Settings,
    /// By step, the cost onward of a part that has just been renewed.
    when_new: Vec<f64>,
}

impl Tree<'_> {
    fn least_cost(drawn: &Drawn, settings: &Settings) -> f64 {
        let mut tree = Tree {
            drawn,
            settings,
            when_new: vec![0.0; settings.horizon + 1],
        };
        for step in (0..settings.horizon).rev() {
            tree.when_new[step] = tree.waiting(&drawn.new, 0, step);
        }
        let age = drawn.part.age.unwrap();
        let failed = drawn.new.len() - 1;
        let mut belief = (0..age).fold(drawn.new.clone(), |own, age| tree.worn(&own, age));
        if drawn.part.failure == FailureMode::Evident {
            let working = 1.0 - std::mem::take(&mut belief[failed]);
            belief.iter_mut().for_each(|chance| *chance /= working);
        }
        belief[failed] * drawn.part.failure_cost + tree.arriving(&belief, age, 0)
    }

    fn worn(&self, mass: &[f64], age: usize) -> Vec<f64> {
        let matrix = &self.drawn.matrices[usize::from(age >= 2)];
        let into = |to: usize| {
            mass.iter()
                .zip(matrix)
                .map(|(own, row)| own * row[to])
                .sum()
        };
        (0..mass.len()).map(into).collect()
    }

    fn arriving(&self, mass: &[f64], age: usize, step: usize) -> f64 {
        let chance: f64 = mass.iter().sum();
        if step == self.settings.horizon || chance == 0.0 {
            return 0.0;
        }
        let replacing =
            self.drawn.part.replace_cost + self.settings.occasion_cost + self.when_new[step];
        let mut inspecting = chance * self.drawn.part.inspect_cost.unwrap();
        for result in 0..self.drawn.accuracy[0].len() {
            let rows = mass.iter().zip(&self.drawn.accuracy);
            let shown = Vec::from_iter(rows.map(|(own, row)| own * row[result]));
            let replaced = replacing * shown.iter().sum::<f64>();
            let is_certain = self.drawn.accuracy[..mass.len() - 1]
                .iter()
                .all(|row| row[result] == 0.0);
            inspecting += match is_certain {
                true => replaced,
                false => replaced.min(self.waiting(&shown, age, step)),
            };
        }
        inspecting
            .min(chance * replacing)
            .min(self.waiting(mass, age, step))
    }

    fn waiting(&self, mass: &[f64], age: usize, step: usize) -> f64 {
        let part = &self.drawn.part;
        let failed = mass.len() - 1;
        let mut later = self.worn(mass, age);
        let mut onward = (later[failed] - mass[failed]) * part.failure_cost;
        if part.failure == FailureMode::Evident {
            onward += std::mem::take(&mut later[failed]) * self.when_new[step + 1];
        }
        onward += self.arriving(&later, age + 1, step + 1);
        mass[failed] * part.downtime_cost + onward / (1.0 + self.settings.discount_rate)
    }
}

pub(crate) fn planned(parts: Vec<Part>, settings: Settings) -> (Model, AdaptivePlan) {
    let model = Model::new(Unit::new(parts, settings).unwrap());
    let plan = solve_adaptive(&model, &Options::default(), &|_| {}).unwrap();
    (model, plan)
}

pub(crate) fn assert_simulation_agrees(model: &Model, plan: &AdaptivePlan, case: u64) {
    let mut sampling = Sampling::default();
    sampling.runs = 20_000;
    let simulation = simulate(model, ExecutionPolicy::Adaptive(plan), &sampling).unwrap();
    let mean = simulation.total.mean + simulation.shared_stops.unwrap();
    let cost = plan.cost.total();
    let allowed = 2.0 * simulation.total.margin() + 1e-9 * cost;
    assert!(
        (mean - cost).abs() < allowed,
        "case {case}: {mean} against {cost}"
    );
    assert_eq!(simulation.broken_rules, [], "case {case}");
}

#[test]
fn tiny_cases_lie_just_above_the_whole_tree_and_their_bounds_below_it() {
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let drawn = draw(random, 3 + seed as usize % 3);
        let mut settings = Settings::new(7, random.random_range(0.0..30.0));
        settings.discount_rate = 0.03;
        settings.end = End::Stop;
        let least = Tree::least_cost(&drawn, &settings);
        let (_, plan) = planned(vec![drawn.part], settings);
        let excess = plan.cost.total() / least - 1.0;
        assert!((-1e-9..0.005).contains(&excess), "seed {seed}: {excess}");
        assert!(plan.bound <= least * (1.0 + 1e-9), "seed {seed}");
    }
}

/// With more states than exact mixtures are made for, the graph gives no bound.
#[test]
fn many_states_lie_just_above_the_tree_too() {
    for seed in 0..4 {
        let mut drawn = draw(&mut ChaCha8Rng::seed_from_u64(seed), 14);
        drawn.part.age = Some(12);
        let mut settings = Settings::new(4, 10.0);
        settings.end = End::Stop;
        let least = Tree::least_cost(&drawn, &settings);
        let (_, plan) = planned(vec![drawn.part], settings);
        let excess = plan.cost.total() / least - 1.0;
        assert!((-1e-9..0.005).contains(&excess), "seed {seed}: {excess}");
        assert!(plan.bound <= least, "seed {seed}");
    }
}

/// Gives a drawn part some of the other things that a part can have.
fn equipped(random: &mut ChaCha8Rng, name: &str) -> Part {
    let mut part = draw(random, 4).part;
    part.name = name.to_owned();
    match random.random_range(0..5) {
        0 => part.law = WearLaw::stages(4, random.random_range(3.0..12.0)).unwrap(),
        1 => {
            part.law = WearLaw::weibull(random.random_range(1.0..3.0), 9.0).unwrap();
            part.failure = FailureMode::Hidden;
            part.downtime_cost = 100.0;
            let coverage = vec![vec![0.95, 0.05], vec![0.3, 0.7]];
            part.accuracy = Some(Arc::new(Accuracy::new(Vec::new(), coverage)));
        }
        2 => part.accuracy = None,
        _ => {}
    }
    if part.law.has_condition() && random.random_bool(0.5) {
        let effect = RepairEffect::to_state(4, &[State::from_index(2)], State::NEW);
        let mut repair = Repair::new("grind", 0.3 * part.replace_cost, effect);
        repair.max_repairs = random.random_bool(0.5).then_some(1);
        part.repairs.push(repair);
    }
    part.max_life = random.random_bool(0.3).then_some(7);
    part.min_life = 2 * usize::from(random.random_bool(0.2));
    part.inspect_every = random.random_bool(0.3).then_some(3);
    part.inspection_needs_stop = random.random_bool(0.3);
    if random.random_bool(0.4) {
        part.age = Some(3);
        part.history.push(Record {
            steps_ago: random.random_range(0..2),
            event: Event::Inspected(State::NEW),
        });
    }
    part
}

#[test]
fn simulation_of_the_true_state_agrees_with_the_printed_cost() {
    for seed in 0..50 {
        let random = &mut ChaCha8Rng::seed_from_u64(100 + seed);
        let parts = vec![equipped(random, "a"), equipped(random, "b")];
        let mut settings = Settings::new(14, random.random_range(0.0..60.0));
        settings.discount_rate = 0.02;
        settings.end = [End::Stop, End::Continue][seed as usize % 2];
        let (model, plan) = planned(parts, settings);
        assert_simulation_agrees(&model, &plan, seed);
    }
}

/// The plan follows a coarse grid, and the simulation the wear itself.
#[test]
fn continuous_wear_costs_in_simulation_about_what_is_printed() {
    for seed in 0..12 {
        let random = &mut ChaCha8Rng::seed_from_u64(200 + seed);
        let mut part = equipped(random, "coating");
        let exponent = [1.0, 1.0, 1.3][seed as usize % 3];
        let process = WearProcess {
            states: 4,
            rate: 100.0 / random.random_range(6.0_f64..14.0).powf(exponent),
            sigma: random.random_range(4.0..10.0),
            failure_level: 100.0,
            exponent,
        };
        part.law = [WearLaw::gamma, WearLaw::normal][seed as usize % 2](process).unwrap();
        part.accuracy = Some(Arc::new(Accuracy::of_chance(4, 0.7)));
        let mut settings = Settings::new(24, 20.0);
        settings.end = [End::Stop, End::Continue][seed as usize / 6];
        let (model, plan) = planned(vec![part], settings);
        let mut sampling = Sampling::default();
        sampling.runs = 20_000;
        let simulated = simulate(&model, ExecutionPolicy::Adaptive(&plan), &sampling)
            .unwrap()
            .total;
        let error = simulated.mean - plan.cost.total();
        assert!(
            error.abs() < 0.02 * simulated.mean + simulated.margin(),
            "seed {seed}: {error}"
        );
    }
}

#[test]
fn a_belief_follows_bayes_rule_over_all_results() {
    let wear = [
        vec![0.5, 0.5, 0.0],
        vec![0.0, 0.5, 0.5],
        vec![0.0, 0.0, 1.0],
    ];
    let mut part = Part::new("weld", WearLaw::markov(&wear).unwrap(), 1.0);
    part.accuracy = Some(Arc::new(Accuracy::of_chance(3, 0.8)));
    part.age = Some(2);
    // Worn and then good: (0.5·0.2, 0.5·0.8), carried on to (0.05, 0.25), times (0.8, 0.2).
    for (steps_ago, result) in [(1, 1), (0, 0)] {
        let event = Event::Inspected(State::from_index(result));
        part.history.push(Record { steps_ago, event });
    }
    let belief = part.belief().unwrap();
    assert!(
        (belief[0] - 4.0 / 9.0).abs() < 1e-12 && belief[2] == 0.0,
        "{belief:?}"
    );
}
