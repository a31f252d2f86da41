//! The `interval` formulation: one unit of flow along a part's arcs, entering a step only at a stop.

use good_lp::{Expression, Variable};

use super::{Builder, Column, Recipe};
use crate::network::{Inspecting, Span};

/// Where an arc ends.
#[derive(Clone, Copy)]
enum Head {
    Replacement(usize),
    /// A node of its own, from which further arcs go on to the replacement.
    Inspection(usize),
    End,
}

struct Arc {
    column: Column,
    cost: f64,
    head: Head,
    /// An inspection that it makes, if that is a choice of the program's.
    inspection: Option<usize>,
}

fn head(span: Span) -> Head {
    span.to.map_or(Head::End, Head::Replacement)
}

/// The arcs that leave the start, or a replacement.
fn arcs_from(recipe: Recipe, part: usize, from: Option<usize>) -> Vec<Arc> {
    let network = recipe.network;
    let keeps = |span, cost: f64| {
        cost.is_finite()
            && recipe
                .pruning
                .is_none_or(|pruning| pruning.keeps(part, span, cost))
    };
    let later_steps = from.map_or(0..network.horizon(), |from| {
        from + 1..network.horizon().min(from + network.parts[part].reach)
    });
    let spans = later_steps
        .filter(|&to| network.stop_costs[to].is_finite())
        .map(Some)
        .chain([None])
        .map(|to| Span { from, to });
    let inspecting = network.inspecting(part);
    let mut arcs = Vec::new();
    for span in spans.filter(|&span| keeps(span, network.cost(part, span))) {
        if inspecting == Inspecting::Folded || network.has_fixed_inspection(part, span) {
            arcs.push(Arc {
                column: Column::Interval { part, span },
                cost: network.cost(part, span),
                head: head(span),
                inspection: None,
            });
            continue;
        }
        for (cost, inspection) in network
            .choices(part, span, inspecting)
            .into_iter()
            .filter(|&(cost, _)| keeps(span, cost))
        {
            arcs.push(Arc {
                column: Column::Choice {
                    part,
                    span,
                    inspection,
                },
                cost,
                head: head(span),
                inspection,
            });
        }
    }
    if inspecting == Inspecting::AtNodes {
        for step in from.map_or(0, |from| from + 1)..network.horizon() {
            let (column, cost) = (
                Column::ToInspection { part, from, step },
                network.cost_to_inspection(part, from, step),
            );
            arcs.extend(cost.is_finite().then_some(Arc {
                column,
                cost,
                head: Head::Inspection(step),
                inspection: Some(step),
            }));
        }
    }
    arcs
}

fn arcs_from_inspection(recipe: Recipe, part: usize, step: usize) -> Vec<Arc> {
    let arc = |(to, cost)| Arc {
        column: Column::FromInspection { part, step, to },
        cost,
        head: head(Span { from: None, to }),
        inspection: None,
    };
    recipe
        .network
        .costs_from_inspection(part, step)
        .into_iter()
        .map(arc)
        .collect()
}

pub(super) fn size(recipe: Recipe, part: usize) -> usize {
    let nodes = std::iter::once(None).chain((0..recipe.network.horizon()).map(Some));
    nodes.map(|from| arcs_from(recipe, part, from).len()).sum()
}

/// The arcs so far, by the step of the replacement or inspection that they lead to.
struct Flows {
    replacing: Vec<Vec<Variable>>,
    at_node: Vec<Vec<Variable>>,
    inspecting: Vec<Vec<Variable>>,
}

impl Flows {
    /// Adds `arcs`, and gives their total flow.
    fn add(&mut self, builder: &mut Builder, arcs: Vec<Arc>) -> Expression {
        let mut total = Expression::default();
        for arc in arcs {
            let flow = builder.fraction(arc.column, arc.cost);
            total += flow;
            match arc.head {
                Head::Replacement(step) => self.replacing[step].push(flow),
                Head::Inspection(step) => self.at_node[step].push(flow),
                Head::End => {}
            }
            if let Some(step) = arc.inspection {
                self.inspecting[step].push(flow);
            }
        }
        total
    }
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let recipe = builder.recipe;
    let by_step = vec![Vec::new(); recipe.network.horizon()];
    let mut flows = Flows {
        replacing: by_step.clone(),
        at_node: by_step.clone(),
        inspecting: by_step,
    };
    let leaving = flows.add(builder, arcs_from(recipe, part, None));
    builder.row("starts", part, &[], leaving.eq(1));
    for step in 0..recipe.network.horizon() {
        if !flows.replacing[step].is_empty() {
            let replaced = builder.replacement(part, step, flows.replacing[step].iter().sum());
            let leaving = flows.add(builder, arcs_from(recipe, part, Some(step)));
            builder.row("goes_on", part, &[step], leaving.eq(replaced));
        }
        if !flows.at_node[step].is_empty() {
            let leaving = flows.add(builder, arcs_from_inspection(recipe, part, step));
            builder.row(
                "reacts",
                part,
                &[step],
                leaving.eq(flows.at_node[step].iter().sum::<Expression>()),
            );
        }
    }
    for (step, arcs) in flows
        .inspecting
        .iter()
        .enumerate()
        .filter(|(_, arcs)| !arcs.is_empty())
    {
        let inspected = builder.work(Column::Inspect { part, step }, 0.0);
        builder.row(
            "looks",
            part,
            &[step],
            arcs.iter().sum::<Expression>().eq(inspected),
        );
    }
}
