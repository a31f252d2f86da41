//! A part's long-run cost per step (δ) and its best wait after each result (u(k)).

use ndarray::Array2;

use crate::law::WearLaw;
use crate::state::LastObservation;

/// The furthest that the derivation of δ and u(k) looks ahead, in steps.
pub const MAX_LOOKAHEAD: usize = 2000;

/// A part counts as worn out once it has failed with this chance.
const WORN_OUT: f64 = 0.999;

/// The costs and limits of the work on a part.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// A replacement with the part's share of a stop (c′).
    pub renewal_cost: f64,
    /// Its share of a stop that other parts also use; 0 if it is the only part.
    pub shared_stop_cost: f64,
    /// An inspection (b); `None` if the part cannot be inspected.
    pub inspect_cost: Option<f64>,
    /// The youngest age for a planned replacement.
    pub min_life: usize,
    /// The longest that the part may stay in service.
    pub max_life: Option<usize>,
    /// δ, if it is given and not to be derived.
    pub delay_gain: Option<f64>,
    /// u(k) for every state, if it is given and not to be derived.
    pub strategy: Option<Vec<usize>>,
}

impl Terms {
    /// The steps that a part of this `age` may still run.
    pub(crate) fn life_left(&self, age: usize) -> usize {
        self.max_life
            .map_or(usize::MAX, |limit| limit.saturating_sub(age))
    }

    /// U: the longest wait that is considered.
    pub(crate) fn lookahead(&self, law: &WearLaw) -> usize {
        let limit = self.life_left(0).clamp(1, MAX_LOOKAHEAD);
        // Most parts wear out long before the limit, and the curve can be dear to compute.
        let mut steps = limit.min(128);
        let worn_out = loop {
            let survival = law.survival(LastObservation::NEW, steps);
            match survival
                .iter()
                .position(|&working| 1.0 - working >= WORN_OUT)
            {
                Some(step) => break step,
                None if steps == limit => break limit,
                None => steps = limit.min(steps * 4),
            }
        };
        worn_out.max(self.min_life)
    }
}

/// The cheapest way to run one part for ever, with at most one inspection in each life.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LongRun {
    /// Its cost per step: the derived δ.
    pub cost_per_step: f64,
    /// The age at which the part is inspected or replaced.
    pub age: usize,
    /// Whether that work is an inspection.
    pub inspects: bool,
    /// The longest wait that was considered (U).
    pub lookahead: usize,
}

/// R_k(u) for each working state k.
#[derive(Debug, Clone)]
pub(crate) struct StateRisks(pub(crate) Vec<Vec<f64>>);

impl StateRisks {
    /// For each state and each limit up to `steps`, the wait within it that minimises N_k.
    pub(crate) fn best_waits(&self, gain: f64, annuities: &[f64], steps: usize) -> Vec<Vec<usize>> {
        let within_each_limit = |risks: &Vec<f64>| {
            let (mut best, mut least) = (0, f64::INFINITY);
            let waits = risks.iter().zip(annuities).take(steps + 1).enumerate();
            waits
                .map(|(wait, (risk, annuity))| {
                    if risk - gain * annuity < least {
                        (best, least) = (wait, risk - gain * annuity);
                    }
                    best
                })
                .collect()
        };
        self.0.iter().map(within_each_limit).collect()
    }
}

/// What the derivation reads. Every table reaches at least `lookahead` steps.
pub(crate) struct Derivation<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) lookahead: usize,
    pub(crate) weights: &'a [f64],
    pub(crate) annuities: &'a [f64],
    pub(crate) new_risk: &'a [f64],
    /// π_s of a new part; `None` if it cannot be inspected.
    pub(crate) new_states: Option<&'a Array2<f64>>,
    pub(crate) state_risks: &'a StateRisks,
}

/// One life of a part under some rule, in present values.
struct Cycle {
    cost: f64,
    length: f64,
    age: usize,
    inspects: bool,
}

impl Derivation<'_> {
    /// Finds δ by Dinkelbach's method, which ends on the exact root: each round takes the cost per
    /// step of the rule that is best at the last round's δ.
    pub(crate) fn solve(&self) -> LongRun {
        let mut best = self.replace_at(self.lookahead);
        loop {
            let gain = best.cost / best.length;
            let cycle = self.best_cycle(gain);
            if cycle.cost / cycle.length < gain * (1.0 - 1e-13) {
                best = cycle;
            } else {
                let Cycle { age, inspects, .. } = best;
                return LongRun {
                    cost_per_step: gain,
                    age,
                    inspects,
                    lookahead: self.lookahead,
                };
            }
        }
    }

    fn replace_at(&self, age: usize) -> Cycle {
        let cost = self.terms.renewal_cost + self.new_risk[age];
        Cycle {
            cost,
            length: self.annuities[age],
            age,
            inspects: false,
        }
    }

    fn best_cycle(&self, gain: f64) -> Cycle {
        let mut best = self.replace_at(self.lookahead);
        let mut consider = |cycle: Cycle| {
            if cycle.cost - gain * cycle.length < best.cost - gain * best.length {
                best = cycle;
            }
        };
        for age in self.terms.min_life.max(1)..self.lookahead {
            consider(self.replace_at(age));
        }
        if let (Some(inspect_cost), Some(states)) = (self.terms.inspect_cost, self.new_states) {
            let waits = self
                .state_risks
                .best_waits(gain, self.annuities, self.lookahead);
            for age in 1..=self.lookahead {
                let limit = self.terms.life_left(age).min(self.lookahead);
                let mut cycle = Cycle {
                    inspects: true,
                    ..self.replace_at(age)
                };
                cycle.cost += self.weights[age] * inspect_cost;
                for ((risks, waits), chance) in
                    self.state_risks.0.iter().zip(&waits).zip(states.row(age))
                {
                    cycle.cost += self.weights[age] * chance * risks[waits[limit]];
                    cycle.length += self.weights[age] * chance * self.annuities[waits[limit]];
                }
                consider(cycle);
            }
        }
        best
    }
}
