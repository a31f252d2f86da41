//! Builds a part's decision graph from its wear law, its history and its life limits.

use std::collections::HashMap;

use opportune_deterioration::{FailureMode, State, WearLaw};

use super::decision_graph::{DecisionGraph, PartFacts};
use super::draft::Draft;
use super::forecast::{Forecast, Forecaster, Found, Reach};
use super::node::{Knowledge, Life, Node, NodeId, Outcome, Sighting, Stage, Wait};
use super::shape::{GraphSpec, Shape};
use super::tasks::Task;
use crate::model::Model;
use crate::part::{Event, Part, Record};
use crate::unit::Unit;
use crate::wear_belief::WearBelief;

/// A result with less chance than this is left out, and the others are scaled up.
const IMPOSSIBLE_RESULT: f64 = 1e-13;

/// The same on a grid, where every result that is kept brings a chain of its own.
const IMPOSSIBLE_RESULT_ON_GRID: f64 = 1e-5;

/// A grid is dear to carry forward from every result. So its chains end this long after the horizon,
/// where the part must be inspected again.
const MOST_STEPS_PAST_HORIZON_ON_GRID: usize = 120;

/// The graph would have more entries than it may.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge;

impl DecisionGraph {
    /// The graph of the part at this position of the `model`.
    pub fn new(model: &Model, index: usize, spec: GraphSpec) -> Result<Self, TooLarge> {
        let part = part_at_start(model, index);
        Builder::new(model, index, &part, spec).build(model.due_step(index).map(|step| step.0))
    }

    /// The graph of the same part with no inspections and no life limits, along which any dates can
    /// be priced.
    pub fn unattended(model: &Model, index: usize) -> Self {
        let mut part = part_at_start(model, index);
        part.inspect_cost = None;
        part.min_life = 0;
        part.max_life = None;
        if part.life_limit().is_some() {
            part.law = WearLaw::fixed(usize::MAX).expect("a life above 0");
        }
        let spec = GraphSpec {
            runs_on: false,
            most_entries: usize::MAX,
        };
        Builder::new(model, index, &part, spec)
            .build(None)
            .expect("no limit was set")
    }
}

/// A model that a simulation has restarted knows more of a part than its history does.
fn part_at_start(model: &Model, index: usize) -> Part {
    let mut part = model.unit().parts()[index].clone();
    let known = model.first_outlook(index).origin();
    if known != part.origin() {
        let finding = Record {
            steps_ago: known.steps_ago,
            event: Event::Inspected(known.state),
        };
        part.age = Some(known.age);
        let is_renewal = known.steps_ago >= known.age && known.state == State::NEW;
        part.history = Vec::from_iter((!is_renewal).then_some(finding));
        part.measurements.clear();
    }
    part
}

struct Builder<'a> {
    unit: &'a Unit,
    index: usize,
    part: &'a Part,
    shape: Shape,
    most_entries: usize,
    forecaster: Forecaster<'a>,
    draft: Draft,
    /// The nodes that a result leads to, and those that a wait leads to.
    known: HashMap<Knowledge, NodeId>,
    /// Those that have yet to get their wait and their choices.
    pending: Vec<NodeId>,
    task_positions: HashMap<TaskKey, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TaskKey {
    Inspection { stage: Stage, undoes_wear: bool },
    Replacement { stage: Stage, is_early: bool },
}

/// A point on a chain, with what the law expects along that chain.
#[derive(Clone, Copy)]
struct Position<'a> {
    forecast: &'a Forecast,
    knowledge: Knowledge,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model, index: usize, part: &'a Part, spec: GraphSpec) -> Self {
        let unit = model.unit();
        let coefficients = model.coefficients(index);
        let start = model.first_outlook(index).origin();
        let belief = WearBelief::new(part);
        let is_markov = belief.is_none();
        let past_horizon = if spec.runs_on {
            coefficients.long_run().lookahead
        } else {
            0
        };
        let longest_life = unit.horizon() + past_horizon;
        let mut steps = longest_life;
        if !is_markov && part.is_inspectable() {
            steps = steps.min(unit.horizon() + MOST_STEPS_PAST_HORIZON_ON_GRID.max(part.min_life));
        }
        let reach = Reach {
            chain: steps,
            life: longest_life,
        };
        let mut forecaster = Forecaster::new(coefficients.risk(), start, belief, reach);
        let shape = Shape::new(part, start.age, steps, spec, &mut forecaster);
        let history_tells_more = !is_markov && !part.findings().is_empty();
        let facts = PartFacts {
            tasks: Vec::new(),
            discount: unit.discount().factor(),
            failure_cost: part.failure_cost,
            downtime_cost: part.downtime_cost,
            failed: part.law.failed(),
            failed_at_start: 0.0,
            start,
            first_life: if history_tells_more {
                Life::First
            } else {
                Life::Any
            },
            age_classes: shape.age_classes.clone(),
            first_life_classes: shape.first_life_classes.clone(),
            inspection_stride: shape.inspection_stride,
            is_markov,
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
            task_positions: HashMap::new(),
        }
    }

    fn build(mut self, due: Option<usize>) -> Result<DecisionGraph, TooLarge> {
        self.add_unchanged_chain(due);
        self.pending.push(self.draft.renewed);
        while let Some(id) = self.pending.pop() {
            self.expand(id);
            if self.draft.nodes.len() + self.draft.outcomes.len() > self.most_entries {
                return Err(TooLarge);
            }
        }
        Ok(self.draft.finish().graph)
    }

    /// The chain that starts from the history. A part that is `due` waits only for that step.
    fn add_unchanged_chain(&mut self, due: Option<usize>) {
        let forecast = self.forecaster.at_start();
        let PartFacts {
            start, first_life, ..
        } = self.draft.facts;
        if self.part.failure == FailureMode::Hidden {
            self.draft.facts.failed_at_start = 1.0 - forecast.survival(0);
        }
        let age = if first_life == Life::First {
            0
        } else {
            start.age
        };
        let sighting = Sighting {
            life: first_life,
            state: start.state,
            age,
        };
        let life_left = self
            .shape
            .max_life
            .map(|limit| limit.saturating_sub(start.age));
        let last = due.or(life_left).unwrap_or(self.shape.steps);
        for depth in 0..=last {
            let position = Position {
                forecast: &forecast,
                knowledge: Knowledge { sighting, depth },
            };
            let wait = (depth < last).then(|| self.wait(position));
            let mut node = Node {
                stage: Stage::Unchanged,
                knowledge: position.knowledge,
                wait,
                choices: 0..0,
            };
            self.add_choices(&mut node, position, due.is_some());
            self.draft.unchanged.push(node);
            if wait.is_some_and(|wait| wait.evident_failure == 1.0) {
                break;
            }
        }
    }

    fn expand(&mut self, id: NodeId) {
        let mut node = self.draft.nodes[id.index()].clone();
        let Knowledge { sighting, depth } = node.knowledge;
        let forecast = self.forecaster.after(sighting);
        let position = Position {
            forecast: &forecast,
            knowledge: node.knowledge,
        };
        let is_found_failed = depth == 0 && sighting.state == self.part.law.failed();
        if !is_found_failed && depth < self.shape.longest_wait(sighting) {
            let mut wait = self.wait(position);
            wait.next = if wait.evident_failure == 1.0 {
                self.draft.renewed
            } else {
                self.node_for(self.one_step_on(position))
            };
            node.wait = Some(wait);
        }
        if node.stage != Stage::Renewed {
            self.add_choices(&mut node, position, is_found_failed);
        }
        self.draft.nodes[id.index()] = node;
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
        let mut wait = Wait {
            running_cost: self.part.operating_cost,
            hidden_failure: 0.0,
            evident_failure: 0.0,
            repeats: 0.0,
            next: NodeId::UNCHANGED,
        };
        if self.forecaster.renews(knowledge.sighting.state) {
            wait.evident_failure = 1.0 - working_later / working;
            wait.repeats = wait.evident_failure * forecast.repeats(knowledge.depth);
        } else {
            wait.hidden_failure = working - working_later;
            wait.running_cost =
                self.part.operating_cost * working + self.part.downtime_cost * (1.0 - working);
        }
        wait
    }

    /// What is known a step later. Chains join where they no longer differ.
    fn one_step_on(
        &self,
        Position {
            forecast,
            knowledge,
        }: Position,
    ) -> Knowledge {
        let mut sighting = knowledge.sighting;
        let depth = knowledge.depth + 1;
        let is_free_of_limits =
            self.shape.max_life.is_none() && self.shape.age(sighting, depth) >= self.shape.min_life;
        let oldest = self.shape.age_classes.last();
        if is_free_of_limits && depth >= forecast.length() {
            sighting = Sighting {
                life: Life::Any,
                state: self.part.law.failed(),
                age: oldest,
            };
        } else if is_free_of_limits && self.draft.facts.is_markov {
            sighting.age = oldest;
        }
        Knowledge { sighting, depth }
    }

    /// A replacement that `is_due` is not held back by `min_life`.
    fn add_choices(&mut self, node: &mut Node, position: Position, is_due: bool) {
        let age = self
            .shape
            .age(node.knowledge.sighting, node.knowledge.depth);
        let may_inspect = self.part.is_inspectable()
            && node.stage != Stage::Inspected
            && (is_due || self.shape.may_inspect_at(age));
        let results = if may_inspect {
            self.results(position, node.stage)
        } else {
            Vec::new()
        };

        // Of equally good choices the first is taken, and an inspection should have to earn its place.
        let is_early = age < self.shape.min_life && !is_due;
        let replacement = self.task(TaskKey::Replacement {
            stage: node.stage,
            is_early,
        });
        let renewed = Outcome {
            node: self.draft.renewed,
            chance: 1.0,
        };
        self.draft
            .add_choice(&mut node.choices, replacement, &[renewed]);
        if may_inspect {
            let undoes_wear = self.undoes_wear(position, &results);
            let inspection = self.task(TaskKey::Inspection {
                stage: node.stage,
                undoes_wear,
            });
            self.draft
                .add_choice(&mut node.choices, inspection, &results);
        }
    }

    /// Whether these `results` would stand for less wear than the part has at `position`.
    fn undoes_wear(&mut self, position: Position, results: &[Outcome]) -> bool {
        let found = results.iter().map(|result| Found {
            sighting: self.draft.nodes[result.node.index()].knowledge.sighting,
            chance: result.chance,
        });
        self.forecaster
            .undoes_wear(position.forecast, position.knowledge.depth, found)
    }

    /// What an inspection can find, best state first.
    fn results(
        &mut self,
        Position {
            forecast,
            knowledge,
        }: Position,
        stage: Stage,
    ) -> Vec<Outcome> {
        let Knowledge { sighting, depth } = knowledge;
        let working = forecast.survival(depth);
        let is_evident = self.forecaster.renews(sighting.state);
        let relative_least = if self.draft.facts.is_markov {
            IMPOSSIBLE_RESULT
        } else {
            IMPOSSIBLE_RESULT_ON_GRID
        };
        let least = relative_least * if is_evident { working } else { 1.0 };
        let classes = self.shape.classes_of(sighting.life);
        let ages = if stage == Stage::Unchanged {
            classes.of_exact(sighting.age + depth)
        } else {
            classes.after(sighting.age, depth)
        };

        let mut results = Vec::new();
        for (index, &chance) in forecast.chances(depth).iter().enumerate() {
            for age in ages.iter().filter(|age| age.share > 0.0 && chance > least) {
                let found = Sighting {
                    state: State::from_index(index),
                    age: age.class,
                    ..sighting
                };
                let node = self.node_for(Knowledge {
                    sighting: found,
                    depth: 0,
                });
                results.push(Outcome {
                    node,
                    chance: chance * age.share,
                });
            }
        }
        if !is_evident && 1.0 - working > least {
            let failed = Sighting {
                state: self.part.law.failed(),
                ..Sighting::NEW
            };
            let node = self.node_for(Knowledge {
                sighting: failed,
                depth: 0,
            });
            results.push(Outcome {
                node,
                chance: 1.0 - working,
            });
        }
        let total: f64 = results.iter().map(|result| result.chance).sum();
        for result in &mut results {
            result.chance /= total;
        }
        results
    }

    fn node_for(&mut self, knowledge: Knowledge) -> NodeId {
        if let Some(&id) = self.known.get(&knowledge) {
            return id;
        }
        let stage = if knowledge.depth == 0 {
            Stage::Inspected
        } else {
            Stage::Arrived
        };
        let id = self.draft.add_node(stage, knowledge);
        self.known.insert(knowledge, id);
        self.pending.push(id);
        id
    }

    fn task(&mut self, key: TaskKey) -> usize {
        if let Some(&position) = self.task_positions.get(&key) {
            return position;
        }
        let position = self.draft.add_task(match key {
            TaskKey::Inspection { stage, undoes_wear } => {
                Task::inspection(self.unit, self.index, stage, undoes_wear)
            }
            TaskKey::Replacement { stage, is_early } => {
                Task::replacement(self.unit, self.index, stage, is_early)
            }
        });
        self.task_positions.insert(key, position);
        position
    }
}
