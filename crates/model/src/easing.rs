//! A unit with only some of its rules, to find out which of them conflict.

use std::sync::Arc;

use opportune_deterioration::WearLaw;

use crate::activity::Activity;
use crate::conflict::Rule;
use crate::model::Model;
use crate::part::Part;
use crate::plan::Plan;
use crate::site::CalendarEntry;

/// Which rules hold, and by how many steps one of them gives way.
#[derive(Clone, Copy)]
struct Kept<'a> {
    rules: &'a [Rule],
    eased: Option<(&'a Rule, usize)>,
}

impl Kept<'_> {
    /// The steps by which `rule` gives way; `None` if it doesn't hold at all.
    fn slack(self, rule: Rule) -> Option<usize> {
        let eased = self.eased.filter(|(eased, _)| **eased == rule);
        (self.rules.contains(&rule)).then(|| eased.map_or(0, |(_, steps)| steps))
    }

    fn longer(self, rule: Rule, limit: Option<usize>) -> Option<usize> {
        Some(limit?.saturating_add(self.slack(rule)?))
    }

    fn shorter(self, rule: Rule, limit: usize) -> usize {
        self.slack(rule)
            .map_or(0, |slack| limit.saturating_sub(slack))
    }
}

impl Model {
    /// The model in which only these of its [`rules`](Self::rules) hold, one perhaps `eased` by so
    /// many steps.
    #[doc(hidden)]
    pub fn keeping_only(&self, rules: &[Rule], eased: Option<(&Rule, usize)>) -> Self {
        let unit = self.unit();
        let kept = Kept { rules, eased };
        let parts = (0..unit.parts().len()).map(|part| self.part_keeping(part, kept));
        let mut site = unit.site().clone();
        let keeps_hours = rules.contains(&Rule::Hours);
        site.hours = site.hours.filter(|_| keeps_hours);
        for entry in &mut site.calendar {
            entry.is_closed = false;
            entry.hours = entry.hours.filter(|_| keeps_hours);
        }
        for (position, budget) in site.budgets.iter_mut().enumerate() {
            if !rules.contains(&Rule::Budget(position)) {
                budget.steps = 0..0;
            }
        }
        let mut fixed: Vec<Activity> = Vec::new();
        let mut forbidden: Vec<Activity> = Vec::new();
        for rule in rules {
            match *rule {
                Rule::Closed(ref steps) => site.calendar.push(CalendarEntry {
                    is_closed: true,
                    ..CalendarEntry::new(steps.clone())
                }),
                Rule::Fixed(action) => fixed.push(action.into()),
                Rule::FixedRepair(activity) => fixed.push(activity),
                Rule::Forbidden(action) => forbidden.push(action.into()),
                Rule::ForbiddenRepair(activity) => forbidden.push(activity),
                _ => {}
            }
        }
        let unit = unit.with_parts_on(parts.collect(), Arc::new(site));
        Self::new(unit.with_commitments(Plan::of(fixed), Plan::of(forbidden)))
    }

    fn part_keeping(&self, index: usize, kept: Kept) -> Part {
        let mut part = self.unit().parts()[index].clone();
        let due = self.due_step(index).map(|step| Rule::Due(index, step));
        if due.is_some_and(|due| !kept.rules.contains(&due)) {
            part.history.clear();
            part.age = None;
        }
        part.max_life = kept.longer(Rule::MaxLife(index), part.max_life);
        if let Some(life) = part.law.life_limit(None) {
            let life = kept.longer(Rule::MaxLife(index), Some(life));
            part.law = WearLaw::fixed(life.unwrap_or(usize::MAX)).expect("a life above 0");
        }
        part.min_life = kept.shorter(Rule::MinLife(index), part.min_life);
        part.life_left = kept.shorter(Rule::LifeLeft(index), part.life_left);
        part.inspect_every = kept.longer(Rule::InspectEvery(index), part.inspect_every);
        if kept.slack(Rule::FailureChance(index)).is_none() {
            part.max_failure_chance = None;
        }
        if kept.slack(Rule::MaxRepairs(index)).is_none() {
            for repair in &mut part.repairs {
                repair.max_repairs = None;
            }
        }
        (part.requires).retain(|&other| kept.rules.contains(&Rule::Requires(index, other)));
        part
    }
}
