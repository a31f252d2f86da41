//! The work that can be done at a node, and where it leads.

use opportune_deterioration::{LastObservation, State};

use super::builder::{Builder, Position};
use super::forecast::Found;
use super::node::{Knowledge, Life, Node, Outcome, Sighting, Stage};
use super::tasks::TaskKey;
use crate::activity::Operation;

/// A result with less chance than this is left out, and the others are scaled up.
const IMPOSSIBLE_RESULT: f64 = 1e-13;

/// The same on a grid, where every result that is kept brings a chain of its own.
const IMPOSSIBLE_RESULT_ON_GRID: f64 = 1e-5;

/// Why a part cannot wait at a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// It can wait.
    None,
    /// It has failed, or is found unsafe, or is overdue at the start. No `min_life` holds it back.
    Due,
    /// It has reached a life limit, or its cap on the chance of failure.
    Limit,
    /// It must be inspected.
    Inspection,
    /// The graph ends here, past the horizon.
    EndOfGraph,
}

impl Builder<'_> {
    /// Of equally good choices the first is taken, and an inspection should have to earn its place.
    pub(super) fn add_choices(&mut self, node: &mut Node, position: Position, urgency: Urgency) {
        let known = self.shape.observation(node.knowledge);
        let is_offered = urgency != Urgency::None || self.shape.offers_work_at(known.age);
        if self.part.is_replaceable || urgency == Urgency::EndOfGraph {
            let is_early = known.age < self.shape.min_life && urgency != Urgency::Due;
            let renewed = Outcome {
                node: self.draft.renewed,
                chance: 1.0,
            };
            self.add_choice(node, Operation::Replace, is_early, &[renewed]);
        }
        for repair in 0..self.part.repairs.len() {
            let is_possible = if self.part.repairs[repair].needs_finding() {
                self.shape.has_finding(node, self.part.law.failed())
            } else {
                is_offered || node.stage == Stage::Inspected
            };
            if is_possible && self.part.can_have_repair(repair, known) {
                let results = self.results_of_repair(node, known, repair);
                self.add_choice(node, Operation::Repair(repair), false, &results);
            }
        }
        if self.part.is_inspectable() && node.stage != Stage::Inspected && is_offered {
            let results = self.results_of_inspection(position, node.stage);
            // An inspection that every part must have picks out none, and so biases nothing.
            let undoes_wear =
                urgency != Urgency::Inspection && self.undoes_wear(position, &results);
            self.add_choice(node, Operation::Inspect, undoes_wear, &results);
        }
    }

    fn add_choice(
        &mut self,
        node: &mut Node,
        operation: Operation,
        is_barred: bool,
        outcomes: &[Outcome],
    ) {
        let key = TaskKey {
            operation: Some(operation),
            stage: node.stage,
            is_barred,
        };
        self.draft.offer(self.unit, self.index, node, key, outcomes);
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

    /// The states that the `repair` can leave a part in of which this is `known`, best first.
    fn results_of_repair(
        &mut self,
        node: &Node,
        mut known: LastObservation,
        repair: usize,
    ) -> Vec<Outcome> {
        let sighting = node.knowledge.sighting;
        if node.stage != Stage::Unchanged {
            known = known.later(self.shape.classes_of(sighting.life).width_of(sighting.age) / 2);
        }
        let chances = self.part.repairs[repair].results(known.state);
        let mut results = Vec::new();
        for (index, &chance) in chances.iter().enumerate().filter(|(_, p)| **p > 0.0) {
            let after = (self.part).after_repair(known, repair, State::from_index(index));
            let sighting = Sighting {
                life: Life::Any,
                state: after.state,
                age: self.shape.age_classes.of(after.wear_age()),
                repairs: self.shape.relevant(after.repairs),
            };
            let node = self.node_for(Knowledge { sighting, depth: 0 });
            results.push(Outcome { node, chance });
        }
        results
    }

    /// What an inspection can find, best state first.
    fn results_of_inspection(&mut self, position: Position, stage: Stage) -> Vec<Outcome> {
        let Knowledge {
            mut sighting,
            depth,
        } = position.knowledge;
        sighting.repairs.is_latest = false;
        let working = position.forecast.survival(depth);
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
        let failed = self.part.law.failed();
        let states = (0..).map(State::from_index);
        let by_state = states.zip(position.forecast.chances(depth).iter().copied());
        let found_failed = (!is_evident).then_some((failed, 1.0 - working));
        let mut results = Vec::new();
        for (state, chance) in by_state.chain(found_failed) {
            if chance <= least {
                continue;
            }
            if state == failed && !self.shape.is_mendable {
                let sighting = Sighting {
                    state,
                    ..Sighting::NEW
                };
                let node = self.node_for(Knowledge { sighting, depth: 0 });
                results.push(Outcome { node, chance });
                continue;
            }
            for age in ages.iter().filter(|age| age.share > 0.0) {
                let sighting = Sighting {
                    state,
                    age: age.class,
                    ..sighting
                };
                results.push(Outcome {
                    node: self.node_for(Knowledge { sighting, depth: 0 }),
                    chance: chance * age.share,
                });
            }
        }
        let total: f64 = results.iter().map(|result| result.chance).sum();
        for result in &mut results {
            result.chance /= total;
        }
        results
    }
}
