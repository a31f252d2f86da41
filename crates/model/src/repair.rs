//! Work that improves a part without making it new.

use std::sync::Arc;

use opportune_deterioration::{LastObservation, State, WearLaw};

use crate::invalid::{Invalid, cost_problem};

/// The most that `max_repairs` can be.
const MOST_REPEATS: usize = u8::MAX as usize;

/// An age this close to a whole number of steps differs from it only by arithmetic.
const NOISE: f64 = 1e-9;

/// One way to repair a part, with the fields of its row in the repairs table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// Its name, unique among the part's repairs.
    pub name: String,
    /// Its cost, without the stop.
    pub cost: f64,
    /// Its crew hours.
    pub hours: f64,
    /// Whether it needs a stop, and so the set-ups of the part's groups too.
    pub needs_stop: bool,
    /// How often it may be done between two replacements.
    pub max_repairs: Option<usize>,
    /// What it does.
    pub effect: RepairEffect,
}

/// What a repair does to a part.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum RepairEffect {
    /// For a `fixed` or `weibull` part, takes this share off the age that wear counts. What is left
    /// is rounded up to whole steps.
    Restores(f64),
    /// For a part with a condition, the chances of the states after it (columns) from each state
    /// that an inspection has just found (rows). A row is empty if the repair is not for that state.
    Improves(Arc<[Vec<f64>]>),
}

impl RepairEffect {
    /// From each of the states `from` to the state `to`, for a law of so many `states`.
    pub fn to_state(states: usize, from: &[State], to: State) -> Self {
        let certain: Vec<_> = (0..states)
            .map(|state| f64::from(state == to.index()))
            .collect();
        let rows = (0..states).map(State::from_index).map(|state| {
            if from.contains(&state) {
                certain.clone()
            } else {
                Vec::new()
            }
        });
        Self::Improves(rows.collect())
    }
}

impl Repair {
    /// A repair that needs a stop, takes no crew hours, and may be done any number of times.
    pub fn new(name: impl Into<String>, cost: f64, effect: RepairEffect) -> Self {
        Self {
            name: name.into(),
            cost,
            hours: 0.0,
            needs_stop: true,
            max_repairs: None,
            effect,
        }
    }

    /// Whether it is done only on the result of an inspection.
    pub fn needs_finding(&self) -> bool {
        matches!(self.effect, RepairEffect::Improves(_))
    }

    /// The chance of each state after it is done on a part in this `state`; empty if it can't be.
    pub fn results(&self, state: State) -> &[f64] {
        match &self.effect {
            RepairEffect::Restores(_) => &[1.0],
            RepairEffect::Improves(rows) => rows.get(state.index()).map_or(&[], Vec::as_slice),
        }
    }

    /// The state that it leaves a part in, if that is always the same.
    pub fn only_result(&self) -> Option<State> {
        let RepairEffect::Improves(rows) = &self.effect else {
            return Some(State::NEW);
        };
        let mut rows = rows.iter().filter(|row| !row.is_empty());
        let state = rows.next()?.iter().position(|&chance| chance == 1.0)?;
        rows.all(|row| row[state] == 1.0)
            .then_some(State::from_index(state))
    }

    /// The age that wear counts once it has left a part of this `law` and `wear_age` in `state`.
    pub(crate) fn wear_age_after(&self, law: &WearLaw, wear_age: usize, state: State) -> usize {
        match (&self.effect, law.continuous_wear()) {
            (RepairEffect::Restores(share), _) => {
                (wear_age as f64 * (1.0 - share) - NOISE).ceil() as usize
            }
            (_, Some(wear)) => wear_age.min(wear.age_after_repair(state)),
            (_, None) => wear_age,
        }
    }

    /// Whether a part of which this is `known` has had it as often as it may. It is at this
    /// `position` among the part's repairs.
    #[doc(hidden)]
    pub fn is_used_up(&self, position: usize, known: LastObservation) -> bool {
        let count = usize::from(known.repairs.counts[position]);
        self.max_repairs.is_some_and(|most| count >= most)
    }

    /// Everything that is wrong with it, as the repair of a part with this `law`.
    pub fn problems(&self, law: &WearLaw) -> Vec<Invalid> {
        let mut problems = Vec::from_iter(cost_problem("cost", self.cost));
        problems.extend(cost_problem("hours", self.hours));
        if self.name.is_empty() {
            problems.push(Invalid::new("repair", "must not be empty"));
        }
        if self
            .max_repairs
            .is_some_and(|most| !(1..=MOST_REPEATS).contains(&most))
        {
            let reason = format!("must be from 1 to {MOST_REPEATS}");
            problems.push(Invalid::new("max_repairs", reason));
        }
        problems.extend(self.effect_problem(law));
        problems
    }

    fn effect_problem(&self, law: &WearLaw) -> Option<Invalid> {
        let reason = match &self.effect {
            RepairEffect::Restores(_) if law.has_condition() => {
                "must be empty for a part with a condition"
            }
            RepairEffect::Restores(share) if *share > 0.0 && *share <= 1.0 => return None,
            RepairEffect::Restores(_) => "must be above 0% and at most 100%",
            RepairEffect::Improves(rows) => {
                return improvement_problem(rows, law).map(|reason| Invalid::new("matrix", reason));
            }
        };
        Some(Invalid::new("restores", reason))
    }
}

fn improvement_problem(rows: &[Vec<f64>], law: &WearLaw) -> Option<&'static str> {
    let states = law.states();
    if !law.has_condition() {
        return Some("must be empty for a fixed or weibull part");
    }
    if rows.len() != states || rows.iter().any(|row| ![0, states].contains(&row.len())) {
        return Some("must have a row and a column for each of the part's states");
    }
    for (from, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
        let are_chances = row.iter().all(|chance| (0.0..=1.0).contains(chance));
        if !are_chances || (row.iter().sum::<f64>() - 1.0).abs() > NOISE {
            return Some("must have rows of chances that sum to 1");
        }
        if row[from + 1..].iter().any(|&chance| chance > 0.0) {
            return Some("must not make the part worse");
        }
        if row[states - 1] > 0.0 {
            return Some("must leave the part working");
        }
    }
    let is_idle = rows.iter().all(Vec::is_empty);
    is_idle.then_some("must improve some state")
}
