//! A part in the `interval` formulation: one unit of flow f along its arcs, at their costs.
//!
//! ```text
//! starts     Σ_q f(start, q) = 1
//! goes_on    Σ_q f(t, q) = x_it,  where x_it = Σ_p f(p, t)
//! reacts     Σ_q f(inspection at s, q) = Σ_p f(p, inspection at s)
//! looks      Σ (flow on the arcs that inspect at s) = y_is
//! ```
//!
//! The last two are only for inspections that are not folded into the arcs. Flows need not be
//! integer: once the stops are, some shortest path is optimal.

use good_lp::{Expression, Variable};
use opportune_model::{Action, Span, Step};

use super::builder::Builder;
use super::column::Column;
use super::spec::MipSpec;
use crate::network::inspections::InspectionMode;
use crate::network::nodes::{first_step_after, heads, tails};

struct Arc {
    column: Column,
    cost: f64,
    head: Head,
    /// An inspection that it makes, if that is a choice of the program's.
    inspection: Option<usize>,
}

/// Where an arc ends.
#[derive(Clone, Copy)]
enum Head {
    Replacement(usize),
    /// A node of its own, from which further arcs go on to the replacement.
    Inspection(usize),
    End,
}

impl Head {
    fn at(replacement: Option<usize>) -> Self {
        replacement.map_or(Self::End, Self::Replacement)
    }
}

/// About how many variables the part needs.
pub(super) fn size(spec: MipSpec, part: usize) -> usize {
    let nodes = tails(0..spec.network.horizon());
    nodes.map(|from| arcs_from(spec, part, from).len()).sum()
}

/// Goes forward in time, so that a node which no arc reaches gets no arcs of its own.
pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let spec = builder.spec;
    let horizon = spec.network.horizon();
    let mut flows = Flows {
        into_replacement: vec![Vec::new(); horizon],
        into_inspection: vec![Vec::new(); horizon],
        inspecting: vec![Vec::new(); horizon],
    };
    let leaving = flows.add(builder, arcs_from(spec, part, None));
    builder.row("starts", part, &[], leaving.eq(1));
    for step in 0..horizon {
        if let Some(arriving) = total(&flows.into_replacement[step]) {
            let replaced = builder.add_replacement(part, step, arriving);
            let leaving = flows.add(builder, arcs_from(spec, part, Some(step)));
            builder.row("goes_on", part, &[step], leaving.eq(replaced));
        }
        if let Some(arriving) = total(&flows.into_inspection[step]) {
            let leaving = flows.add(builder, arcs_from_inspection(spec, part, step));
            builder.row("reacts", part, &[step], leaving.eq(arriving));
        }
    }
    for step in 0..horizon {
        if let Some(inspecting) = total(&flows.inspecting[step]) {
            let inspected = builder.add_work(Action::inspect(Step(step), part), 0.0);
            builder.row("looks", part, &[step], inspecting.eq(inspected));
        }
    }
}

/// The flows of the arcs so far, by step.
struct Flows {
    into_replacement: Vec<Vec<Variable>>,
    into_inspection: Vec<Vec<Variable>>,
    /// Those that make an inspection, at a node or on the way.
    inspecting: Vec<Vec<Variable>>,
}

impl Flows {
    /// Adds `arcs`, and gives their total flow.
    fn add(&mut self, builder: &mut Builder, arcs: Vec<Arc>) -> Expression {
        let mut total = Expression::default();
        for arc in arcs {
            let flow = builder.add_fraction(arc.column, arc.cost);
            total += flow;
            match arc.head {
                Head::Replacement(step) => self.into_replacement[step].push(flow),
                Head::Inspection(step) => self.into_inspection[step].push(flow),
                Head::End => {}
            }
            if let Some(step) = arc.inspection {
                self.inspecting[step].push(flow);
            }
        }
        total
    }
}

/// `None` if there are no `flows`.
fn total(flows: &[Variable]) -> Option<Expression> {
    (!flows.is_empty()).then(|| flows.iter().sum())
}

/// The arcs that leave the start, or a replacement.
fn arcs_from(spec: MipSpec, part: usize, from: Option<usize>) -> Vec<Arc> {
    let network = spec.network;
    let pricer = network.pricer(part);
    let mode = pricer.inspection_mode();
    let horizon = network.horizon();
    let out_of_reach = from.map_or(horizon, |from| {
        horizon.min(from + network.parts[part].reach)
    });
    let open_steps = (first_step_after(from)..out_of_reach).filter(|&to| network.is_open(to));
    let mut arcs = Vec::new();
    for to in heads(open_steps) {
        let span = Span { from, to };
        let least_cost = network.cost(part, span);
        if !keeps(spec, part, span, least_cost) {
            continue;
        }
        if pricer.has_one_choice(span, mode) {
            arcs.push(Arc {
                column: Column::Interval { part, span },
                cost: least_cost,
                head: Head::at(to),
                inspection: None,
            });
            continue;
        }
        for choice in pricer.choices(span, mode) {
            if keeps(spec, part, span, choice.cost) {
                let inspection = choice.inspection;
                arcs.push(Arc {
                    column: Column::Choice {
                        part,
                        span,
                        inspection,
                    },
                    cost: choice.cost,
                    head: Head::at(to),
                    inspection,
                });
            }
        }
    }
    if mode == InspectionMode::AtNodes {
        for step in first_step_after(from)..horizon {
            let cost = pricer.cost_to_inspection(from, step);
            if cost.is_finite() {
                arcs.push(Arc {
                    column: Column::ToInspection { part, from, step },
                    cost,
                    head: Head::Inspection(step),
                    inspection: Some(step),
                });
            }
        }
    }
    arcs
}

fn arcs_from_inspection(spec: MipSpec, part: usize, step: usize) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for arc in spec.network.pricer(part).arcs_from_inspection(step) {
        let to = arc.to;
        arcs.push(Arc {
            column: Column::FromInspection { part, step, to },
            cost: arc.cost,
            head: Head::at(to),
            inspection: None,
        });
    }
    arcs
}

/// Whether an arc is allowed, and has not been pruned.
fn keeps(spec: MipSpec, part: usize, span: Span, cost: f64) -> bool {
    cost.is_finite()
        && spec
            .pruning
            .is_none_or(|pruning| pruning.keeps_arc(part, span, cost))
}
