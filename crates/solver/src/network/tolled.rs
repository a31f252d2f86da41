//! The network of a unit that pays a fleet's tolls.

use std::sync::Arc;

use opportune_model::{Action, Model, Plan, Step, Unit};

use super::Network;
use super::penalties::ArcPenalties;
use crate::options::Options;
use crate::tolls::Tolls;

#[derive(Debug)]
pub(super) struct NetworkTolls {
    by_step: Vec<Tolls>,
    /// With the hours of its work, which the network's own model lacks.
    payer: Model,
}

impl Network {
    /// The `tolls` take the place of the unit's own hours and budgets. A stop that they force is
    /// free here, since every plan pays for it.
    pub(crate) fn tolled(model: &Model, options: &Options, tolls: Vec<Tolls>) -> Self {
        let unit = model.unit();
        let mut penalties =
            ArcPenalties::of_parts(unit, options.inspections, options.anchor.as_ref());
        if tolls.iter().any(Tolls::are_on_work) {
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
        let mut network =
            Self::with_penalties(&model.without_couplings(), options.inspections, penalties);
        for (step, (cost, tolls)) in network.stop_costs.iter_mut().zip(tolls.iter()).enumerate() {
            *cost = match tolls.must_stop {
                _ if cost.is_infinite() => continue,
                true => 0.0,
                false => tolled_stop(model, Step(step), tolls).max(0.0),
            };
        }
        network.tolls = Some(Arc::new(NetworkTolls {
            by_step: tolls,
            payer: model.clone(),
        }));
        network
    }

    /// What `plan` costs on this network above its cost by the evaluator.
    pub(crate) fn toll_on(&self, plan: &Plan) -> f64 {
        let Some(tolls) = &self.tolls else {
            return 0.0;
        };
        let mut toll = 0.0;
        for step in plan.stops() {
            toll += self.stop_costs[step.0] - self.model.stop_cost(step);
        }
        for &action in plan.actions() {
            toll += toll_on(action, tolls.payer.unit(), &tolls.by_step[action.step.0]);
        }
        toll
    }

    /// What the stops that the tolls force cost with them. It is infinite if one is closed.
    pub(crate) fn cost_of_forced_stops(&self) -> f64 {
        let forced = self
            .tolls
            .iter()
            .flat_map(|tolls| &tolls.by_step)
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
    let stop_cost = f64::from(part.stops_for(operation)) * unit.occasion_cost(action.step);
    tolls.of_work(part.cost_of(operation), part.hours_of(operation), stop_cost)
}

fn tolled_stop(model: &Model, step: Step, tolls: &Tolls) -> f64 {
    let on_cost = tolls.money * model.unit().occasion_cost(step);
    model.stop_cost(step) + on_cost + tolls.of_planned_stop()
}
