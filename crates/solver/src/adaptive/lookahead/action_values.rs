//! The choices of all parts at one step, which share one stop.

use opportune_model::Operation;
use opportune_model::graph::{DecisionGraph, Node};

use crate::adaptive::prices::{Prices, is_barred};

/// One in this many of the parts that are worth inspecting is inspected before deciding again.
const INSPECTED_AT_ONCE: usize = 4;

/// The next thing to do at a step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Move {
    /// Inspect these parts, and decide again.
    Inspect(Vec<usize>),
    /// Replace or repair these parts, if any. That ends the step.
    Work(Vec<(usize, Operation)>),
}

impl Move {
    /// Each part, with what is done to it.
    pub(super) fn into_work(self) -> Vec<(usize, Operation)> {
        match self {
            Self::Inspect(parts) => {
                Vec::from_iter(parts.into_iter().map(|part| (part, Operation::Inspect)))
            }
            Self::Work(work) => work,
        }
    }
}

/// A part's values at one step.
#[derive(Clone, Copy)]
pub(super) struct PartView<'a> {
    pub(super) graph: &'a DecisionGraph,
    /// With the stop left out.
    pub(super) prices: &'a Prices,
    /// W, by node.
    pub(super) waits: &'a [f64],
    pub(super) stop_cost: f64,
}

/// The cost onward from a node at which no inspection is made.
#[derive(Debug, Clone, Copy)]
struct Onward {
    without_stop: Best,
    in_stop: Best,
}

/// The cheapest thing to do, which may be nothing.
#[derive(Debug, Clone, Copy)]
struct Best {
    cost: f64,
    work: Option<Operation>,
}

/// What stands for a part that the rules leave nothing to do.
const STUCK: Onward = Onward {
    without_stop: Best::NOTHING,
    in_stop: Best::NOTHING,
};

impl Best {
    const NOTHING: Self = Self {
        cost: 0.0,
        work: None,
    };

    fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

impl Onward {
    fn less(mut self, cost: f64) -> Self {
        self.without_stop.cost -= cost;
        self.in_stop.cost -= cost;
        self
    }
}

/// One part's choices at this step, as costs above that of the best that needs no stop.
pub(super) struct ActionValues {
    own: Onward,
    inspection: Option<Inspection>,
}

struct Inspection {
    cost: f64,
    needs_stop: bool,
    is_fixed: bool,
    results: Vec<InspectionResult>,
}

struct InspectionResult {
    chance: f64,
    onward: Onward,
}

impl PartView<'_> {
    /// `None` if the part can neither wait nor be worked on.
    fn onward(self, node: &Node, waiting: f64) -> Option<Onward> {
        let waiting = Best {
            cost: waiting + self.prices.waits[node.stage as usize],
            work: None,
        };
        let mut onward = Onward {
            without_stop: waiting,
            in_stop: waiting,
        };
        for choice in self.graph.choices(node) {
            let task = &self.graph.tasks()[choice.task];
            if task.is(Operation::Inspect) {
                continue;
            }
            let price = self.prices.tasks[choice.task];
            let outcomes = self.graph.outcomes(choice).iter();
            let after = outcomes.map(|outcome| outcome.chance * self.waits[outcome.node.index()]);
            let done = Best {
                cost: price + after.sum::<f64>(),
                work: task.operation,
            };
            // Work that must be done need only be worth more than any stop.
            let urgent = Best {
                cost: done.cost + 2.0 * self.stop_cost + price + 1.0,
                work: None,
            };
            onward.in_stop = onward.in_stop.or(done);
            let without_stop = if task.needs_stop { urgent } else { done };
            onward.without_stop = onward.without_stop.or(without_stop);
        }
        (!is_barred(onward.in_stop.cost)).then_some(onward)
    }
}

impl ActionValues {
    /// For a part at `node`, whose wait costs `waiting`. One that `is_just_seen` isn't inspected.
    pub(super) fn new(view: PartView, node: &Node, waiting: f64, is_just_seen: bool) -> Self {
        let graph = view.graph;
        let possible = view.onward(node, waiting);
        let own = possible.unwrap_or(STUCK);
        let alone = own.without_stop.cost;
        let choice = graph.choice(node, Operation::Inspect);
        let choice =
            choice.filter(|choice| !is_just_seen && !is_barred(view.prices.tasks[choice.task]));
        let inspection = choice.map(|choice| {
            let results = graph.outcomes(choice).iter().map(|outcome| {
                let found = outcome.node.index();
                let onward = view.onward(&graph.nodes()[found], view.waits[found]);
                InspectionResult {
                    chance: outcome.chance,
                    onward: onward.unwrap_or(STUCK).less(alone),
                }
            });
            Inspection {
                cost: view.prices.tasks[choice.task],
                needs_stop: graph.tasks()[choice.task].needs_stop,
                is_fixed: possible.is_none(),
                results: results.collect(),
            }
        });
        Self {
            own: own.less(alone),
            inspection,
        }
    }

    /// The cost of inspecting, if a stop costs `net_stop` after what the other parts gain from it.
    fn inspecting(&self, net_stop: f64) -> f64 {
        let Some(inspection) = &self.inspection else {
            return f64::INFINITY;
        };
        let mut cost = inspection.cost;
        for InspectionResult { chance, onward } in &inspection.results {
            let with_stop = net_stop + onward.in_stop.cost;
            let least = if inspection.needs_stop {
                with_stop
            } else {
                with_stop.min(onward.without_stop.cost)
            };
            cost += chance * least;
        }
        cost
    }

    fn gain_of_inspecting(&self, net_stop: f64) -> f64 {
        if self
            .inspection
            .as_ref()
            .is_some_and(|inspection| inspection.is_fixed)
        {
            return f64::INFINITY;
        }
        (net_stop + self.own.in_stop.cost).min(0.0) - self.inspecting(net_stop)
    }
}

pub(super) fn best_move(parts: &[ActionValues], stop_cost: f64) -> Move {
    let in_stop: Vec<_> = parts
        .iter()
        .map(|part| part.own.in_stop.cost.min(part.inspecting(0.0)))
        .collect();
    let net_stop = stop_cost + in_stop.iter().sum::<f64>();
    let gains = parts
        .iter()
        .zip(&in_stop)
        .map(|(part, own)| part.gain_of_inspecting(net_stop - own));
    let gains: Vec<_> = gains.collect();
    let mut worthwhile: Vec<_> = (0..parts.len()).filter(|&part| gains[part] > 0.0).collect();
    if worthwhile.is_empty() {
        let work = parts.iter().enumerate().filter_map(|(part, values)| {
            let best = match net_stop < 0.0 {
                true => values.own.in_stop,
                false => values.own.without_stop,
            };
            Some((part, best.work?))
        });
        return Move::Work(work.collect());
    }
    // The most telling go first, since their results may make the others needless.
    worthwhile.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
    worthwhile.truncate(worthwhile.len().div_ceil(INSPECTED_AT_ONCE));
    Move::Inspect(worthwhile)
}
