//! What-if studies against a simulation of the same model.

use opportune_policy::whatif::{
    Action, DO_NOTHING, Goal, Inputs, Method, Policy, PolicyResult, Scenario, State,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_close, costly, tuned};

/// One piece of equipment, event by event.
struct Walk<'a> {
    inputs: &'a Inputs,
    random: ChaCha8Rng,
    state: State,
    time: f64,
    /// Maintenance, failures, and the time of the first failure.
    tallies: [f64; 3],
}

impl Walk<'_> {
    fn pick(&mut self, chances: &[f64]) -> usize {
        let mut left: f64 = self.random.random();
        chances
            .iter()
            .take_while(|&chance| {
                left -= chance;
                left >= 0.0
            })
            .count()
    }

    fn stage(&self, stage: usize) -> State {
        if stage > self.inputs.stage_lives.len() {
            State::Failed
        } else {
            State::Working(stage.max(1))
        }
    }

    /// The three stages divide the conditions evenly.
    fn draw(&mut self, condition: f64) -> State {
        let worn = (100.0 - condition) * 0.03 + self.random.random::<f64>();
        self.stage(1 + worn as usize)
    }

    fn enter(&mut self, state: State) {
        let inputs = self.inputs;
        let weight = ((1.0 + inputs.inflation_rate) / (1.0 + inputs.discount_rate)).powf(self.time);
        self.state = state;
        match state {
            State::Working(_) => {}
            State::Inspection(_) => self.tallies[0] += weight * inputs.inspection_cost,
            State::Repair(_, repair) => self.tallies[0] += weight * inputs.repairs[repair].cost,
            State::Failed => {
                self.tallies = [
                    self.tallies[0],
                    self.tallies[1] + weight * inputs.failure_cost,
                    self.tallies[2].min(self.time),
                ]
            }
        }
    }

    fn restart(&mut self, condition: f64) {
        (self.time, self.tallies) = (0.0, [0.0, 0.0, f64::INFINITY]);
        let state = self.draw(condition);
        self.enter(state);
    }

    /// Goes to the next state, or to `end` if that comes first.
    fn step(&mut self, policy: &PolicyResult, restored: f64, end: f64) {
        let inputs = self.inputs;
        let [first, second] = [(); 2].map(|()| -(1.0 - self.random.random::<f64>()).ln());
        let (stay, next) = match self.state {
            State::Working(stage) => {
                let (wear, visit) = (
                    first * inputs.stage_lives[stage - 1],
                    second / policy.inspection_rates[stage - 1],
                );
                if visit < wear {
                    (visit, State::Inspection(stage))
                } else {
                    (wear, self.stage(stage + 1))
                }
            }
            State::Inspection(stage) => {
                let repair = self.pick(&policy.choices[stage - 1]);
                let next = if repair < inputs.repairs.len() {
                    State::Repair(stage, repair)
                } else {
                    State::Working(stage)
                };
                (first * inputs.inspection_duration, next)
            }
            State::Repair(stage, repair) => {
                let change = self.pick(&inputs.repairs[repair].outcome);
                (
                    first * inputs.repairs[repair].duration,
                    self.stage(stage + change - 1),
                )
            }
            State::Failed => (first * inputs.failure_duration, self.draw(restored)),
        };
        self.time = (self.time + stay).min(end);
        if self.time < end {
            self.enter(next);
        }
    }

    fn run(&mut self, policy: &PolicyResult, restored: f64, end: f64) {
        while self.time < end {
            self.step(policy, restored, end);
        }
    }
}

fn walk(inputs: &Inputs) -> Walk<'_> {
    Walk {
        inputs,
        random: ChaCha8Rng::seed_from_u64(3),
        state: State::Working(1),
        time: 0.0,
        tallies: [0.0; 3],
    }
}

/// Asserts that the mean of the samples is within four standard errors of `expected`.
#[track_caller]
fn assert_mean(samples: impl Iterator<Item = f64>, expected: f64) {
    let (count, sum, squares) = samples.fold((0.0, 0.0, 0.0), |(count, sum, squares), value| {
        (count + 1.0, sum + value, squares + value * value)
    });
    let mean = sum / count;
    let error = ((squares / count - mean * mean) / count).sqrt();
    assert!(
        (mean - expected).abs() <= 4.0 * error + 1e-12,
        "{mean} ± {error} against {expected}"
    );
}

#[test]
fn states_and_first_passage_agree_with_a_simulation() {
    let inputs = costly();
    let policy = &tuned(&inputs, Method::Nola, true, [Goal::Factor(1.6)]);
    let mut walk = walk(&inputs);
    let mut seen = vec![(0.0, 0.0); policy.states.len()];
    for _ in 0..2_000_000 {
        let (index, since) = (
            policy
                .states
                .iter()
                .position(|own| own.state == walk.state)
                .unwrap(),
            walk.time,
        );
        walk.step(policy, 100.0, f64::INFINITY);
        seen[index] = (seen[index].0 + 1.0, seen[index].1 + walk.time - since);
    }
    for (state, (visits, time)) in policy.states.iter().zip(seen) {
        assert_close(visits / walk.time, state.frequency, 0.04);
        assert_close(time / walk.time, state.probability, 0.04);
    }
    for stage in 0..3 {
        let mut life = |_| {
            walk.restart(100.0);
            walk.state = State::Working(stage + 1);
            while walk.state != State::Failed {
                walk.step(policy, 100.0, f64::INFINITY);
            }
            walk.time
        };
        let lives: Vec<_> = (0..30_000).map(&mut life).collect();
        assert_mean(lives.iter().copied(), policy.remaining_lives[stage]);
        let (time, chance) = policy.first_passage[stage][20];
        assert_mean(lives.iter().map(|&life| f64::from(life <= time)), chance);
    }
}

#[test]
fn scenarios_agree_with_a_simulation() {
    let cases = [
        (Action::None, DO_NOTHING, Some(85.0), 20),
        (Action::Replace, DO_NOTHING, None, 7),
        (Action::Refurbish(85.0), "fewer", Some(50.0), 31),
        (Action::Refurbish(25.0), "fewer", None, 0),
    ];
    for (index, (action, then, after_failure, point)) in cases.into_iter().enumerate() {
        let mut inputs = costly();
        if index == 1 {
            (
                inputs.condition,
                inputs.inspection_duration,
                inputs.failure_duration,
            ) = (20.0, 0.0, 0.0);
        }
        inputs.policies.push(Policy::new("fewer"));
        inputs.policies[0]
            .goals
            .push(("major".into(), Goal::Factor(0.0)));
        let mut scenario = Scenario::new("tried");
        (scenario.delay, scenario.action, scenario.cost) = (6.0, action, 40.0);
        (scenario.then, scenario.after_failure) = (then.into(), after_failure);
        inputs.scenarios.push(scenario);
        let analysis = inputs.clone().check().unwrap().solve();
        let outlook = analysis.scenarios[0].sweep[point];
        assert_close(outlook.delay, 0.3 * point as f64, 1e-12);
        let then = analysis
            .policies
            .iter()
            .find(|policy| policy.name == then)
            .unwrap();

        let mut walk = walk(&inputs);
        let run = |_| {
            walk.restart(inputs.condition);
            walk.run(&analysis.policies[0], 100.0, outlook.delay);
            let failed_before = walk.tallies[2].is_finite();
            if action != Action::None {
                let state = walk.draw(if let Action::Refurbish(condition) = action {
                    condition
                } else {
                    100.0
                });
                walk.enter(state);
            }
            walk.run(then, after_failure.unwrap_or(100.0), inputs.horizon);
            [
                walk.tallies[0],
                walk.tallies[1],
                f64::from(failed_before),
                f64::from(walk.tallies[2].is_finite()),
            ]
        };
        let runs: Vec<_> = (0..100_000).map(run).collect();
        let cost = outlook.present_value;
        for (part, expected) in [
            cost.maintenance,
            cost.failure,
            outlook.failure_before,
            outlook.failure_probability(),
        ]
        .into_iter()
        .enumerate()
        {
            assert_mean(runs.iter().map(|run| run[part]), expected);
        }
        assert_close(
            cost.action,
            40.0 * (1.03_f64 / 1.08).powf(outlook.delay),
            1e-12,
        );
        assert_close(
            outlook.net_present_value + cost.total(),
            analysis.policies[0].present_value.total(),
            1e-12,
        );
    }
}
