//! Failure times and inspection results from uniform numbers, by the inverse transform.

use std::sync::OnceLock;

use ndarray::Array2;
use opportune_deterioration::{LastObservation, MAX_LOOKAHEAD, Risk, State};

/// A survival table ends once the chance of lasting is below this, which no run is likely to draw.
const WORN_OUT: f64 = 1e-12;

/// A table is first made this long, and then this many times longer until the part is worn out.
/// Most parts wear out long before a long run ends, and the table can be dear to compute.
const FIRST_STEPS: usize = 256;
const GROWTH: usize = 4;

/// The distribution of a part's future from one observation, until it fails or is next seen.
pub(super) struct RemainingLife {
    observation: LastObservation,
    /// S(s): the chance of still working after s steps.
    survival: Vec<f64>,
    /// The chance of each state (columns) after s steps (rows). Only an inspection needs it.
    state_chances: OnceLock<Array2<f64>>,
}

impl RemainingLife {
    /// The table covers at most the `longest` number of steps.
    pub(super) fn new(risk: &Risk, observation: LastObservation, longest: usize) -> Self {
        let mut steps = longest.min(FIRST_STEPS);
        let mut survival = risk.survival(observation, steps);
        while steps < longest && survival[steps] > WORN_OUT {
            steps = longest.min(GROWTH * steps);
            survival = risk.survival(observation, steps);
        }
        Self {
            observation,
            survival,
            state_chances: OnceLock::new(),
        }
    }

    /// Where it starts.
    pub(super) fn observation(&self) -> LastObservation {
        self.observation
    }

    /// T = min {s : S(s) ≤ U}, so a small U lasts long. `None` if the part outlasts the table.
    #[inline]
    pub(super) fn steps_to_failure(&self, uniform: f64) -> Option<usize> {
        let steps = self.survival.partition_point(|&working| uniform < working);
        (steps < self.survival.len()).then_some(steps)
    }

    /// U/S(s), which is uniform again given that the part has lasted s `steps`.
    ///
    /// Going on with it, and not drawing anew, lets a part fail at much the same time whether or
    /// not a policy inspects it.
    pub(super) fn uniform_given_survival(&self, uniform: f64, steps: usize) -> f64 {
        uniform / self.survival[steps.min(self.survival.len() - 1)]
    }

    /// The state of a part that still works after s `steps`: the first working state k with
    ///
    /// Σ_(j≤k) π_s(j) > U·Σ_j π_s(j), where j runs over the working states.
    pub(super) fn working_state(
        &self,
        risk: &Risk,
        horizon: usize,
        steps: usize,
        uniform: f64,
    ) -> State {
        // This bounds the table of a part that hardly wears. Later steps use its last row.
        let last_row = (self.survival.len() - 1).min(horizon + 2 * MAX_LOOKAHEAD);
        let table = self
            .state_chances
            .get_or_init(|| risk.unrenewed_chances(self.observation, last_row));
        let chances = table.row(steps.min(last_row));
        let working_states = chances.len() - 1;
        let working: f64 = chances.iter().take(working_states).sum();
        let mut left = uniform * working;
        for state in 0..working_states {
            left -= chances[state];
            if left < 0.0 {
                return State::from_index(state);
            }
        }
        State::from_index(working_states - 1)
    }
}
