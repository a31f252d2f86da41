//! Random repairs, required work and nested outages, for the parts of any unit.

use opportune_deterioration::{State, WearLaw};
use opportune_model::{Event, Group, Part, Record, Repair, RepairEffect, Unit};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::{bool, collection, option};

#[derive(Debug, Clone)]
struct Equipment {
    repairs: Vec<RepairDraft>,
    was_repaired: bool,
    is_replaceable: bool,
    has_unequal_stays: bool,
    inspect_every: Option<usize>,
    /// As a multiple of a new part's chance.
    cap: Option<f64>,
    life_left: Option<usize>,
    /// How many of the nested outages its work needs, and whether an inspection needs the outer.
    depth: usize,
    is_inspected_in_outage: bool,
}

#[derive(Debug, Clone)]
struct RepairDraft {
    /// As a share of a replacement's.
    cost: f64,
    restores: f64,
    needs_stop: bool,
    max_repairs: Option<usize>,
    can_do_nothing: bool,
    mends_failure: bool,
}

prop_compose! {
    fn repair()(
        cost in 0.05..0.7,
        restores in select(&[1.0, 1.0, 0.6]),
        needs_stop in bool::weighted(0.8),
        max_repairs in option::weighted(0.6, 1..=2_usize),
        can_do_nothing in bool::weighted(0.3),
        mends_failure in bool::weighted(0.3),
    ) -> RepairDraft {
        RepairDraft { cost, restores, needs_stop, max_repairs, can_do_nothing, mends_failure }
    }
}

prop_compose! {
    fn equipment()(
        repairs in collection::vec(repair(), 0..=2),
        was_repaired in bool::weighted(0.2),
        is_replaceable in bool::weighted(0.8),
        has_unequal_stays in bool::weighted(0.3),
        inspect_every in option::weighted(0.3, 1..=4_usize),
        cap in option::weighted(0.3, 1.5..8.0),
        life_left in option::weighted(0.3, 1..=2_usize),
        depth in 0..=2_usize,
        is_inspected_in_outage in bool::weighted(0.2),
    ) -> Equipment {
        Equipment {
            repairs, was_repaired, is_replaceable, has_unequal_stays, inspect_every, cap, life_left,
            depth, is_inspected_in_outage,
        }
    }
}

/// The `unit` with two nested outages as its only groups.
pub(crate) fn equipped(unit: Unit) -> impl Strategy<Value = Unit> {
    let of_parts = collection::vec(equipment(), unit.parts().len());
    (of_parts, [0.1..2.0, 0.1..2.0]).prop_map(move |(of_parts, setup_shares)| {
        let mut parts = unit.parts().to_vec();
        for (index, equipment) in of_parts.iter().enumerate() {
            let is_required = parts.iter().any(|part| part.requires.contains(&index));
            equipment.fit(&mut parts[index], is_required);
        }
        let mut site = unit.site().clone();
        site.groups = Vec::from_iter(
            ["casing", "rotor"]
                .into_iter()
                .zip(setup_shares)
                .map(|(name, share)| Group::new(name, share * parts[0].replace_cost)),
        );
        let equipped = Unit::on_site(parts, unit.settings().clone(), site.into()).unwrap();
        equipped.with_commitments(unit.fixed().clone(), unit.forbidden().clone())
    })
}

impl Equipment {
    fn fit(&self, part: &mut Part, is_required: bool) {
        part.group = (self.depth > 0).then_some(0);
        part.more_groups = Vec::from_iter((self.depth > 1).then_some(1));
        if self.is_inspected_in_outage {
            part.inspection_needs_stop = true;
            part.inspection_groups = vec![0];
        }
        if let (WearLaw::Stages { states, life, .. }, true) = (&part.law, self.has_unequal_stays) {
            let stays = (1..*states).map(|state| life / (state + 1) as f64);
            part.law = WearLaw::with_stays(&Vec::from_iter(stays)).unwrap();
        }
        for (position, draft) in self.repairs.iter().enumerate() {
            let repair = draft.repair(position, part);
            change_if_valid(part, |part| part.repairs.push(repair));
        }
        if self.was_repaired {
            let event = Event::Repaired {
                repair: 0,
                state: State::NEW,
            };
            change_if_valid(part, |part| {
                part.history.push(Record {
                    steps_ago: 1,
                    event,
                })
            });
        }
        change_if_valid(part, |part| {
            part.is_replaceable = self.is_replaceable || is_required
        });
        change_if_valid(part, |part| part.inspect_every = self.inspect_every);
        change_if_valid(part, |part| part.life_left = self.life_left.unwrap_or(0));
        let cap = self.cap.map(|times| times * part.first_step_failure());
        change_if_valid(part, |part| part.max_failure_chance = cap);
    }
}

impl RepairDraft {
    fn repair(&self, position: usize, part: &Part) -> Repair {
        let effect = if part.law.has_condition() {
            let states = part.law.states();
            RepairEffect::Improves((0..states).map(|from| self.results(from, states)).collect())
        } else {
            RepairEffect::Restores(self.restores)
        };
        let mut repair = Repair::new(position.to_string(), self.cost * part.replace_cost, effect);
        repair.needs_stop = self.needs_stop;
        repair.max_repairs = self.max_repairs;
        repair
    }

    /// One state better, or perhaps no better.
    fn results(&self, from: usize, states: usize) -> Vec<f64> {
        let is_failed = from == states - 1;
        if from == 0 || (is_failed && !self.mends_failure) {
            return Vec::new();
        }
        let mut chances = vec![0.0; states];
        chances[from] = if self.can_do_nothing && !is_failed {
            0.3
        } else {
            0.0
        };
        chances[from - 1] = 1.0 - chances[from];
        chances
    }
}

fn change_if_valid(part: &mut Part, change: impl FnOnce(&mut Part)) {
    let mut changed = part.clone();
    change(&mut changed);
    if changed.problems().is_empty() {
        *part = changed;
    }
}
