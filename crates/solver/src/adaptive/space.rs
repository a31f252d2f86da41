//! All that can be known about a part: the state it was last seen in, its age then, and the steps
//! since. The places that follow one sighting form a chain.

use opportune_deterioration::{FailureMode, LastObservation, Risk, State};
use opportune_model::Model;

use super::recursion::Terms;
use crate::SolveError;

/// The cost of what is not allowed. Unlike infinity, it can be multiplied by a chance of 0.
pub(super) const BARRED: f64 = 1e100;

/// An evident part is followed until it has lasted with no more than this chance.
const WORN_OUT: f64 = 1e-12;

/// Limits on the numbers that one part's tables hold, and on the work of one recursion.
const MOST_NUMBERS: usize = 100_000_000;
const MOST_WORK: usize = 20_000_000_000;

/// What each step after a sighting brings, given no news since.
pub(super) struct Course {
    /// The chance of an evident failure in the step.
    pub(super) breaks: Vec<f64>,
    /// The chance of a hidden one.
    pub(super) fails_unseen: Vec<f64>,
    /// Operating and downtime costs.
    pub(super) running: Vec<f64>,
    /// For each state, the chance that an inspection finds it.
    pub(super) found: Vec<Vec<f64>>,
}

impl Course {
    fn new(risk: &Risk, origin: LastObservation, steps: usize, inspects: bool) -> Self {
        let survival = risk.survival(origin, steps + 1);
        let is_evident = risk.mode == FailureMode::Evident && origin.state != risk.law.failed();
        let length = survival[..=steps]
            .iter()
            .take_while(|&&working| !is_evident || working > WORN_OUT)
            .count();
        let lasts = |step: usize| {
            if survival[step] > WORN_OUT {
                survival[step]
            } else {
                0.0
            }
        };
        let by_step = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..length).map(value));
        let working = |step: usize| if is_evident { 1.0 } else { survival[step] };
        let mut found = Vec::new();
        if inspects {
            let (chances, failed) = (
                risk.unrenewed_chances(origin, length - 1),
                risk.law.failed().index(),
            );
            let chance = |state, step| match is_evident {
                true if state == failed => 0.0,
                true => chances[[step, state]] / survival[step],
                false => chances[[step, state]],
            };
            found = (0..=failed)
                .map(|state| by_step(&|step| chance(state, step)))
                .collect();
        }
        Self {
            breaks: by_step(&|step| {
                if is_evident {
                    (1.0 - lasts(step + 1) / survival[step]).max(0.0)
                } else {
                    0.0
                }
            }),
            fails_unseen: by_step(&|step| {
                if is_evident {
                    0.0
                } else {
                    (survival[step] - survival[step + 1]).max(0.0)
                }
            }),
            running: by_step(&|step| {
                risk.operating_cost * working(step) + risk.downtime_cost * (1.0 - working(step))
            }),
            found,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub(super) course: usize,
    /// No inspection finds a better state than this.
    pub(super) state: usize,
    pub(super) age: usize,
    /// Where it lies in a table of all places. From its last place, the part cannot wait.
    pub(super) start: usize,
    pub(super) length: usize,
}

/// A chain, and the steps along it.
pub(super) type Place = (usize, usize);

pub(super) const NEW: Place = (0, 0);

pub(super) struct Space {
    pub(super) courses: Vec<Course>,
    /// By age, then by state. The last one starts from the part's history.
    pub(super) chains: Vec<Chain>,
    pub(super) size: usize,
    /// The working states and the ages that begin a chain. Older ages count as the last.
    pub(super) states: usize,
    pub(super) ages: usize,
    pub(super) origin: LastObservation,
    pub(super) is_due: bool,
    /// The chance of a hidden failure before the start, and its cost.
    pub(super) already: (f64, f64),
    pub(super) min_life: usize,
    pub(super) failure_cost: f64,
    pub(super) discount: f64,
    pub(super) replace_cost: f64,
    pub(super) inspect_cost: Option<f64>,
    pub(super) inspection_needs_stop: bool,
    /// About what it costs per step.
    pub(super) typical: f64,
}

/// The working states and the ages that begin a chain, and the most steps along one.
fn shape(model: &Model, index: usize, inspections: bool) -> (usize, usize, usize) {
    let part = &model.unit().parts()[index];
    let steps = model.unit().horizon() + model.coefficients(index).long_run().lookahead;
    if !inspections || !part.is_inspectable() {
        return (1, 1, steps);
    }
    (
        part.law.states() - 1,
        part.max_life.unwrap_or(part.min_life).saturating_add(1),
        steps,
    )
}

impl Space {
    pub(super) fn check_size(model: &Model, inspections: bool) -> Result<(), SolveError> {
        let mut work: usize = 0;
        for (index, part) in model.unit().parts().iter().enumerate() {
            let (states, ages, steps) = shape(model, index, inspections);
            let places =
                ages.saturating_mul(states * steps.min(part.life_limit().unwrap_or(steps)));
            let numbers = places.saturating_mul(model.unit().horizon().max(states));
            work = work.saturating_add(numbers.saturating_mul(states));
            if numbers > MOST_NUMBERS || work > MOST_WORK {
                return Err(SolveError::Unsuitable(format!(
                    "an adaptive plan would be too large, at {}; use longer steps, a shorter horizon or fewer states",
                    part.name
                )));
            }
        }
        Ok(())
    }

    pub(super) fn new(model: &Model, index: usize, inspections: bool) -> Self {
        let (part, risk) = (
            &model.unit().parts()[index],
            model.coefficients(index).risk(),
        );
        let (origin, due) = (model.first_outlook(index).origin(), model.due_step(index));
        let (states, ages, steps) = shape(model, index, inspections);
        let inspects = inspections && part.is_inspectable();
        let life_left = |age: usize| {
            part.life_limit()
                .map_or(steps, |limit| limit.saturating_sub(age).min(steps))
        };
        let seen = |state| {
            Course::new(
                risk,
                LastObservation::seen(State::from_index(state), 0, 0),
                life_left(0),
                inspects,
            )
        };
        let mut courses: Vec<_> = (0..states).map(seen).collect();
        courses.push(Course::new(
            risk,
            origin,
            due.map_or(life_left(origin.age), |due| due.0),
            inspects,
        ));

        let mut size = 0;
        let mut chain = |course: usize, state, age, steps: usize| {
            let length = courses[course].breaks.len().min(steps + 1);
            size += length;
            Chain {
                course,
                state,
                age,
                start: size - length,
                length,
            }
        };
        let heads = (0..ages).flat_map(|age| (0..states).map(move |state| (state, age)));
        let mut chains: Vec<_> = heads
            .map(|(state, age)| chain(state, state, age, life_left(age)))
            .collect();
        chains.push(chain(
            states,
            origin.state.index(),
            origin.age,
            usize::MAX - 1,
        ));
        let has_failed = origin.state == part.law.failed();
        Self {
            courses,
            chains,
            size,
            states,
            ages,
            origin,
            is_due: due.is_some(),
            already: (
                if has_failed {
                    0.0
                } else {
                    1.0 - risk.survival(origin, 0)[0]
                },
                model.first_outlook(index).risk(0),
            ),
            min_life: part.min_life,
            failure_cost: part.failure_cost,
            discount: risk.discount.factor(),
            replace_cost: part.replace_cost,
            inspect_cost: part.inspect_cost.filter(|_| inspects),
            inspection_needs_stop: part.inspection_needs_stop,
            typical: model.coefficients(index).long_run().cost_per_step,
        }
    }

    /// The chain that starts from the history.
    pub(super) fn first(&self) -> usize {
        self.chains.len() - 1
    }

    #[inline(always)]
    pub(super) fn index(&self, (chain, steps): Place) -> usize {
        self.chains[chain].start + steps
    }

    /// The chain that begins when a working `state` is found at this `age`.
    #[inline(always)]
    pub(super) fn head(&self, state: usize, age: usize) -> usize {
        age.min(self.ages - 1) * self.states + state
    }

    /// The place of a part of which this is `known` at step `now`.
    pub(super) fn place(&self, known: LastObservation, now: usize) -> Place {
        let (chain, steps) = if known
            == LastObservation::seen(
                self.origin.state,
                self.origin.steps_ago + now,
                self.origin.age + now,
            ) {
            (self.first(), now)
        } else {
            (
                self.head(
                    known.state.index().min(self.states - 1),
                    known.age - known.steps_ago,
                ),
                known.steps_ago,
            )
        };
        (chain, steps.min(self.chains[chain].length - 1))
    }

    pub(super) fn age(&self, (chain, steps): Place) -> usize {
        self.chains[chain].age + steps
    }

    pub(super) fn may_replace(&self, place: Place) -> bool {
        self.age(place) >= self.min_life || (self.is_due && place.0 == self.first())
    }

    pub(super) fn may_inspect(&self, (chain, steps): Place) -> bool {
        self.inspect_cost.is_some()
            && if chain == self.first() {
                !self.is_due && steps + self.origin.steps_ago > 0
            } else {
                steps > 0
            }
    }

    /// Each state that an inspection can find, the failed one being `self.states`, with its chance.
    pub(super) fn results(&self, (chain, steps): Place) -> impl Iterator<Item = (usize, f64)> {
        let chain = self.chains[chain];
        let chances = self.courses[chain.course]
            .found
            .iter()
            .map(move |by_step| by_step[steps]);
        chances
            .enumerate()
            .skip(chain.state)
            .filter(|&(_, chance)| chance > 0.0)
    }

    /// What its work costs, if it must pay `stop_cost` to stop the unit.
    pub(super) fn terms(&self, stop_cost: f64) -> Terms {
        let (to_look, after_look) = if self.inspection_needs_stop {
            (stop_cost, 0.0)
        } else {
            (0.0, stop_cost)
        };
        Terms {
            inspect: self.inspect_cost.map_or(BARRED, |cost| cost + to_look),
            replace: self.replace_cost + stop_cost,
            replace_after_look: self.replace_cost + after_look,
            fixed: None,
            opening: None,
        }
    }
}
