//! The Bellman recursion on a decision graph, for several calendars at once.
//!
//! With W the cost of waiting and V the least cost onward, in the money of step t:
//!
//! ```text
//! W_t(n) = wait cost + α·[ e·V_{t+1}(renewed) + (1 − e)·V_{t+1}(next) ]
//! V_t(n) = min( W_t(n),  min_choices [ price_t(task) + Σ_outcomes chance·V_t(outcome) ] )
//! ```
//!
//! Here e is the chance of an evident failure. Each calendar has a lane of a vector, so the graph
//! can have any shape.

use multiversion::multiversion;
use opportune_model::graph::{DecisionGraph, Node, NodeId, WaitRates};
use opportune_model::{Calendar, Step};

use super::problem::PartProblem;
use crate::adaptive::prices::{Prices, Pricing};

/// As many as the widest vector instructions hold.
pub(crate) const LANES: usize = 8;

/// A number for each of [`LANES`] calendars, aligned so that none straddles two cache lines.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub(crate) fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    // `f64::min` and `f64::max` mind NaN, which takes more than one instruction.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    /// The least of the lanes, in halves so that it vectorises.
    #[inline(always)]
    pub(crate) fn least(mut self) -> f64 {
        let mut width = LANES;
        while width > 1 {
            width /= 2;
            for lane in 0..width {
                let other = self.0[lane + width];
                self.0[lane] = if other < self.0[lane] {
                    other
                } else {
                    self.0[lane]
                };
            }
        }
        self.0[0]
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
}

impl std::ops::Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl std::ops::Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl std::ops::Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.zip(Self::splat(factor), |a, b| a * b)
    }
}

impl Prices<Lanes> {
    /// The same `prices` in every lane.
    pub(crate) fn splat(prices: &Prices) -> Self {
        Self {
            waits: prices.waits.map(Lanes::splat),
            tasks: prices.tasks.iter().copied().map(Lanes::splat).collect(),
        }
    }

    fn set_lane(&mut self, lane: usize, prices: &Prices) {
        self.tasks.resize(prices.tasks.len(), Lanes::default());
        for (lanes, &price) in self.waits.iter_mut().zip(&prices.waits) {
            lanes.0[lane] = price;
        }
        for (lanes, &price) in self.tasks.iter_mut().zip(&prices.tasks) {
            lanes.0[lane] = price;
        }
    }
}

/// One step of the recursion.
#[derive(Clone, Copy)]
pub(crate) struct Backup<'a> {
    pub(crate) graph: &'a DecisionGraph,
    pub(crate) step: usize,
    pub(crate) prices: &'a Prices<Lanes>,
    /// No value is above this.
    pub(crate) ceiling: f64,
}

/// Sets V_t in `now` from V_{t+1} in `later`, at the nodes that the part can be in at step t.
#[multiversion(targets = "simd")]
pub(crate) fn back_up(backup: Backup, later: &[Lanes], now: &mut [Lanes]) {
    let graph = backup.graph;
    let rates = graph.wait_rates(backup.step);
    let after_failure = later[graph.renewed().index()];
    for index in graph.reached_by(backup.step) {
        now[index] = least_cost(
            backup,
            rates,
            &graph.nodes()[index],
            after_failure,
            later,
            now,
        );
    }
    now[NodeId::UNCHANGED.index()] = match graph.node(NodeId::UNCHANGED, backup.step) {
        Some(node) => least_cost(backup, rates, node, after_failure, later, now),
        None => Lanes::default(),
    };
}

#[inline(always)]
fn least_cost(
    backup: Backup,
    rates: WaitRates,
    node: &Node,
    after_failure: Lanes,
    later: &[Lanes],
    now: &[Lanes],
) -> Lanes {
    let Backup { graph, prices, .. } = backup;
    let mut least = Lanes::splat(backup.ceiling);
    if let Some(wait) = &node.wait {
        let failing = after_failure * (graph.discount() * wait.evident_failure);
        let lasting = later[wait.next.index()] * (graph.discount() * (1.0 - wait.evident_failure));
        let own = prices.waits[node.stage as usize] + Lanes::splat(rates.of(wait));
        least = least.min(own + failing + lasting);
    }
    for choice in graph.choices(node) {
        let mut cost = prices.tasks[choice.task];
        for outcome in graph.outcomes(choice) {
            cost = cost + now[outcome.node.index()] * outcome.chance;
        }
        least = least.min(cost);
    }
    least
}

/// The part's least expected cost under each of up to [`LANES`] calendars, without their stops.
pub(crate) fn part_costs(part: &PartProblem, pricing: Pricing, calendars: &[Calendar]) -> Lanes {
    let values = values_at_start(part, pricing, calendars);
    values[part.graph.start_node().index()] + Lanes::splat(part.cost_at_start())
}

/// V_0 under each of them, by node.
pub(crate) fn values_at_start(
    part: &PartProblem,
    pricing: Pricing,
    calendars: &[Calendar],
) -> Vec<Lanes> {
    let graph = &part.graph;
    let mut later: Vec<_> = part
        .ends
        .by_node
        .iter()
        .copied()
        .map(Lanes::splat)
        .collect();
    let mut now = later.clone();
    let mut one_lane = Prices::default();
    let mut prices = Prices::default();
    for step in (0..pricing.unit.horizon()).rev() {
        let mut filled_for = None;
        for (lane, calendar) in calendars.iter().enumerate() {
            let booking = calendar.booking(Step(step));
            if filled_for != Some(booking) {
                pricing.fill(part.index, graph, step, booking, &mut one_lane);
                filled_for = Some(booking);
            }
            Prices::<Lanes>::set_lane(&mut prices, lane, &one_lane);
        }
        back_up(
            Backup {
                graph,
                step,
                prices: &prices,
                ceiling: pricing.ceiling,
            },
            &later,
            &mut now,
        );
        std::mem::swap(&mut later, &mut now);
    }
    later
}
