//! A part's listed course: what its policy does if nothing fails and wear goes at its usual pace.
//!
//! Each inspection finds the median state for the time since the part was renewed or really seen.
//! The median from the last listed result would let frequent inspections keep the part young.

use std::collections::HashMap;

use opportune_deterioration::State;
use opportune_model::graph::{DecisionGraph, NodeId, Outcome, Sighting, Work};
use opportune_model::{Action, ActionKind, Step};

use super::policy::{self, Decision, Policy};
use super::problem::PartProblem;

/// One piece of work on the course.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Listed {
    pub(crate) action: Action,
    /// `None` for a replacement that only another part calls for.
    pub(crate) decision: Option<Decision>,
    /// The part's age then.
    pub(crate) age: usize,
    pub(crate) is_provisional: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Course {
    pub(crate) work: Vec<Listed>,
    /// By step, the node that the part arrives at; `None` if it cannot have lasted.
    pub(crate) arrivals: Vec<Option<NodeId>>,
}

/// One result of an inspection, and the node that it leads to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) state: State,
    pub(crate) chance: f64,
    pub(crate) node: NodeId,
}

/// Where a walk along the course stands.
#[derive(Clone, Copy)]
struct Cursor {
    step: usize,
    age: usize,
    node: NodeId,
    /// The node of the whole graph that the part would be at, had no listed inspection been made.
    uninspected: Option<NodeId>,
    next: Option<Decision>,
    is_provisional: bool,
}

pub(crate) struct Walker<'a> {
    part: &'a PartProblem,
    policy: &'a Policy,
    /// The part's graph with no chain cut.
    whole: &'a DecisionGraph,
    whole_entries: HashMap<Sighting, NodeId>,
    horizon: usize,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(
        part: &'a PartProblem,
        policy: &'a Policy,
        whole: &'a DecisionGraph,
        horizon: usize,
    ) -> Self {
        let entries = policy::entries(whole).into_iter();
        let whole_entries = entries.map(|id| (whole.nodes()[id.index()].knowledge.sighting, id));
        Self {
            part,
            policy,
            whole,
            whole_entries: whole_entries.collect(),
            horizon,
        }
    }

    /// The whole course of a part that is this old at the start.
    pub(crate) fn course(&self, age: usize) -> Course {
        let start = Cursor {
            step: 0,
            age,
            node: NodeId::UNCHANGED,
            uninspected: Some(NodeId::UNCHANGED),
            next: self.policy.first,
            is_provisional: false,
        };
        let mut course = Course {
            work: Vec::new(),
            arrivals: vec![Some(NodeId::UNCHANGED)],
        };
        self.walk(start, &mut course);
        course
    }

    /// Has another part's work replace this one at `step`, and lists what follows from that.
    pub(crate) fn replace_at(&self, course: &mut Course, step: usize, is_provisional: bool) {
        course.work.retain(|listed| listed.action.step.0 <= step);
        course.arrivals.truncate(step + 1);
        let is_provisional =
            is_provisional || course.work.iter().any(|listed| listed.is_provisional);
        let action = Action::replace(Step(step), self.part.index);
        course.work.push(Listed {
            action,
            decision: None,
            age: 0,
            is_provisional,
        });
        let was_inspected = course
            .work
            .iter()
            .any(|listed| listed.action.kind == ActionKind::Inspect);
        self.walk(self.renewed(step, is_provisional || was_inspected), course);
    }

    /// What the inspection that is `listed` can find, best state first.
    pub(crate) fn findings(&self, listed: &Listed) -> Vec<Finding> {
        let graph = &self.part.graph;
        let Some(decision) = listed.decision else {
            return Vec::new();
        };
        let mut findings = Vec::new();
        let outcomes = graph.outcomes(decision.choice(graph));
        for alike in outcomes.chunk_by(|a, b| state_of(graph, a) == state_of(graph, b)) {
            let state = state_of(graph, &alike[0]);
            // Of two classes of age, the listed course knows which one the part is in.
            let sighting = graph.sighting(state, listed.age, decision.step());
            let own = alike
                .iter()
                .find(|outcome| graph.nodes()[outcome.node.index()].knowledge.sighting == sighting);
            let chance = alike.iter().map(|outcome| outcome.chance).sum();
            findings.push(Finding {
                state,
                chance,
                node: own.unwrap_or(&alike[0]).node,
            });
        }
        findings
    }

    /// The step of the next replacement on the course from a real `finding` of that inspection.
    pub(crate) fn replacement_after(&self, listed: &Listed, finding: Finding) -> Option<Step> {
        let step = listed.action.step.0;
        let sighting = self.part.graph.nodes()[finding.node.index()]
            .knowledge
            .sighting;
        let mut cursor = Cursor {
            step,
            age: listed.age,
            node: finding.node,
            uninspected: self.whole_entries.get(&sighting).copied(),
            next: self.policy.after(finding.node, step),
            is_provisional: true,
        };
        loop {
            let listed = self.advance(&mut cursor, |_| {})?;
            if listed.action.kind == ActionKind::Replace {
                return Some(listed.action.step);
            }
        }
    }

    fn walk(&self, mut cursor: Cursor, course: &mut Course) {
        while let Some(listed) = self.advance(&mut cursor, |node| course.arrivals.push(node)) {
            course.work.push(listed);
        }
    }

    /// Waits until the next work and does it, telling `arrive` of each node on the way.
    fn advance(
        &self,
        cursor: &mut Cursor,
        mut arrive: impl FnMut(Option<NodeId>),
    ) -> Option<Listed> {
        let graph = &self.part.graph;
        let mut node = Some(cursor.node);
        for step in cursor.step..cursor.next.map_or(self.horizon - 1, Decision::step) {
            node = node.and_then(|node| lasting(graph, node, step));
            cursor.uninspected = cursor
                .uninspected
                .and_then(|node| lasting(self.whole, node, step));
            cursor.age += 1;
            arrive(node);
        }
        let decision = cursor.next?;
        let step = decision.step();
        let listed = Listed {
            action: action_of(self.part, decision),
            decision: Some(decision),
            age: cursor.age,
            is_provisional: cursor.is_provisional,
        };
        match listed.action.kind {
            ActionKind::Replace => *cursor = self.renewed(step, cursor.is_provisional),
            ActionKind::Inspect => {
                let found = self.usual_finding(&listed, cursor.uninspected);
                cursor.step = step;
                cursor.node = found;
                cursor.next = self.policy.after(found, step);
                cursor.is_provisional = true;
            }
        }
        Some(listed)
    }

    fn renewed(&self, step: usize, is_provisional: bool) -> Cursor {
        let node = self.part.graph.renewed();
        let uninspected = Some(self.whole.renewed());
        Cursor {
            step,
            age: 0,
            node,
            uninspected,
            next: self.policy.after(node, step),
            is_provisional,
        }
    }

    /// The working result that is nearest to the median. A part that should long have failed is
    /// taken to be in its worst.
    fn usual_finding(&self, listed: &Listed, uninspected: Option<NodeId>) -> NodeId {
        let failed = self.part.graph.failed();
        let step = listed.action.step.0;
        let median = uninspected.and_then(|node| median_state(self.whole, node, step));
        let median = median.unwrap_or(failed);
        let nearest = self.findings(listed).into_iter().min_by_key(|finding| {
            (
                finding.state == failed,
                finding.state.index().abs_diff(median.index()),
            )
        });
        nearest.expect("an inspection has a result").node
    }
}

/// The work that `decision` stands for.
pub(crate) fn action_of(part: &PartProblem, decision: Decision) -> Action {
    let Work::Action(kind) = part.graph.tasks()[decision.choice(&part.graph).task].work else {
        unreachable!("plans are not made on relaxed graphs")
    };
    Action {
        step: Step(decision.step()),
        part: part.index,
        kind,
    }
}

/// Where a wait leads if the part doesn't fail.
fn lasting(graph: &DecisionGraph, node: NodeId, step: usize) -> Option<NodeId> {
    let wait = graph.node(node, step)?.wait?;
    (wait.evident_failure < 1.0).then_some(wait.next)
}

/// The median result of an inspection at `node`, given that the part works.
fn median_state(graph: &DecisionGraph, node: NodeId, step: usize) -> Option<State> {
    let inspection = graph.choice(graph.node(node, step)?, ActionKind::Inspect)?;
    let outcomes = graph.outcomes(inspection).iter();
    let working = outcomes.filter(|outcome| state_of(graph, outcome) != graph.failed());
    let mut left = working.clone().map(|outcome| outcome.chance).sum::<f64>() / 2.0;
    for outcome in working {
        left -= outcome.chance;
        if left <= 0.0 {
            return Some(state_of(graph, outcome));
        }
    }
    None
}

fn state_of(graph: &DecisionGraph, outcome: &Outcome) -> State {
    graph.nodes()[outcome.node.index()].knowledge.sighting.state
}
