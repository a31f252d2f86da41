//! Random work, commitments and site rules for a given unit. They shrink to none.

use std::ops::Range;
use std::sync::Arc;

use opportune_model::{Action, Budget, CalendarEntry, Group, Plan, Site, Step, Unit};
use proptest::prelude::*;
use proptest::{bool, collection, option};

/// Work in this share of the places. It has at most one action for each part and step, as do the
/// plans that brute force tries.
pub(crate) fn work(unit: &Unit, density: f64) -> impl Strategy<Value = Plan> + use<> {
    let parts = unit.parts().iter();
    let inspectable: Vec<_> = parts.map(|part| part.is_inspectable()).collect();
    let places = inspectable.len() * unit.horizon();
    let is_inspection = option::weighted(density, any::<bool>());
    collection::vec(is_inspection, places).prop_map(move |places| {
        let mut actions = Vec::new();
        for (place, is_inspection) in places.into_iter().enumerate() {
            let step = Step(place / inspectable.len());
            let part = place % inspectable.len();
            match is_inspection {
                Some(true) if inspectable[part] => actions.push(Action::inspect(step, part)),
                Some(_) => actions.push(Action::replace(step, part)),
                None => {}
            }
        }
        Plan::new(actions)
    })
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Commitments {
    fixed: Plan,
    forbidden: Plan,
}

/// Work to fix in this share of the places, and twice as much to forbid.
pub(crate) fn commitments(unit: &Unit, density: f64) -> impl Strategy<Value = Commitments> + use<> {
    (work(unit, density), work(unit, 2.0 * density))
        .prop_map(|(fixed, forbidden)| Commitments { fixed, forbidden })
}

impl Commitments {
    pub(crate) fn bind(self, unit: Unit) -> Unit {
        // Brute force never inspects and replaces at one step, so a fixed inspection forbids that.
        let fixed = self.fixed.actions().iter();
        let clashes = fixed
            .map(|action| Action::replace(action.step, action.part))
            .filter(|&action| !self.fixed.contains(action));
        let forbidden = Plan::new(self.forbidden.actions().iter().copied().chain(clashes));
        unit.with_commitments(self.fixed, forbidden)
    }
}

/// `unit` under site rules of every kind, and sometimes with commitments.
pub(crate) fn on_site(unit: Unit) -> impl Strategy<Value = Unit> {
    let count = unit.parts().len();
    let rules = (
        site(&unit),
        collection::vec(part_rules(count), count),
        option::weighted(0.3, commitments(&unit, 0.06)),
    );
    rules.prop_map(move |(site, part_rules, commitments)| {
        let mut parts = unit.parts().to_vec();
        for (part, rules) in parts.iter_mut().zip(part_rules) {
            part.hours = f64::from(rules.hours);
            part.group = rules.is_in_group.then_some(0);
            part.requires.extend(rules.requires);
            part.inspection_needs_stop = rules.inspection_needs_stop;
        }
        let unit = Unit::on_site(parts, unit.settings().clone(), Arc::new(site)).unwrap();
        commitments.unwrap_or_default().bind(unit)
    })
}

#[derive(Debug, Clone)]
struct PartRules {
    hours: u8,
    is_in_group: bool,
    requires: Option<usize>,
    inspection_needs_stop: bool,
}

prop_compose! {
    fn part_rules(parts: usize)(
        hours in 0..3_u8,
        is_in_group in bool::weighted(0.3),
        requires in option::weighted(0.2, 0..parts),
        inspection_needs_stop in bool::weighted(0.35),
    ) -> PartRules {
        PartRules { hours, is_in_group, requires, inspection_needs_stop }
    }
}

/// A site with one group, a calendar entry for each step, and up to two budgets.
fn site(unit: &Unit) -> impl Strategy<Value = Site> + use<> {
    let horizon = unit.horizon();
    let occasion_cost = unit.settings().occasion_cost;
    let replacements: f64 = unit.parts().iter().map(|part| part.replace_cost).sum();
    let overhaul_cost = replacements + occasion_cost;
    let calendar: Vec<_> = (0..horizon)
        .map(|step| calendar_entry(step, occasion_cost))
        .collect();
    let fields = (
        option::weighted(0.4, 1.5..2.0 * unit.parts().len() as f64),
        0.0..0.5,
        calendar,
        collection::vec(budget(horizon, overhaul_cost), 0..3),
    );
    fields.prop_map(move |(hours, setup_share, calendar, budgets)| {
        let mut site = Site::default();
        site.hours = hours;
        site.groups = vec![Group::new("group", overhaul_cost * setup_share)];
        site.calendar = calendar;
        site.budgets = budgets;
        site
    })
}

prop_compose! {
    fn calendar_entry(step: usize, usual_cost: f64)(
        is_closed in bool::weighted(0.12),
        cost_factor in option::weighted(0.2, 0..3),
        hours in option::weighted(0.1, 0.0..6.0),
    ) -> CalendarEntry {
        let mut entry = CalendarEntry::new(step..step + 1);
        entry.is_closed = is_closed;
        entry.occasion_cost = cost_factor.map(|factor| usual_cost * f64::from(factor));
        entry.hours = hours;
        entry
    }
}

prop_compose! {
    /// Money for up to one overhaul, and one more for every four steps.
    fn budget(horizon: usize, overhaul_cost: f64)(
        steps in period(horizon),
        generosity in 0.0..1.0,
    ) -> Budget {
        let most_overhauls = 1.0 + steps.len() as f64 / 4.0;
        Budget::new(steps, overhaul_cost * most_overhauls * generosity)
    }
}

/// It may end past the horizon.
fn period(horizon: usize) -> impl Strategy<Value = Range<usize>> {
    (0..horizon)
        .prop_flat_map(move |start| (start + 1..=horizon + 1).prop_map(move |end| start..end))
}
