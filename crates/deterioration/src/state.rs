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

/// The most kinds of repair that one part can have.
pub const MAX_REPAIRS: usize = 8;

/// What repairs have done to a part since it was fitted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct RepairHistory {
    /// How often it has had each of its repairs. Only those that have a limit are counted.
    pub counts: [u8; MAX_REPAIRS],
    /// The steps by which the age that wear counts is below the part's own. It can be negative for
    /// a part whose wear and whose life limit go by different counters.
    pub restored: i32,
    /// Whether a repair is the last thing known of it.
    pub is_latest: bool,
}

impl RepairHistory {
    /// That of a part which has had none.
    pub const NONE: Self = Self {
        counts: [0; MAX_REPAIRS],
        restored: 0,
        is_latest: false,
    };
}

/// The last thing known about a part, from which its wear is forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LastObservation {
    /// The state that it was seen in (j).
    pub state: State,
    /// How long ago that was (v).
    pub steps_ago: usize,
    /// The steps since it was last replaced. Its [`wear_age`](Self::wear_age) is never less than
    /// `steps_ago`.
    pub age: usize,
    /// Its repairs since then.
    pub repairs: RepairHistory,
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
            repairs: RepairHistory::NONE,
        }
    }

    /// A part of this `age` that was found in `state` some steps ago.
    pub fn seen(state: State, steps_ago: usize, age: usize) -> Self {
        Self {
            state,
            steps_ago,
            age: age.max(steps_ago),
            repairs: RepairHistory::NONE,
        }
    }

    /// The age that wear and a `fixed` life count: its own, less what repairs have taken off.
    pub fn wear_age(self) -> usize {
        self.age
            .saturating_add_signed(-(self.repairs.restored as isize))
    }

    /// The same part, with this age for its wear.
    pub fn with_wear_age(mut self, wear_age: usize) -> Self {
        self.repairs.restored = (self.age as i64 - wear_age as i64) as i32;
        self.steps_ago = self.steps_ago.min(wear_age);
        self
    }

    /// The same part after so many more `steps` with no news.
    #[inline]
    pub fn later(mut self, steps: usize) -> Self {
        self.steps_ago += steps;
        self.age += steps;
        self
    }

    /// The same part, just found in `state`.
    #[inline]
    pub fn found(mut self, state: State) -> Self {
        self.state = state;
        self.steps_ago = 0;
        self.repairs.is_latest = false;
        self
    }
}
