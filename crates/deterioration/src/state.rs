//! Conditions, and what is last known about a part.

/// A condition of a part. Users count them from 1 (new) to ω (failed); tables index them from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(usize);

impl State {
    /// As good as new.
    pub const NEW: Self = Self(0);

    /// The state that users call `number`; there is no state 0.
    pub fn from_number(number: usize) -> Option<Self> {
        number.checked_sub(1).map(Self)
    }

    /// The state in row or column `index` of a table.
    pub const fn from_index(index: usize) -> Self {
        Self(index)
    }

    /// The number that users know it by, from 1.
    pub const fn number(self) -> usize {
        self.0 + 1
    }

    /// Its row or column in a table, from 0.
    pub const fn index(self) -> usize {
        self.0
    }
}

/// The last thing known about a part, from which its wear is forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LastObservation {
    /// The state that it was seen in (j).
    pub state: State,
    /// How long ago that was (v).
    pub steps_ago: usize,
    /// The steps since it was last replaced; never less than `steps_ago`.
    pub age: usize,
}

impl LastObservation {
    /// A part that has just been fitted.
    pub const NEW: Self = Self::aged(0);

    /// A part that was fitted `age` steps ago and has not been looked at since.
    pub const fn aged(age: usize) -> Self {
        Self {
            state: State::NEW,
            steps_ago: age,
            age,
        }
    }

    /// A part of this `age` that was found in `state` some steps ago.
    pub fn seen(state: State, steps_ago: usize, age: usize) -> Self {
        Self {
            state,
            steps_ago,
            age: age.max(steps_ago),
        }
    }
}
