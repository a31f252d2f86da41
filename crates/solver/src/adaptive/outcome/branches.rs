//! A controller as rules that a crew can look up: by date, branch and result.

use std::collections::HashMap;

use opportune_deterioration::{RepairHistory, State};
use opportune_model::{Activity, Operation, Step, Unit};

use super::plan::{AdaptiveRule, ListedResult, PartRules};
use super::rules::{Rules, with_forecast};
use crate::adaptive::part::controller::{BeliefWalker, BranchId, Controller, Look};
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;

pub(super) struct Branches<'a> {
    part: &'a PartProblem,
    plan: &'a PartPlan,
    controller: &'a Controller,
    walker: BeliefWalker<'a>,
    /// The inspections and repairs of one step count from 1, likeliest first.
    numbers: HashMap<BranchId, u32>,
    /// Those branches, in order of step and number.
    in_order: Vec<BranchId>,
}

impl<'a> Branches<'a> {
    /// `None` unless the `plan` has a controller.
    pub(super) fn of(part: &'a PartProblem, plan: &'a PartPlan, unit: &'a Unit) -> Option<Self> {
        let controller = plan.controller.as_deref()?;
        let reached = plan.forecast.branches.iter();
        let reached = reached.map(|(&id, chances)| (id, chances.iter().sum::<f64>()));
        let mut reached = Vec::from_iter(reached);
        let step = |id: BranchId| controller.branch(id).step;
        reached.sort_by(|a, b| step(a.0).cmp(&step(b.0)).then(b.1.total_cmp(&a.1)));
        let in_order = Vec::from_iter(reached.into_iter().map(|(id, _)| id));
        let by_step = in_order.chunk_by(|&a, &b| step(a) == step(b));
        Some(Self {
            part,
            plan,
            controller,
            walker: BeliefWalker::new(part, controller, unit),
            numbers: (by_step.flat_map(|ids| ids.iter().copied().zip(1..))).collect(),
            in_order,
        })
    }

    pub(super) fn number(&self, branch: Option<BranchId>) -> Option<u32> {
        self.numbers.get(&branch?).copied()
    }

    fn activity(&self, branch: Option<BranchId>) -> Option<Activity> {
        Some((self.controller).activity(branch?, &self.part.graph, self.part.index))
    }

    pub(super) fn rules(&self, wanted: Rules) -> PartRules {
        let first = self.controller.first;
        let inspects_first =
            (self.activity(first)).is_some_and(|own| own.operation == Operation::Inspect);
        let first_look = self.plan.course.looks.first().filter(|_| inspects_first);
        let first_results = first_look.into_iter().flat_map(|look| {
            let results = self.walker.results(look).into_iter();
            results.map(|seen| self.rule_of(look.branch, seen.result.index(), seen.chance))
        });
        PartRules {
            first_results: first_results.collect(),
            first_branch: self.number(first),
            rules: match wanted {
                Rules::All => self.all_rules(),
                Rules::OfFirstResults => Vec::new(),
            },
            ..with_forecast(self.activity(first), &self.plan.forecast)
        }
    }

    fn all_rules(&self) -> Vec<AdaptiveRule> {
        let forecast = &self.plan.forecast;
        let mut rules = Vec::new();
        for (step, &chance) in forecast.entered.iter().enumerate() {
            let next = self.controller.after_renewal[step];
            rules.extend((chance > 0.0).then(|| self.rule(step, chance, next)));
        }
        for &branch in &self.in_order {
            let outcomes = forecast.branches[&branch].iter().enumerate();
            let possible = outcomes.filter(|(_, chance)| **chance > 0.0);
            rules
                .extend(possible.map(|(position, &chance)| self.rule_of(branch, position, chance)));
        }
        rules.sort_by_key(|rule| rule.step);
        rules
    }

    /// That of a part which is new at `step`.
    fn rule(&self, step: usize, chance: f64, next: Option<BranchId>) -> AdaptiveRule {
        let activity = self.activity(next);
        AdaptiveRule {
            step: Step(step),
            found: None,
            age: None,
            chance,
            next: activity.map(Activity::action),
            next_repair: activity.and_then(Activity::repair),
            repairs: RepairHistory::NONE,
            branch: None,
            next_branch: self.number(next),
        }
    }

    /// That of the outcome at this `position` of a branch.
    fn rule_of(&self, id: BranchId, position: usize, chance: f64) -> AdaptiveRule {
        let branch = self.controller.branch(id);
        let mut rule = self.rule(branch.step, chance, branch.next[position]);
        rule.found = Some(State::from_index(position));
        rule.branch = self.number(Some(id));
        rule.repairs.is_latest = branch.operation(&self.part.graph) != Operation::Inspect;
        rule
    }

    /// The results of a listed inspection, and the belief after each.
    pub(super) fn results(&self, look: &Look) -> (Vec<ListedResult>, Vec<Vec<f64>>) {
        let results = self.walker.results(look).into_iter().map(|seen| {
            let next = self.activity(seen.next);
            let result = ListedResult {
                state: seen.result,
                chance: seen.chance,
                next: next.map(Activity::action),
                next_repair: next.and_then(Activity::repair),
                replacement: seen.replacement,
                next_branch: self.number(seen.next),
            };
            (result, seen.belief)
        });
        results.unzip()
    }
}
