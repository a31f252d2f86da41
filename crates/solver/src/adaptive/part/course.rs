//! A part's listed course: what its policy does if nothing fails and wear goes at its usual pace.
//!
//! Each inspection finds the median state for the time since the part was renewed, repaired or
//! really seen. The median from the last listed result would let frequent inspections keep the part
//! young.

use opportune_deterioration::{LastObservation, State};
use opportune_model::graph::{DecisionGraph, NodeId, Outcome, Sighting};
use opportune_model::{Activity, Operation, Part, Step, Unit};

use super::controller::Look;
use super::policy::{Decision, Policy};
use super::problem::PartProblem;

/// One piece of work on the course.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Listed {
    pub(crate) activity: Activity,
    /// `None` for a replacement that only another part calls for, and under a controller.
    pub(crate) decision: Option<Decision>,
    /// What is known of the part just before it.
    known: LastObservation,
    pub(crate) is_provisional: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Course {
    pub(crate) work: Vec<Listed>,
    /// By step, the node that the part arrives at; `None` if it cannot have lasted.
    pub(crate) arrivals: Vec<Option<NodeId>>,
    /// The inspections of a controller.
    pub(crate) looks: Vec<Look>,
}

impl Listed {
    /// Work that comes from no decision on the graph.
    pub(super) fn of(activity: Activity, is_provisional: bool) -> Self {
        Self {
            activity,
            decision: None,
            known: LastObservation::NEW,
            is_provisional,
        }
    }
}

impl Course {
    /// Ends it with a replacement of the `part` at `step`, and tells whether that is provisional.
    pub(super) fn replace_at(&mut self, part: usize, step: usize, is_provisional: bool) -> bool {
        self.work.retain(|listed| {
            let is_superseded = listed.activity.repair().is_some();
            listed.activity.step.0 + usize::from(is_superseded) <= step
        });
        self.arrivals.truncate(step + 1);
        let is_provisional = is_provisional || self.work.iter().any(|listed| listed.is_provisional);
        let activity = Activity::new(Step(step), part, Operation::Replace);
        self.work.push(Listed::of(activity, is_provisional));
        is_provisional
    }
}

/// One result of an inspection or a repair, and the node that it leads to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) known: LastObservation,
    pub(crate) chance: f64,
    pub(crate) node: NodeId,
}

/// Where a walk along the course stands.
#[derive(Clone, Copy)]
struct Cursor {
    step: usize,
    known: LastObservation,
    node: NodeId,
    /// The last news that is not a listed inspection's, and its step; `None` for the start.
    certain: Option<Sighting>,
    certain_at: usize,
    next: Option<Decision>,
    is_provisional: bool,
}

pub(crate) struct Walker<'a> {
    part: &'a PartProblem,
    description: &'a Part,
    policy: &'a Policy,
    horizon: usize,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(part: &'a PartProblem, policy: &'a Policy, unit: &'a Unit) -> Self {
        Self {
            part,
            description: &unit.parts()[part.index],
            policy,
            horizon: unit.horizon(),
        }
    }

    pub(crate) fn course(&self) -> Course {
        let start = Cursor {
            step: 0,
            known: self.part.graph.start(),
            node: self.part.graph.start_node(),
            certain: None,
            certain_at: 0,
            next: self.policy.first,
            is_provisional: false,
        };
        let mut course = Course {
            arrivals: vec![Some(start.node)],
            ..Course::default()
        };
        self.walk(start, &mut course);
        course
    }

    /// Has another part's work replace this one at `step`, and lists what follows from that.
    pub(crate) fn replace_at(&self, course: &mut Course, step: usize, is_provisional: bool) {
        let is_provisional = course.replace_at(self.part.index, step, is_provisional);
        let was_inspected = course.work.iter().any(|listed| self.is_telling(listed));
        self.walk(self.renewed(step, is_provisional || was_inspected), course);
    }

    /// The results that the work which is `listed` can have, best state first.
    pub(crate) fn findings(&self, listed: &Listed) -> Vec<Finding> {
        let graph = &self.part.graph;
        let Some(decision) = listed.decision else {
            return Vec::new();
        };
        let mut findings = Vec::new();
        let outcomes = graph.outcomes(decision.choice(graph));
        for alike in outcomes.chunk_by(|a, b| state_of(graph, a) == state_of(graph, b)) {
            let state = state_of(graph, &alike[0]);
            let known = match listed.activity.repair() {
                Some(repair) => self.description.after_repair(listed.known, repair, state),
                None => listed.known.found(state),
            };
            // Of two classes of age, the listed course knows which one the part is in.
            let sighting = graph.sighting(known, decision.step());
            let own = (alike.iter()).find(|outcome| sighting_at(graph, outcome.node) == sighting);
            findings.push(Finding {
                known,
                chance: alike.iter().map(|outcome| outcome.chance).sum(),
                node: own.unwrap_or(&alike[0]).node,
            });
        }
        findings
    }

    /// The step of the next replacement on the course from a real `finding` of that inspection.
    pub(crate) fn replacement_after(&self, listed: &Listed, finding: Finding) -> Option<Step> {
        let mut cursor = self.at(finding, listed.activity.step.0, true);
        loop {
            let Activity {
                step, operation, ..
            } = self.advance(&mut cursor, |_| {})?.activity;
            if operation == Operation::Replace {
                return Some(step);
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
            arrive(node);
        }
        let decision = cursor.next?;
        let step = decision.step();
        let listed = Listed {
            activity: activity_of(self.part, decision),
            decision: Some(decision),
            known: cursor.known.later(step - cursor.step),
            is_provisional: cursor.is_provisional,
        };
        let is_provisional = cursor.is_provisional || self.is_telling(&listed);
        *cursor = match listed.activity.operation {
            Operation::Inspect => Cursor {
                certain: cursor.certain,
                certain_at: cursor.certain_at,
                ..self.at(self.usual_finding(&listed, cursor), step, is_provisional)
            },
            Operation::Replace => self.renewed(step, is_provisional),
            _ => self.at(self.usual_repair(&listed), step, is_provisional),
        };
        Some(listed)
    }

    /// Whether what follows the `listed` work can depend on its result.
    fn is_telling(&self, listed: &Listed) -> bool {
        match listed.activity.operation {
            Operation::Inspect => {
                self.description.has_condition_to_inspect() || self.description.has_proof_test()
            }
            _ => self.findings(listed).len() > 1,
        }
    }

    /// Where a real `finding` at `step` leaves the walk.
    fn at(&self, finding: Finding, step: usize, is_provisional: bool) -> Cursor {
        Cursor {
            step,
            known: finding.known,
            node: finding.node,
            certain: Some(sighting_at(&self.part.graph, finding.node)),
            certain_at: step,
            next: self.policy.after(finding.node, step),
            is_provisional,
        }
    }

    fn renewed(&self, step: usize, is_provisional: bool) -> Cursor {
        let new = Finding {
            known: LastObservation::NEW,
            chance: 1.0,
            node: self.part.graph.renewed(),
        };
        self.at(new, step, is_provisional)
    }

    /// The working result that is nearest to the median. A part that should long have failed is
    /// taken to be in its worst.
    fn usual_finding(&self, listed: &Listed, cursor: &Cursor) -> Finding {
        let graph = &self.part.graph;
        let failed = graph.failed();
        let elapsed = listed.activity.step.0 - cursor.certain_at;
        let median = graph.usual_state(cursor.certain, elapsed).unwrap_or(failed);
        let nearest = self.findings(listed).into_iter().min_by_key(|finding| {
            let state = finding.known.state;
            (state == failed, state.index().abs_diff(median.index()))
        });
        nearest.expect("an inspection has a result")
    }

    /// The median result of a repair.
    fn usual_repair(&self, listed: &Listed) -> Finding {
        let findings = self.findings(listed);
        let mut left = 0.5;
        let median = findings.iter().find(|finding| {
            left -= finding.chance;
            left <= 0.0
        });
        *median.expect("the chances of a repair's results sum to 1")
    }
}

/// The work that `decision` stands for.
pub(crate) fn activity_of(part: &PartProblem, decision: Decision) -> Activity {
    let task = &part.graph.tasks()[decision.choice(&part.graph).task];
    let operation = task
        .operation
        .expect("plans are not made on relaxed graphs");
    Activity::new(Step(decision.step()), part.index, operation)
}

/// Where a wait leads if the part doesn't fail.
pub(super) fn lasting(graph: &DecisionGraph, node: NodeId, step: usize) -> Option<NodeId> {
    let wait = graph.node(node, step)?.wait?;
    (wait.evident_failure < 1.0).then_some(wait.next)
}

fn sighting_at(graph: &DecisionGraph, node: NodeId) -> Sighting {
    graph.nodes()[node.index()].knowledge.sighting
}

fn state_of(graph: &DecisionGraph, outcome: &Outcome) -> State {
    sighting_at(graph, outcome.node).state
}
