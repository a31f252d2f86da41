//! The network of a unit that pays a fleet's tolls.

use std::sync::Arc;

use opportune_model::{Action, Model, Plan, Step, Unit};

use super::Network;
use super::penalties::ArcPenalties;
use crate::options::Options;
use crate::tolls::Tolls;

impl Network {
    /// A stop that the `tolls` force is free here, since every plan pays for it.
    pub(crate) fn tolled(model: &Model, options: &Options, tolls: Arc<[Tolls]>) -> Self {
        let unit = model.unit();
        let mut penalties =
            ArcPenalties::of_parts(unit, options.inspections, options.anchor.as_ref());
        if tolls.iter().any(|own| own.money > 0.0 || own.hours > 0.0) {
            for (part, own) in penalties.iter_mut().enumerate() {
                let own = own.get_or_insert_with(|| ArcPenalties::none(unit.horizon()));
                for (step, tolls) in tolls.iter().enumerate() {
                    let replacement = Action::replace(Step(step), part);
                    own.replace.by_step[step] += toll_on(replacement, unit, tolls);
                    let inspection = Action::inspect(Step(step), part);
                    own.inspect.by_step[step] += toll_on(inspection, unit, tolls);
                }
            }
        }
        let mut network = Self::with_penalties(model, options.inspections, penalties);
        for (step, (cost, tolls)) in network.stop_costs.iter_mut().zip(tolls.iter()).enumerate() {
            *cost = match tolls.must_stop {
                _ if cost.is_infinite() => continue,
                true => 0.0,
                false => tolled_stop(model, Step(step), tolls).max(0.0),
            };
        }
        network.tolls = tolls;
        network
    }

    /// What `plan` costs on this network above its cost by the evaluator.
    pub(crate) fn toll_on(&self, plan: &Plan) -> f64 {
        if self.tolls.is_empty() {
            return 0.0;
        }
        let unit = self.model.unit();
        let mut toll = 0.0;
        for step in plan.stops() {
            toll += self.stop_costs[step.0] - self.model.stop_cost(step);
        }
        for &action in plan.actions() {
            toll += toll_on(action, unit, &self.tolls[action.step.0]);
        }
        toll
    }

    /// What the stops that the tolls force cost with them. It is infinite if one is closed.
    pub(crate) fn cost_of_forced_stops(&self) -> f64 {
        let forced = self
            .tolls
            .iter()
            .enumerate()
            .filter(|(_, tolls)| tolls.must_stop);
        let costs = forced.map(|(step, tolls)| {
            self.stop_costs[step] + tolled_stop(&self.model, Step(step), tolls)
        });
        costs.sum()
    }
}

fn toll_on(action: Action, unit: &Unit, tolls: &Tolls) -> f64 {
    let part = &unit.parts()[action.part];
    let operation = action.kind.into();
    tolls.money * part.cost_of(operation) + tolls.hours * part.hours_of(operation)
}

fn tolled_stop(model: &Model, step: Step, tolls: &Tolls) -> f64 {
    let on_cost = tolls.money * model.unit().occasion_cost(step);
    model.stop_cost(step) + on_cost + tolls.of_planned_stop()
}
