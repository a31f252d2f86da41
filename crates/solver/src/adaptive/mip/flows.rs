//! One part's unit of flow through its decision graph, step by step.

use std::collections::BTreeMap;

use good_lp::{Expression, variable};
use opportune_model::graph::{Node, NodeId, Stage, Task};
use opportune_model::{Action, Booking, Step};

use super::builder::{Builder, Need};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Prices, Pricing, is_barred};
use crate::adaptive::proof::all_needs;
use crate::mip::formulation::names::part_name;

pub(super) fn add_part(builder: &mut Builder, part: &PartProblem) {
    let graph = &part.graph;
    let horizon = builder.pricing.unit.horizon();
    builder.constant += part.cost_at_start();
    let mut inflows = vec![Expression::default(); graph.size()];
    inflows[NodeId::UNCHANGED.index()] = 1.into();
    for step in 0..horizon {
        let mut flows = StepFlows::new(builder, part, step, inflows);
        // A choice leads to earlier nodes, and the unchanged node is the last in that order.
        for index in [NodeId::UNCHANGED.index()]
            .into_iter()
            .chain(graph.reached_by(step).rev())
        {
            let id = NodeId::new(index);
            if let Some(node) = graph.node(id, step) {
                flows.add_node(builder, id, node);
            }
        }
        inflows = flows.finish(builder);
    }
    let mut too_old = Expression::default();
    for (inflow, &end) in inflows.into_iter().zip(part.ends.by_node.iter()) {
        if is_barred(end) {
            too_old += inflow;
        } else {
            let weight = builder.weight(horizon);
            builder.objective.add_mul(weight * end, inflow);
        }
    }
    if too_old != Expression::default() {
        let name = part_name(builder.pricing.unit, part.index);
        builder.row(|| format!("life_left_{name}"), too_old.leq(0));
    }
}

/// One part's flow at one step.
struct StepFlows<'a> {
    part: &'a PartProblem,
    name: String,
    step: usize,
    /// If all that the part needs is booked, but not the part itself.
    prices: Prices,
    inflows: Vec<Expression>,
    later_inflows: Vec<Expression>,
    needed: BTreeMap<Need, Expression>,
    /// The flow that waits with no replacement.
    unrenewed: Expression,
}

impl<'a> StepFlows<'a> {
    fn new(
        builder: &Builder,
        part: &'a PartProblem,
        step: usize,
        inflows: Vec<Expression>,
    ) -> Self {
        let unit = builder.pricing.unit;
        let all = all_needs(unit, part.index);
        let others = all
            .parts()
            .iter()
            .copied()
            .filter(|&other| other != part.index);
        let booking = Booking::new(all.groups().iter().copied(), others);
        let mut prices = Prices::default();
        builder
            .pricing
            .fill(part.index, &part.graph, step, Some(&booking), &mut prices);
        Self {
            part,
            name: part_name(unit, part.index),
            step,
            prices,
            later_inflows: vec![Expression::default(); inflows.len()],
            inflows,
            needed: BTreeMap::new(),
            unrenewed: Expression::default(),
        }
    }

    fn add_node(&mut self, builder: &mut Builder, id: NodeId, node: &Node) {
        let graph = &self.part.graph;
        let inflow = std::mem::take(&mut self.inflows[id.index()]);
        if inflow == Expression::default() {
            return;
        }
        let place = format!("{}_{}_node_{}", self.name, self.step, id.index());
        let weight = builder.weight(self.step);
        let mut outflow = Expression::default();
        let penalty = self.prices.waits[node.stage as usize];
        if let Some(wait) = node.wait.filter(|_| !is_barred(penalty)) {
            let cost = weight * (penalty + graph.wait_cost(&wait));
            let flow = builder.add(|| format!("wait_{place}"), cost, variable().min(0));
            outflow += flow;
            if wait.evident_failure > 0.0 {
                self.later_inflows[graph.renewed().index()].add_mul(wait.evident_failure, flow);
            }
            if wait.evident_failure < 1.0 {
                self.later_inflows[wait.next.index()].add_mul(1.0 - wait.evident_failure, flow);
            }
            if node.stage != Stage::Renewed {
                self.unrenewed += flow;
            }
        }
        for choice in graph.choices(node) {
            let task = &graph.tasks()[choice.task];
            let price = self.prices.tasks[choice.task];
            let Some(operation) = task.operation else {
                continue;
            };
            if is_barred(price) {
                continue;
            }
            let flow = builder.add(
                || match operation.repair() {
                    Some(repair) => format!("repair_{}_{place}", repair + 1),
                    None => format!("{}_{place}", operation.name()),
                },
                weight * price,
                variable().min(0),
            );
            outflow += flow;
            builder.money[self.step].add_mul(task.cost, flow);
            builder.hours[self.step].add_mul(task.hours, flow);
            for need in needs(builder.pricing, task, self.step) {
                *self.needed.entry(need).or_default() += flow;
            }
            for outcome in graph.outcomes(choice) {
                self.inflows[outcome.node.index()].add_mul(outcome.chance, flow);
            }
        }
        builder.row(|| format!("flow_{place}"), outflow.eq(inflow));
    }

    /// Adds what the part pays for the needs that it finds unbooked, and gives the next inflows.
    fn finish(self, builder: &mut Builder) -> Vec<Expression> {
        let name = &self.name;
        let step = self.step;
        let unit = builder.pricing.unit;
        for (need, flow) in self.needed {
            let label = format!("{}_for_{name}_{step}", builder.need_name(need));
            let cost = builder.cost_of(need, step);
            let must_be_booked = matches!(need, Need::Part(other)
                if unit.parts()[other].min_life > 0
                    || unit.forbidden().contains(Action::replace(Step(step), other)));
            let range = variable().clamp(0, u8::from(!must_be_booked));
            let extra = builder.add(
                || format!("extra_{label}"),
                builder.weight(step) * cost,
                range,
            );
            builder.money[step].add_mul(cost, extra);
            match need {
                Need::Stop => builder.extra_stops[step].push(extra),
                Need::Part(other) => builder.hours[step].add_mul(unit.parts()[other].hours, extra),
                Need::Setup(_) => {}
            }
            let booked = builder.booked[step]
                .get(&need)
                .map_or(0.into(), |&booked| Expression::from(booked));
            builder.row(|| format!("needs_{label}"), flow.leq(booked + extra));
        }
        if let Some(&booked) = builder.booked[step].get(&Need::Part(self.part.index)) {
            builder.row(
                || format!("is_renewed_{name}_{step}"),
                (self.unrenewed + booked).leq(1),
            );
        }
        self.later_inflows
    }
}

fn needs(pricing: Pricing, task: &Task, step: usize) -> Vec<Need> {
    let mut needs = Vec::from_iter(task.needs_stop.then_some(Need::Stop));
    needs.extend(task.groups.iter().copied().map(Need::Setup));
    needs.extend(pricing.uncertain_required(task, step, None).map(Need::Part));
    needs
}
