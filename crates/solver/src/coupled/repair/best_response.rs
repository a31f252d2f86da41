//! One part's shortest path at the marginal costs m of its work, by backward recursion:
//!
//! ```text
//! V(p)   = min over q, and over the inspection s or none, of  c(p, q, s) + m(s) + m(q) + V(q)
//! V(end) = 0
//! ```

use opportune_model::{Action, Span};

use super::marginal_costs::MarginalCosts;
use crate::network::Network;
use crate::network::inspections::InspectionMode;
use crate::network::nodes::{first_step_after, heads, spans, work_of_arc};
use crate::network::pricing::Choice;

/// The part's cheapest work, with its fixed inspections.
pub(super) fn best_response(network: &Network, part: usize, costs: &MarginalCosts) -> Vec<Action> {
    let mode = match network.pricer(part).inspection_mode() {
        // Only a program needs nodes to stay small.
        InspectionMode::AtNodes => InspectionMode::ByStep,
        other => other,
    };
    let mut recursion = Recursion {
        network,
        part,
        costs,
        mode,
        labels: vec![Label::UNREACHABLE; network.horizon()],
    };
    for step in (0..network.horizon()).rev() {
        if costs.replace[step].is_finite() {
            recursion.labels[step] = recursion.label(Some(step));
        }
    }
    let first = recursion.label(None).next;
    let path: Vec<_> = std::iter::successors(first, |&step| recursion.labels[step].next).collect();

    let mut work = Vec::new();
    for span in spans(&path) {
        work.extend(work_of_arc(
            part,
            span,
            recursion.best_choice(span).inspection,
        ));
    }
    work.extend(
        network
            .fixed_inspections()
            .filter(|action| action.part == part),
    );
    work
}

/// A way on from a node.
#[derive(Clone, Copy)]
struct Label {
    /// Up to the end.
    cost: f64,
    /// The next replacement.
    next: Option<usize>,
}

impl Label {
    const UNREACHABLE: Self = Self {
        cost: f64::INFINITY,
        next: None,
    };
}

struct Recursion<'a> {
    network: &'a Network,
    part: usize,
    costs: &'a MarginalCosts,
    mode: InspectionMode,
    /// V, by step.
    labels: Vec<Label>,
}

impl Recursion<'_> {
    /// V(from), given the labels of all later steps.
    fn label(&self, from: Option<usize>) -> Label {
        // An arc of the network leaves out m(s), and so is a lower bound. In their order, few need
        // a closer look.
        let mut bounds: Vec<_> = heads(first_step_after(from)..self.network.horizon())
            .map(|to| Label {
                cost: self.network.cost(self.part, Span { from, to }) + self.cost_from(to),
                next: to,
            })
            .collect();
        bounds.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut best = Label::UNREACHABLE;
        for bound in bounds {
            if bound.cost >= best.cost {
                break;
            }
            let to = bound.next;
            let cost = match self.mode {
                InspectionMode::Folded => bound.cost,
                _ => self.best_choice(Span { from, to }).cost + self.cost_from(to),
            };
            if cost < best.cost {
                best = Label { cost, next: to };
            }
        }
        best
    }

    /// m(q) + V(q).
    fn cost_from(&self, node: Option<usize>) -> f64 {
        node.map_or(0.0, |step| {
            self.costs.replace[step] + self.labels[step].cost
        })
    }

    /// The least c(p, q, s) + m(s).
    fn best_choice(&self, span: Span) -> Choice {
        let mut choices = self.network.pricer(self.part).choices(span, self.mode);
        for choice in &mut choices {
            choice.cost += choice
                .inspection
                .map_or(0.0, |step| self.costs.inspect[step]);
        }
        let best = choices.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.expect("no inspection is a choice")
    }
}
