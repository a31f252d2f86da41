//! A part's costs on an endless horizon, relative to those of a new part, by policy iteration.
//!
//! With g the cost per step and h(renewed) = 0, the optimality equation is
//!
//! ```text
//! W(n) = wait cost − g + α·(1 − e)·h(next)
//! h(n) = q·V(n | the unit stops anyway) + (1 − q)·V(n | it doesn't)
//! ```
//!
//! where V is the least of W and the choices, as in the finite recursion. A renewal ends a cycle,
//! so g is a cycle's discounted cost over its discounted length.

use std::cmp::Reverse;

use opportune_model::Operation;
use opportune_model::graph::{DecisionGraph, Node, NodeId, Stage, Wait};

use super::cycle::{Leg, Remainder, remainders};
use super::policy::{self, best_choice};
use crate::adaptive::prices::{BARRED, Prices, is_barred};

/// Policy iteration ends within ten rounds in practice. This guards against ties that cycle.
const MOST_ROUNDS: usize = 40;

/// Keeps a cycle finite where a part can be kept for ever.
const GREATEST_DISCOUNT_FACTOR: f64 = 1.0 - 1e-9;

/// The rest of the unit, as one part sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OpportunityModel {
    /// The chance that the unit stops anyway at a step (q).
    pub(crate) chance: f64,
    /// What the part pays to stop it at any other.
    pub(crate) stop_cost: f64,
    /// What the other parts gain from the stop that its failure makes.
    pub(crate) rebate: f64,
    pub(crate) allows_inspections: bool,
}

impl OpportunityModel {
    /// The part pays `stop_cost` for each of its stops, and gets none from the others.
    pub(crate) fn alone(stop_cost: f64) -> Self {
        Self {
            chance: 0.0,
            stop_cost,
            rebate: 0.0,
            allows_inspections: true,
        }
    }

    /// No failure is made to look like a gain.
    pub(crate) fn rebate_on(self, graph: &DecisionGraph) -> f64 {
        self.rebate.min(graph.failure_cost())
    }
}

/// What a part's tasks cost on no date in particular, if it pays `stop_cost` to stop the unit.
pub(crate) fn undated_prices(graph: &DecisionGraph, stop_cost: f64, inspects: bool) -> Prices {
    let tasks = graph.tasks().iter().map(|task| {
        let is_unwanted = task.is(Operation::Inspect) && !inspects && !task.is_required;
        if task.is_early || task.undoes_wear || is_unwanted {
            BARRED
        } else if task.needs_stop {
            task.cost + stop_cost
        } else {
            task.cost
        }
    });
    Prices {
        waits: Default::default(),
        tasks: tasks.collect(),
    }
}

#[derive(Debug, Clone)]
pub(crate) struct RelativeValues {
    /// g.
    pub(crate) cost_per_step: f64,
    /// W, by node.
    pub(crate) waits: Vec<f64>,
    /// h, by node.
    pub(crate) values: Vec<f64>,
    /// W and h of the unchanged node, by step.
    pub(crate) unchanged_waits: Vec<f64>,
    pub(crate) unchanged_values: Vec<f64>,
    /// For each state, the most steps that the part waits after it if it must stop the unit itself.
    pub(crate) longest_waits: Vec<usize>,
}

/// The prices of a step, and the best choice at each node under them.
struct Scenario {
    chance: f64,
    prices: Prices,
    choices: Vec<Option<usize>>,
    /// V, at the nodes that results and renewals lead to.
    entry_values: Vec<f64>,
}

struct PolicyIteration<'a> {
    graph: &'a DecisionGraph,
    discount: f64,
    rebate: f64,
    scenarios: Vec<Scenario>,
    /// The nodes that waits lead to, each after the one that its own wait leads to.
    arrivals: Vec<NodeId>,
    /// Oldest and most worn first, which is the order in which most depend on each other.
    entries: Vec<NodeId>,
    /// By node, its position among those.
    positions: Vec<usize>,
    tables: RelativeValues,
}

impl RelativeValues {
    /// With this `discount` factor, and from a first guess of g.
    pub(crate) fn new(
        graph: &DecisionGraph,
        surroundings: OpportunityModel,
        discount: f64,
        guess: f64,
    ) -> Self {
        let mut iteration = PolicyIteration::new(graph, surroundings, discount, guess);
        if !iteration.find_first_policy() {
            return iteration.finish();
        }
        for _ in 0..MOST_ROUNDS {
            iteration.evaluate();
            if !iteration.improve() {
                break;
            }
        }
        iteration.finish()
    }
}

impl<'a> PolicyIteration<'a> {
    fn new(
        graph: &'a DecisionGraph,
        surroundings: OpportunityModel,
        discount: f64,
        guess: f64,
    ) -> Self {
        let mut scenarios = Vec::new();
        let OpportunityModel {
            chance, stop_cost, ..
        } = surroundings;
        for (chance, stop_cost) in [(1.0 - chance, stop_cost), (chance, 0.0)] {
            scenarios.extend((chance > 0.0).then(|| Scenario {
                chance,
                prices: undated_prices(graph, stop_cost, surroundings.allows_inspections),
                choices: vec![None; graph.size()],
                entry_values: vec![0.0; graph.size()],
            }));
        }
        let mut entries = policy::entries(graph);
        entries.retain(|&entry| entry != graph.renewed());
        entries.sort_by_key(|entry| {
            let sighting = graph.nodes()[entry.index()].knowledge.sighting;
            Reverse((sighting.age, sighting.state))
        });
        let mut positions = vec![0; graph.size()];
        for (position, entry) in entries.iter().enumerate() {
            positions[entry.index()] = position;
        }
        let tables = RelativeValues {
            cost_per_step: guess,
            waits: vec![BARRED; graph.size()],
            values: vec![0.0; graph.size()],
            unchanged_waits: Vec::new(),
            unchanged_values: Vec::new(),
            longest_waits: Vec::new(),
        };
        Self {
            graph,
            discount: discount.min(GREATEST_DISCOUNT_FACTOR),
            rebate: surroundings.rebate_on(graph),
            scenarios,
            arrivals: deepest_first(graph),
            entries,
            positions,
            tables,
        }
    }

    /// Takes a policy that keeps the rules for ever, and tells whether there is any.
    ///
    /// One that makes no use of any result will do, unless work is required. Otherwise every entry
    /// is taken to be safe, until it is seen that it can only lead to one that is not.
    fn find_first_policy(&mut self) -> bool {
        self.improve();
        if !self.is_dead_end(self.graph.renewed()) {
            return true;
        }
        let mut safe = self.entries.clone();
        safe.retain(|entry| self.graph.nodes()[entry.index()].wait.is_some());
        loop {
            self.tables.waits.fill(BARRED);
            for entry in &safe {
                self.tables.waits[entry.index()] = 0.0;
            }
            self.improve();
            let before = safe.len();
            safe.retain(|&entry| !self.is_dead_end(entry));
            if safe.len() == before {
                return !self.is_dead_end(self.graph.renewed());
            }
        }
    }

    fn is_dead_end(&self, entry: NodeId) -> bool {
        let node = &self.graph.nodes()[entry.index()];
        is_barred(self.waiting(node, |next| self.tables.values[next.index()]))
    }

    /// Makes each choice the best for the entries' present values, and tells whether any changed.
    fn improve(&mut self) -> bool {
        let graph = self.graph;
        let mut has_changed = false;
        // A result can lead to a repair.
        for stage in [Stage::Repaired, Stage::Inspected] {
            for position in 0..self.entries.len() {
                let id = self.entries[position];
                if graph.nodes()[id.index()].stage == stage {
                    has_changed |= self.decide(id);
                }
            }
        }
        for position in 0..self.arrivals.len() {
            let id = self.arrivals[position];
            let node = &graph.nodes()[id.index()];
            self.tables.waits[id.index()] =
                self.waiting(node, |next| self.tables.values[next.index()]);
            has_changed |= self.decide(id);
        }
        has_changed
    }

    fn decide(&mut self, id: NodeId) -> bool {
        let graph = self.graph;
        let node = &graph.nodes()[id.index()];
        let waiting = self.tables.waits[id.index()];
        let mut has_changed = false;
        let mut value = 0.0;
        for scenario in &mut self.scenarios {
            let best = best_choice(graph, node, &scenario.prices, waiting, |outcome| {
                scenario.entry_values[outcome.index()]
            });
            has_changed |= scenario.choices[id.index()] != best.choice;
            scenario.choices[id.index()] = best.choice;
            scenario.entry_values[id.index()] = best.cost;
            value += scenario.chance * best.cost;
        }
        self.tables.values[id.index()] = value;
        has_changed
    }

    fn waiting(&self, node: &Node, value: impl Fn(NodeId) -> f64) -> f64 {
        let Some(wait) = &node.wait else {
            return BARRED;
        };
        let lasting = self.discount * (1.0 - wait.evident_failure);
        self.wait_cost(wait) - self.tables.cost_per_step + lasting * value(wait.next)
    }

    fn wait_cost(&self, wait: &Wait) -> f64 {
        let failure_cost = self.graph.failure_cost();
        let failing = (wait.hidden_failure + wait.repeats) * failure_cost
            + wait.evident_failure * (failure_cost - self.rebate);
        wait.running_cost + self.discount * failing + self.graph.steady_outage_price().of(wait)
    }

    /// Sets g and the entries' waits to those of the present policy.
    fn evaluate(&mut self) {
        let remainders = remainders(self.entries.iter().map(|&entry| self.leg(entry)));
        let cycle = self.leg(self.graph.renewed()).remainder(&remainders);
        self.tables.cost_per_step = cycle.cost / cycle.steps;
        for (&entry, Remainder { cost, steps }) in self.entries.iter().zip(remainders) {
            self.tables.waits[entry.index()] =
                (cost - self.tables.cost_per_step * steps).min(BARRED);
        }
    }

    fn leg(&self, entry: NodeId) -> Leg {
        let mut leg = Leg::default();
        let mut id = entry;
        let mut weight = 1.0;
        while let Some(wait) = self.graph.nodes()[id.index()].wait.filter(|_| weight > 0.0) {
            leg.own.cost += weight * self.wait_cost(&wait);
            leg.own.steps += weight;
            let arriving = weight * self.discount * (1.0 - wait.evident_failure);
            id = wait.next;
            weight = 0.0;
            for scenario in self.scenarios.iter().filter(|_| arriving > 0.0) {
                match scenario.choices[id.index()] {
                    Some(_) => self.add_work(&mut leg, scenario, id, arriving * scenario.chance),
                    None => weight += arriving * scenario.chance,
                }
            }
        }
        if weight > 0.0 {
            leg.own.cost = BARRED;
        }
        leg
    }

    fn add_work(&self, leg: &mut Leg, scenario: &Scenario, id: NodeId, weight: f64) {
        let graph = self.graph;
        let Some(position) = scenario.choices[id.index()] else {
            let onward = (self.positions[id.index()], weight);
            leg.onward.extend((id != graph.renewed()).then_some(onward));
            return;
        };
        let choice = &graph.choices(&graph.nodes()[id.index()])[position];
        leg.own.cost += weight * scenario.prices.tasks[choice.task];
        for outcome in graph.outcomes(choice) {
            self.add_work(leg, scenario, outcome.node, weight * outcome.chance);
        }
    }

    fn finish(mut self) -> RelativeValues {
        let graph = self.graph;
        self.tables.waits[graph.renewed().index()] = 0.0;
        let mut later = 0.0;
        for node in graph.unchanged().iter().rev() {
            let waiting = self.waiting(node, |_| later);
            later = 0.0;
            for scenario in &self.scenarios {
                let best = best_choice(graph, node, &scenario.prices, waiting, |outcome| {
                    scenario.entry_values[outcome.index()]
                });
                later += scenario.chance * best.cost;
            }
            self.tables.unchanged_waits.push(waiting);
            self.tables.unchanged_values.push(later);
        }
        self.tables.unchanged_waits.reverse();
        self.tables.unchanged_values.reverse();
        self.tables.longest_waits = self.longest_waits();
        self.tables
    }

    fn longest_waits(&self) -> Vec<usize> {
        let graph = self.graph;
        let choices = &self.scenarios[0].choices;
        let mut longest = vec![0; graph.failed().index()];
        for &entry in self.entries.iter().chain([&graph.renewed()]) {
            let mut id = entry;
            let mut depth = 0;
            while let Some(wait) = graph.nodes()[id.index()].wait
                && wait.evident_failure < 1.0
                && choices[id.index()].is_none()
            {
                id = wait.next;
                depth += 1;
            }
            let state = graph.nodes()[entry.index()].knowledge.sighting.state;
            if let Some(longest) = longest.get_mut(state.index()) {
                *longest = depth.max(*longest);
            }
        }
        longest
    }
}

/// A wait adds a step to the depth, so this puts each node after the one that it waits for.
fn deepest_first(graph: &DecisionGraph) -> Vec<NodeId> {
    let nodes = graph.nodes();
    let arrived = (0..nodes.len()).filter(|&index| nodes[index].stage == Stage::Arrived);
    let mut order: Vec<_> = arrived.map(NodeId::new).collect();
    order.sort_by_key(|id| Reverse(nodes[id.index()].knowledge.depth));
    order
}
