//! Point-based value iteration at the graph's nodes.
//!
//! Each node holds a branch, and that branch's exact cost v(s) in each true state. With g the
//! one-step matrix, L the chance of each result and b the node's belief:
//!
//! ```text
//! wait      v(s) = wait cost(s) + α·Σ_j g(s, j)·v_next(j)
//! inspect   v(s) = price + Σ_r L(s, r)·v_r(s),   v_r = argmin_entries Σ_s b(s)·L(s, r)·v(s)
//! ```
//!
//! The node takes the least Σ b(s)·v(s). Beliefs only choose among rules, and never price them.

use opportune_model::graph::{
    Beliefs, Choice, DecisionGraph, Node, NodeId, Sighting, Stage, WaitRates,
};
use opportune_model::{Calendar, Operation, Step};
use rustc_hash::FxHashMap;

use super::candidates::{Candidates, VectorId};
use super::{Branch, BranchId, Controller};
use crate::adaptive::part::policy::WORTHWHILE;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{BARRED, Prices, Pricing, is_barred};

/// Each working cell has at least this chance, so that a result which a node rules out is still
/// answered with sense.
const LEAST_CHANCE: f64 = 1e-12;

/// The tables of one step.
#[derive(Default)]
struct Layer {
    /// By vector and then by cell.
    costs: Vec<f64>,
    /// By vector, the next work.
    branches: Vec<Option<BranchId>>,
    by_node: Vec<VectorId>,
}

/// The vectors that a part of one class can take up.
#[derive(Default, Clone)]
struct Class {
    after_result: Candidates,
    /// Those that begin with a wait.
    waiting: Candidates,
}

/// A way on from a node.
enum Move {
    Wait(VectorId),
    /// The position of a task.
    Work(usize),
}

/// The vector after each result of an inspection, or each state that a repair leaves.
type Onward = Vec<Option<VectorId>>;

/// Room to work in, since a recursion weighs hundreds of thousands of choices.
#[derive(Default)]
struct Scratch {
    mass: Vec<(usize, f64)>,
    /// Of the choice at hand, and of the best so far.
    tried: Onward,
    best: Onward,
}

/// A node, as far as no step changes it.
#[derive(Clone, Copy)]
struct Point {
    id: NodeId,
    /// The position of its class.
    class: usize,
    age: usize,
}

struct Backup<'a> {
    graph: &'a DecisionGraph,
    beliefs: &'a Beliefs,
    cells: usize,
    /// By repair, the chance of each cell after it from each.
    moves: Vec<Vec<Vec<f64>>>,
    step: usize,
    prices: Prices,
    rates: WaitRates,
    later: Layer,
    now: Layer,
    classes: Vec<Class>,
    /// The cost of a part that is new in this step.
    when_new: f64,
    /// The vectors of this step that wait for a later one, at an age.
    waits: FxHashMap<(VectorId, usize), VectorId>,
    /// By task, those that do it and go on with some others.
    works: Vec<FxHashMap<Onward, VectorId>>,
    ids: FxHashMap<Branch, BranchId>,
    branches: Vec<Branch>,
}

impl Controller {
    /// The best that is found under `calendar`; `None` unless the part's nodes are beliefs.
    pub(crate) fn best(part: &PartProblem, pricing: Pricing, calendar: &Calendar) -> Option<Self> {
        let graph = &part.graph;
        let horizon = pricing.unit.horizon();
        let description = &pricing.unit.parts()[part.index];
        let beliefs = graph.beliefs()?;
        let chain = &beliefs.process.chain;
        let moves = description.repairs.iter().map(|repair| {
            Vec::from_iter(
                (0..chain.cells()).map(|cell| chain.repaired(&chain.corner(cell), repair)),
            )
        });
        let mut backup = Backup {
            graph,
            beliefs,
            cells: chain.cells(),
            moves: moves.collect(),
            step: horizon,
            prices: Prices::default(),
            rates: graph.wait_rates(horizon),
            later: Layer::default(),
            now: Layer::default(),
            classes: Vec::new(),
            when_new: 0.0,
            waits: FxHashMap::default(),
            works: vec![FxHashMap::default(); graph.tasks().len()],
            ids: FxHashMap::default(),
            branches: Vec::new(),
        };
        backup.end_with(part);
        let mut classes = FxHashMap::default();
        let points = in_order(graph, backup.beliefs, &mut classes);
        let mut scratch = Scratch::default();
        let mut after_renewal = vec![None; horizon];
        for step in (0..horizon).rev() {
            let unchanged = graph.node(NodeId::UNCHANGED, step);
            let unchanged =
                unchanged.map(|node| point(graph, NodeId::UNCHANGED, node, &mut classes));
            backup.begin(step, classes.len());
            let booking = calendar.booking(Step(step));
            pricing.fill(part.index, graph, step, booking, &mut backup.prices);
            let reached = graph.reached_by(step);
            let present = points
                .iter()
                .filter(|own| reached.contains(&own.id.index()));
            present
                .chain(&unchanged)
                .for_each(|&own| backup.decide(own, &mut scratch));
            after_renewal[step] = backup.now.branches[backup.vector_at(graph.renewed())];
        }
        let first = backup.vector_at(NodeId::UNCHANGED);
        let at_start = backup.beliefs.at(NodeId::UNCHANGED, 0);
        Some(Self {
            value: part.cost_at_start() + dot(at_start, backup.costs(first)),
            first: backup.now.branches[first],
            after_renewal,
            branches: backup.branches,
        })
    }
}

/// The nodes, each after all that its work can lead to.
fn in_order(
    graph: &DecisionGraph,
    beliefs: &Beliefs,
    classes: &mut FxHashMap<Sighting, usize>,
) -> Vec<Point> {
    let nodes = graph.nodes().iter().enumerate().skip(1);
    let points = nodes.map(|(index, node)| point(graph, NodeId::new(index), node, classes));
    let mut points = Vec::from_iter(points);
    points.sort_by_key(|own| {
        let node = &graph.nodes()[own.id.index()];
        let offers_work = !matches!(node.stage, Stage::Renewed | Stage::Repaired);
        (
            offers_work,
            node.stage == Stage::Arrived,
            !beliefs.is_found_failed(own.id),
        )
    });
    points
}

fn point(
    graph: &DecisionGraph,
    id: NodeId,
    node: &Node,
    classes: &mut FxHashMap<Sighting, usize>,
) -> Point {
    let known = graph.known_at(node);
    let next = classes.len();
    Point {
        id,
        class: *classes.entry(graph.class_of(known)).or_insert(next),
        age: known.wear_age(),
    }
}

/// In four sums, so that it vectorises.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + rest
}

impl Layer {
    fn add(&mut self, costs: &[f64], branch: Option<BranchId>) -> VectorId {
        self.costs.extend(costs.iter().map(|cost| cost.min(BARRED)));
        self.branches.push(branch);
        self.branches.len() - 1
    }
}

impl Backup<'_> {
    fn costs(&self, vector: VectorId) -> &[f64] {
        &self.now.costs[vector * self.cells..][..self.cells]
    }

    fn vector_at(&self, id: NodeId) -> VectorId {
        self.now.by_node[id.index()]
    }

    /// Sets the vectors of the horizon.
    fn end_with(&mut self, part: &PartProblem) {
        let mut known = FxHashMap::default();
        for costs in part.ends_by_cell(self.step) {
            let key = Vec::from_iter(costs.iter().map(|cost| cost.to_bits()));
            let vector = *known
                .entry(key)
                .or_insert_with(|| self.now.add(&costs, None));
            self.now.by_node.push(vector);
        }
    }

    fn begin(&mut self, step: usize, classes: usize) {
        std::mem::swap(&mut self.later, &mut self.now);
        self.now.costs.clear();
        self.now.branches.clear();
        self.now.add(&vec![BARRED; self.cells], None);
        self.now.by_node.clear();
        self.now.by_node.resize(self.graph.size(), 0);
        self.step = step;
        self.rates = self.graph.wait_rates(step);
        self.classes.clear();
        self.classes.resize(classes, Class::default());
        self.waits.clear();
        self.works.iter_mut().for_each(FxHashMap::clear);
        self.ids.clear();
    }

    fn decide(&mut self, point: Point, scratch: &mut Scratch) {
        let graph = self.graph;
        let node = (graph.node(point.id, self.step)).expect("only nodes that exist are decided");
        let belief = self.beliefs.at(point.id, self.step);
        let penalty = self.prices.waits[node.stage as usize];
        let own_wait = node.wait.map(|wait| self.waiting_for(wait.next, point.age));
        let waiting = own_wait.or_else(|| self.best_return(point, node, belief));
        let mut least = waiting.map_or(BARRED, |own| penalty + dot(belief, self.costs(own)));
        let mut best = waiting.map(Move::Wait);
        for choice in graph.choices(node) {
            let to_beat = least.min(BARRED) * (1.0 - WORTHWHILE * least.signum());
            let cost = self.work(point, choice, belief, to_beat, scratch);
            if let Some(cost) = cost.filter(|&cost| cost < to_beat) {
                least = cost;
                best = Some(Move::Work(choice.task));
                std::mem::swap(&mut scratch.best, &mut scratch.tried);
            }
        }
        let vector = match best {
            None => 0,
            Some(Move::Wait(vector)) if penalty == 0.0 => vector,
            Some(Move::Wait(vector)) => {
                let costs = Vec::from_iter(self.costs(vector).iter().map(|cost| cost + penalty));
                self.now.add(&costs, self.now.branches[vector])
            }
            Some(Move::Work(task)) => self.working(task, &scratch.best),
        };
        self.now.by_node[point.id.index()] = vector;
        if node.stage == Stage::Renewed {
            self.when_new = dot(belief, self.costs(vector));
        } else if matches!(node.stage, Stage::Inspected | Stage::Repaired) {
            // A failure that has been found may have work that is barred to other parts.
            let is_open = node.stage == Stage::Inspected && !self.beliefs.is_found_failed(point.id);
            self.nominate(point, own_wait, is_open.then_some(vector));
        }
    }

    /// Offers an entry's vectors to the other nodes of its class.
    fn nominate(&mut self, point: Point, waiting: Option<VectorId>, decided: Option<VectorId>) {
        let class = &mut self.classes[point.class];
        let costs = |vector: VectorId| &self.now.costs[vector * self.cells..][..self.cells];
        if let Some(vector) = waiting {
            class.waiting.add(vector, costs(vector));
        }
        if let Some(vector) = decided {
            class.after_result.add(vector, costs(vector));
        }
    }

    /// The vector of a wait at this `age`, on to the branch of the `next` node.
    fn waiting_for(&mut self, next: NodeId, age: usize) -> VectorId {
        let Beliefs { process, .. } = self.beliefs;
        let onward = self.later.by_node[next.index()];
        let key = (onward, process.chain.settled(age));
        if let Some(&vector) = self.waits.get(&key) {
            return vector;
        }
        let failed = self.cells - 1;
        let of_later = |vector: VectorId| &self.later.costs[vector * self.cells..][..self.cells];
        let later = of_later(onward);
        let after_failure = match process.chain.is_evident {
            true => dot(
                &process.chain.new,
                of_later(self.later.by_node[self.graph.renewed().index()]),
            ),
            false => later[failed],
        };
        let costs = (0..self.cells).map(|cell| {
            let row = process.chain.row(cell, age);
            let best = process.chain.best_after(cell);
            let expected = match cell == failed {
                true => later[failed],
                false => {
                    dot(&row[best..failed], &later[best..failed]) + row[failed] * after_failure
                }
            };
            self.rates.of(&process.wait_in(cell, age)) + self.graph.discount() * expected
        });
        let vector = self
            .now
            .add(&Vec::from_iter(costs), self.later.branches[onward]);
        self.waits.insert(key, vector);
        vector
    }

    /// At the end of a chain, the part waits as some point of the grid does.
    fn best_return(&self, point: Point, node: &Node, belief: &[f64]) -> Option<VectorId> {
        let mut choices = self.graph.choices(node).iter();
        choices.find(|choice| self.graph.tasks()[choice.task].operation.is_none())?;
        let mass = Vec::from_iter(belief.iter().copied().enumerate());
        Some(self.classes[point.class].waiting.cheapest(&mass)?.0)
    }

    /// The cost of a `choice`, whose vectors are left in the `scratch` as tried. It is `None` if
    /// the choice is barred, or is soon seen not to be below the cost `to_beat`.
    fn work(
        &self,
        point: Point,
        choice: &Choice,
        belief: &[f64],
        to_beat: f64,
        scratch: &mut Scratch,
    ) -> Option<f64> {
        let operation = self.graph.tasks()[choice.task].operation?;
        let price = self.prices.tasks[choice.task];
        scratch.tried.clear();
        let onward = match operation {
            _ if is_barred(price) => return None,
            Operation::Inspect => {
                self.after_results(point, choice, belief, to_beat - price, scratch)?
            }
            Operation::Repair(_) => self.after_repair(choice, &mut scratch.tried),
            _ => self.when_new,
        };
        Some(price + onward)
    }

    /// With the best vector for each result; `None` if not even the true state could beat that
    /// cost.
    fn after_results(
        &self,
        point: Point,
        choice: &Choice,
        belief: &[f64],
        to_beat: f64,
        Scratch { mass, tried, .. }: &mut Scratch,
    ) -> Option<f64> {
        let chain = &self.beliefs.process.chain;
        let candidates = &self.classes[point.class].after_result;
        let failed = self.cells - 1;
        let found_failed = self.vector_at(self.graph.outcomes(choice).last()?.node);
        let if_found = self.costs(found_failed)[failed];
        let if_failed = if_found.min(*candidates.floor.get(failed)?);
        let floor =
            dot(&belief[..failed], &candidates.floor[..failed]) + belief[failed] * if_failed;
        if floor >= to_beat {
            return None;
        }
        let mut sum = 0.0;
        for (likelihood, &shows_failure) in chain.likelihoods.iter().zip(&chain.shows_failure) {
            let failed_mass = belief[failed] * likelihood[failed];
            let (vector, cost) = if shows_failure {
                (found_failed, failed_mass * if_found)
            } else {
                let working = (0..failed).filter(|&cell| likelihood[cell] > 0.0);
                mass.clear();
                mass.extend(
                    working.map(|cell| (cell, (belief[cell] + LEAST_CHANCE) * likelihood[cell])),
                );
                mass.push((failed, failed_mass));
                candidates.cheapest(mass)?
            };
            tried.push(Some(vector));
            sum += cost;
        }
        Some(sum)
    }

    fn after_repair(&self, choice: &Choice, next: &mut Onward) -> f64 {
        next.resize(self.graph.failed().number(), None);
        let mut sum = 0.0;
        for outcome in self.graph.outcomes(choice) {
            let state = self.graph.nodes()[outcome.node.index()]
                .knowledge
                .sighting
                .state;
            let vector = self.vector_at(outcome.node);
            next[state.index()] = Some(vector);
            sum +=
                outcome.chance * dot(self.beliefs.at(outcome.node, self.step), self.costs(vector));
        }
        sum
    }

    /// The cost after an `operation` on a part in this `cell`, with these vectors `next`.
    fn onward(&self, operation: Operation, next: &Onward, cell: usize) -> f64 {
        let chain = &self.beliefs.process.chain;
        let cost = |vector: Option<VectorId>, cell| vector.map_or(0.0, |own| self.costs(own)[cell]);
        match operation {
            Operation::Inspect => {
                let results = chain.likelihoods.iter().zip(next);
                results
                    .map(|(likelihood, &own)| likelihood[cell] * cost(own, cell))
                    .sum()
            }
            Operation::Repair(repair) => {
                let moves = self.moves[repair][cell]
                    .iter()
                    .zip(&chain.states)
                    .enumerate();
                moves
                    .map(|(to, (chance, state))| chance * cost(next[state.index()], to))
                    .sum()
            }
            _ => self.when_new,
        }
    }

    /// The vector of a `task` that is done now.
    fn working(&mut self, task: usize, next: &Onward) -> VectorId {
        if let Some(&vector) = self.works[task].get(next) {
            return vector;
        }
        let branches = next
            .iter()
            .map(|own| own.and_then(|own| self.now.branches[own]));
        let branch = Branch {
            step: self.step,
            task,
            next: branches.collect(),
        };
        let operation = branch.operation(self.graph);
        let onward = (0..self.cells).map(|cell| self.onward(operation, next, cell));
        let costs = Vec::from_iter(onward.map(|cost| self.prices.tasks[task] + cost));
        let id = *self.ids.entry(branch).or_insert_with_key(|branch| {
            self.branches.push(branch.clone());
            (self.branches.len() - 1) as BranchId
        });
        let vector = self.now.add(&costs, Some(id));
        self.works[task].insert(next.clone(), vector);
        vector
    }
}
