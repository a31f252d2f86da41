//! The work that can be done on a belief, and the points of the grid that it leads to.

use opportune_deterioration::{LastObservation, State};

use super::builder::BeliefBuilder;
use crate::activity::Operation;
use crate::graph::choices::Urgency;
use crate::graph::node::{Node, Outcome, Sighting, Stage};
use crate::graph::tasks::TaskKey;
use crate::hidden_chain::normalised;

/// A node has every outcome that any state can have, since the part may be in one that the node
/// rules out. Such an outcome has this chance, which even a barred cost does not show through.
const UNFORESEEN: f64 = 1e-250;

impl BeliefBuilder<'_> {
    pub(super) fn add_choices(&mut self, node: &mut Node, belief: &[f64], urgency: Urgency) {
        let known = self.shape.observation(node.knowledge);
        if self.part.is_replaceable || urgency == Urgency::EndOfGraph {
            let is_early = known.age < self.shape.min_life && urgency != Urgency::Due;
            let renewed = Outcome {
                node: self.draft.renewed,
                chance: 1.0,
            };
            self.offer(node, Some(Operation::Replace), is_early, vec![renewed]);
        }
        let has_finding = self.shape.has_finding(node, self.part.law.failed());
        let has_failed = urgency == Urgency::Due && known.state == self.part.law.failed();
        for (position, repair) in self.part.repairs.iter().enumerate() {
            let is_useless = has_failed && repair.results(known.state).is_empty();
            if has_finding && !is_useless && !repair.is_used_up(position, known) {
                let results = self.results_of_repair(known, belief, position);
                self.offer(node, Some(Operation::Repair(position)), false, results);
            }
        }
        if self.part.is_inspectable() && node.stage != Stage::Inspected {
            let results = self.results_of_inspection(self.shape.class_of(known), belief);
            // A step has one result, so only fixed work looks again at once.
            let is_repeat = has_finding && !self.part.findings().is_empty();
            self.offer(node, Some(Operation::Inspect), is_repeat, results);
        }
    }

    /// Stands in for the wait at the end of a chain. It leads to points at which nothing can be
    /// done.
    pub(super) fn add_return_to_grid(&mut self, node: &mut Node, belief: &[f64]) {
        let class = self.shape.class_of(self.shape.observation(node.knowledge));
        let outcomes = self.mixed(class, belief, 1.0, Stage::Repaired);
        self.offer(node, None, false, outcomes);
    }

    fn offer(
        &mut self,
        node: &mut Node,
        operation: Option<Operation>,
        is_barred: bool,
        outcomes: Vec<Outcome>,
    ) {
        let key = TaskKey {
            operation,
            stage: node.stage,
            is_barred,
        };
        (self.draft).offer(self.model.unit(), self.index, node, key, &outcomes);
    }

    /// A `belief` that has this `chance`, as points of the grid.
    fn mixed(
        &mut self,
        class: Sighting,
        belief: &[f64],
        chance: f64,
        stage: Stage,
    ) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for (point, weight) in self.grid.shares(class, belief) {
            outcomes.push(Outcome {
                node: self.entry(class, Some(point), stage),
                chance: (chance * weight).max(UNFORESEEN),
            });
        }
        outcomes
    }

    /// A failure that has been found.
    fn found_failed(&mut self, class: Sighting, chance: f64) -> Outcome {
        let class = match self.shape.is_mendable {
            true => class,
            false => Sighting::NEW,
        };
        Outcome {
            node: self.entry(class, None, Stage::Inspected),
            chance: chance.max(UNFORESEEN),
        }
    }

    /// The last outcome is a failure that has been found, if any result can show that.
    fn results_of_inspection(&mut self, class: Sighting, belief: &[f64]) -> Vec<Outcome> {
        let chain = &self.process.chain;
        let mut outcomes = Vec::new();
        let mut failure = None;
        for (result, &shows_failure) in chain.shows_failure.iter().enumerate() {
            let mass = chain.showing(belief, result);
            let chance: f64 = mass.iter().sum();
            if shows_failure {
                *failure.get_or_insert(0.0) += chance;
            } else if let Some(posterior) = normalised(mass) {
                outcomes.extend(self.mixed(class, &posterior, chance, Stage::Inspected));
            }
        }
        if outcomes.is_empty() {
            let worst_working = chain.corner(chain.cells() - 2);
            outcomes = self.mixed(class, &worst_working, 0.0, Stage::Inspected);
        }
        outcomes.sort_by_key(|outcome| outcome.node);
        outcomes.dedup_by(|later, kept| {
            let is_same = later.node == kept.node;
            kept.chance += f64::from(is_same) * later.chance;
            is_same
        });
        outcomes.extend(failure.map(|chance| self.found_failed(class, chance)));
        outcomes
    }

    /// One outcome for each state that the `repair` can leave, which is then known.
    fn results_of_repair(
        &mut self,
        known: LastObservation,
        belief: &[f64],
        repair: usize,
    ) -> Vec<Outcome> {
        let chain = &self.process.chain;
        let way = &self.part.repairs[repair];
        let possible = chain.by_state(&chain.repaired(&vec![1.0; belief.len()], way));
        let chances = chain.by_state(&chain.repaired(belief, way));
        let mut outcomes = Vec::new();
        for index in (0..chances.len()).filter(|&index| possible[index] > 0.0) {
            let state = State::from_index(index);
            let class = self
                .shape
                .class_of(self.part.after_repair(known, repair, state));
            outcomes.push(if state == self.part.law.failed() {
                self.found_failed(class, chances[index])
            } else {
                let point = self.grid.position(class, &chain.landings[index]);
                Outcome {
                    node: self.entry(class, Some(point), Stage::Repaired),
                    chance: chances[index].max(UNFORESEEN),
                }
            });
        }
        outcomes
    }
}
