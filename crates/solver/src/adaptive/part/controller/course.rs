//! A controller's listed course. Each inspection gives the median result for the time since the
//! part was renewed, repaired or really seen.

use opportune_deterioration::{LastObservation, State};
use opportune_model::graph::{Beliefs, DecisionGraph, NodeId, Stage};
use opportune_model::{Activity, HiddenChain, Operation, Part, Step, Unit, median, normalised};

use super::{BranchId, Controller};
use crate::adaptive::part::course::{Course, Listed, lasting};
use crate::adaptive::part::problem::PartProblem;

/// A listed inspection, with what is believed just before it.
#[derive(Debug, Clone)]
pub(crate) struct Look {
    pub(crate) branch: BranchId,
    cursor: Cursor,
}

/// One result of a [`Look`].
pub(crate) struct Seen {
    pub(crate) result: State,
    pub(crate) chance: f64,
    /// By state.
    pub(crate) belief: Vec<f64>,
    pub(crate) next: Option<BranchId>,
    /// When the course from there on replaces the part.
    pub(crate) replacement: Option<Step>,
}

#[derive(Debug, Clone)]
struct Cursor {
    step: usize,
    known: LastObservation,
    belief: Vec<f64>,
    /// The same without the listed results.
    usual: Vec<f64>,
    node: Option<NodeId>,
    next: Option<BranchId>,
    is_provisional: bool,
}

pub(crate) struct BeliefWalker<'a> {
    part: &'a PartProblem,
    description: &'a Part,
    beliefs: &'a Beliefs,
    controller: &'a Controller,
}

impl<'a> BeliefWalker<'a> {
    pub(crate) fn new(part: &'a PartProblem, controller: &'a Controller, unit: &'a Unit) -> Self {
        Self {
            part,
            description: &unit.parts()[part.index],
            beliefs: part
                .graph
                .beliefs()
                .expect("a controller is made on beliefs"),
            controller,
        }
    }

    fn graph(&self) -> &'a DecisionGraph {
        &self.part.graph
    }

    fn chain(&self) -> &'a HiddenChain {
        &self.beliefs.process.chain
    }

    pub(crate) fn course(&self) -> Course {
        let belief = self.beliefs.at(NodeId::UNCHANGED, 0);
        let start = Cursor {
            step: 0,
            known: self.graph().start(),
            belief: belief.to_vec(),
            usual: belief.to_vec(),
            node: Some(NodeId::UNCHANGED),
            next: self.controller.first,
            is_provisional: false,
        };
        let mut course = Course {
            arrivals: vec![start.node],
            ..Course::default()
        };
        self.walk(start, &mut course);
        course
    }

    /// Has another part's work replace this one at `step`, and lists what follows from that.
    pub(crate) fn replace_at(&self, course: &mut Course, step: usize, is_provisional: bool) {
        let is_provisional = course.replace_at(self.part.index, step, is_provisional);
        course.looks.retain(|look| look.cursor.step <= step);
        let is_provisional = is_provisional || !course.looks.is_empty();
        self.walk(self.renewed(step, is_provisional), course);
    }

    /// The results that a `look` can have.
    pub(crate) fn results(&self, look: &Look) -> Vec<Seen> {
        let results = 0..self.chain().likelihoods.len();
        let seen = results.filter_map(|result| {
            let mass = self.chain().showing(&look.cursor.belief, result);
            let chance = mass.iter().sum();
            let belief = normalised(mass)?;
            let next = self.controller.branch(look.branch).next[result];
            let cursor = Cursor {
                belief: belief.clone(),
                usual: belief.clone(),
                node: None,
                next,
                ..look.cursor
            };
            Some(Seen {
                result: State::from_index(result),
                chance,
                belief: self.chain().by_state(&belief),
                next,
                replacement: self.next_replacement(cursor),
            })
        });
        seen.collect()
    }

    fn next_replacement(&self, mut cursor: Cursor) -> Option<Step> {
        let mut unheard = Course::default();
        loop {
            let activity = self.advance(&mut cursor, &mut unheard)?;
            if activity.operation == Operation::Replace {
                return Some(activity.step);
            }
        }
    }

    fn walk(&self, mut cursor: Cursor, course: &mut Course) {
        while let Some(activity) = self.advance(&mut cursor, course) {
            if activity.operation != Operation::Replace {
                cursor.node = self.nearest_entry(&cursor);
            }
        }
    }

    /// Waits until the next work and does it, and adds all that to the `course`.
    fn advance(&self, cursor: &mut Cursor, course: &mut Course) -> Option<Activity> {
        let last_step = self.controller.after_renewal.len() - 1;
        let until = (cursor.next).map_or(last_step, |next| self.controller.branch(next).step);
        for step in cursor.step..until {
            cursor.node = cursor
                .node
                .and_then(|node| lasting(self.graph(), node, step));
            course.arrivals.push(cursor.node);
            cursor.belief = self
                .chain()
                .advanced(&cursor.belief, cursor.known.wear_age());
            cursor.usual = self
                .chain()
                .advanced(&cursor.usual, cursor.known.wear_age());
            cursor.known = cursor.known.later(1);
        }
        cursor.step = until;
        let branch = cursor.next?;
        let activity = self
            .controller
            .activity(branch, self.graph(), self.part.index);
        course
            .work
            .push(Listed::of(activity, cursor.is_provisional));
        match activity.operation {
            Operation::Inspect => {
                course.looks.push(Look {
                    branch,
                    cursor: cursor.clone(),
                });
                self.inspect(cursor, branch);
            }
            Operation::Repair(repair) => self.repair(cursor, branch, repair),
            _ => *cursor = self.renewed(until, cursor.is_provisional),
        }
        Some(activity)
    }

    fn inspect(&self, cursor: &mut Cursor, branch: BranchId) {
        let usual = HiddenChain::working(&cursor.usual);
        let next = &self.controller.branch(branch).next;
        let chance_of = |result| self.chain().showing(&usual, result).iter().sum::<f64>();
        let usual_result = median(&Vec::from_iter((0..next.len()).map(chance_of))).index();
        let posterior = |result| normalised(self.chain().showing(&cursor.belief, result));
        let possible = (0..next.len()).filter_map(|result| Some((result, posterior(result)?)));
        let nearest = possible.min_by_key(|&(result, _)| {
            (
                self.chain().shows_failure[result],
                result.abs_diff(usual_result),
            )
        });
        let (result, belief) = nearest.expect("an inspection has a result");
        cursor.belief = belief;
        cursor.next = next[result];
        cursor.is_provisional = true;
    }

    fn repair(&self, cursor: &mut Cursor, branch: BranchId, repair: usize) {
        let before = HiddenChain::working(&cursor.belief);
        let after = self
            .chain()
            .repaired(&before, &self.description.repairs[repair]);
        let state = median(&self.chain().by_state(&after));
        cursor.known = self.description.after_repair(cursor.known, repair, state);
        cursor.belief = self.chain().landings[state.index()].clone();
        cursor.usual.clone_from(&cursor.belief);
        cursor.next = self.controller.branch(branch).next[state.index()];
        cursor.is_provisional = true;
    }

    fn renewed(&self, step: usize, is_provisional: bool) -> Cursor {
        Cursor {
            step,
            known: LastObservation::NEW,
            belief: self.chain().new.clone(),
            usual: self.chain().new.clone(),
            node: Some(self.graph().renewed()),
            next: self.controller.after_renewal[step],
            is_provisional,
        }
    }

    /// The point of the grid that is most like what the `cursor` believes.
    fn nearest_entry(&self, cursor: &Cursor) -> Option<NodeId> {
        let graph = self.graph();
        let class = graph.class_of(cursor.known);
        let entries = graph.reached_by(cursor.step).map(NodeId::new).filter(|id| {
            let node = &graph.nodes()[id.index()];
            matches!(node.stage, Stage::Inspected | Stage::Repaired)
                && node.wait.is_some()
                && graph.class_of(graph.known_at(node)) == class
        });
        let distance = |id: NodeId| -> f64 {
            let pairs = self.beliefs.at(id, cursor.step).iter().zip(&cursor.belief);
            pairs.map(|(a, b)| (a.sqrt() - b.sqrt()).powi(2)).sum()
        };
        entries.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
