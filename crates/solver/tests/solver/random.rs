//! Seeded random units with every law, failure mode, limit and kind of history.

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{End, Event, Model, Part, Record, Settings, Unit};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn model(seed: u64, parts: usize, horizon: usize) -> Model {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let money = 10_f64.powi(random.random_range(-3..=6));
    // In one unit of five, the parts' costs are far apart too.
    let is_mixed = seed % 5 == 4;
    let mut one_part = |index| {
        let own = if is_mixed {
            10_f64.powi(random.random_range(-3..=6))
        } else {
            money
        };
        part(&mut random, index, horizon, own)
    };
    let parts = (0..parts).map(&mut one_part).collect();
    let mut settings = Settings::new(horizon, money * random.random_range(0.0..60.0));
    settings.discount_rate = if random.random_bool(0.5) {
        random.random_range(0.0..0.1)
    } else {
        0.0
    };
    settings.end = if random.random_bool(0.5) {
        End::Stop
    } else {
        End::Continue
    };
    Model::new(Unit::new(parts, settings).unwrap())
}

fn law(random: &mut ChaCha8Rng, life: f64) -> WearLaw {
    let states = random.random_range(3..=5);
    let exponent = [0.5, 1.0, 1.0, 1.5][random.random_range(0..4)];
    let rate = 100.0 / life.powf(exponent);
    let process = WearProcess {
        states,
        rate,
        sigma: rate * random.random_range(0.3..1.5),
        failure_level: 100.0,
        exponent,
    };
    let onward = ((states - 1) as f64 / life).min(0.9);
    let chance = |from: usize, to: usize| match to.checked_sub(from) {
        Some(0) if from + 1 == states => 1.0,
        Some(0) => 1.0 - onward,
        Some(1) => onward,
        _ => 0.0,
    };
    let matrix: Vec<Vec<_>> = (0..states)
        .map(|from| (0..states).map(|to| chance(from, to)).collect())
        .collect();
    match random.random_range(0..6) {
        0 => WearLaw::fixed(life.ceil() as usize),
        1 => WearLaw::weibull(random.random_range(0.8..4.0), life),
        2 => WearLaw::stages(states, life),
        3 => WearLaw::markov(&matrix),
        4 => WearLaw::gamma(process),
        _ => WearLaw::normal(process),
    }
    .unwrap()
}

fn part(random: &mut ChaCha8Rng, index: usize, horizon: usize, money: f64) -> Part {
    let life = random.random_range(2.0..3.0 + 1.2 * horizon as f64);
    let mut part = Part::new(
        format!("part {index}"),
        law(random, life),
        money * random.random_range(2.0..40.0),
    );
    part.failure_cost = money * random.random_range(50.0..1000.0);
    if random.random_bool(0.4) {
        part.failure = FailureMode::Hidden;
        part.downtime_cost = money * random.random_range(0.0..60.0);
    }
    if random.random_bool(0.3) {
        part.operating_cost = money * random.random_range(0.0..3.0);
    }
    if random.random_bool(0.8) {
        part.inspect_cost = Some(money * random.random_range(0.0..2.0));
    }
    if random.random_bool(0.3) {
        part.delay_gain = Some(money * random.random_range(0.0..15.0));
    }
    if random.random_bool(0.3) {
        part.strategy = Some(
            (0..part.law.states())
                .map(|state| random.random_range(0..6) / (state + 1))
                .collect(),
        );
    }
    if random.random_bool(0.4) {
        part.max_life = Some(random.random_range(2..=horizon.max(2)));
    }
    if random.random_bool(0.3) {
        part.min_life = random.random_range(1..=part.life_limit().unwrap_or(4).min(4));
    }
    if random.random_bool(0.7) {
        let age = random.random_range(0..5);
        part.history.push(Record {
            steps_ago: age,
            event: Event::Replaced,
        });
        if age > 0 && random.random_bool(0.5) {
            let state = State::from_index(random.random_range(0..part.law.states()));
            part.history.push(Record {
                steps_ago: random.random_range(0..age),
                event: Event::Inspected(state),
            });
        }
    }
    part
}
