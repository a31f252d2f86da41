//! One part's share of a finished plan: its rules, its listed work and its opportunities.

use opportune_model::{Activity, Operation};

use super::assembly::Draft;
use super::branches::Branches;
use super::opportunities;
use super::plan::{ListedResult, ListedWork, Opportunity, PartRules};
use super::required::{chance_that_any_is_replaced, requirers_of};
use super::rules::{self, Rules};
use crate::adaptive::part::course::{Course, Listed, Walker, activity_of};
use crate::adaptive::prices::Pricing;

pub(super) struct Description {
    pub(super) rules: PartRules,
    pub(super) listed: Vec<ListedWork>,
    pub(super) opportunities: Vec<Opportunity>,
}

impl Draft<'_> {
    pub(super) fn describe(&self, index: usize, course: &Course, rules: Rules) -> Description {
        let unit = self.pricing.unit;
        let part = &self.parts[index];
        let plan = &self.plans[index];
        let walker = self.walker(index);
        let requirers = requirers_of(unit, index);
        let branches = Branches::of(part, plan, unit);
        let mut looks = course.looks.iter();
        let listed = course.work.iter().map(|listed| {
            let is_inspection = listed.activity.operation == Operation::Inspect;
            let look = branches
                .as_ref()
                .zip(is_inspection.then(|| looks.next()).flatten());
            let (results, beliefs) = match look {
                Some((branches, look)) => branches.results(look),
                None => (self.results(index, &walker, listed), Vec::new()),
            };
            ListedWork {
                action: listed.activity.action(),
                repair: listed.activity.repair(),
                is_provisional: listed.is_provisional,
                chance: self.chance_of(listed.activity, &requirers),
                results,
                branch: look.and_then(|(branches, look)| branches.number(Some(look.branch))),
                beliefs,
            }
        });
        let pricing = Pricing {
            surcharges: plan.surcharges.as_deref(),
            ..self.pricing
        };
        let unbound = Pricing {
            opening: None,
            reference: None,
            ..pricing
        };
        Description {
            rules: match &branches {
                Some(branches) => branches.rules(rules),
                None => rules::of_part(part, plan, &walker, !requirers.is_empty(), rules),
            },
            listed: listed.collect(),
            opportunities: opportunities::of_part(
                part,
                &plan.policy,
                course,
                unbound,
                &self.calendar,
            ),
        }
    }

    fn walker(&self, part: usize) -> Walker<'_> {
        Walker::new(
            &self.parts[part],
            &self.plans[part].policy,
            self.pricing.unit,
        )
    }

    pub(super) fn chance_of(&self, activity: Activity, requirers: &[usize]) -> f64 {
        let step = activity.step.0;
        let forecast = &self.plans[activity.part].forecast;
        match activity.operation {
            Operation::Inspect => forecast.inspected[step].min(1.0),
            Operation::Repair(repair) => forecast.repaired[repair][step].min(1.0),
            _ => {
                let callers = [requirers, &[activity.part]].concat();
                chance_that_any_is_replaced(&self.plans, &callers, step)
            }
        }
    }

    fn results(&self, index: usize, walker: &Walker, listed: &Listed) -> Vec<ListedResult> {
        if listed.activity.operation != Operation::Inspect {
            return Vec::new();
        }
        let policy = &self.plans[index].policy;
        let results = walker.findings(listed).into_iter().map(|finding| {
            let next = policy.after(finding.node, listed.activity.step.0);
            let next = next.map(|decision| activity_of(&self.parts[index], decision));
            ListedResult {
                state: finding.known.state,
                chance: finding.chance,
                next: next.map(Activity::action),
                next_repair: next.and_then(Activity::repair),
                replacement: walker.replacement_after(listed, finding),
                next_branch: None,
            }
        });
        results.collect()
    }
}
