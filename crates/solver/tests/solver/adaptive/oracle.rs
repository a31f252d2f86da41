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
    /// How often it has had each repair.
    repairs: [usize; 2],
}

impl Known {
    const NEW: Self = Self {
        state: 0,
        steps_ago: 0,
        age: 0,
        repairs: [0; 2],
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

    /// The chance of a failure in the next step.
    fn failing(&self, known: Known) -> f64 {
        let failed = self.part.law.failed().index();
        let mut failing = 0.0;
        for (state, chance) in self.chances(known).iter().enumerate().take(failed) {
            failing += chance * self.part.law.transitions(State::from_index(state), 1)[[1, failed]];
        }
        failing
    }

    fn is_unsafe(&self, known: Known) -> bool {
        let has_failed = self.chances(known)[self.part.law.failed().index()];
        (self.part.max_failure_chance).is_some_and(|cap| has_failed + self.failing(known) > cap)
    }

    fn waiting(&mut self, step: usize, known: Known) -> f64 {
        if self.part.max_life.is_some_and(|limit| known.age >= limit) {
            return f64::INFINITY;
        }
        let failed = self.part.law.failed().index();
        let chances = self.chances(known);
        let failing = self.failing(known);
        let is_untested = self
            .part
            .inspect_every
            .is_some_and(|most| known.steps_ago >= most);
        if is_untested || self.is_unsafe(known) {
            return f64::INFINITY;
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
                self.ending(Known::NEW)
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
            return self.ending(known);
        }
        if let Some(&value) = self.known.get(&(step, known)) {
            return value;
        }
        let mut least = self.waiting(step, known);
        if !self.unit.is_closed(Step(step)) {
            if known.age >= self.part.min_life {
                least =
                    least.min(self.unbooked(step, self.work_needs(), &[]) + self.replacing(step));
            }
            least = least.min(self.inspecting(step, known));
        }
        self.known.insert((step, known), least);
        least
    }

    fn ending(&self, known: Known) -> f64 {
        let is_too_old = self
            .part
            .max_life
            .is_some_and(|limit| known.age + self.part.life_left > limit);
        if is_too_old { f64::INFINITY } else { 0.0 }
    }

    fn inspecting(&mut self, step: usize, known: Known) -> f64 {
        let Some(mut cost) = self.part.inspect_cost else {
            return f64::INFINITY;
        };
        let mut secured = Vec::new();
        if self.part.inspection_needs_stop {
            secured.push(Need::Stop);
            secured.extend(self.part.inspection_groups.iter().copied().map(Need::Setup));
        }
        cost += self.unbooked(step, secured.clone(), &[]);
        let access = self.unbooked(step, self.work_needs(), &secured);
        let results = self.chances(known).into_iter().enumerate();
        for (state, chance) in results.filter(|(_, chance)| *chance > 0.0) {
            let found = Known {
                state,
                steps_ago: 0,
                ..known
            };
            let must_go = state == self.part.law.failed().index() || self.is_unsafe(found);
            let mut least = if must_go {
                f64::INFINITY
            } else {
                self.waiting(step, found)
            };
            if must_go || known.age >= self.part.min_life {
                least = least.min(access + self.replacing(step));
            }
            for (position, repair) in self.part.repairs.iter().enumerate() {
                let access = if repair.needs_stop { access } else { 0.0 };
                least = least.min(access + self.repairing(step, found, position));
            }
            cost += chance * least;
        }
        cost
    }

    fn replacing(&mut self, step: usize) -> f64 {
        if !self.part.is_replaceable {
            return f64::INFINITY;
        }
        self.part.replace_cost + self.waiting(step, Known::NEW)
    }

    fn repairing(&mut self, step: usize, mut found: Known, position: usize) -> f64 {
        let repair = &self.part.repairs[position];
        let results = repair.results(State::from_index(found.state));
        if results.is_empty() || repair.max_repairs == Some(found.repairs[position]) {
            return f64::INFINITY;
        }
        found.repairs[position] += usize::from(repair.max_repairs.is_some());
        let mut cost = repair.cost;
        for (state, chance) in results
            .iter()
            .enumerate()
            .filter(|(_, chance)| **chance > 0.0)
        {
            cost += chance * self.waiting(step, Known { state, ..found });
        }
        cost
    }

    fn work_needs(&self) -> Vec<Need> {
        self.part
            .groups()
            .map(Need::Setup)
            .chain([Need::Stop])
            .collect()
    }

    /// The cost of the `needs` that neither the calendar nor earlier work has `secured`.
    fn unbooked(&self, step: usize, needs: Vec<Need>, secured: &[Need]) -> f64 {
        let booking = self.calendar.booking(Step(step));
        let costs = needs
            .into_iter()
            .filter(|need| !secured.contains(need))
            .map(|need| match (need, booking) {
                (Need::Stop, Some(_)) => 0.0,
                (Need::Stop, None) => self.unit.occasion_cost(Step(step)),
                (Need::Setup(group), Some(booking)) if booking.groups().contains(&group) => 0.0,
                (Need::Setup(group), _) => self.unit.site().groups[group].setup_cost,
            });
        costs.sum()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Stop,
    Setup(usize),
}
