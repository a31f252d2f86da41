//! The plan of one unit, with all that is said about it.

use opportune_model::{Action, ActionKind, Cost, InspectionRule, Model, Plan, Step};
use opportune_solver::{AdaptivePlan, Solution, Status};
use opportune_tables::Case;

use super::adaptive::Adaptive;
use crate::units::{Remark, remarks};
use crate::words;

/// The plan of one unit. It is far smaller than the unit's [`Model`], which a fleet need not keep.
#[derive(Debug, Clone)]
pub struct UnitPlan {
    pub(crate) case: Case,
    /// Of an adaptive plan, the next actions.
    pub(crate) plan: Plan,
    pub(super) adaptive: Option<Adaptive>,
    pub(crate) cost: Cost,
    /// `None` for a plan that was kept without a search.
    pub(crate) proof: Option<Proof>,
    pub(super) provisional: Vec<bool>,
    /// What was left of the plan that this one takes over from.
    pub(crate) previous: Plan,
    /// Each wait leads to a step at which the work can be done.
    pub(super) rules: Vec<InspectionRule>,
    pub(super) unplanned_stop_cost: f64,
    pub(super) remarks: Vec<Remark>,
}

/// How a search ended.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Proof {
    pub(crate) status: Status,
    pub(crate) bound: f64,
    pub(crate) gap: f64,
    pub(crate) change_charge: f64,
}

impl UnitPlan {
    /// The plan that a search found.
    pub fn new(case: &Case, model: &Model, solution: &Solution) -> Self {
        let Solution {
            status,
            bound,
            change_charge,
            ..
        } = *solution;
        let proof = Proof {
            status,
            bound,
            gap: solution.gap(),
            change_charge,
        };
        Self {
            proof: Some(proof),
            ..Self::kept(case, model, &solution.plan)
        }
    }

    /// An adaptive plan, which was made for a planner who `will_replan` or for one who keeps to its rules.
    pub fn adaptive(case: &Case, mut plan: AdaptivePlan, will_replan: bool) -> Self {
        let next = plan.next_actions();
        Self {
            case: case.clone(),
            cost: plan.cost,
            proof: Some(Proof {
                status: plan.status,
                bound: plan.bound,
                gap: plan.gap(),
                change_charge: 0.0,
            }),
            provisional: next.provisional(),
            plan: next,
            previous: Plan::default(),
            rules: Vec::new(),
            unplanned_stop_cost: 0.0,
            remarks: std::mem::take(&mut plan.warnings),
            adaptive: Some(Adaptive { plan, will_replan }),
        }
    }

    /// A plan of which nothing has been proven.
    pub(crate) fn kept(case: &Case, model: &Model, plan: &Plan) -> Self {
        let mut rules = model.inspection_rules(plan);
        for rule in &mut rules {
            for outcome in &mut rule.outcomes {
                outcome.wait =
                    model.reaction_step(rule.part, rule.step, outcome.wait).0 - rule.step.0;
            }
            rule.outcomes.shrink_to_fit();
        }
        let evaluation = model.evaluate(plan);
        let mut remarks = remarks(model.plan_warnings(plan));
        remarks.extend(unvalued(case, &evaluation.unvalued));
        Self {
            case: case.clone(),
            plan: plan.clone(),
            previous: Plan::default(),
            cost: evaluation.cost,
            adaptive: None,
            proof: None,
            provisional: plan.provisional(),
            unplanned_stop_cost: model.unplanned_stop_cost(plan, &rules),
            rules,
            remarks,
        }
    }

    /// Each action, and whether it is provisional.
    pub(super) fn work(&self) -> impl Iterator<Item = (Action, bool)> {
        self.plan
            .actions()
            .iter()
            .copied()
            .zip(self.provisional.iter().copied())
    }

    pub(super) fn stops(&self) -> Vec<Step> {
        match &self.adaptive {
            Some(adaptive) => adaptive.plan.calendar.clone(),
            None => self.case.unit().stops(&self.plan),
        }
    }

    pub(super) fn inspections(&self) -> usize {
        self.plan
            .actions()
            .iter()
            .filter(|action| action.kind == ActionKind::Inspect)
            .count()
    }

    /// Its `status` in JSON.
    pub(super) fn status(&self) -> &'static str {
        self.proof.map_or("kept", |proof| proof.status.name())
    }
}

/// A search has no use for such inspections, so they are there because they were fixed or frozen.
fn unvalued(case: &Case, inspections: &[Action]) -> Vec<Remark> {
    let of_part = |inspections: &[Action]| {
        let dates = words::some_of(
            inspections
                .iter()
                .map(|action| words::when(case.clock(), action.step)),
            5,
        );
        let message = format!(
            "the fixed inspection at {dates} is paid for but earns nothing in the estimate, which values one \
             inspection shortly before each replacement. `opportune simulate` shows what it is worth"
        );
        (inspections[0].part, message)
    };
    inspections
        .chunk_by(|a, b| a.part == b.part)
        .map(of_part)
        .collect()
}
