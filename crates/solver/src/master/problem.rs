//! The master problem, and what it asks of its blocks.

use super::branch::Terms;
use crate::solution::SolveError;

/// What is used of one row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Load {
    pub(crate) row: usize,
    pub(crate) amount: f64,
}

impl Load {
    /// Puts `loads` in order, with one for each row that they use.
    pub(crate) fn merge(loads: &mut Vec<Self>) {
        loads.sort_by_key(|load| load.row);
        loads.dedup_by(|later, earlier| {
            let is_same_row = later.row == earlier.row;
            if is_same_row {
                earlier.amount += later.amount;
            }
            is_same_row
        });
        loads.retain(|load| load.amount > 0.0);
    }
}

/// A limit that blocks share.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// It may be infinite.
    pub(crate) limit: f64,
    /// About what a unit of it costs, as a scale for its dual.
    pub(crate) worth: f64,
    /// Whether the blocks can minimise their load on it. Any other row has no part in a bound.
    pub(crate) is_linear: bool,
    /// A switch without which it has no load, so that the relaxation may allow only limit·y_t.
    pub(crate) gate: Option<usize>,
    /// The step whose stops it counts, if it does.
    pub(crate) stops_at: Option<usize>,
    /// The position of the relief by which its limit may be raised.
    pub(crate) relief: Option<usize>,
    /// The most that its dual may be, if it is a cut: a row that only tightens the relaxation, and
    /// whose loads may be negative.
    pub(crate) ceiling: Option<f64>,
}

impl Row {
    /// Whether every selection must keep it.
    pub(crate) fn is_hard(&self) -> bool {
        self.limit.is_finite() && self.relief.is_none() && self.ceiling.is_none()
    }

    pub(crate) fn new(limit: f64, worth: f64) -> Self {
        Self {
            limit,
            worth,
            is_linear: true,
            gate: None,
            stops_at: None,
            relief: None,
            ceiling: None,
        }
    }
}

/// What it takes to open one step.
#[derive(Debug, Clone)]
pub(crate) struct Switch {
    pub(crate) cost: f64,
    pub(crate) loads: Vec<Load>,
}

impl Switch {
    /// Its cost with these `prices` on the rows.
    pub(super) fn priced(&self, prices: &[f64]) -> f64 {
        let loads = self.loads.iter();
        self.cost
            + loads
                .map(|load| prices[load.row] * load.amount)
                .sum::<f64>()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub(crate) rows: Vec<Row>,
    /// By step; `None` where there is nothing to join.
    pub(crate) switches: Vec<Option<Switch>>,
    /// The price of each relief, for a unit more on all its rows.
    pub(crate) reliefs: Vec<f64>,
    /// The blocks, in sets that have one convexity row and the same duals. That keeps the master of
    /// a large fleet small.
    pub(crate) bundles: Vec<Vec<usize>>,
    /// No choice of columns costs more, so a bound above it shows that none keeps the limits.
    pub(crate) greatest_cost: f64,
    /// Whether asking the blocks takes so long that a tree cannot be counted on to get anywhere.
    pub(crate) has_slow_blocks: bool,
    /// Whether asking them is far quicker than solving a master.
    pub(crate) has_quick_blocks: bool,
    /// The steps at which a stop takes nothing, so that forcing one would settle nothing.
    pub(crate) free_stops: Vec<usize>,
}

impl Problem {
    pub(super) fn steps(&self) -> usize {
        self.switches.len()
    }

    pub(super) fn blocks(&self) -> usize {
        self.bundles.iter().map(Vec::len).sum()
    }

    /// If not, each bundle is the block of its own position.
    pub(super) fn is_bundled(&self) -> bool {
        self.bundles.len() < self.blocks()
    }

    /// Each switch, with its step.
    pub(super) fn each_switch(&self) -> impl Iterator<Item = (usize, &Switch)> {
        let by_step = self.switches.iter().enumerate();
        by_step.filter_map(|(step, switch)| Some((step, switch.as_ref()?)))
    }

    pub(super) fn has_switches(&self) -> bool {
        self.each_switch().next().is_some()
    }
}

/// One block's plan, as the master sees it. All its lists are in order.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Column {
    pub(crate) cost: f64,
    pub(crate) loads: Vec<Load>,
    /// The steps of its planned stops.
    pub(crate) stops: Vec<usize>,
    /// The switches that it needs: those of its stops, and any that its extra stops rely on.
    pub(crate) joins: Vec<usize>,
    /// Its other yes-or-no choices, by the block's own numbers, which a branch may settle.
    pub(crate) decisions: Vec<usize>,
}

impl Column {
    /// Its cost with these `prices` on the rows and for `joining` each switch.
    pub(crate) fn priced(&self, prices: &[f64], joining: &[f64]) -> f64 {
        let mut cost = self.cost;
        for load in &self.loads {
            cost += prices[load.row] * load.amount;
        }
        for &step in &self.joins {
            cost += joining[step];
        }
        cost
    }
}

/// Some blocks, and the terms on which each is to be planned.
pub(crate) struct Request<'a> {
    pub(crate) blocks: &'a [usize],
    pub(crate) terms: Terms,
}

/// One block's answer.
pub(crate) struct Offer<Plan> {
    /// No column that keeps the terms is cheaper at their prices. It is infinite if there is none.
    pub(crate) bound: f64,
    /// The best one that was found.
    pub(crate) best: Option<(Column, Plan)>,
}

/// The blocks' own solvers.
pub(crate) trait Subproblems: Sync {
    /// What a column stands for.
    type Plan: Send;

    /// For each request, an offer from each of its blocks, proven to about this `gap`.
    fn respond(
        &self,
        requests: &[Request],
        gap: f64,
    ) -> Result<Vec<Vec<Offer<Self::Plan>>>, SolveError>;
}
