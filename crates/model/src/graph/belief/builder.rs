//! Builds the chains of beliefs: from the start, from a renewal, and from each point of the grid.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use opportune_deterioration::{LastObservation, State};

use super::grid::{Grid, Posterior};
use super::{Beliefs, Process};
use crate::graph::builder::TooLarge;
use crate::graph::choices::Urgency;
use crate::graph::decision_graph::{DecisionGraph, PartFacts};
use crate::graph::draft::Draft;
use crate::graph::node::{Knowledge, Life, Node, NodeId, Sighting, Stage, Wait};
use crate::graph::shape::{Extent, GraphSpec, Shape};
use crate::hidden_chain::HiddenChain;
use crate::model::Model;
use crate::part::Part;

/// With more cells, exact mixtures of noisy results have too many terms.
const MOST_CELLS_TO_MIX: usize = 12;

/// A chain from a result goes back to the grid once the part has failed with this chance, or after
/// this many steps. Good rules seldom wait that long.
const RISK_OF_CHAIN: f64 = 0.3;
const LONGEST_CHAIN: usize = 40;

/// Each round of growth adds so many points for each way in which beliefs can differ, up to a most;
/// or so many for each class, if that is more.
const POINTS_PER_DIMENSION: usize = 5;
const MOST_PER_ROUND: usize = 20;
const POINTS_PER_CLASS: usize = 5;

/// Every chain goes on, since a part may be in a better state than its node believes.
const SUREST_FAILURE: f64 = 1.0 - 1e-15;

/// What a graph of beliefs is for.
#[derive(Clone, Copy)]
pub(in crate::graph) enum Purpose<'a> {
    /// Pricing dates, with no rule on the part's life.
    Unattended,
    /// Planning, with the points of an earlier graph and the best of some more.
    Planning {
        earlier: Option<&'a Beliefs>,
        reached: &'a [Posterior],
    },
}

/// A node of the grid's chains.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) class: Sighting,
    /// The position of the belief that the chain starts from; `None` for a failure that is known.
    pub(super) point: Option<usize>,
    pub(super) stage: Stage,
    pub(super) depth: usize,
}

/// A node that has yet to get its wait and its choices.
struct Pending {
    id: NodeId,
    /// `None` on the chain from a renewal.
    place: Option<Place>,
    /// The chance of no failure since its chain began.
    survival: f64,
}

pub(in crate::graph) struct BeliefBuilder<'a> {
    pub(super) model: &'a Model,
    pub(super) index: usize,
    pub(super) part: &'a Part,
    pub(super) process: &'a Process,
    pub(super) shape: Shape,
    pub(super) grid: Grid<'a>,
    pub(super) draft: Draft,
    longest_chain: usize,
    /// By node of the draft.
    beliefs: Vec<Vec<f64>>,
    known: HashMap<Place, NodeId>,
    pending: VecDeque<Pending>,
}

impl<'a> BeliefBuilder<'a> {
    /// The graph of this `part`, which stands at this position of the `model`.
    pub(in crate::graph) fn graph(
        model: &Model,
        index: usize,
        part: &Part,
        spec: GraphSpec,
        purpose: Purpose,
    ) -> Result<DecisionGraph, TooLarge> {
        let extent = extent(model, index, spec);
        let process = process(model, index, part, extent);
        let is_exact = part.accuracy.is_none() || process.chain.cells() <= MOST_CELLS_TO_MIX;
        let shape = Shape::of_beliefs(part, extent, spec);
        let mut grid = Grid::new(&process.chain, extent.horizon, is_exact);
        let (seeds, due) = match purpose {
            Purpose::Unattended => (Vec::new(), None),
            Purpose::Planning { earlier, reached } => {
                let seeds = sow(&mut grid, &shape, earlier, reached);
                (seeds, model.due_step(index).map(|step| step.0))
            }
        };
        let at_start = model.unit().parts()[index].filtered().at_start;
        let mut facts = PartFacts::new(model.unit(), part, shape.clone());
        if !process.chain.is_evident {
            facts.failed_at_start = at_start[at_start.len() - 1];
        }
        let mut builder = BeliefBuilder {
            model,
            index,
            part,
            process: &process,
            longest_chain: longest_chain(part, &shape, spec, is_exact),
            shape,
            grid,
            draft: Draft::new(facts),
            beliefs: vec![Vec::new(), process.chain.new.clone()],
            known: HashMap::new(),
            pending: VecDeque::new(),
        };
        let unchanged = builder.add_unchanged_chain(at_start, due);
        builder.add_other_chains(spec.most_entries)?;
        let mut of_draft = builder.beliefs;
        let ordered = builder.draft.finish();
        let sources = ordered.sources.iter();
        let by_node = sources.map(|source| std::mem::take(&mut of_draft[source.index()]));
        let places = builder.known.iter();
        let failures =
            Vec::from_iter(places.filter_map(|(own, id)| own.point.is_none().then_some(id)));
        let found_failed = (0..ordered.sources.len()).map(NodeId::new);
        let found_failed =
            found_failed.filter(|id| failures.contains(&&ordered.sources[id.index()]));
        let found_failed = found_failed.collect();
        let mut graph = ordered.graph;
        graph.facts.beliefs = Some(Arc::new(Beliefs {
            by_node: by_node.collect(),
            unchanged,
            found_failed,
            seeds,
            is_bound: is_exact,
            process,
        }));
        Ok(graph)
    }

    /// Gives its beliefs. A part that is `due` waits only for that step.
    fn add_unchanged_chain(&mut self, mut belief: Vec<f64>, due: Option<usize>) -> Vec<Vec<f64>> {
        let Extent { start, steps, .. } = self.shape.extent;
        let sighting = Sighting {
            life: Life::Any,
            state: start.state,
            age: start.wear_age(),
            repairs: self.shape.relevant(start.repairs),
        };
        let in_hand = self.shape.steps_in_hand(start);
        let last = due.or(in_hand).unwrap_or(steps);
        let first_open = self.model.unit().first_open_step();
        let mut beliefs = Vec::new();
        for depth in 0..=last.min(steps) {
            let age = start.wear_age() + depth;
            let is_overdue = depth >= first_open && self.must_inspect(start.steps_ago + depth);
            let may_wait = depth < last.min(steps) && !is_overdue;
            let mut node = Node {
                stage: Stage::Unchanged,
                knowledge: Knowledge { sighting, depth },
                wait: may_wait.then(|| self.wait(&belief, age)),
                choices: 0..0,
            };
            let urgency = match due {
                Some(_) => Urgency::Due,
                None if depth == last && in_hand.is_none() => Urgency::EndOfGraph,
                None => Urgency::None,
            };
            self.add_choices(&mut node, &belief, urgency);
            self.draft.unchanged.push(node);
            let later = self.process.chain.advanced(&belief, age);
            beliefs.push(std::mem::replace(&mut belief, later));
            if !may_wait {
                break;
            }
        }
        beliefs
    }

    fn add_other_chains(&mut self, most_entries: usize) -> Result<(), TooLarge> {
        self.pending.push_back(Pending {
            id: self.draft.renewed,
            place: None,
            survival: 1.0,
        });
        while let Some(pending) = self.pending.pop_front() {
            self.expand(pending);
            if self.draft.nodes.len() + self.draft.outcomes.len() > most_entries {
                return Err(TooLarge);
            }
        }
        Ok(())
    }

    fn expand(&mut self, pending: Pending) {
        let mut node = self.draft.nodes[pending.id.index()].clone();
        let belief = self.beliefs[pending.id.index()].clone();
        let Knowledge { sighting, depth } = node.knowledge;
        let known = self.shape.observation(node.knowledge);
        let urgency = if pending.place.is_some_and(|place| place.point.is_none()) {
            Urgency::Due
        } else if self.shape.steps_in_hand(known) == Some(0) {
            Urgency::Limit
        } else if depth >= self.shape.steps_left_after(sighting) {
            Urgency::EndOfGraph
        } else if self.must_inspect(depth) {
            Urgency::Inspection
        } else {
            Urgency::None
        };
        if !matches!(node.stage, Stage::Renewed | Stage::Repaired) {
            self.add_choices(&mut node, &belief, urgency);
        }
        let is_long = depth >= self.longest_chain || pending.survival < 1.0 - RISK_OF_CHAIN;
        let is_cut = is_long && pending.place.is_some() && self.part.inspect_every.is_none();
        if urgency == Urgency::None && is_cut {
            self.add_return_to_grid(&mut node, &belief);
        } else if urgency == Urgency::None {
            let mut wait = self.wait(&belief, known.wear_age());
            let lasting = 1.0 - wait.evident_failure - wait.hidden_failure - wait.failed;
            let later = self.process.chain.advanced(&belief, known.wear_age());
            wait.next = self.next_node(&node, pending.place, later, pending.survival * lasting);
            node.wait = Some(wait);
        }
        self.draft.nodes[pending.id.index()] = node;
    }

    fn must_inspect(&self, steps_since_seen: usize) -> bool {
        (self.part.inspect_every).is_some_and(|most| steps_since_seen >= most)
    }

    fn wait(&self, belief: &[f64], age: usize) -> Wait {
        let mut wait = self.process.wait(belief, age);
        wait.evident_failure = wait.evident_failure.min(SUREST_FAILURE);
        wait
    }

    /// The node with this `belief` that a wait at `node` leads to.
    fn next_node(
        &mut self,
        node: &Node,
        place: Option<Place>,
        belief: Vec<f64>,
        survival: f64,
    ) -> NodeId {
        let mut knowledge = node.knowledge;
        knowledge.depth += 1;
        knowledge.sighting.repairs.is_latest = false;
        let place = place.map(|place| Place {
            stage: Stage::Arrived,
            depth: knowledge.depth,
            ..place
        });
        if let Some(&id) = place.and_then(|place| self.known.get(&place)) {
            return id;
        }
        self.add_node(place, knowledge, belief, survival)
    }

    /// The node at which a part of this `class` has just come to this `point` of the grid.
    pub(super) fn entry(&mut self, class: Sighting, point: Option<usize>, stage: Stage) -> NodeId {
        let place = Place {
            class,
            point,
            stage,
            depth: 0,
        };
        if let Some(&id) = self.known.get(&place) {
            return id;
        }
        let failed = self.process.chain.cells() - 1;
        let belief = self.grid.belief(class, point.unwrap_or(failed)).to_vec();
        let mut sighting = Sighting {
            state: self.process.chain.usual_state(&belief),
            ..class
        };
        sighting.repairs.is_latest = stage == Stage::Repaired;
        self.add_node(Some(place), Knowledge { sighting, depth: 0 }, belief, 1.0)
    }

    fn add_node(
        &mut self,
        place: Option<Place>,
        knowledge: Knowledge,
        belief: Vec<f64>,
        survival: f64,
    ) -> NodeId {
        let stage = place.map_or(Stage::Arrived, |place| place.stage);
        let id = self.draft.add_node(stage, knowledge);
        self.beliefs.push(belief);
        self.known.extend(place.map(|place| (place, id)));
        self.pending.push_back(Pending {
            id,
            place,
            survival,
        });
        id
    }
}

fn extent(model: &Model, index: usize, spec: GraphSpec) -> Extent {
    let horizon = model.unit().horizon();
    let lookahead = model.coefficients(index).long_run().lookahead;
    let steps = horizon + if spec.runs_on { lookahead } else { 0 };
    Extent {
        start: model.first_outlook(index).origin(),
        horizon,
        steps,
        steps_after_result: steps,
        life_left: model.unit().life_left(index),
    }
}

fn process(model: &Model, index: usize, part: &Part, extent: Extent) -> Process {
    let risk = model.coefficients(index).risk();
    let chain = HiddenChain::new(part, extent.start.wear_age() + extent.steps);
    let by_state = (0..part.law.states()).map(|state| {
        let seen = LastObservation::seen(State::from_index(state), 0, 0);
        risk.repeats(seen, 1).first().copied().unwrap_or(0.0)
    });
    let by_state = Vec::from_iter(by_state);
    let repeats = chain
        .states
        .iter()
        .map(|state| by_state[state.index()])
        .collect();
    Process {
        chain,
        operating_cost: part.operating_cost,
        downtime_cost: part.downtime_cost,
        repeats,
    }
}

/// Gives the `grid` the points of an `earlier` graph and the best that were `reached`, and lists
/// them.
fn sow(
    grid: &mut Grid,
    shape: &Shape,
    earlier: Option<&Beliefs>,
    reached: &[Posterior],
) -> Vec<Posterior> {
    let mut seeds = earlier.map_or_else(Vec::new, |earlier| earlier.seeds.clone());
    seeds.iter().for_each(|seed| grid.add(seed));
    let classes = (shape.age_classes.last() + 1).min(shape.extent.horizon);
    let dimensions = reached.first().map_or(0, |own| own.belief.len() - 2).max(1);
    let count = (POINTS_PER_DIMENSION * dimensions).min(MOST_PER_ROUND);
    seeds.extend(grid.add_best(reached, count.max(POINTS_PER_CLASS * classes)));
    seeds
}

/// As long as keeps the graph within its size, by a rough count of its points and their outcomes.
fn longest_chain(part: &Part, shape: &Shape, spec: GraphSpec, is_exact: bool) -> usize {
    let states = part.law.states();
    let (points, outcomes) = match &part.accuracy {
        None => (states, states / 2),
        Some(_) if is_exact => (states + 2 * POINTS_PER_CLASS, states * part.results() / 2),
        Some(_) => (8 * POINTS_PER_CLASS, 2 * part.results()),
    };
    let repairs = part.repairs.iter().filter_map(|way| way.max_repairs);
    let histories = repairs.fold(1_usize, |ways, most| ways.saturating_mul(most + 1));
    let entries = (shape.age_classes.last() + 1) * points * (outcomes + 3);
    (spec.most_entries / 2 / entries / histories).clamp(1, LONGEST_CHAIN)
}
