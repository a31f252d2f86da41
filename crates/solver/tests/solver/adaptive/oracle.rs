//! The cost of a calendar by a recursion of its own, which knows nothing of decision graphs.
//!
//! It carries the distribution of the state forward from the last sighting, one step at a time.

use std::collections::HashMap;

use opportune_deterioration::{FailureMode, State, WearLaw};
use opportune_model::{Calendar, Part, Step, Unit};

/// The cost of `calendar` for a retiring unit of `stages` or `markov` parts that are new at the
/// start, with no fixed work and no `requires`.
pub(crate) fn cost(unit: &Unit, calendar: &Calendar) -> f64 {
    let weights = unit.discount().weights(unit.horizon());
    let mut total = 0.0;
    for (step, booking) in calendar.stops() {
        let setups = booking
            .groups()
            .iter()
            .map(|&group| unit.site().groups[group].setup_cost);
        total += weights[step.0] * (unit.occasion_cost(step) + setups.sum::<f64>());
    }
    for part in unit.parts() {
        let mut recursion = Recursion {
            unit,
            part,
            calendar,
            known: HashMap::new(),
        };
        total += recursion.waiting(0, Known::NEW);
    }
    total
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Known {
    state: usize,
    steps_ago: usize,
    age: usize,
}

impl Known {
    const NEW: Self = Self {
        state: 0,
        steps_ago: 0,
        age: 0,
    };
}

struct Recursion<'a> {
    unit: &'a Unit,
    part: &'a Part,
    calendar: &'a Calendar,
    known: HashMap<(usize, Known), f64>,
}

impl Recursion<'_> {
    /// The chance of each state. An evident part is known to work.
    fn chances(&self, known: Known) -> Vec<f64> {
        let law: &WearLaw = &self.part.law;
        let table = law.transitions(State::from_index(known.state), known.steps_ago);
        let mut chances = table.row(known.steps_ago).to_vec();
        if self.part.failure == FailureMode::Evident {
            chances[law.failed().index()] = 0.0;
        }
        let total: f64 = chances.iter().sum();
        chances.iter().map(|chance| chance / total).collect()
    }

    fn waiting(&mut self, step: usize, known: Known) -> f64 {
        if self.part.max_life.is_some_and(|limit| known.age >= limit) {
            return f64::INFINITY;
        }
        let failed = self.part.law.failed().index();
        let chances = self.chances(known);
        let mut failing = 0.0;
        for (state, chance) in chances.iter().enumerate().take(failed) {
            failing += chance * self.part.law.transitions(State::from_index(state), 1)[[1, failed]];
        }
        let later = Known {
            steps_ago: known.steps_ago + 1,
            age: known.age + 1,
            ..known
        };
        let mut onward = self.deciding(step + 1, later);
        if self.part.failure == FailureMode::Evident && failing > 0.0 {
            let is_over = step + 1 == self.unit.horizon();
            let renewed = if is_over {
                0.0
            } else {
                self.waiting(step + 1, Known::NEW)
            };
            onward = (1.0 - failing) * onward + failing * renewed;
        }
        let running = self.part.operating_cost * (1.0 - chances[failed])
            + self.part.downtime_cost * chances[failed];
        running + self.unit.discount().factor() * (failing * self.part.failure_cost + onward)
    }

    fn deciding(&mut self, step: usize, known: Known) -> f64 {
        if step == self.unit.horizon() {
            return 0.0;
        }
        if let Some(&value) = self.known.get(&(step, known)) {
            return value;
        }
        let mut least = self.waiting(step, known);
        if !self.unit.is_closed(Step(step)) {
            if known.age >= self.part.min_life {
                least = least.min(self.extra_stop(step) + self.replacing(step));
            }
            least = least.min(self.inspecting(step, known));
        }
        self.known.insert((step, known), least);
        least
    }

    fn inspecting(&mut self, step: usize, known: Known) -> f64 {
        let Some(mut cost) = self.part.inspect_cost else {
            return f64::INFINITY;
        };
        let mut replacing = self.replacing(step);
        if self.part.inspection_needs_stop {
            cost += self.extra_stop(step);
        } else {
            replacing += self.extra_stop(step);
        }
        for (state, chance) in self
            .chances(known)
            .into_iter()
            .enumerate()
            .filter(|(_, chance)| *chance > 0.0)
        {
            let mut least = replacing;
            if state < self.part.law.failed().index() {
                let kept = self.waiting(
                    step,
                    Known {
                        state,
                        steps_ago: 0,
                        ..known
                    },
                );
                least = if known.age >= self.part.min_life {
                    kept.min(replacing)
                } else {
                    kept
                };
            }
            cost += chance * least;
        }
        cost
    }

    fn replacing(&mut self, step: usize) -> f64 {
        let booked = self
            .calendar
            .booking(Step(step))
            .map_or(&[][..], |booking| booking.groups());
        let unbooked = self.part.group.filter(|group| !booked.contains(group));
        let setup = unbooked.map_or(0.0, |group| self.unit.site().groups[group].setup_cost);
        self.part.replace_cost + setup + self.waiting(step, Known::NEW)
    }

    fn extra_stop(&self, step: usize) -> f64 {
        match self.calendar.booking(Step(step)) {
            Some(_) => 0.0,
            None => self.unit.occasion_cost(Step(step)),
        }
    }
}
