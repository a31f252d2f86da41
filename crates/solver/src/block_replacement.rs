//! Block replacement: the periodic overhaul in which every part is replaced.

use std::collections::HashMap;

use opportune_model::{Action, Model, Plan, Span, Step, Unit};

use crate::network::Network;
use crate::network::nodes::spans;

/// A plan that replaces all parts together at a fixed period, and inspects nothing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BlockReplacement {
    /// The plan. An overhaul that falls on a closed step is brought forward to an open one.
    pub plan: Plan,
    /// The steps from one overhaul to the next.
    pub period: usize,
}

/// The block replacement with the period and first step that cost least, found by trying them all.
///
/// It heeds life limits and fixed or forbidden work, but not hours or budgets. If no period keeps
/// those rules, it starts at once and has the shortest life of a part as its period.
pub fn best_block_replacement(model: &Model) -> BlockReplacement {
    let unit = model.unit();
    let network = Network::new(model, false, None);
    let horizon = network.horizon();
    let mut pricer = OverhaulPricer {
        network: &network,
        setup_cost: cost_of_all_setups(unit),
        span_costs: HashMap::new(),
    };
    let lives = unit.parts().iter().filter_map(|part| part.life_limit());
    let mut best_period = lives.min().unwrap_or(horizon);
    let mut best_first = 0;
    let mut least_cost = f64::INFINITY;
    for period in 1..=horizon {
        for first in (0..=period.min(horizon - 1)).rev() {
            let cost = pricer.cost(&network.periodic_calendar(first, period));
            if cost < least_cost {
                least_cost = cost;
                best_period = period;
                best_first = first;
            }
        }
    }
    let mut actions = Vec::new();
    for step in network.periodic_calendar(best_first, best_period) {
        actions.extend((0..unit.parts().len()).map(|part| Action::replace(Step(step), part)));
    }
    BlockReplacement {
        plan: Plan::new(actions),
        period: best_period,
    }
}

struct OverhaulPricer<'a> {
    network: &'a Network,
    /// The undiscounted set-ups of one overhaul.
    setup_cost: f64,
    /// The arc costs of all parts together. Most spans come up in many calendars.
    span_costs: HashMap<Span, f64>,
}

impl OverhaulPricer<'_> {
    /// The cost of an overhaul at each stop of `calendar`.
    fn cost(&mut self, calendar: &[usize]) -> f64 {
        let network = self.network;
        let intervals: f64 = spans(calendar).map(|span| self.span_cost(span)).sum();
        let stops = calendar
            .iter()
            .map(|&step| network.stop_costs[step] + network.weights[step] * self.setup_cost);
        intervals + stops.sum::<f64>()
    }

    fn span_cost(&mut self, span: Span) -> f64 {
        let parts = 0..self.network.parts.len();
        let arcs = parts.map(|part| self.network.cost(part, span));
        *self.span_costs.entry(span).or_insert_with(|| arcs.sum())
    }
}

/// A group with no parts is never set up.
fn cost_of_all_setups(unit: &Unit) -> f64 {
    let mut cost = 0.0;
    for (position, group) in unit.site().groups.iter().enumerate() {
        if unit.parts().iter().any(|part| part.is_in(position)) {
            cost += group.setup_cost;
        }
    }
    cost
}
