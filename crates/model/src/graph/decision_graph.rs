//! A finished decision graph, and the ways to read it.

use std::collections::HashMap;
use std::ops::Range;

use opportune_deterioration::{LastObservation, State};

use super::ages::AgeClasses;
use super::node::{Choice, Life, Node, NodeId, Outcome, Sighting, Stage, Wait};
use super::tasks::Task;
use crate::plan::ActionKind;

/// What can be known of one part, what can be done, and what follows.
///
/// Nodes are in order of the first step at which the part can be in them, and the outcomes of a
/// choice come before the node that offers it. No sequence of waits leads back to where it began.
#[derive(Debug, Clone)]
pub struct DecisionGraph {
    /// The first is a placeholder for [`NodeId::UNCHANGED`].
    pub(super) nodes: Vec<Node>,
    /// By step, for as long as the part can go without news.
    pub(super) unchanged: Vec<Node>,
    pub(super) choices: Vec<Choice>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) renewed: NodeId,
    /// By step, the number of nodes that the part can have reached; the last is all of them.
    pub(super) reached: Vec<u32>,
    pub(super) facts: PartFacts,
}

/// What a graph holds beside its nodes.
#[derive(Debug, Clone)]
pub(super) struct PartFacts {
    pub(super) tasks: Vec<Task>,
    pub(super) discount: f64,
    pub(super) failure_cost: f64,
    pub(super) downtime_cost: f64,
    pub(super) failed: State,
    /// The chance that the part stands failed at the start, and has yet to be charged for it.
    pub(super) failed_at_start: f64,
    pub(super) start: LastObservation,
    /// The life that an inspection of the part as it is at the start leads to.
    pub(super) first_life: Life,
    pub(super) age_classes: AgeClasses,
    pub(super) first_life_classes: AgeClasses,
    pub(super) inspection_stride: usize,
    pub(super) is_markov: bool,
}

impl DecisionGraph {
    /// The length of a table with a value for each node.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node of a part that has just been replaced, or renewed after a failure.
    #[inline(always)]
    pub fn renewed(&self) -> NodeId {
        self.renewed
    }

    /// The kinds of work that its choices refer to.
    #[inline(always)]
    pub fn tasks(&self) -> &[Task] {
        &self.facts.tasks
    }

    /// α.
    #[inline(always)]
    pub fn discount(&self) -> f64 {
        self.facts.discount
    }

    /// The cost of each failure, due at the end of its step.
    #[inline(always)]
    pub fn failure_cost(&self) -> f64 {
        self.facts.failure_cost
    }

    /// The failed state.
    #[inline(always)]
    pub fn failed(&self) -> State {
        self.facts.failed
    }

    /// The chance of a hidden failure before the start. It is charged at step 0.
    pub fn failed_at_start(&self) -> f64 {
        self.facts.failed_at_start
    }

    /// The part's age at the start.
    pub fn start_age(&self) -> usize {
        self.facts.start.age
    }

    /// What is known of the part after this many `steps` with no news.
    pub fn start_after(&self, steps: usize) -> LastObservation {
        let start = self.facts.start;
        LastObservation::seen(start.state, start.steps_ago + steps, start.age + steps)
    }

    /// Inspections are offered at ages that are multiples of this. It is 1 unless the graph would
    /// then be too large.
    pub fn inspection_stride(&self) -> usize {
        self.facts.inspection_stride
    }

    /// The node at `id`, as it is at `step`; `None` if the part cannot be unchanged that long.
    #[inline(always)]
    pub fn node(&self, id: NodeId, step: usize) -> Option<&Node> {
        match id {
            NodeId::UNCHANGED => self.unchanged.get(step),
            _ => Some(&self.nodes[id.index()]),
        }
    }

    /// The nodes of [`NodeId::UNCHANGED`], by step.
    pub fn unchanged(&self) -> &[Node] {
        &self.unchanged
    }

    /// The positions of the other nodes that the part can be in at `step`.
    #[inline(always)]
    pub fn reached_by(&self, step: usize) -> Range<usize> {
        1..self.reached[step.min(self.reached.len() - 1)] as usize
    }

    /// All nodes by position. The first stands for no node.
    #[inline(always)]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The work that can be done at `node`.
    #[inline(always)]
    pub fn choices(&self, node: &Node) -> &[Choice] {
        &self.choices[node.choices.start as usize..node.choices.end as usize]
    }

    /// The choice at `node` that does work of this `kind`.
    pub fn choice(&self, node: &Node, kind: ActionKind) -> Option<&Choice> {
        self.choices(node)
            .iter()
            .find(|choice| self.tasks()[choice.task].is(kind))
    }

    /// The results of `choice`, best state first.
    #[inline(always)]
    pub fn outcomes(&self, choice: &Choice) -> &[Outcome] {
        &self.outcomes[choice.outcomes.start as usize..choice.outcomes.end as usize]
    }

    /// The expected cost of `wait`, valued at the start of its step.
    #[inline(always)]
    pub fn wait_cost(&self, wait: &Wait) -> f64 {
        wait.running_cost + self.facts.discount * self.facts.failure_cost * wait.failures()
    }

    /// The age by which a rule for `sighting` at `step` is told from others, if the age matters.
    pub fn rule_age(&self, sighting: Sighting, step: usize) -> Option<usize> {
        match sighting.life {
            Life::First => Some(self.facts.start.age + step),
            Life::Any => (self.facts.age_classes.last() > 0).then_some(sighting.age),
        }
    }

    /// What finding `state` in a part of this `age` at `step` counts as.
    pub fn sighting(&self, state: State, age: usize, step: usize) -> Sighting {
        let facts = &self.facts;
        if state == facts.failed {
            Sighting {
                state,
                ..Sighting::NEW
            }
        } else if facts.first_life == Life::First && age == facts.start.age + step {
            Sighting {
                life: Life::First,
                state,
                age: facts.first_life_classes.of(step),
            }
        } else {
            Sighting {
                life: Life::Any,
                state,
                age: facts.age_classes.of(age),
            }
        }
    }

    /// An index from what is known of the part to its node.
    pub fn locator(&self) -> Locator {
        let mut chains = HashMap::new();
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            if node.stage == Stage::Inspected {
                chains.insert(node.knowledge.sighting, self.chain_from(NodeId::new(index)));
            }
        }
        Locator {
            from_new: self.chain_from(self.renewed),
            chains,
        }
    }

    fn chain_from(&self, head: NodeId) -> Vec<NodeId> {
        let mut chain = vec![head];
        let mut node = &self.nodes[head.index()];
        while let Some(wait) = node.wait.filter(|wait| wait.evident_failure < 1.0) {
            chain.push(wait.next);
            node = &self.nodes[wait.next.index()];
        }
        chain
    }
}

/// Finds the node of a simulated part.
#[derive(Debug, Clone)]
pub struct Locator {
    from_new: Vec<NodeId>,
    chains: HashMap<Sighting, Vec<NodeId>>,
}

impl Locator {
    /// The node of a part of which this is `known` at `step`. What the `graph` holds to be all but
    /// impossible is taken to the nearest node that it has.
    pub fn locate(&self, graph: &DecisionGraph, known: LastObservation, step: usize) -> NodeId {
        if known == graph.start_after(step) && step < graph.unchanged.len() {
            return NodeId::UNCHANGED;
        }
        let age_when_seen = known.age - known.steps_ago;
        let chain = if age_when_seen == 0 && known.state == State::NEW {
            &self.from_new
        } else {
            let seen_at = step.saturating_sub(known.steps_ago);
            self.nearest_chain(graph.sighting(known.state, age_when_seen, seen_at))
        };
        chain[known.steps_ago.min(chain.len() - 1)]
    }

    fn nearest_chain(&self, sighting: Sighting) -> &[NodeId] {
        if let Some(chain) = self.chains.get(&sighting) {
            return chain;
        }
        let nearest = self.chains.iter().min_by_key(|(other, _)| {
            (
                other.state.index().abs_diff(sighting.state.index()),
                other.life != sighting.life,
                other.age.abs_diff(sighting.age),
                other.state,
                other.age,
            )
        });
        nearest.map_or(&self.from_new, |(_, chain)| chain)
    }
}
