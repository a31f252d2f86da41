//! The inspection study against exhaustive search, the plain equations and a simulation.

use std::cell::Cell;

use opportune_deterioration::{State, WearLaw, WearProcess};
use opportune_policy::inspection::{
    Action, Comparison, Concept, Costs, Detection, Part, Policy, Practice, Strategy, Study,
};
use proptest::collection::vec;
use proptest::prelude::{any, prop_compose};
use proptest::sample::select;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::property::for_all;

const FAILED: usize = 3;

fn policy(comparison: &Comparison, concept: Concept) -> Option<&Policy> {
    comparison
        .policies
        .iter()
        .find(|policy| policy.concept == concept)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{found} against {expected}"
    );
}

prop_compose! {
    /// Four states, in which a move is the rarer the further it goes.
    fn any_wear()(paces in vec(vec(0.05..0.3_f64, FAILED), FAILED)) -> WearLaw {
        let mut rows = vec![vec![0.0; 4]; 4];
        for (from, row) in rows.iter_mut().enumerate() {
            for to in from + 1..4 {
                row[to] = paces[from][to - 1] / ((to - from) as f64).powi(3);
            }
            row[from] = 1.0 - row.iter().sum::<f64>();
        }
        WearLaw::markov(&rows).unwrap()
    }
}

prop_compose! {
    fn any_costs()(
        inspect in 0.0..5.0,
        damage in 0.0..200.0,
        downtime in 20.0..60.0,
        replace in vec(5.0..85.0, 5),
        operating in vec(0.0..8.0, 3),
    ) -> Costs {
        let mut costs = Costs::new(inspect, 0.0, damage, 0.0, downtime);
        costs.replace = replace;
        costs.operating = operating;
        costs
    }
}

prop_compose! {
    /// A part with every feature, and one of these `discount_rates`.
    fn any_part(discount_rates: &'static [f64])(
        wear in any_wear(),
        discount_rate in select(discount_rates),
        costs in any_costs(),
        failure in select(vec![
            Detection::new(1.0, 0.0),
            Detection::new(0.4, 0.2),
            Detection::new(0.0, 0.0),
        ]),
        inspect in 0..3_usize,
        delay in vec(0..4_usize, 5),
        replace in vec(0..3_usize, 5),
        wear_during_inspection in any::<bool>(),
        wear_during_delay in any::<bool>(),
    ) -> Part {
        let mut part = Part::new(wear, discount_rate, costs);
        part.failure = failure;
        part.durations.inspect = inspect;
        part.durations.delay = delay;
        part.durations.replace = replace;
        part.durations.wear_during_inspection = wear_during_inspection;
        part.durations.wear_during_delay = wear_during_delay;
        part
    }
}

fn bounded(part: Part, longest: usize) -> Study {
    let mut study = Study::new(part);
    (study.longest_interval, study.widen) = (Some(longest), false);
    study
}

fn least_cost(part: &Part, practices: impl Iterator<Item = Practice>) -> f64 {
    let mut study = bounded(part.clone(), 1);
    study.practices = practices
        .enumerate()
        .map(|(index, practice)| (index.to_string(), practice))
        .collect();
    let policies = study.run().unwrap().policies;
    policies
        .iter()
        .filter(|own| own.concept == Concept::Practice)
        .map(|own| own.cost)
        .fold(f64::MAX, f64::min)
}

#[test]
fn no_control_limit_rule_or_age_beats_the_optimum() {
    let unrestricted = Cell::new(0);
    for_all(120, any_part(&[0.0, 0.08]), |part| {
        let comparison = bounded(part.clone(), 3).run().unwrap();
        let cost = |concept| policy(&comparison, concept).unwrap().cost;
        let rule = |kept, code: usize| {
            Practice::Intervals((0..kept).map(|at| 1 + code / 3_usize.pow(at) % 3).collect())
        };
        let by_limit = [1, 2, 3]
            .map(|kept| least_cost(&part, (0..3_usize.pow(kept)).map(|code| rule(kept, code))));
        by_limit
            .iter()
            .zip(&comparison.cost_by_repair_limit)
            .for_each(|(all, best)| assert_close(*best, *all, 1e-9));
        assert_close(
            cost(Concept::Condition),
            by_limit.into_iter().fold(f64::MAX, f64::min),
            1e-9,
        );
        assert!(
            cost(Concept::Age) <= least_cost(&part, (1..=50).map(Practice::Age)) * (1.0 + 1e-8)
        );

        let mut free = part.clone();
        (free.costs.inspect, free.durations.inspect) = (0.0, 0);
        let limits = (2..=4).map(|repair_limit| Practice::Periodic {
            interval: 1,
            repair_limit,
        });
        assert_close(cost(Concept::Monitored), least_cost(&free, limits), 1e-9);
        if let Some(best) = policy(&comparison, Concept::Unrestricted) {
            assert!(best.cost <= cost(Concept::Condition) * (1.0 + 1e-9));
            unrestricted.set(unrestricted.get() + 1);
        }
        assert!(comparison.policies.iter().all(|policy| policy.converged));
    });
    assert!(
        unrestricted.get() > 0,
        "no case has an optimum that is not a control-limit rule"
    );
}

/// Value iteration over all rules, for a discounted part whose work takes no time.
fn plain_values(part: &Part, longest: usize) -> Vec<f64> {
    let (failed, costs, discount) = (
        part.wear.states() - 1,
        &part.costs,
        1.0 / (1.0 + part.discount_rate),
    );
    let at = |list: &[f64], state: usize| list[state.min(list.len() - 1)];
    let tables: Vec<_> = (0..failed)
        .map(|state| part.wear.transitions(State::from_index(state), longest))
        .collect();
    let mut values = vec![0.0; failed + 2];
    for _ in 0..400 {
        (failed..failed + 2)
            .for_each(|state| values[state] = at(&costs.replace, state) + costs.damage + values[0]);
        for (state, r) in tables.iter().enumerate().rev() {
            let mut best = if state == 0 {
                f64::MAX
            } else {
                at(&costs.replace, state) + values[0]
            };
            let (mut so_far, mut hidden, mut revealed) = (0.0, 0.0, 0.0);
            for m in 1..=longest {
                let weight = discount.powi(m as i32);
                let operating: f64 = (0..failed)
                    .map(|j| r[(m - 1, j)] * at(&costs.operating, j))
                    .sum();
                so_far += weight / discount * (operating + hidden * costs.downtime);
                let fresh = r[(m, failed)] - r[(m - 1, failed)];
                hidden =
                    (1.0 - part.failure.reveal) * hidden + (1.0 - part.failure.evident) * fresh;
                so_far += weight * (r[(m, failed)] - hidden - revealed) * values[failed + 1];
                revealed = r[(m, failed)] - hidden;
                let found = (0..failed).map(|j| r[(m, j)] * values[j]).sum::<f64>()
                    + hidden * values[failed];
                best = best.min(so_far + weight * ((1.0 - revealed) * costs.inspect + found));
            }
            values[state] = best;
        }
    }
    values
}

#[test]
fn the_unrestricted_optimum_solves_the_plain_equations_under_every_law() {
    let process = WearProcess {
        states: 4,
        rate: 1.0,
        sigma: 1.5,
        failure_level: 14.0,
        exponent: 1.2,
    };
    for_all(48, (any_part(&[0.08]), 0..4_usize), |(mut part, law)| {
        part.durations = Default::default();
        let laws = [
            Ok(part.wear),
            WearLaw::stages(4, 15.0),
            WearLaw::gamma(process),
            WearLaw::normal(process),
        ];
        part.wear = laws[law].clone().unwrap();
        let comparison = Study::new(part.clone()).run().unwrap();
        let best = policy(&comparison, Concept::Unrestricted).unwrap_or(&comparison.policies[0]);
        let values = best.values.as_ref().unwrap();
        values
            .iter()
            .zip(plain_values(&part, 300))
            .for_each(|(found, plain)| assert_close(*found, plain, 1e-6));
    });
}

#[test]
fn the_longest_interval_widens_until_it_is_not_touched() {
    let part = Part::new(
        WearLaw::stages(6, 60.0).unwrap(),
        0.02,
        Costs::new(20.0, 100.0, 900.0, 0.0, 0.0),
    );
    let mut study = bounded(part.clone(), 2);
    assert!(study.run().unwrap().policies[0].at_longest);
    study.widen = true;
    let widened = study.run().unwrap();
    assert!(widened.longest_interval > 2 && !widened.policies[0].at_longest);
    assert_eq!(
        widened.policies[0].strategy,
        bounded(part, 400).run().unwrap().policies[0].strategy
    );
}

#[test]
fn a_harmless_failure_is_waited_for() {
    for rate in [0.0, 0.05] {
        let part = Part::new(
            WearLaw::stages(4, 30.0).unwrap(),
            rate,
            Costs::new(5.0, 100.0, 0.0, 1.0, 0.0),
        );
        let comparison = Study::new(part).run().unwrap();
        let best = &comparison.policies[0];
        assert_eq!(
            best.strategy,
            Strategy::ByState(vec![Action::RunToFailure; 3])
        );
        assert_eq!(
            policy(&comparison, Concept::Age).unwrap().strategy,
            Strategy::ByAge(None)
        );
        assert_close(
            best.cost,
            policy(&comparison, Concept::Failure).unwrap().cost,
            1e-9,
        );
        // A failure counts from the end of its step.
        assert_close(best.indicators.unwrap().life, 30.5, 1e-5);
    }
}

#[test]
fn a_state_that_is_never_left_has_its_own_cost_and_no_cycle() {
    let rows = [
        vec![0.5, 0.4, 0.1],
        vec![0.0, 1.0, 0.0],
        vec![0.0, 0.0, 1.0],
    ];
    let mut part = Part::new(
        WearLaw::markov(&rows).unwrap(),
        0.0,
        Costs::new(10.0, 20.0, 0.0, 1.0, 0.0),
    );
    let kept = &bounded(part.clone(), 5).run().unwrap().policies[0];
    assert_close(kept.cost, 1.0 + 10.0 / 5.0, 1e-9);
    assert_eq!((&kept.indicators, &kept.values), (&None, &None));
    part.costs.operating = vec![1.0, 500.0];
    assert_eq!(
        bounded(part, 5).run().unwrap().policies[0]
            .strategy
            .repair_limit(),
        Some(2)
    );
}

/// One part's history, step by step.
struct Simulation<'a> {
    part: &'a Part,
    random: ChaCha8Rng,
    state: usize,
    has_shown: bool,
    is_known_failed: bool,
    now: usize,
    /// By time, not discounted.
    costs: Vec<f64>,
    /// Cycles, life, uptime, inspections and failures.
    totals: [f64; 5],
}

impl Simulation<'_> {
    fn pay(&mut self, cost: f64) {
        self.costs.resize(self.now + 1, 0.0);
        self.costs[self.now] += cost;
    }

    fn step(&mut self, in_service: bool) {
        let Part {
            wear: WearLaw::Markov { matrix, .. },
            costs,
            failure,
            ..
        } = self.part
        else {
            unreachable!()
        };
        if self.state == FAILED {
            self.pay(costs.downtime);
            self.has_shown |= in_service && self.random.random_bool(failure.reveal);
        } else {
            self.totals[1] += 1.0;
            if in_service {
                self.pay(costs.operating[self.state]);
                self.totals[2] += 1.0;
                let mut draw: f64 = self.random.random();
                let next = matrix.row(self.state).iter().position(|chance| {
                    draw -= chance;
                    draw < 0.0
                });
                self.state = next.unwrap_or(FAILED);
                self.has_shown = self.state == FAILED && self.random.random_bool(failure.evident);
            }
        }
        self.now += 1;
    }

    /// Runs for `steps`, unless a failure shows first.
    fn run(&mut self, steps: usize) {
        let end = self.now + steps;
        while self.now < end && !self.has_shown {
            self.step(true);
        }
    }

    fn notice_failure(&mut self) {
        if self.state == FAILED && !std::mem::replace(&mut self.is_known_failed, true) {
            self.pay(self.part.costs.damage);
            self.totals[4] += 1.0;
        }
    }

    fn cycle(&mut self, strategy: &Strategy) {
        let durations = &self.part.durations;
        match strategy {
            Strategy::ByAge(age) => self.run(age.unwrap_or(100_000)),
            Strategy::ByState(actions) => loop {
                match actions.get(self.state) {
                    Some(Action::Inspect(interval)) => self.run(*interval),
                    Some(Action::RunToFailure) => self.run(100_000),
                    Some(Action::Replace) | None => break,
                }
                if !self.has_shown {
                    self.pay(self.part.costs.inspect);
                    self.totals[3] += 1.0;
                    (0..durations.inspect)
                        .for_each(|_| self.step(durations.wear_during_inspection));
                }
            },
        }
        let found = self.state + usize::from(self.has_shown);
        if self.has_shown || matches!(strategy, Strategy::ByState(_)) {
            self.notice_failure();
            for _ in 0..durations.delay[found] {
                self.step(durations.wear_during_delay && found < FAILED);
                if self.has_shown {
                    self.notice_failure();
                }
            }
        }
        self.notice_failure();
        let state = self.state + usize::from(self.has_shown);
        self.pay(self.part.costs.replace[state]);
        self.now += durations.replace[state];
        self.totals[0] += 1.0;
        (self.state, self.has_shown, self.is_known_failed) = (0, false, false);
    }
}

fn simulate<'a>(
    part: &'a Part,
    strategy: &Strategy,
    state: usize,
    steps: usize,
    seed: u64,
) -> Simulation<'a> {
    let (random, costs, totals) = (ChaCha8Rng::seed_from_u64(seed), Vec::new(), [0.0; 5]);
    let mut history = Simulation {
        part,
        random,
        state,
        has_shown: false,
        is_known_failed: false,
        now: 0,
        costs,
        totals,
    };
    while history.now <= steps {
        history.cycle(strategy);
    }
    history.pay(0.0);
    history
}

#[test]
fn long_run_costs_and_indicators_match_a_simulation() {
    for_all(12, (any_part(&[0.0]), any::<u64>()), |(part, seed)| {
        let mut study = Study::new(part);
        study.practices = vec![
            ("own".into(), Practice::Intervals(vec![4, 2])),
            ("old".into(), Practice::Age(9)),
        ];
        for policy in study
            .run()
            .unwrap()
            .policies
            .iter()
            .filter(|policy| policy.concept != Concept::Monitored)
        {
            let history = simulate(&study.part, &policy.strategy, 0, 600_000, seed);
            let ([cycles, life, uptime, inspections, failures], time) =
                (history.totals, history.now as f64);
            let expected = policy.indicators.unwrap();
            assert_close(history.costs.iter().sum::<f64>() / time, policy.cost, 0.015);
            assert_close(time / cycles, expected.cycle, 0.015);
            assert_close(life / cycles, expected.life, 0.015);
            assert_close(uptime / cycles, expected.uptime, 0.015);
            assert_close(uptime / time, expected.availability, 0.005);
            assert_close(inspections / cycles, expected.inspections, 0.02);
            assert_close(failures / cycles, expected.failure_chance, 0.01);
        }
    });
}

#[test]
fn discounted_values_and_forecasts_match_a_simulation() {
    const RUNS: usize = 12_000;
    let cases = (any_part(&[0.08]), 0..=FAILED, any::<u32>());
    for_all(12, cases, |(part, from, seed)| {
        let mut study = Study::new(part);
        (study.forecast.from, study.forecast.steps) = (from + 1, 400);
        let comparison = study.run().unwrap();
        let (best, forecast) = (
            &comparison.policies[0],
            comparison.forecast.iter().map(|flow| flow.cost()),
        );
        let present = |costs: &[f64]| {
            costs
                .iter()
                .rev()
                .fold(0.0, |later, cost| cost + later / 1.08)
        };
        let (value, forecast) = (
            best.values.as_ref().unwrap()[from],
            forecast.collect::<Vec<_>>(),
        );
        assert_close(present(&forecast), value, 1e-9);

        let mut mean = vec![0.0; 121];
        for run in 0..RUNS {
            let history = simulate(
                &study.part,
                &best.strategy,
                from,
                120,
                u64::from(seed) << 32 | run as u64,
            );
            mean.iter_mut()
                .zip(history.costs)
                .for_each(|(mean, cost)| *mean += cost / RUNS as f64);
        }
        assert_close(present(&mean), value, 0.02);
        mean.iter()
            .zip(&forecast)
            .take(12)
            .for_each(|(mean, expected)| assert!((mean - expected).abs() < 3.0));
    });
}
