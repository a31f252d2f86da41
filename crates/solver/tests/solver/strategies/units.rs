//! Random units with every law, failure mode, limit and kind of history.
//!
//! Parts are drawn apart from their horizon and their money, and fitted to those afterwards. So a
//! failing unit shrinks to fewer parts, fewer steps and fewer features, each by itself.

use std::ops::RangeInclusive;

use opportune_deterioration::{FailureMode, State, WearLaw, WearProcess};
use opportune_model::{End, Event, Part, Record, Settings, Unit};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::{bool, collection, option};

const MAX_STATES: usize = 5;

prop_compose! {
    /// A unit with no site rules, and with so many `parts` and steps.
    pub(crate) fn unit(parts: RangeInclusive<usize>, horizon: RangeInclusive<usize>)(
        drafts in collection::vec(part_draft(), parts),
        horizon in horizon,
        money in money(),
        has_mixed_money in bool::weighted(0.2),
        occasion_cost in 0.0..60.0,
        discount_rate in option::of(0.0..0.1),
        end in select(&[End::Stop, End::Continue]),
    ) -> Unit {
        let mut parts = Vec::new();
        for (index, draft) in drafts.iter().enumerate() {
            let money = if has_mixed_money { draft.own_money } else { money };
            parts.push(draft.part(index, horizon, money));
        }
        let mut settings = Settings::new(horizon, money * occasion_cost);
        settings.discount_rate = discount_rate.unwrap_or(0.0);
        settings.end = end;
        Unit::new(parts, settings).unwrap()
    }
}

/// The amount that costs are multiples of.
fn money() -> impl Strategy<Value = f64> {
    (-3..=6).prop_map(|exponent| 10_f64.powi(exponent))
}

#[derive(Debug, Clone)]
struct PartDraft {
    law: LawDraft,
    costs: Costs,
    /// For a unit whose parts' costs are far apart.
    own_money: f64,
    /// A wait for each state, which is then shortened for the worse ones.
    strategy: Option<[usize; MAX_STATES]>,
    max_life: Option<Index>,
    min_life: Option<Index>,
    history: Option<History>,
}

prop_compose! {
    fn part_draft()(
        law in law_draft(),
        costs in costs(),
        own_money in money(),
        strategy in option::weighted(0.3, proptest::array::uniform(0..6_usize)),
        max_life in option::weighted(0.4, any::<Index>()),
        min_life in option::weighted(0.3, any::<Index>()),
        history in option::weighted(0.7, history()),
    ) -> PartDraft {
        PartDraft { law, costs, own_money, strategy, max_life, min_life, history }
    }
}

impl PartDraft {
    fn part(&self, index: usize, horizon: usize, money: f64) -> Part {
        let costs = &self.costs;
        let law = self.law.law(horizon);
        let states = law.states();
        let mut part = Part::new(format!("part {index}"), law, money * costs.replace);
        part.failure_cost = money * costs.failure;
        if let Some(downtime) = costs.downtime {
            part.failure = FailureMode::Hidden;
            part.downtime_cost = money * downtime;
        }
        part.operating_cost = money * costs.operating.unwrap_or(0.0);
        part.inspect_cost = costs.inspect.map(|cost| money * cost);
        part.delay_gain = costs.delay_gain.map(|gain| money * gain);
        if let Some(waits) = self.strategy {
            part.strategy = Some(
                (0..states)
                    .map(|state| waits[state] / (state + 1))
                    .collect(),
            );
        }
        part.max_life = self.max_life.map(|life| pick(life, 2..=horizon.max(2)));
        if let Some(life) = self.min_life {
            part.min_life = pick(life, 1..=part.life_limit().unwrap_or(4).min(4));
        }
        if let Some(history) = &self.history {
            part.history = history.records(states);
        }
        part
    }
}

fn pick(index: Index, range: RangeInclusive<usize>) -> usize {
    *range.start() + index.index(range.count())
}

/// In multiples of the part's money.
#[derive(Debug, Clone)]
struct Costs {
    replace: f64,
    failure: f64,
    /// `None` for a part whose failures are evident.
    downtime: Option<f64>,
    operating: Option<f64>,
    inspect: Option<f64>,
    delay_gain: Option<f64>,
}

prop_compose! {
    fn costs()(
        replace in 2.0..40.0,
        failure in 50.0..1000.0,
        downtime in option::weighted(0.4, 0.0..60.0),
        operating in option::weighted(0.3, 0.0..3.0),
        inspect in option::weighted(0.8, 0.0..2.0),
        delay_gain in option::weighted(0.3, 0.0..15.0),
    ) -> Costs {
        Costs { replace, failure, downtime, operating, inspect, delay_gain }
    }
}

/// A replacement, and perhaps an inspection since.
#[derive(Debug, Clone)]
struct History {
    age: usize,
    is_inspected: bool,
    inspected_ago: Index,
    state: Index,
}

prop_compose! {
    fn history()(
        age in 0..5_usize,
        is_inspected in any::<bool>(),
        inspected_ago in any::<Index>(),
        state in any::<Index>(),
    ) -> History {
        History { age, is_inspected, inspected_ago, state }
    }
}

impl History {
    fn records(&self, states: usize) -> Vec<Record> {
        let mut records = vec![Record {
            steps_ago: self.age,
            event: Event::Replaced,
        }];
        if self.is_inspected && self.age > 0 {
            records.push(Record {
                steps_ago: self.inspected_ago.index(self.age),
                event: Event::Inspected(State::from_index(self.state.index(states))),
            });
        }
        records
    }
}

#[derive(Debug, Clone, Copy)]
enum LawKind {
    Fixed,
    Weibull,
    Stages,
    Markov,
    Gamma,
    Normal,
}

#[derive(Debug, Clone)]
struct LawDraft {
    kind: LawKind,
    /// From 0 for a life of 2 steps, to 1 for one that well outlasts the horizon.
    longevity: f64,
    states: usize,
    weibull_shape: f64,
    wear_exponent: f64,
    /// The standard deviation of wear, as a share of its rate.
    wear_spread: f64,
}

prop_compose! {
    fn law_draft()(
        kind in select(&[
            LawKind::Fixed,
            LawKind::Weibull,
            LawKind::Stages,
            LawKind::Markov,
            LawKind::Gamma,
            LawKind::Normal,
        ]),
        longevity in 0.0..1.0,
        states in 3..=MAX_STATES,
        weibull_shape in 0.8..4.0,
        wear_exponent in select(&[1.0, 1.0, 0.5, 1.5]),
        wear_spread in 0.3..1.5,
    ) -> LawDraft {
        LawDraft { kind, longevity, states, weibull_shape, wear_exponent, wear_spread }
    }
}

impl LawDraft {
    fn law(&self, horizon: usize) -> WearLaw {
        let life = 2.0 + self.longevity * (1.0 + 1.2 * horizon as f64);
        let law = match self.kind {
            LawKind::Fixed => WearLaw::fixed(life.ceil() as usize),
            LawKind::Weibull => WearLaw::weibull(self.weibull_shape, life),
            LawKind::Stages => WearLaw::stages(self.states, life),
            LawKind::Markov => WearLaw::markov(&self.matrix(life)),
            LawKind::Gamma => WearLaw::gamma(self.process(life)),
            LawKind::Normal => WearLaw::normal(self.process(life)),
        };
        law.unwrap()
    }

    /// A chain that moves on by one state at a time.
    fn matrix(&self, life: f64) -> Vec<Vec<f64>> {
        let failed = self.states - 1;
        let onward = (failed as f64 / life).min(0.9);
        let mut matrix = vec![vec![0.0; self.states]; self.states];
        for state in 0..failed {
            matrix[state][state] = 1.0 - onward;
            matrix[state][state + 1] = onward;
        }
        matrix[failed][failed] = 1.0;
        matrix
    }

    /// Wear whose mean reaches the failure level at `life`.
    fn process(&self, life: f64) -> WearProcess {
        let failure_level = 100.0;
        let rate = failure_level / life.powf(self.wear_exponent);
        WearProcess {
            states: self.states,
            rate,
            sigma: rate * self.wear_spread,
            failure_level,
            exponent: self.wear_exponent,
        }
    }
}
