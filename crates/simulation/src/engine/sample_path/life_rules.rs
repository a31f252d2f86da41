//! The rules on a part's life that a run breaks.

use opportune_model::Step;

use super::{AgeCount, SamplePath};
use crate::engine::breach::Breach;

impl SamplePath<'_> {
    /// Notes the limits that a part breaks by being replaced now.
    pub(super) fn check_life_limits(&mut self, part: usize, count: AgeCount) {
        let now = self.now();
        let state = &self.states[part];
        let planned_age = match state.replaced_at {
            Some(step) => now - step,
            // A part that is overdue from the start is replaced as soon as it can be.
            None if self.model().due_step(part) == Some(Step(now)) => return,
            None => self.model().first_outlook(part).origin().age + now,
        };
        let age = match count {
            AgeCount::Planned => planned_age,
            AgeCount::True => self.last_observation(part).age,
        };
        let may_be_unsafe = self.parts[part].max_failure_chance.is_some() && state.seen_at == now;
        if age < self.parts[part].min_life && !state.is_failed && !may_be_unsafe {
            self.ledger.breaches.push(Breach::MinLife);
        }
        self.check_max_life(part);
    }

    pub(super) fn check_max_life(&mut self, part: usize) {
        let in_hand = self.parts[part].steps_in_hand(self.last_observation(part));
        if in_hand.is_some_and(|steps| steps < 0) && !self.is_first_chance() {
            self.ledger.breaches.push(Breach::MaxLife);
        }
    }

    pub(super) fn check_inspection_interval(&mut self, part: usize) {
        if let Some(longest) = self.parts[part].inspect_every
            && self.last_observation(part).steps_ago > longest
            && !self.is_first_chance()
        {
            self.ledger.breaches.push(Breach::InspectEvery);
        }
    }

    pub(super) fn check_life_left(&mut self, part: usize) {
        let needed = self.model().unit().life_left(part) as i64;
        let in_hand = self.parts[part].steps_in_hand(self.last_observation(part));
        if in_hand.is_some_and(|steps| (0..needed).contains(&steps)) {
            self.ledger.breaches.push(Breach::LifeLeft);
        }
    }

    /// Whether this is the first open step, at which work that was overdue at the start is in time.
    fn is_first_chance(&self) -> bool {
        let unit = self.model().unit();
        let now = self.now();
        now < unit.horizon() && (0..now).all(|step| unit.is_closed(Step(step)))
    }
}
