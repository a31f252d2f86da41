//! The solver that answers for each kind of unit.

use std::collections::BTreeMap;
use std::time::Instant;

use opportune_model::{
    Action, ActionKind, Amounts, Booking, BrokenRule, Calendar, Coupling, Demand, Model, Plan, Step,
};

use crate::adaptive::{AdaptivePlan, Outline, Recipe, Respondent, Response};
use crate::deadline::Deadline;
use crate::decomposition::branch_and_bound::BranchAndBound;
use crate::decomposition::lagrangian::relaxation::Relaxation;
use crate::decomposition::local_search;
use crate::decomposition::paths::ShortestPaths;
use crate::network::Network;
use crate::options::Options;
use crate::run::Run;
use crate::solution::SolveError;
use crate::tolls::Tolls;

/// A unit is asked many times, so each answer gets a small tree.
const NODE_LIMIT: usize = 50;

/// What a column stands for.
#[derive(Clone)]
pub(super) enum Stored {
    Dates(Plan),
    /// The plan that the unit has alone.
    Rules(Box<AdaptivePlan>),
    Recipe(Recipe),
}

/// For one unit, or for adaptive ones that are alike.
pub(super) enum Planner {
    Dated(Box<DatedPlanner>),
    Adaptive(Box<Respondent>),
}

pub(super) struct DatedPlanner {
    pub(super) model: Model,
    pub(super) options: Options,
    /// For a unit whose parts share more than stops and limits, which a network cannot hold.
    on_graphs: Option<Respondent>,
}

impl DatedPlanner {
    /// `usual` is a good plan with no tolls.
    pub(super) fn new(model: Model, options: &Options, usual: &Plan) -> Self {
        let needs_graphs = model
            .unit()
            .couplings()
            .iter()
            .any(|coupling| match coupling {
                Coupling::Hours | Coupling::Budgets => false,
                Coupling::InspectionStops => options.inspections,
                _ => true,
            });
        let usual = Calendar::of_plan(model.unit(), usual);
        Self {
            on_graphs: needs_graphs.then(|| Respondent::dated(&model, options, usual)),
            options: options.clone(),
            model,
        }
    }

    /// No plan costs more: it has at most one arc from each node.
    pub(super) fn greatest_cost(&self) -> f64 {
        let unit = self.model.unit();
        let network = Network::new(
            &self.model,
            self.options.inspections,
            self.options.anchor.as_ref(),
        );
        let uninspected = Network::new(&self.model, false, self.options.anchor.as_ref());
        let setups: f64 = unit
            .site()
            .groups
            .iter()
            .map(|group| group.setup_cost)
            .sum();
        let mut cost = 0.0;
        for step in (0..unit.horizon()).map(Step) {
            cost += self.model.stop_cost(step) + setups;
        }
        for (arcs, others) in network.parts.iter().zip(&uninspected.parts) {
            let costs = arcs
                .costs()
                .chain(others.costs())
                .filter(|cost| cost.is_finite());
            cost += (unit.horizon() + 1) as f64 * costs.copied().fold(0.0, f64::max);
        }
        cost
    }

    /// The best plan at these `tolls` that keeps the `decisions`.
    pub(super) fn respond(
        &self,
        mut tolls: Vec<Tolls>,
        decisions: &BTreeMap<usize, bool>,
        gap: f64,
        deadline: Deadline,
    ) -> Result<Response<Plan>, SolveError> {
        let taken = |is_taken: bool| {
            let settled = decisions.iter().filter(|(_, own)| **own == is_taken);
            Plan::new(settled.map(|(&number, _)| self.action_of(number)))
        };
        let model = self.model.with_commitments(taken(true), taken(false));
        let Some(respondent) = &self.on_graphs else {
            return self.respond_on_network(&model, tolls, gap, deadline);
        };

        for own in &mut tolls {
            own.extra_stop = f64::INFINITY;
        }
        let unit = model.without_fixed_inspections();
        let listed = |_, _, outline: Outline| outline.listed;
        let mut response = respondent
            .respond(&[&unit], None, &tolls, (gap, deadline), listed)
            .remove(0);
        response.best = response.best.map(|listed| {
            Plan::new(
                listed
                    .actions()
                    .iter()
                    .chain(model.unit().fixed().actions())
                    .copied(),
            )
        });
        // The graphs have no inspections, so they prove nothing of plans that may have some.
        if self.options.inspections
            && unit
                .parts()
                .iter()
                .any(|part| part.has_condition_to_inspect())
        {
            response.bound = f64::NEG_INFINITY;
        }
        Ok(response)
    }

    fn respond_on_network(
        &self,
        model: &Model,
        tolls: Vec<Tolls>,
        gap: f64,
        deadline: Deadline,
    ) -> Result<Response<Plan>, SolveError> {
        let network = Network::tolled(model, &self.options, tolls);
        let options = Options {
            gap,
            time_limit: deadline.left(),
            deadline: None,
            ..self.options.clone()
        };
        let mut run = Run::new(&network, &options, Instant::now(), &|_| {});
        let paths = ShortestPaths::new(&network);
        match local_search::find_first_plan(&mut run, &paths) {
            Err(SolveError::Infeasible) => {
                return Ok(Response {
                    bound: f64::INFINITY,
                    best: None,
                });
            }
            outcome => outcome?,
        }
        if !run.is_proven() {
            let relaxation = Relaxation::new(&paths, run.magnitude());
            BranchAndBound::new(&relaxation).explore(&mut run, NODE_LIMIT)?;
        }
        Ok(Response {
            bound: run.bound().min(run.objective()) + network.cost_of_forced_stops(),
            best: run.plan().cloned(),
        })
    }

    /// Whether `plan` keeps every rule but the unit's limits, which are the master's to keep.
    pub(super) fn allows(&self, plan: &Plan) -> bool {
        let violations = self.model.evaluate(plan).violations;
        let mut rules = violations.iter().map(|violation| violation.rule);
        rules.all(|rule| matches!(rule, BrokenRule::Hours { .. } | BrokenRule::Budget { .. }))
    }

    /// That of a `plan` which pays for the `forced` stops, even with no work in them.
    pub(super) fn outline(&self, plan: &Plan, forced: impl Iterator<Item = usize>) -> Outline {
        let unit = self.model.unit();
        let mut calendar = Calendar::of_plan(unit, plan);
        let mut objective = self.model.evaluate(plan).cost.total() + self.change_charge(plan);
        for step in forced.map(Step) {
            if calendar.booking(step).is_none() {
                objective += self.model.stop_cost(step);
                calendar = calendar.with(step, Some(Booking::default()));
            }
        }
        let outlays = unit.outlays_under(&calendar, plan).into_iter();
        let amounts = Vec::from_iter(outlays.map(Amounts::from));
        Outline {
            objective,
            demand: Demand::new(calendar.steps(), amounts.clone(), amounts),
            calendar,
            listed: plan.clone(),
        }
    }

    pub(super) fn change_charge(&self, plan: &Plan) -> f64 {
        self.options
            .anchor
            .as_ref()
            .map_or(0.0, |anchor| anchor.charge(plan))
    }

    /// A number for each action of `plan`, in order.
    pub(super) fn decisions(&self, plan: &Plan) -> Vec<usize> {
        let parts = self.model.unit().parts().len();
        let numbers = plan.actions().iter().map(|action| {
            2 * (action.step.0 * parts + action.part)
                + usize::from(action.kind == ActionKind::Replace)
        });
        numbers.collect()
    }

    fn action_of(&self, number: usize) -> Action {
        let parts = self.model.unit().parts().len();
        Action {
            step: Step(number / 2 / parts),
            part: number / 2 % parts,
            kind: [ActionKind::Inspect, ActionKind::Replace][number % 2],
        }
    }
}
