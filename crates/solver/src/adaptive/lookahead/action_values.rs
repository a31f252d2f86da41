//! The choices of all parts at one step, which share one stop.

use opportune_model::ActionKind;
use opportune_model::graph::{DecisionGraph, Node, NodeId};

use crate::adaptive::prices::{BARRED, Prices, is_barred};

/// One in this many of the parts that are worth inspecting is inspected before deciding again.
const INSPECTED_AT_ONCE: usize = 4;

/// The next thing to do at a step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Move {
    /// Inspect these parts, and decide again.
    Inspect(Vec<usize>),
    /// Replace these parts, if any. That ends the step.
    Replace(Vec<usize>),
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
    without_stop: f64,
    in_stop: f64,
}

/// One part's choices at this step, as costs above that of leaving it alone.
pub(super) struct ActionValues {
    /// Replacing it in a stop, or 0 if that doesn't pay.
    replacement: f64,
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
    fn onward(self, node: &Node, waiting: f64) -> Onward {
        let waiting = waiting + self.prices.waits[node.stage as usize];
        let price = match self.graph.choice(node, ActionKind::Replace) {
            Some(choice) => self.prices.tasks[choice.task],
            None => BARRED,
        };
        if is_barred(price) {
            let waiting = if is_barred(waiting) { 0.0 } else { waiting };
            return Onward {
                without_stop: waiting,
                in_stop: waiting,
            };
        }
        let replaced = price + self.waits[self.graph.renewed().index()];
        // A replacement that must be made need only be worth more than any stop.
        let urgent = replaced + 2.0 * self.stop_cost + price + 1.0;
        Onward {
            without_stop: waiting.min(urgent),
            in_stop: waiting.min(replaced),
        }
    }
}

impl ActionValues {
    /// For a part at `node`, whose wait costs `waiting`. One that `is_just_seen` isn't inspected.
    pub(super) fn new(view: PartView, node: &Node, waiting: f64, is_just_seen: bool) -> Self {
        let graph = view.graph;
        let own = view.onward(node, waiting);
        let choice = graph.choice(node, ActionKind::Inspect);
        let choice =
            choice.filter(|choice| !is_just_seen && !is_barred(view.prices.tasks[choice.task]));
        let inspection = choice.map(|choice| {
            let results = graph.outcomes(choice).iter().map(|outcome| {
                let found: NodeId = outcome.node;
                let onward = view.onward(&graph.nodes()[found.index()], view.waits[found.index()]);
                let onward = Onward {
                    without_stop: onward.without_stop - own.without_stop,
                    in_stop: onward.in_stop - own.without_stop,
                };
                InspectionResult {
                    chance: outcome.chance,
                    onward,
                }
            });
            let replacement = graph.choice(node, ActionKind::Replace);
            Inspection {
                cost: view.prices.tasks[choice.task],
                needs_stop: graph.tasks()[choice.task].needs_stop,
                is_fixed: is_barred(view.prices.waits[node.stage as usize])
                    && replacement.is_none_or(|choice| is_barred(view.prices.tasks[choice.task])),
                results: results.collect(),
            }
        });
        Self {
            replacement: own.in_stop - own.without_stop,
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
            let with_stop = net_stop + onward.in_stop;
            let least = if inspection.needs_stop {
                with_stop
            } else {
                with_stop.min(onward.without_stop)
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
        (net_stop + self.replacement).min(0.0) - self.inspecting(net_stop)
    }
}

pub(super) fn best_move(parts: &[ActionValues], stop_cost: f64) -> Move {
    let in_stop: Vec<_> = parts
        .iter()
        .map(|part| part.replacement.min(part.inspecting(0.0)))
        .collect();
    let net_stop = stop_cost + in_stop.iter().sum::<f64>();
    let gains = parts
        .iter()
        .zip(&in_stop)
        .map(|(part, own)| part.gain_of_inspecting(net_stop - own));
    let gains: Vec<_> = gains.collect();
    let mut worthwhile: Vec<_> = (0..parts.len()).filter(|&part| gains[part] > 0.0).collect();
    if worthwhile.is_empty() {
        let replaced =
            (0..parts.len()).filter(|&part| net_stop < 0.0 && parts[part].replacement < 0.0);
        return Move::Replace(replaced.collect());
    }
    // The most telling go first, since their results may make the others needless.
    worthwhile.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
    worthwhile.truncate(worthwhile.len().div_ceil(INSPECTED_AT_ONCE));
    Move::Inspect(worthwhile)
}
