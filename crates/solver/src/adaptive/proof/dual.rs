//! A Lagrangian bound, in which each part pays its own share of every stop and set-up that it uses.
//!
//! If the shares s of each need e at each step t sum to 1 over the parts p, then
//!
//! ```text
//! L(s) = Σ_p min_policies [ the part's own cost + Σ_t Σ_e α^t·cost(t, e)·s(p, t, e)·chance(p uses e at t) ]
//! ```
//!
//! is below the cost of every calendar. L is concave, and is raised by projected supergradient
//! steps. It is tight where life limits set the dates, which is where the sweep has most labels.

use opportune_model::graph::Task;
use opportune_model::{Calendar, Step};
use rayon::prelude::*;

use crate::adaptive::part::forecast::Forecast;
use crate::adaptive::part::policy::Policy;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Pricing, Shares, is_barred};

/// The weight of the newest supergradient in the direction. The older ones damp its zigzag.
const NEWEST: f64 = 0.3;

/// The shares are first the same at all steps, which is often enough and is soon found.
const STEADY: Pace = Pace {
    first_factor: 1.0,
    last_factor: 0.2,
    patience: 3,
};

const BY_STEP: Pace = Pace {
    first_factor: 0.1,
    last_factor: 0.003,
    patience: 20,
};

/// The factor on Polyak's step is halved after `patience` rounds with no better bound.
#[derive(Debug, Clone, Copy)]
struct Pace {
    first_factor: f64,
    last_factor: f64,
    patience: usize,
}

/// One part's least costs onward, by step and node, in the money of that step.
pub(super) struct Onward {
    /// W.
    pub(super) waits: Vec<Vec<f64>>,
    /// V, up to the horizon.
    pub(super) values: Vec<Vec<f64>>,
}

/// The stop, or the set-up of a group.
#[derive(Debug, Clone, Copy)]
enum Need {
    Stop,
    Setup(usize),
}

impl Need {
    fn is_of(self, task: &Task) -> bool {
        match self {
            Self::Stop => task.needs_stop,
            Self::Setup(group) => task.groups.contains(&group),
        }
    }
}

/// The division of one need's cost. The tables go by step and then by user.
#[derive(Debug, Clone)]
struct Division {
    need: Need,
    /// The positions of the parts that can have the need.
    users: Vec<usize>,
    /// By step, discounted.
    costs: Vec<f64>,
    shares: Vec<Vec<f64>>,
    /// The chance of using it, averaged over the last rounds.
    uses: Vec<Vec<f64>>,
}

/// One part's best policy at its shares.
struct Response {
    value: f64,
    /// By division and step.
    uses: Vec<Vec<f64>>,
}

/// The search for the best shares.
pub(super) struct Ascent<'a> {
    parts: &'a [PartProblem],
    pricing: Pricing<'a>,
    divisions: Vec<Division>,
    /// Those of the best bound.
    best_divisions: Vec<Division>,
    /// The number of steps that have the same shares.
    period: usize,
    pace: Pace,
    factor: f64,
    idle_rounds: usize,
    pub(super) bound: f64,
}

impl<'a> Ascent<'a> {
    /// From equal shares.
    pub(super) fn new(parts: &'a [PartProblem], pricing: Pricing<'a>) -> Self {
        let setups = (0..pricing.unit.site().groups.len()).map(Need::Setup);
        let needs = std::iter::once(Need::Stop).chain(setups);
        let mut divisions: Vec<_> = needs
            .map(|need| Division::new(need, parts, pricing))
            .collect();
        divisions.retain(|division| !division.users.is_empty());
        Self {
            parts,
            pricing,
            best_divisions: divisions.clone(),
            divisions,
            period: pricing.unit.horizon(),
            pace: STEADY,
            factor: STEADY.first_factor,
            idle_rounds: 0,
            bound: f64::NEG_INFINITY,
        }
    }

    /// One round towards the cost of a known plan, the `target`. It tells whether more can help.
    pub(super) fn step_towards(&mut self, target: f64) -> bool {
        let responses = (0..self.parts.len()).into_par_iter();
        let responses: Vec<_> = responses.map(|part| self.response(part)).collect();
        let value: f64 = responses.iter().map(|response| response.value).sum();
        if is_barred(value) {
            return false;
        }
        let newest = if self.bound.is_finite() { NEWEST } else { 1.0 };
        for (position, division) in self.divisions.iter_mut().enumerate() {
            division.take_in(|part| &responses[part].uses[position], newest);
        }
        self.idle_rounds += 1;
        if value > self.bound {
            self.bound = value;
            self.best_divisions.clone_from(&self.divisions);
            self.idle_rounds = 0;
        }
        if self.idle_rounds >= self.pace.patience {
            self.idle_rounds = 0;
            self.factor /= 2.0;
        }
        let has_moved = self.move_shares(self.factor * (target - value));
        let is_rising = has_moved && self.factor > self.pace.last_factor;
        if !is_rising && self.period > 1 {
            self.divisions.clone_from(&self.best_divisions);
            self.period = 1;
            self.pace = BY_STEP;
            self.factor = BY_STEP.first_factor;
            return true;
        }
        is_rising
    }

    /// By part, under the best shares.
    pub(super) fn costs_onward(&self) -> Vec<Onward> {
        let of_part = |(position, part)| {
            let shares = self.shares_of(position, &self.best_divisions);
            let pricing = Pricing {
                shares: &shares,
                ..self.pricing
            };
            let mut onward = Onward {
                waits: vec![Vec::new(); shares.len()],
                values: vec![Vec::new(); shares.len()],
            };
            Policy::best_visiting(part, pricing, &Calendar::default(), |step, layer| {
                onward.waits[step].clone_from(&layer.waits);
                onward.values[step].clone_from(&layer.values);
            });
            onward.values.push(part.ends.by_node.to_vec());
            onward
        };
        self.parts.par_iter().enumerate().map(of_part).collect()
    }

    fn response(&self, position: usize) -> Response {
        let part = &self.parts[position];
        let shares = self.shares_of(position, &self.divisions);
        let pricing = Pricing {
            shares: &shares,
            ..self.pricing
        };
        let no_stops = Calendar::default();
        let policy = Policy::best(part, pricing, &no_stops);
        let mut uses = vec![vec![0.0; shares.len()]; self.divisions.len()];
        Forecast::visiting_work(
            part,
            &policy,
            pricing,
            &no_stops,
            &[],
            |step, task, chance| {
                for (division, uses) in self.divisions.iter().zip(&mut uses) {
                    if division.need.is_of(task) {
                        uses[step] += chance;
                    }
                }
            },
        );
        Response {
            value: policy.value,
            uses,
        }
    }

    /// By step.
    fn shares_of(&self, part: usize, divisions: &[Division]) -> Vec<Shares> {
        let unit = self.pricing.unit;
        let none = Shares {
            stop: 0.0,
            setups: vec![0.0; unit.site().groups.len()],
            ignores_required: true,
        };
        let mut by_step = vec![none; unit.horizon()];
        for division in divisions {
            let Ok(user) = division.users.binary_search(&part) else {
                continue;
            };
            for (own, shares) in by_step.iter_mut().zip(&division.shares) {
                match division.need {
                    Need::Stop => own.stop = shares[user],
                    Need::Setup(group) => own.setups[group] = shares[user],
                }
            }
        }
        by_step
    }

    /// Takes the step that would raise the bound by `gain` if it were linear, if there is one.
    fn move_shares(&mut self, gain: f64) -> bool {
        let period = self.period;
        let slopes: Vec<_> = self
            .divisions
            .iter()
            .map(|own| own.slopes(period))
            .collect();
        let all = slopes.iter().flatten().flat_map(|slope| &slope.by_user);
        let squared_norm: f64 = all.map(|slope| slope * slope).sum();
        if squared_norm < f64::EPSILON {
            return false;
        }
        for (division, slopes) in self.divisions.iter_mut().zip(slopes) {
            for (of_period, slope) in division.shares.chunks_mut(period).zip(slopes) {
                if slope.mean_cost == 0.0 {
                    continue;
                }
                let length = gain / squared_norm / slope.mean_cost;
                for shares in of_period {
                    for (share, slope) in shares.iter_mut().zip(&slope.by_user) {
                        *share += length * slope;
                    }
                    project_on_simplex(shares);
                }
            }
        }
        true
    }
}

/// The direction of one need's shares in one period.
struct Slope {
    mean_cost: f64,
    /// What the bound gains for each unit of money that is moved to a user at each step.
    by_user: Vec<f64>,
}

impl Division {
    fn new(need: Need, parts: &[PartProblem], pricing: Pricing) -> Self {
        let unit = pricing.unit;
        let has_need = |part: &usize| {
            parts[*part]
                .graph
                .tasks()
                .iter()
                .any(|task| need.is_of(task))
        };
        let users = Vec::from_iter((0..parts.len()).filter(has_need));
        let weights = unit.discount().weights(unit.horizon());
        let costs = (0..unit.horizon()).map(|step| match need {
            Need::Stop => weights[step] * unit.occasion_cost(Step(step)),
            Need::Setup(group) => weights[step] * unit.site().groups[group].setup_cost,
        });
        Self {
            need,
            costs: costs.collect(),
            shares: vec![vec![1.0 / users.len() as f64; users.len()]; unit.horizon()],
            uses: vec![vec![0.0; users.len()]; unit.horizon()],
            users,
        }
    }

    /// Moves the mean uses by a `weight` towards those of each part in the last round.
    fn take_in<'a>(&mut self, uses_of: impl Fn(usize) -> &'a [f64], weight: f64) {
        for (user, &part) in self.users.iter().enumerate() {
            for (means, chance) in self.uses.iter_mut().zip(uses_of(part)) {
                means[user] += weight * (chance - means[user]);
            }
        }
    }

    /// By period, the part of the supergradient that keeps the shares on their simplex.
    fn slopes(&self, period: usize) -> Vec<Slope> {
        let periods = self.costs.chunks(period).zip(self.uses.chunks(period));
        let slopes = periods
            .zip(self.shares.chunks(period))
            .map(|((costs, uses), shares)| {
                let mean_cost = costs.iter().sum::<f64>() / costs.len() as f64;
                let mut by_user = vec![0.0; self.users.len()];
                for (cost, uses) in costs.iter().zip(uses).filter(|(cost, _)| **cost > 0.0) {
                    for (slope, chance) in by_user.iter_mut().zip(uses) {
                        *slope += chance * cost / mean_cost;
                    }
                }
                keep_feasible(&mut by_user, &shares[0]);
                Slope { mean_cost, by_user }
            });
        slopes.collect()
    }
}

/// Projects `slopes` on the directions that keep the sum of the `shares` and take none below 0.
fn keep_feasible(slopes: &mut [f64], shares: &[f64]) {
    let mut is_free = vec![true; slopes.len()];
    loop {
        let free = || slopes.iter().zip(&is_free).filter(|(_, is_free)| **is_free);
        let mean = free().map(|(slope, _)| slope).sum::<f64>() / free().count() as f64;
        let is_blocked =
            |&user: &usize| is_free[user] && shares[user] == 0.0 && slopes[user] < mean;
        let blocked = Vec::from_iter((0..slopes.len()).filter(is_blocked));
        if blocked.is_empty() {
            for (slope, is_free) in slopes.iter_mut().zip(is_free) {
                *slope = if is_free { *slope - mean } else { 0.0 };
            }
            return;
        }
        for user in blocked {
            is_free[user] = false;
        }
    }
}

/// The nearest shares that are at least 0 and sum to 1: all less one amount, and none below 0.
fn project_on_simplex(shares: &mut [f64]) {
    let mut sorted = shares.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let mut sum = 0.0;
    let mut excess = f64::NEG_INFINITY;
    for (count, share) in (1..).zip(sorted) {
        sum += share;
        excess = excess.max((sum - 1.0) / f64::from(count));
    }
    for share in shares {
        *share = (*share - excess).max(0.0);
    }
}
