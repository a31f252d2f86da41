//! What running a part costs until its next planned replacement.

use ndarray::Array2;

use crate::discount::Discount;
use crate::law::WearLaw;
use crate::mid_step::MidStepRenewal;
use crate::renewal::{add_convolution, add_repeats, first_failures, trimmed};
use crate::state::{LastObservation, State};
use crate::survival_curve::SurvivalCurve;

/// Below this chance of having lasted until now, there is nothing left to condition on.
const IMPOSSIBLE: f64 = 1e-200;

/// What happens when a part fails.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureMode {
    /// The failure is seen, and the part is new again: at the end of that step, or at once if it
    /// [renews in mid-step](Risk::renews_in_mid_step).
    #[default]
    Evident,
    /// The part stays failed until its next replacement.
    Hidden,
}

/// A wear law with the costs of running the part.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// How the part wears.
    pub law: WearLaw,
    /// What happens when it fails.
    pub mode: FailureMode,
    /// How later costs count.
    pub discount: Discount,
    /// The cost of each failure (a).
    pub failure_cost: f64,
    /// The cost of each step that it starts working.
    pub operating_cost: f64,
    /// The cost of each step that it starts failed.
    pub downtime_cost: f64,
    pub(crate) mid_step: Option<MidStepRenewal>,
}

impl Risk {
    /// A part with all of its costs at 0.
    pub fn new(law: WearLaw, mode: FailureMode, discount: Discount) -> Self {
        Self {
            law,
            mode,
            discount,
            failure_cost: 0.0,
            operating_cost: 0.0,
            downtime_cost: 0.0,
            mid_step: None,
        }
    }

    /// Whether the part is new again at the moment that it fails, so that a step can hold several
    /// failures. [`Coefficients`](crate::Coefficients) give their risk that wherever it changes the
    /// part's cost by over 0.5%.
    pub fn renews_in_mid_step(&self) -> bool {
        self.mid_step.is_some()
    }

    /// For each of so many `steps` from `origin`, the further failures that a first one in that
    /// step brings, if the part is then counted as new at the step's end. It is empty unless the
    /// part renews in mid-step.
    #[doc(hidden)]
    pub fn repeats(&self, origin: LastObservation, steps: usize) -> Vec<f64> {
        let Some(mid_step) = self.mid_step.as_ref().filter(|_| self.renews(origin)) else {
            return Vec::new();
        };
        let life = self.survival_curve(origin);
        (0..steps)
            .map(|step| mid_step.repeats(&life, step))
            .collect()
    }

    /// [`Risk::survival`] at any time, for an evident part that works.
    #[doc(hidden)]
    pub fn survival_curve(&self, origin: LastObservation) -> SurvivalCurve {
        SurvivalCurve::new(&self.law, self.starting_point(origin))
    }

    /// R(u) for u in `0..=steps`: the expected cost of running on from `origin` for u steps.
    ///
    /// R(0) is the cost of a hidden failure that may already have happened.
    pub fn expected_costs(&self, origin: LastObservation, steps: usize) -> Vec<f64> {
        self.costs_of(origin, &self.failure_chances(origin, steps))
    }

    /// φ_s from each working state, just after it was seen.
    pub(crate) fn failures_by_state(&self, steps: usize) -> Vec<Vec<f64>> {
        let lifetimes = self.lifetimes(steps);
        let working = (0..self.law.states() - 1).map(State::from_index);
        working
            .map(|state| self.failures_with(LastObservation::seen(state, 0, 0), steps, &lifetimes))
            .collect()
    }

    pub(crate) fn costs_of(&self, origin: LastObservation, failures: &[f64]) -> Vec<f64> {
        let renews = self.renews(origin);
        // An evident failure that is on record has been paid for.
        let charge = if renews || self.mode == FailureMode::Hidden {
            self.failure_cost
        } else {
            0.0
        };
        let (mut total, mut failed, mut weight) = (0.0, 0.0, 1.0);
        let mut costs = Vec::with_capacity(failures.len());
        for chance in failures {
            total += weight * charge * chance;
            costs.push(total);
            if !renews {
                failed += chance;
            }
            total += weight * (self.operating_cost * (1.0 - failed) + self.downtime_cost * failed);
            weight *= self.discount.factor();
        }
        costs
    }

    /// φ_s for s in `0..=steps`: the expected failures in the step that ends at s. That is a
    /// chance, unless the part renews in mid-step.
    ///
    /// φ_0 is the chance that the part has failed already.
    pub fn failure_chances(&self, origin: LastObservation, steps: usize) -> Vec<f64> {
        self.failures_with(origin, steps, &self.lifetimes(steps))
    }

    /// The chance that a renewed part fails in each step; none if parts are not renewed.
    fn lifetimes(&self, steps: usize) -> Vec<f64> {
        match self.mode {
            FailureMode::Evident => first_failures(&self.law.survival(LastObservation::NEW, steps)),
            FailureMode::Hidden => Vec::new(),
        }
    }

    fn failures_with(&self, origin: LastObservation, steps: usize, lifetimes: &[f64]) -> Vec<f64> {
        if let Some(mid_step) = &self.mid_step
            && self.renews(origin)
        {
            let first = self.survival_curve(origin);
            return mid_step.grid.failures(&self.law, &first, steps);
        }
        let mut failures = first_failures(&self.survival(origin, steps));
        if self.renews(origin) {
            add_repeats(&mut failures, trimmed(&lifetimes[1..]));
        }
        failures
    }

    /// π_s in row s, for s in `0..=steps`: the chance of each state.
    pub fn state_chances(&self, origin: LastObservation, steps: usize) -> Array2<f64> {
        let mut chances = self.unrenewed_chances(origin, steps);
        if !self.renews(origin) {
            return chances;
        }
        if let Some(mid_step) = &self.mid_step {
            let first = self.survival_curve(origin);
            mid_step
                .grid
                .add_later_lives(&self.law, &first, &mut chances);
        } else {
            let failures = self.failure_chances(origin, steps);
            let renewed = self.law.transitions(State::NEW, steps);
            for state in 0..self.law.states() - 1 {
                let after_renewal = renewed.column(state).to_vec();
                let after_renewal = trimmed(&after_renewal);
                let mut column = chances.column(state).to_vec();
                add_convolution(&mut column, &failures, after_renewal);
                chances.column_mut(state).assign(&ndarray::aview1(&column));
            }
        }
        chances.column_mut(self.law.failed().index()).fill(0.0);
        chances
    }

    /// The chance of no failure up to each of `0..=steps`. An evident part works now.
    pub fn survival(&self, origin: LastObservation, steps: usize) -> Vec<f64> {
        let mut survival = self.law.survival(self.starting_point(origin), steps);
        if self.renews(origin) {
            let now = survival[0];
            survival.iter_mut().for_each(|chance| *chance /= now);
        }
        survival
    }

    /// The chance of each state (columns) at each of `0..=steps` from now (rows), if a part that
    /// fails is not renewed. The last column is then the distribution of the first failure.
    ///
    /// Like [`Risk::survival`], it takes an evident part to be working now.
    ///
    /// # Panics
    /// If the law has no such state.
    pub fn unrenewed_chances(&self, origin: LastObservation, steps: usize) -> Array2<f64> {
        let mut chances = self.law.state_chances(self.starting_point(origin), steps);
        if self.renews(origin) {
            let failed = self.law.failed().index();
            let now: f64 = chances.row(0).iter().take(failed).sum();
            for mut row in chances.rows_mut() {
                row[failed] = 0.0;
                row /= now;
                row[failed] = (1.0 - row.sum()).max(0.0);
            }
        }
        chances
    }

    /// Whether the part works although its law says that it cannot have lasted so long.
    ///
    /// Forecasts then start from its worst working state.
    pub fn has_outlived_its_law(&self, origin: LastObservation) -> bool {
        self.renews(origin)
            && self.law.has_condition()
            && self.law.survival(origin, 0)[0] < IMPOSSIBLE
    }

    fn renews(&self, origin: LastObservation) -> bool {
        self.mode == FailureMode::Evident && origin.state != self.law.failed()
    }

    fn starting_point(&self, origin: LastObservation) -> LastObservation {
        if self.renews(origin) && !self.law.has_condition() {
            // An evident failure would have been seen, so this is as good as a look today.
            LastObservation::seen(State::NEW, 0, origin.wear_age())
        } else if self.has_outlived_its_law(origin) {
            LastObservation::seen(State::from_index(self.law.states() - 2), 0, origin.age)
        } else {
            origin
        }
    }
}
