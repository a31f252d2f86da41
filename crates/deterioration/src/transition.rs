//! g_s: the chance of each state, s steps after a known one.
//!
//! The chance of still working is computed directly, never as 1 minus the chance of failure, so
//! that it stays accurate enough to condition on for a very old part.

use std::ops::RangeInclusive;

use ndarray::{ArcArray2, Array2};
use statrs::function::erf::erfc;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

use crate::law::{WearLaw, WearProcess};
use crate::state::{LastObservation, State};

/// From this shape on, the incomplete gamma function is slow and its cube-root normal
/// approximation (Wilson and Hilferty) is good to 1e-7.
const LARGE_GAMMA_SHAPE: f64 = 1e5;

impl WearLaw {
    /// g_s(`from`, ·) in row s, for s in `0..=steps`.
    ///
    /// # Panics
    /// If the law has no state `from`.
    pub fn transitions(&self, from: State, steps: usize) -> Array2<f64> {
        self.state_chances(LastObservation::seen(from, 0, 0), steps)
    }

    /// 1 − g_s(j, ω) for s in `0..=steps`, counted from now for a part last seen at `origin`.
    ///
    /// # Panics
    /// If the law has no such state.
    pub fn survival(&self, origin: LastObservation, steps: usize) -> Vec<f64> {
        let mut survival = Vec::with_capacity(steps + 1);
        self.walk(origin, steps, false, |working, _| survival.push(working));
        survival
    }

    /// The chance of each state (columns) at each of `0..=steps` from now (rows), with no renewal.
    pub(crate) fn state_chances(&self, origin: LastObservation, steps: usize) -> Array2<f64> {
        let mut chances = Vec::with_capacity((steps + 1) * self.states());
        self.walk(origin, steps, true, |working, states| {
            chances.extend_from_slice(states);
            chances.push(1.0 - working);
        });
        Array2::from_shape_vec((steps + 1, self.states()), chances).expect("one row for each step")
    }

    /// The chance of each working state at any `age`, given that the part works.
    ///
    /// # Panics
    /// For a `markov` law, which has states only at whole steps.
    #[doc(hidden)]
    pub fn working_shares_at(&self, age: f64) -> Vec<f64> {
        let mut shares = vec![0.0; self.states() - 1];
        match self {
            Self::Fixed { .. } | Self::Weibull { .. } => {}
            Self::Markov { .. } | Self::AgeingMarkov { .. } => {
                panic!("a matrix moves by whole steps")
            }
            Self::Stages { states, life } => {
                let reciprocals: Vec<_> = (1..*states).map(|count| 1.0 / count as f64).collect();
                poisson(age * (states - 1) as f64 / life, &reciprocals, &mut shares);
            }
            Self::UnequalStages { stays } => {
                shares = stays.chances_after(0, age);
                shares.pop();
            }
            Self::Gamma { process } | Self::Normal { process } => {
                let wear = AddedWear::new(process, matches!(self, Self::Gamma { .. }), 0);
                wear.spread(age, 1.0, &mut shares);
            }
        }
        let working: f64 = shares.iter().sum();
        if working > 0.0 {
            shares.iter_mut().for_each(|share| *share /= working);
        } else {
            shares[self.states() - 2] = 1.0;
        }
        shares
    }

    /// Calls `visit` for each step from now with the chance of working and, if `by_state`, the
    /// chance of each working state.
    fn walk(
        &self,
        origin: LastObservation,
        steps: usize,
        by_state: bool,
        mut visit: impl FnMut(f64, &[f64]),
    ) {
        let from = origin.state.index();
        let mut chances = vec![0.0; self.states() - 1];
        let elapsed = origin.steps_ago..=origin.steps_ago + steps;
        if origin.state == self.failed() {
            return elapsed.for_each(|_| visit(0.0, &chances));
        }
        chances[from] = 1.0;
        match self {
            Self::Fixed { .. } => elapsed.for_each(|_| visit(1.0, &chances)),
            Self::Weibull { shape, scale } => {
                let age_when_seen = origin.wear_age().saturating_sub(origin.steps_ago) as f64;
                for step in elapsed {
                    let working = weibull_survival(*shape, *scale, age_when_seen, step as f64);
                    visit(working, &[working]);
                }
            }
            Self::Stages { states, life } => {
                let reciprocals: Vec<_> = (1..*states).map(|count| 1.0 / count as f64).collect();
                let pace = (states - 1) as f64 / life;
                for step in elapsed {
                    poisson(step as f64 * pace, &reciprocals, &mut chances[from..]);
                    visit(total(&chances), &chances);
                }
            }
            Self::UnequalStages { stays } => follow(|_| stays.one_step(), chances, elapsed, visit),
            Self::Markov { matrix } => follow(|_| matrix, chances, elapsed, visit),
            Self::AgeingMarkov { chain } => {
                let age_when_seen = origin.wear_age().saturating_sub(origin.steps_ago);
                if age_when_seen == 0 && origin.state == State::NEW {
                    chances.copy_from_slice(&chain.new[..self.states() - 1]);
                }
                follow(
                    |step| chain.at(age_when_seen + step),
                    chances,
                    elapsed,
                    visit,
                );
            }
            Self::Gamma { process } | Self::Normal { process } => {
                let wear = AddedWear::new(process, matches!(self, Self::Gamma { .. }), from);
                let mut working = 1.0_f64;
                for step in 0..=*elapsed.end() {
                    if step > 0 {
                        // A failure is never undone, though a normal law's spread would undo some.
                        working = working.min(wear.within_band(chances.len() - 1, step as f64));
                    }
                    if elapsed.contains(&step) {
                        if by_state && step > 0 {
                            wear.spread(step as f64, working, &mut chances);
                        }
                        visit(working, &chances);
                    }
                }
            }
        }
    }
}

pub(crate) fn total(chances: &[f64]) -> f64 {
    chances.iter().sum::<f64>().min(1.0)
}

/// The chance that a part working at `age` still works `steps` later.
pub(crate) fn weibull_survival(shape: f64, scale: f64, age: f64, steps: f64) -> f64 {
    if steps == 0.0 {
        return 1.0;
    }
    let later = age + steps;
    // The share of the later hazard that is new; subtracting two hazards could give ∞ − ∞.
    let new_share = -(shape * (age / later).ln()).exp_m1();
    (-(later / scale).powf(shape) * new_share).exp()
}

fn poisson(mean: f64, reciprocals: &[f64], chances: &mut [f64]) {
    let mut chance = (-mean).exp();
    for (slot, reciprocal) in chances.iter_mut().zip(reciprocals) {
        *slot = chance;
        chance *= mean * reciprocal;
    }
}

/// Carries the `chances` of the working states forward, and visits them at the `elapsed` steps.
fn follow<'a>(
    matrix_at: impl Fn(usize) -> &'a ArcArray2<f64>,
    mut chances: Vec<f64>,
    elapsed: RangeInclusive<usize>,
    mut visit: impl FnMut(f64, &[f64]),
) {
    for step in 0..=*elapsed.end() {
        if elapsed.contains(&step) {
            visit(total(&chances), &chances);
        }
        advance(matrix_at(step), &mut chances);
    }
}

/// One step of an upper triangular chain, in place: worse states are updated first.
pub(crate) fn advance(matrix: &ArcArray2<f64>, chances: &mut [f64]) {
    for from in (0..chances.len()).rev() {
        let chance = std::mem::take(&mut chances[from]);
        if chance > f64::MIN_POSITIVE {
            for (slot, onward) in chances.iter_mut().zip(matrix.row(from)).skip(from) {
                *slot += chance * onward;
            }
        }
    }
}

/// The wear that a `gamma` or `normal` part gathers after it was seen in one band.
#[derive(Debug, Clone)]
pub(crate) struct AddedWear {
    process: WearProcess,
    is_gamma: bool,
    from: usize,
    band: f64,
    /// The wear that it is taken to start from (x).
    level: f64,
    /// The age at which the mean wear is `level` (τ).
    equivalent_age: f64,
}

impl AddedWear {
    pub(crate) fn new(process: &WearProcess, is_gamma: bool, from: usize) -> Self {
        let band = process.failure_level / (process.states - 1) as f64;
        let level = if is_gamma && from == 0 {
            0.0
        } else {
            (from as f64 + 0.5) * band
        };
        let equivalent_age = (level / process.rate).powf(1.0 / process.exponent);
        Self {
            process: *process,
            is_gamma,
            from,
            band,
            level,
            equivalent_age,
        }
    }

    /// The mean added wear, rate·((τ+s)^exponent − τ^exponent).
    fn mean(&self, steps: f64) -> f64 {
        let WearProcess { rate, exponent, .. } = self.process;
        if exponent == 1.0 {
            rate * steps
        } else if self.equivalent_age < steps {
            rate * (self.equivalent_age + steps).powf(exponent) - self.level
        } else {
            self.level * (exponent * (steps / self.equivalent_age).ln_1p()).exp_m1()
        }
    }

    /// The chance that the wear is in band `state` or a better one after `steps`.
    fn within_band(&self, state: usize, steps: f64) -> f64 {
        self.split(state, steps).0
    }

    /// The chances that the wear is within band `state`, and beyond it, after `steps`.
    pub(crate) fn split(&self, state: usize, steps: f64) -> (f64, f64) {
        let WearProcess { rate, sigma, .. } = self.process;
        if self.is_gamma {
            let per_wear = rate / (sigma * sigma);
            gamma_split(self.mean(steps) * per_wear, self.room(state) * per_wear)
        } else {
            normal_split((self.room(state) - self.mean(steps)) / (sigma * steps.sqrt()))
        }
    }

    fn room(&self, state: usize) -> f64 {
        (state + 1) as f64 * self.band - self.level
    }

    /// Whether the chance of being beyond band `state` still grows after `steps`.
    pub(crate) fn is_leaving(&self, state: usize, steps: f64) -> bool {
        let WearProcess { rate, exponent, .. } = self.process;
        let pace = rate * exponent * (self.equivalent_age + steps).powf(exponent - 1.0);
        self.is_gamma || exponent >= 0.5 || 2.0 * steps * pace > self.mean(steps) - self.room(state)
    }

    /// Shares the chance of `working` out among the working states.
    fn spread(&self, steps: f64, working: f64, chances: &mut [f64]) {
        let mut below = 0.0_f64;
        for (state, chance) in chances.iter_mut().enumerate().skip(self.from) {
            let within = self.within_band(state, steps).max(below);
            *chance = within - below;
            below = within;
        }
        if below > 0.0 {
            chances
                .iter_mut()
                .for_each(|chance| *chance *= working / below);
        }
    }
}

/// The chances below and above a point. The smaller is computed directly, to keep its digits.
fn normal_split(deviations: f64) -> (f64, f64) {
    let tail = 0.5 * erfc(deviations.abs() / std::f64::consts::SQRT_2);
    if deviations < 0.0 {
        (tail, 1.0 - tail)
    } else {
        (1.0 - tail, tail)
    }
}

/// The chances that a gamma variable of this `shape` and rate 1 is below and above `limit`.
pub(crate) fn gamma_split(shape: f64, limit: f64) -> (f64, f64) {
    if shape.is_infinite() {
        (0.0, 1.0)
    } else if shape >= LARGE_GAMMA_SHAPE {
        let variance = 1.0 / (9.0 * shape);
        normal_split(((limit / shape).cbrt() - 1.0 + variance) / variance.sqrt())
    } else if limit > shape.max(1.0) {
        // The only argument left to refuse is a shape of 0, which adds no wear.
        let above = checked_gamma_ur(shape, limit).map_or(0.0, |chance| chance.clamp(0.0, 1.0));
        (1.0 - above, above)
    } else {
        let below = checked_gamma_lr(shape, limit).map_or(1.0, |chance| chance.clamp(0.0, 1.0));
        (below, 1.0 - below)
    }
}
