//! Estimates how often a part can count on a stop, and how much of its own stops the others bear:
//! the pair under which the simulated lookahead policy spends least, by a pattern search.

use opportune_model::graph::{DecisionGraph, NodeId, Stage};
use opportune_model::{Model, Operation};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::action_values::{ActionValues, Move, PartView, best_move};
use crate::adaptive::part::policy::best_move as best_own_move;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::relative_values::{OpportunityModel, RelativeValues, undated_prices};
use crate::adaptive::prices::Prices;

/// The part-steps of one trial, and the fewest and the most steps.
const TRIAL_SIZE: usize = 100_000;
const FEWEST_STEPS: usize = 1_000;
const MOST_STEPS: usize = 20_000;

/// The search makes up to `MOVES_PER_STRIDE` moves of each size, the long one first.
const STRIDES: [Stride; 2] = [
    Stride {
        chance_factor: 1.6,
        share_change: 0.2,
    },
    Stride {
        chance_factor: 1.25,
        share_change: 0.1,
    },
];
const MOVES_PER_STRIDE: usize = 4;

/// The best share has been near this on the units that were tried.
const FIRST_SHARE: f64 = 0.7;

/// At the extremes a part would never stop the unit itself, or do so for nothing.
const GREATEST_CHANCE: f64 = 0.95;
const LEAST_SHARE: f64 = 0.05;

struct Stride {
    chance_factor: f64,
    share_change: f64,
}

/// The chance that the unit stops anyway, and the share of its own stops that a part pays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Sharing {
    pub(super) chance: f64,
    pub(super) share: f64,
}

impl Sharing {
    pub(super) fn surroundings(self, stop_cost: f64, allows_inspections: bool) -> OpportunityModel {
        OpportunityModel {
            chance: self.chance,
            stop_cost: self.share * stop_cost,
            rebate: (1.0 - self.share) * stop_cost,
            allows_inspections,
        }
    }

    fn neighbours(self, stride: &Stride) -> [Self; 4] {
        let Self { chance, share } = self;
        [
            Self {
                chance: (chance * stride.chance_factor).min(GREATEST_CHANCE),
                share,
            },
            Self {
                chance: chance / stride.chance_factor,
                share,
            },
            Self {
                chance,
                share: (share + stride.share_change).min(1.0),
            },
            Self {
                chance,
                share: (share - stride.share_change).max(LEAST_SHARE),
            },
        ]
    }

    fn is_near(self, other: Self) -> bool {
        (self.chance - other.chance).abs() + (self.share - other.share).abs() < 1e-9
    }
}

pub(super) fn best_sharing(model: &Model, parts: &[PartProblem], inspects: bool) -> Sharing {
    if parts.len() == 1 || model.unit().settings().occasion_cost == 0.0 {
        return Sharing {
            chance: 0.0,
            share: 1.0,
        };
    }
    // A first guess: each part pays a fair share, and sees the stops that the others then make.
    let others = 1.0 - 1.0 / parts.len() as f64;
    let alone = Trial::run(
        model,
        parts,
        inspects,
        Sharing {
            chance: 0.0,
            share: 1.0 - others / 2.0,
        },
    );
    let first = Sharing {
        chance: (others * alone.stops).min(GREATEST_CHANCE),
        share: FIRST_SHARE,
    };
    let mut best = Trial::run(model, parts, inspects, first);
    let mut tried = vec![first];
    for stride in &STRIDES {
        for _ in 0..MOVES_PER_STRIDE {
            let mut near = best.sharing.neighbours(stride).to_vec();
            near.retain(|&new| !tried.iter().any(|old| old.is_near(new)));
            tried.extend(&near);
            let trials = near
                .into_par_iter()
                .map(|sharing| Trial::run(model, parts, inspects, sharing));
            match trials
                .collect::<Vec<_>>()
                .into_iter()
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
            {
                Some(trial) if trial.cost < best.cost => best = trial,
                _ => break,
            }
        }
    }
    best.sharing
}

/// Means per step. The cost has a control variate: each random event's surprise, as the parts'
/// values measure it, is taken off. That removes most of the noise.
struct Trial {
    sharing: Sharing,
    cost: f64,
    stops: f64,
}

impl Trial {
    fn run(model: &Model, problems: &[PartProblem], inspects: bool, sharing: Sharing) -> Self {
        let stop_cost = model.unit().settings().occasion_cost;
        let surroundings = sharing.surroundings(stop_cost, inspects);
        let parts = problems.iter().map(|problem| {
            let graph = &problem.graph;
            let guess = model.coefficients(problem.index).long_run().cost_per_step;
            SimulatedPart {
                graph,
                tables: RelativeValues::new(graph, surroundings, 1.0, guess),
                prices_in_stop: undated_prices(graph, 0.0, inspects),
                prices_alone: undated_prices(graph, surroundings.stop_cost, inspects),
                rebate: surroundings.rebate_on(graph),
                node: graph.renewed(),
            }
        });
        let random = ChaCha8Rng::seed_from_u64(0);
        let mut unit = SimulatedUnit {
            parts: parts.collect(),
            cost: 0.0,
            is_down: false,
            random,
        };
        let steps = (TRIAL_SIZE / problems.len()).clamp(FEWEST_STEPS, MOST_STEPS);
        let mut stops = 0;
        for _ in 0..steps {
            unit.work(stop_cost);
            stops += usize::from(unit.is_down);
            unit.advance();
        }
        Self {
            sharing,
            cost: unit.cost / steps as f64,
            stops: stops as f64 / steps as f64,
        }
    }
}

struct SimulatedPart<'a> {
    graph: &'a DecisionGraph,
    tables: RelativeValues,
    prices_in_stop: Prices,
    prices_alone: Prices,
    rebate: f64,
    node: NodeId,
}

struct SimulatedUnit<'a> {
    parts: Vec<SimulatedPart<'a>>,
    cost: f64,
    is_down: bool,
    random: ChaCha8Rng,
}

impl SimulatedUnit<'_> {
    fn work(&mut self, full_stop_cost: f64) {
        loop {
            let stop_cost = if self.is_down { 0.0 } else { full_stop_cost };
            let values: Vec<_> = self
                .parts
                .iter()
                .map(|part| part.action_values(stop_cost))
                .collect();
            let chosen = best_move(&values, stop_cost);
            let ends_step = matches!(chosen, Move::Work(_));
            let mut needs_stop = false;
            for (part, operation) in chosen.into_work() {
                needs_stop |= self.perform(part, operation);
            }
            if needs_stop {
                self.cost += stop_cost;
                self.is_down = true;
            }
            if ends_step {
                return;
            }
        }
    }

    /// Does the work, and tells whether it needs a stop.
    fn perform(&mut self, index: usize, operation: Operation) -> bool {
        let part = &mut self.parts[index];
        let graph = part.graph;
        let Some(choice) = graph.choice(&graph.nodes()[part.node.index()], operation) else {
            return false;
        };
        let mut left: f64 = self.random.random();
        let mut expected = 0.0;
        for outcome in graph.outcomes(choice) {
            expected += outcome.chance * part.value_alone(outcome.node);
            if left >= 0.0 {
                part.node = outcome.node;
            }
            left -= outcome.chance;
        }
        let task = &graph.tasks()[choice.task];
        self.cost += task.cost + expected - part.value_alone(part.node);
        task.needs_stop
    }

    fn advance(&mut self) {
        self.is_down = false;
        for part in &mut self.parts {
            let graph = part.graph;
            let Some(wait) = graph.nodes()[part.node.index()].wait else {
                continue;
            };
            let fails = self.random.random::<f64>() < wait.evident_failure;
            let lost = part.tables.values[wait.next.index()] + part.rebate;
            let surprise = (f64::from(fails) - wait.evident_failure) * lost;
            let failures = wait.failures();
            self.cost += wait.running_cost + failures * graph.failure_cost() + surprise;
            part.node = if fails { graph.renewed() } else { wait.next };
            self.is_down |= fails;
        }
    }
}

impl SimulatedPart<'_> {
    fn action_values(&self, stop_cost: f64) -> ActionValues {
        let Self {
            graph,
            tables,
            prices_in_stop,
            ..
        } = self;
        let view = PartView {
            graph,
            prices: prices_in_stop,
            waits: &tables.waits,
            stop_cost,
        };
        let node = &graph.nodes()[self.node.index()];
        let is_just_seen = node.stage != Stage::Arrived;
        ActionValues::new(view, node, tables.waits[self.node.index()], is_just_seen)
    }

    fn value_alone(&self, node: NodeId) -> f64 {
        best_own_move(self.graph, node, 0, &self.prices_alone, &self.tables.waits).cost
    }
}
