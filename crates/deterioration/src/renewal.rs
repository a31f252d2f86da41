//! The renewal equation of a part that is new again after each failure, in whole steps and in
//! continuous time.

use multiversion::multiversion;
use ndarray::Array2;

use crate::law::WearLaw;
use crate::lifetime::Lifetime;
use crate::state::LastObservation;
use crate::survival_curve::SurvivalCurve;

/// Chances below this add nothing to a sum, so convolutions stop where a lifetime falls below it.
const NEGLIGIBLE: f64 = 1e-30;

/// A quarter of all lives end within this many cells at least, and so do the middle half. The
/// renewal function is then good to about 0.1%.
const CELLS_PER_QUARTILE: f64 = 8.0;

/// Bounds on the work, which grows with the square of the cells. Wider cells than a law wants still
/// give its exact long-run rate of failure.
const MOST_CELLS_PER_STEP: usize = 64;
const MOST_CELLS: usize = 8192;

/// Renewal at the moment of failure, on cells that divide each step evenly.
///
/// A failure is taken to be anywhere in its cell, which keeps the mean life and is exact for a
/// constant hazard. With S̄_i the mean survival of a new part over cell i, and f_i the chance of a
/// first failure there, the expected failures in cell i are
///
/// ```text
/// φ_i = f_i + φ_i·(1 − S̄_0) + Σ_{j<i} φ_j·(S̄_{i−j−1} − S̄_{i−j})
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RenewalGrid {
    pub(crate) cells_per_step: usize,
}

impl RenewalGrid {
    /// A grid that is fine enough for `law`, over this many `steps`.
    pub(crate) fn new(law: &WearLaw, steps: usize) -> Self {
        let lifetime = Lifetime::new(law);
        let lower_quartile = lifetime.age_at(0.75);
        let middle_half = lifetime.age_at(0.25) - lower_quartile;
        let wanted = (CELLS_PER_QUARTILE / lower_quartile.min(middle_half)).ceil();
        let most = (MOST_CELLS / steps.max(1)).clamp(1, MOST_CELLS_PER_STEP);
        Self {
            cells_per_step: (wanted as usize).clamp(1, most),
        }
    }

    /// The length of a cell, in steps.
    pub(crate) fn width(self) -> f64 {
        (self.cells_per_step as f64).recip()
    }

    /// φ_i over this many `steps`, for a part whose `first` life is under way.
    pub(crate) fn failures_by_cell(
        self,
        law: &WearLaw,
        first: &SurvivalCurve,
        steps: usize,
    ) -> Vec<f64> {
        let cells = steps * self.cells_per_step;
        let means = self.mean_survival(law, cells);
        let mut survival = vec![0.0; cells + 1];
        for (cell, working) in survival.iter_mut().enumerate() {
            *working = first.at(cell as f64 * self.width());
            if *working < NEGLIGIBLE {
                break;
            }
        }
        let mut failures = first_failures(&survival);
        let mut lifetimes = first_failures(&means).split_off(1);
        for chance in failures.iter_mut().chain(&mut lifetimes) {
            *chance /= means[0];
        }
        add_repeats(&mut failures, &lifetimes);
        failures.split_off(1)
    }

    /// The same for each of `0..=steps`, in the step that ends there.
    pub(crate) fn failures(self, law: &WearLaw, first: &SurvivalCurve, steps: usize) -> Vec<f64> {
        let by_cell = self.failures_by_cell(law, first, steps);
        let by_step = by_cell.chunks(self.cells_per_step);
        let by_step = by_step.map(|cells| cells.iter().sum());
        std::iter::once(0.0).chain(by_step).collect()
    }

    /// Adds the later lives to the `chances` of each state (columns) at each step (rows) in the
    /// `first`. With ḡ_i the chances of a new part over cell i, and n cells to a step,
    ///
    /// ```text
    /// π_s(k) = first_s(k) + Σ_{j<s·n} φ_j·ḡ_{s·n−j−1}(k)
    /// ```
    pub(crate) fn add_later_lives(
        self,
        law: &WearLaw,
        first: &SurvivalCurve,
        chances: &mut Array2<f64>,
    ) {
        let failures = self.failures_by_cell(law, first, chances.nrows() - 1);
        for (age, working) in self.mean_survival(law, failures.len()).iter().enumerate() {
            let shares = law.working_shares_at((age as f64 + 0.5) * self.width());
            for step in age / self.cells_per_step + 1..chances.nrows() {
                let renewed = failures[step * self.cells_per_step - age - 1];
                for (chance, share) in chances.row_mut(step).iter_mut().zip(&shares) {
                    *chance += renewed * working * share;
                }
            }
        }
    }

    /// S̄_i for i in `0..=cells`, up to the first that is negligible.
    fn mean_survival(self, law: &WearLaw, cells: usize) -> Vec<f64> {
        let new = SurvivalCurve::new(law, LastObservation::NEW);
        // The first is a divisor.
        let mut means = vec![new.mean_in_cell(0, self.width()).max(NEGLIGIBLE)];
        while means.len() <= cells && means[means.len() - 1] >= NEGLIGIBLE {
            means.push(new.mean_in_cell(means.len(), self.width()));
        }
        means
    }
}

pub(crate) fn first_failures(survival: &[f64]) -> Vec<f64> {
    let before = std::iter::once(&1.0).chain(survival);
    before
        .zip(survival)
        .map(|(before, after)| (before - after).max(0.0))
        .collect()
}

pub(crate) fn trimmed(chances: &[f64]) -> &[f64] {
    let length = chances
        .iter()
        .rposition(|&chance| chance > NEGLIGIBLE)
        .map_or(0, |last| last + 1);
    &chances[..length]
}

/// Solves the renewal equation in place: each failure starts a life that ends in another.
#[multiversion(targets = "simd")]
pub(crate) fn add_repeats(failures: &mut [f64], lifetimes: &[f64]) {
    for step in 1..failures.len() {
        let chance = failures[step];
        add_scaled(&mut failures[step + 1..], chance, lifetimes);
    }
}

#[multiversion(targets = "simd")]
pub(crate) fn add_convolution(sums: &mut [f64], failures: &[f64], after_renewal: &[f64]) {
    for step in 1..sums.len() {
        add_scaled(&mut sums[step..], failures[step], after_renewal);
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    if factor > NEGLIGIBLE {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += factor * term;
        }
    }
}
