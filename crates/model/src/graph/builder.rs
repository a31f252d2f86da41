//! Builds a part's decision graph from its wear law, its history and the rules on its life.

use std::collections::HashMap;
use std::sync::Arc;

use opportune_deterioration::{FailureMode, LastObservation, State};

use super::choices::Urgency;
use super::decision_graph::PartFacts;
use super::draft::{Draft, Ordered};
use super::forecast::{Forecast, Forecaster, Reach};
use super::node::{Knowledge, Life, Node, NodeId, Sighting, Stage, Wait};
use super::shape::{Extent, GraphSpec, Shape, goes_by_age_alone, is_worked_on};
use crate::model::Model;
use crate::part::Part;
use crate::unit::Unit;
use crate::wear_belief::WearBelief;

/// A grid, or a tested `weibull` part, is dear to carry forward from every result. So those chains
/// end this long after the horizon, where the part must be inspected again.
const MOST_STEPS_PAST_HORIZON: usize = 120;

/// The graph would have more entries than it may.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge;

pub(super) struct Builder<'a> {
    pub(super) unit: &'a Unit,
    pub(super) index: usize,
    pub(super) part: &'a Part,
    pub(super) shape: Shape,
    most_entries: usize,
    pub(super) forecaster: Forecaster<'a>,
    pub(super) draft: Draft,
    /// The nodes that work leads to, and those that a wait leads to.
    known: HashMap<Knowledge, NodeId>,
    /// Those that have yet to get their wait and their choices.
    pending: Vec<NodeId>,
    usual_states: HashMap<Sighting, Arc<[State]>>,
}

/// A point on a chain, with what the law expects along that chain.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub(super) forecast: &'a Forecast,
    pub(super) knowledge: Knowledge,
}

impl<'a> Builder<'a> {
    pub(super) fn new(model: &'a Model, index: usize, part: &'a Part, spec: GraphSpec) -> Self {
        Self::with_belief(model, index, part, WearBelief::new(part), spec, None)
    }

    /// For any start that is no older than the `widest`, and was seen no longer ago.
    pub(super) fn for_starts(
        model: &'a Model,
        index: usize,
        part: &'a Part,
        spec: GraphSpec,
        widest: LastObservation,
    ) -> Self {
        Self::with_belief(model, index, part, None, spec, Some(widest))
    }

    pub(super) fn with_belief(
        model: &'a Model,
        index: usize,
        part: &'a Part,
        belief: Option<WearBelief>,
        mut spec: GraphSpec,
        widest: Option<LastObservation>,
    ) -> Self {
        let unit = model.unit();
        let coefficients = model.coefficients(index);
        let start = match widest {
            Some(widest) => LastObservation::aged(widest.age),
            None => model.first_outlook(index).origin(),
        };
        let is_markov = belief.is_none();
        let past_horizon = if spec.runs_on {
            coefficients.long_run().lookahead
        } else {
            0
        };
        let since_seen = widest.map_or(0, |widest| widest.steps_ago);
        // No age is then out of reach at any step.
        spec.runs_on |= widest.is_some();
        let reach = reach(part, start, unit.horizon() + since_seen, past_horizon);
        let extent = Extent {
            start,
            horizon: unit.horizon(),
            steps: reach.chain,
            steps_after_result: reach
                .chain
                .min(longest_from_result(part, unit.horizon() + since_seen)),
            life_left: unit.life_left(index),
        };
        let mut forecaster = Forecaster::new(coefficients.risk(), start, belief, reach);
        let shape = Shape::new(part, extent, spec, &mut forecaster);
        let history_tells_more = !is_markov && !part.findings().is_empty();
        let facts = PartFacts {
            first_life: if history_tells_more {
                Life::First
            } else {
                Life::Any
            },
            is_markov,
            gains_by_news: is_markov && part.max_failure_chance.is_none() && !shape.is_mendable,
            ..PartFacts::new(unit, part, shape.clone())
        };
        Self {
            unit,
            index,
            part,
            shape,
            most_entries: spec.most_entries,
            forecaster,
            draft: Draft::new(facts),
            known: HashMap::new(),
            pending: Vec::new(),
            usual_states: HashMap::new(),
        }
    }

    pub(super) fn build(mut self, due: Option<usize>) -> Result<Ordered, TooLarge> {
        self.draft.unchanged = self.unchanged_chain(due, usize::MAX);
        self.pending.push(self.draft.renewed);
        while let Some(id) = self.pending.pop() {
            self.expand(id);
            if self.draft.nodes.len() + self.draft.outcomes.len() > self.most_entries {
                return Err(TooLarge);
            }
        }
        self.draft.facts.shape = self.shape;
        self.draft.facts.usual_states = Arc::new(self.usual_states);
        Ok(self.draft.finish())
    }

    /// The chain that starts from the history, up to `last_step`. A part that is `due` waits only
    /// for that step, and any part may wait until the first open one.
    pub(super) fn unchanged_chain(&mut self, due: Option<usize>, last_step: usize) -> Vec<Node> {
        let forecast = self.forecaster.at_start();
        let Extent { start, steps, .. } = self.shape.extent;
        let life = self.draft.facts.first_life;
        if self.part.failure == FailureMode::Hidden {
            self.draft.facts.failed_at_start = 1.0 - forecast.survival(0);
        }
        self.draft.facts.usual_from_start = forecast.usual_states();
        let sighting = Sighting {
            life,
            state: start.state,
            age: match life {
                Life::First => 0,
                Life::Any => start.wear_age(),
            },
            repairs: self.shape.relevant(start.repairs),
        };
        let in_hand = self.shape.steps_in_hand(start);
        let last = due.or(in_hand).unwrap_or(steps);
        let first_open = self.unit.first_open_step();
        let mut chain = Vec::new();
        for depth in 0..=last.min(last_step) {
            let position = Position {
                forecast: &forecast,
                knowledge: Knowledge { sighting, depth },
            };
            let wait = (depth < last).then(|| self.wait(position));
            let urgency = match wait {
                _ if depth < first_open && depth < last => Urgency::None,
                None if in_hand.is_some() => Urgency::Limit,
                None => Urgency::EndOfGraph,
                Some(wait) => self.urgency(position, &wait, start.steps_ago + depth),
            };
            let is_unsafe = urgency == Urgency::Limit && depth == first_open && depth < last;
            let mut node = Node {
                stage: Stage::Unchanged,
                knowledge: position.knowledge,
                wait: wait.filter(|_| urgency == Urgency::None),
                choices: 0..0,
            };
            let is_due = due.is_some() || is_unsafe;
            let urgency = if is_due { Urgency::Due } else { urgency };
            self.add_choices(&mut node, position, urgency);
            let is_last = node.wait.is_none_or(|wait| wait.evident_failure == 1.0);
            chain.push(node);
            if is_last {
                break;
            }
        }
        chain
    }

    fn expand(&mut self, id: NodeId) {
        let mut node = self.draft.nodes[id.index()].clone();
        let Knowledge { sighting, depth } = node.knowledge;
        let forecast = self.forecaster.after(sighting);
        if depth == 0 {
            self.usual_states.insert(sighting, forecast.usual_states());
        }
        let position = Position {
            forecast: &forecast,
            knowledge: node.knowledge,
        };
        let urgency = if depth == 0 && sighting.state == self.part.law.failed() {
            Urgency::Due
        } else if depth < self.shape.longest_wait(sighting) {
            self.add_wait(&mut node, position)
        } else if self
            .shape
            .steps_in_hand(self.shape.observation(node.knowledge))
            == Some(0)
        {
            Urgency::Limit
        } else {
            Urgency::EndOfGraph
        };
        if !matches!(node.stage, Stage::Renewed | Stage::Repaired) {
            self.add_choices(&mut node, position, urgency);
        }
        self.draft.nodes[id.index()] = node;
    }

    /// Gives `node` its wait, unless a rule bars that.
    fn add_wait(&mut self, node: &mut Node, position: Position) -> Urgency {
        let mut wait = self.wait(position);
        match self.urgency(position, &wait, node.knowledge.depth) {
            Urgency::None => {}
            Urgency::Limit if node.stage == Stage::Inspected => return Urgency::Due,
            urgency => return urgency,
        }
        wait.next = if wait.evident_failure == 1.0 {
            self.draft.renewed
        } else {
            let later = self.one_step_on(position);
            self.node_for(later)
        };
        node.wait = Some(wait);
        Urgency::None
    }

    /// The rule, if any, that bars this `wait` for a part that was last seen so many steps ago.
    fn urgency(&self, position: Position, wait: &Wait, steps_ago: usize) -> Urgency {
        let failure_chance = match self.part.failure {
            FailureMode::Hidden => 1.0 - position.forecast.survival(position.knowledge.depth + 1),
            _ => wait.evident_failure,
        };
        if self
            .part
            .inspect_every
            .is_some_and(|most| steps_ago >= most)
        {
            Urgency::Inspection
        } else if self.part.breaks_cap(failure_chance) {
            Urgency::Limit
        } else {
            Urgency::None
        }
    }

    /// With S the forecast's survival, an evident part fails in the step with chance
    /// 1 − S(d + 1)/S(d), since it is known to work. A hidden one does with S(d) − S(d + 1).
    fn wait(
        &self,
        Position {
            forecast,
            knowledge,
        }: Position,
    ) -> Wait {
        let working = forecast.survival(knowledge.depth);
        let working_later = forecast.survival(knowledge.depth + 1).min(working);
        let mut wait = Wait::costing(self.part.operating_cost, NodeId::UNCHANGED);
        if self.forecaster.renews(knowledge.sighting.state) {
            wait.evident_failure = 1.0 - working_later / working;
            wait.repeats = wait.evident_failure * forecast.repeats(knowledge.depth);
        } else {
            wait.hidden_failure = working - working_later;
            wait.failed = 1.0 - working;
            wait.running_cost =
                self.part.operating_cost * working + self.part.downtime_cost * (1.0 - working);
        }
        wait
    }

    /// What is known a step later. Chains join where they no longer differ.
    pub(super) fn one_step_on(&mut self, position: Position) -> Knowledge {
        let mut later = position.knowledge;
        later.depth += 1;
        let known = self.shape.observation(later);
        let is_free_of_limits = self.shape.is_free_of_limits(known.age);
        let is_markov = self.draft.facts.is_markov;
        let oldest = self.shape.age_classes.last();
        let sighting = &mut later.sighting;
        sighting.repairs.is_latest &= !is_markov;
        if is_free_of_limits && later.depth >= position.forecast.length() {
            sighting.life = Life::Any;
            sighting.state = self.part.law.failed();
            sighting.age = oldest;
            sighting.repairs.is_latest = false;
        } else if self.shape.goes_by_age_alone {
            if known.wear_age() < self.forecaster.after(Sighting::NEW).length() {
                sighting.age = 0;
                later.depth = known.wear_age();
            }
        } else if is_free_of_limits && is_markov && !self.shape.forecasts_by_age {
            sighting.age = oldest;
        }
        later
    }

    pub(super) fn node_for(&mut self, knowledge: Knowledge) -> NodeId {
        if let Some(&id) = self.known.get(&knowledge) {
            return id;
        }
        let stage = match knowledge.depth {
            0 if knowledge.sighting.repairs.is_latest => Stage::Repaired,
            0 => Stage::Inspected,
            _ => Stage::Arrived,
        };
        let id = self.draft.add_node(stage, knowledge);
        self.known.insert(knowledge, id);
        self.pending.push(id);
        id
    }
}

fn longest_from_result(part: &Part, horizon: usize) -> usize {
    horizon + MOST_STEPS_PAST_HORIZON.max(part.min_life)
}

fn reach(part: &Part, start: LastObservation, horizon: usize, past_horizon: usize) -> Reach {
    let life = horizon + past_horizon;
    let chain = if goes_by_age_alone(part) {
        // Its one chain is by age, and a repair can lead far along it.
        start.wear_age() + life
    } else if is_worked_on(part) && part.law.continuous_wear().is_some() {
        life.min(longest_from_result(part, horizon))
    } else {
        life
    };
    // On a grid, a result stands for the parts of its age, which counts from before the start.
    let before_start = part.law.continuous_wear().map_or(0, |_| start.wear_age());
    Reach {
        chain,
        life: before_start + life,
    }
}
