//! The plans of units that differ only in their histories, which are made before the units' turns.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use opportune_model::{Model, Unit, alike_units};
use opportune_solver::{
    AdaptivePlan, FEWEST_TO_SHARE, Options, Status, for_each_unit, solve_alike,
};
use opportune_tables::Case;

use crate::base::progress::{Counted, counting};
use crate::planning::choice::{Choice, adaptive_gap, choose};
use crate::planning::effort::Effort;

/// Under a time limit, the rest is left for the units that can't share.
const SHARE_OF_TIME: f64 = 0.6;

/// By unit, until its turn takes it.
#[derive(Default)]
pub(crate) struct SharedPlans(Vec<Mutex<Option<Box<AdaptivePlan>>>>);

impl SharedPlans {
    pub(crate) fn new(cases: &[Case], effort: &Effort) -> Self {
        let is_adaptive =
            |unit: &Unit| matches!(choose(unit, effort.kind, effort.request), Choice::Adaptive);
        let units = Vec::from_iter(cases.iter().map(Case::unit));
        if units.iter().filter(|unit| is_adaptive(unit)).count() < FEWEST_TO_SHARE {
            return Self::default();
        }
        let mut sets = alike_units(&units);
        sets.retain(|set| set.len() >= FEWEST_TO_SHARE && is_adaptive(units[set[0]]));
        let plans = Vec::from_iter(cases.iter().map(|_| Mutex::default()));
        let done = AtomicUsize::new(0);
        let plan_set = |set: usize, options: &Options| {
            let members = Vec::from_iter(sets[set].iter().map(|&position| units[position]));
            let mut options = options.clone();
            options.gap = adaptive_gap(effort.request);
            let unproven = AtomicUsize::new(0);
            let keep = |member: usize, plan: AdaptivePlan| {
                // A unit's own search may prove what this one could not, if there is time for it.
                let may_search_alone = || {
                    let is_among_few = unproven.fetch_add(1, Ordering::Relaxed) < FEWEST_TO_SHARE;
                    effort.request.time_limit.is_none()
                        || (plan.status == Status::Searched && is_among_few)
                };
                if plan.status == Status::Optimal || !may_search_alone() {
                    *lock(&plans[sets[set][member]]) = Some(Box::new(plan));
                    done.fetch_add(1, Ordering::Relaxed);
                }
            };
            solve_alike(&Model::new(members[0].clone()), &members, &options, &keep);
        };
        let time = effort.time_left().map(|left| left.mul_f64(SHARE_OF_TIME));
        counting(effort.observer, Counted::Units, &done, cases.len(), || {
            for_each_unit(
                sets.len(),
                &effort.options,
                time,
                &AtomicUsize::new(0),
                plan_set,
            )
        });
        Self(plans)
    }

    pub(crate) fn has(&self, unit: usize) -> bool {
        self.0.get(unit).is_some_and(|plan| lock(plan).is_some())
    }

    pub(crate) fn take(&self, unit: usize) -> Option<AdaptivePlan> {
        lock(self.0.get(unit)?).take().map(|plan| *plan)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
