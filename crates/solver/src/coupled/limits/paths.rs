//! Each part's shortest path at the master's prices, with m the toll on each piece of work:
//!
//! ```text
//! F(q) = m(replace at q) + min over p, and the inspection s or none, of  F(p) + c(p, q, s) + m(s)
//! ```

use opportune_model::{Action, ActionKind, Span, Step};
use rayon::prelude::*;

use super::rows::Rows;
use crate::master::{Column, Load, Offer, Request, StopRule, Subproblems, Terms};
use crate::network::Network;
use crate::network::nodes::{first_step_after, heads, spans, tails, work_of_arc};
use crate::network::pricing::Choice;
use crate::solution::SolveError;

pub(super) struct PartPaths<'a> {
    network: &'a Network,
    rows: &'a Rows,
    /// By part, and then by head: the steps, and last the end.
    arcs: Vec<Vec<ArcsInto>>,
}

/// The arcs into one node. A tail is 0 for the start, and t + 1 for step t.
#[derive(Default)]
struct ArcsInto {
    /// By tail, the least cost with any inspection or none.
    least: Vec<f64>,
    /// By tail, where its choices begin; and last, where they all end.
    starts: Vec<usize>,
    choices: Vec<Choice>,
}

/// The best way to a node.
#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    tail: usize,
    inspection: Option<usize>,
}

impl Label {
    const UNREACHED: Self = Self {
        cost: f64::INFINITY,
        tail: 0,
        inspection: None,
    };
}

impl<'a> PartPaths<'a> {
    pub(super) fn new(network: &'a Network, rows: &'a Rows) -> Self {
        let of_part = |part: usize| {
            let nodes = heads(0..network.horizon());
            nodes.map(|to| ArcsInto::new(network, part, to)).collect()
        };
        let arcs = (0..network.parts.len())
            .into_par_iter()
            .map(of_part)
            .collect();
        Self {
            network,
            rows,
            arcs,
        }
    }

    /// That of all the `work` on a `part`, which is in order.
    pub(super) fn column(&self, part: usize, work: &[Action]) -> Column {
        let mut column = Column::default();
        for &action in work {
            let description = &self.network.model().unit().parts()[part];
            column.loads.extend(self.rows.loads(action, description));
            if action.kind == ActionKind::Replace {
                column.stops.push(action.step.0);
            }
        }
        Load::merge(&mut column.loads);
        column.joins.clone_from(&column.stops);
        column
            .joins
            .retain(|&step| self.network.stop_costs[step] > 0.0);
        let pricer = self.network.pricer(part);
        for span in spans(&column.stops) {
            let inspections = work
                .iter()
                .filter(|action| action.kind == ActionKind::Inspect);
            let inside = first_step_after(span.from)..span.to.unwrap_or(usize::MAX);
            let inspection = inspections
                .map(|own| own.step.0)
                .find(|at| inside.contains(at));
            column.cost += pricer.cost_with(span, inspection);
        }
        column
    }

    fn offer(&self, part: usize, terms: &Terms) -> Offer<Vec<Action>> {
        let description = &self.network.model().unit().parts()[part];
        let horizon = self.network.horizon();
        let toll = |action: Action| -> f64 {
            let loads = self.rows.loads(action, description);
            loads.map(|load| terms.prices[load.row] * load.amount).sum()
        };
        let inspecting = (0..horizon).map(|step| toll(Action::inspect(Step(step), part)));
        let inspecting = Vec::from_iter(inspecting);

        let mut labels = vec![Label::UNREACHED; horizon + 2];
        labels[0].cost = 0.0;
        // No arc passes over a forced stop.
        let mut open_tails = vec![0];
        for (head, into) in self.arcs[part].iter().enumerate() {
            let rule = terms.stops.get(head).copied();
            if rule != Some(StopRule::Barred) {
                labels[head + 1] = into.best(&open_tails, &labels, &inspecting);
            }
            if rule == Some(StopRule::Forced) {
                open_tails.clear();
            }
            if rule.is_some() && labels[head + 1].cost.is_finite() {
                let replacing = toll(Action::replace(Step(head), part));
                labels[head + 1].cost += replacing + terms.joining[head];
                open_tails.push(head + 1);
            }
        }

        let bound = labels[horizon + 1].cost;
        let best = bound.is_finite().then(|| {
            let work = self.work_along(part, &labels);
            (self.column(part, &work), work)
        });
        Offer { bound, best }
    }

    /// The work on the way to the last of the `labels`, with the fixed inspections, in order.
    fn work_along(&self, part: usize, labels: &[Label]) -> Vec<Action> {
        let fixed = self.network.fixed_inspections();
        let mut work = Vec::from_iter(fixed.filter(|action| action.part == part));
        let mut node = labels.len() - 1;
        while node > 0 {
            let Label {
                tail, inspection, ..
            } = labels[node];
            let span = Span {
                from: tail.checked_sub(1),
                to: Some(node - 1).filter(|&step| step < self.network.horizon()),
            };
            work.extend(work_of_arc(part, span, inspection));
            node = tail;
        }
        work.sort_unstable();
        work.dedup();
        work
    }
}

impl Subproblems for PartPaths<'_> {
    type Plan = Vec<Action>;

    fn respond(
        &self,
        requests: &[Request],
        _: f64,
    ) -> Result<Vec<Vec<Offer<Self::Plan>>>, SolveError> {
        let offers = requests.par_iter().map(|Request { blocks, terms }| {
            blocks.iter().map(|&part| self.offer(part, terms)).collect()
        });
        Ok(offers.collect())
    }
}

impl ArcsInto {
    fn new(network: &Network, part: usize, to: Option<usize>) -> Self {
        let pricer = network.pricer(part);
        let mode = pricer.inspection_mode();
        let is_open = to.is_none_or(|step| network.is_open(step));
        let mut into = Self::default();
        for from in tails(0..to.unwrap_or(network.horizon())) {
            let span = Span { from, to };
            let least = if is_open {
                network.cost(part, span)
            } else {
                f64::INFINITY
            };
            into.least.push(least);
            into.starts.push(into.choices.len());
            if least.is_finite() {
                into.choices.extend(pricer.choices(span, mode));
            }
        }
        into.starts.push(into.choices.len());
        into
    }

    fn choices_from(&self, tail: usize) -> &[Choice] {
        &self.choices[self.starts[tail]..self.starts[tail + 1]]
    }

    /// From any of these `tails`, with a toll for `inspecting` at each step.
    fn best(&self, tails: &[usize], labels: &[Label], inspecting: &[f64]) -> Label {
        let mut best = Label::UNREACHED;
        for &tail in tails {
            let before = labels[tail].cost;
            if before + self.least[tail] >= best.cost {
                continue;
            }
            for &Choice { cost, inspection } in self.choices_from(tail) {
                let cost = before + cost + inspection.map_or(0.0, |step| inspecting[step]);
                if cost < best.cost {
                    best = Label {
                        cost,
                        tail,
                        inspection,
                    };
                }
            }
        }
        best
    }
}
