//! The exact long-run value of a policy.
//!
//! States are eliminated one by one without subtractions (as Grassmann, Taksar and Heyman do).
//! Under a good policy failure can be so rare that the usual linear system is singular to the
//! machine.

use ndarray::aview1;

use super::process::{Decision, Process, Tally};
use super::wear::NEGLIGIBLE;

/// A state that is left less often than this is never left.
pub(super) const CLOSED: f64 = 1e-100;
/// The relative value of being caught for ever among states with a higher loss than the best.
pub(super) const TRAPPED: f64 = 1e200;
/// The relative error of a sum over all the states.
const ROUNDING: f64 = 1e-13;

pub(super) struct Evaluation {
    /// The loss per unit of time (g) in the best closed set of states.
    pub(super) gain: f64,
    /// Each state's relative value.
    pub(super) values: Vec<f64>,
    /// How far rounding may have moved each value.
    pub(super) errors: Vec<f64>,
    /// The long-run tally per unit of time of a unit that starts new.
    pub(super) flow: Tally,
}

/// A state, with the eliminated states folded into its step.
struct Node {
    state: usize,
    tally: Tally,
    /// The chance of each other remaining state being next, and their sum.
    onward: Vec<f64>,
    exit: f64,
}

/// The loss of a tally beyond `gain` for its time, with rounding errors taken as 0.
pub(super) fn excess(process: &Process, tally: &Tally, gain: f64) -> f64 {
    let loss = process.loss(tally);
    let excess = loss - gain * process.time(tally);
    if excess.abs() <= ROUNDING * loss {
        0.0
    } else {
        excess
    }
}

/// The most that `excess` can be wrong by.
pub(super) fn excess_error(process: &Process, tally: &Tally) -> f64 {
    2.0 * ROUNDING * process.loss(tally)
}

pub(super) fn evaluate(process: &Process, decisions: &[Decision]) -> Evaluation {
    let states = decisions.len();
    let node = |(state, decision): (usize, &Decision)| {
        let step = process.step(state, decision.action, &decision.run);
        let mut onward = vec![0.0; states];
        onward[step.first..][..step.chances.len()].copy_from_slice(step.chances);
        onward[state] = 0.0;
        Node {
            state,
            tally: step.tally,
            exit: aview1(&onward).sum(),
            onward,
        }
    };
    let mut nodes: Vec<_> = decisions.iter().enumerate().map(node).collect();
    let mut eliminated = Vec::new();
    while let Some(pivot) = most_open(&nodes) {
        let node = eliminate(&mut nodes, pivot);
        eliminated.push((
            node,
            nodes.iter().map(|node| node.state).collect::<Vec<_>>(),
        ));
    }

    // One state is left of each closed set, and its tally is a whole cycle.
    let (mut values, mut errors, mut flows) = (
        vec![0.0; states],
        vec![0.0; states],
        vec![Tally::zeros(); states],
    );
    for node in &nodes {
        flows[node.state] = node.tally / process.time(&node.tally);
    }
    let gain = nodes
        .iter()
        .map(|node| process.loss(&flows[node.state]))
        .fold(f64::INFINITY, f64::min);
    for node in nodes
        .iter()
        .filter(|node| excess(process, &node.tally, gain) > 0.0)
    {
        values[node.state] = TRAPPED;
    }
    for (node, others) in eliminated.iter().rev() {
        let (mut value, mut flow) = (excess(process, &node.tally, gain), Tally::zeros());
        let mut error = excess_error(process, &node.tally);
        for (&other, &chance) in others.iter().zip(&node.onward) {
            value += chance * values[other];
            error += chance * errors[other];
            flow += chance / node.exit * flows[other];
        }
        (values[node.state], errors[node.state], flows[node.state]) =
            (value / node.exit, error / node.exit, flow);
    }
    Evaluation {
        gain,
        values,
        errors,
        flow: flows[states - 1],
    }
}

/// Taking these first leaves a much-visited state as the origin of the values, which keeps them
/// small.
fn most_open(nodes: &[Node]) -> Option<usize> {
    (0..nodes.len())
        .filter(|&index| nodes[index].exit > CLOSED)
        .max_by(|&a, &b| nodes[a].exit.total_cmp(&nodes[b].exit))
}

fn eliminate(nodes: &mut Vec<Node>, pivot: usize) -> Node {
    let mut gone = nodes.swap_remove(pivot);
    gone.onward.swap_remove(pivot);
    for (index, node) in nodes.iter_mut().enumerate() {
        let visits = node.onward.swap_remove(pivot) / gone.exit;
        if visits > NEGLIGIBLE {
            node.tally += visits * gone.tally;
            node.onward
                .iter_mut()
                .zip(&gone.onward)
                .for_each(|(chance, next)| *chance += visits * next);
            node.onward[index] = 0.0;
            node.exit = aview1(&node.onward).sum();
        }
    }
    gone
}
