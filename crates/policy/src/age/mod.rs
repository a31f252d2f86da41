//! Age replacement, after van Noortwijk (1998): replace at a set age or on failure.
//!
//! ```
//! use opportune_deterioration::WearLaw;
//! use opportune_policy::age::{Resolution, Study};
//!
//! let mut study = Study::new(WearLaw::weibull(2.5, 1000.0)?, 1.0, 5.0);
//! study.resolution = Resolution::Continuous;
//! let solution = study.solve().expect("the study is sound");
//! assert_eq!(solution.best.age.map(f64::round), Some(493.0));
//! assert!(solution.best.average_cost < solution.run_to_failure.average_cost);
//! # Ok::<(), opportune_deterioration::LawError>(())
//! ```

mod extension;
mod grid;
mod horizon;
mod scan;
mod span;
mod study;

use opportune_deterioration::Lifetime;

use crate::problem::Invalid;
pub use extension::Extension;
pub use horizon::{Bounded, BoundedCost};
pub(crate) use scan::{Scan, Terms};
pub(crate) use span::Life;
pub use study::{Resolution, Study};

/// The curve reaches this many median lives, and twice the best age.
const CURVE_LIVES: f64 = 5.0;

/// A curve of more units than this is sampled.
const CURVE_POINTS: f64 = 2000.0;

/// What one replacement age leads to. The costs leave out the investment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// k, in steps; `None` runs to failure.
    pub age: Option<f64>,
    /// C(k), per step.
    pub average_cost: f64,
    /// C_α(k); `None` without discounting.
    pub discounted_cost: Option<f64>,
    /// (1 − α)·C_α(k) with the α of one step; the average cost without discounting.
    pub equivalent_cost: f64,
    /// The mean steps between renewals.
    pub cycle_length: f64,
    /// The share of renewals that follow a failure.
    pub failure_chance: f64,
}

/// The result of a [`Study`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The lowest discounted cost, or without discounting the lowest average cost.
    pub best: Outcome,
    /// The lowest average cost.
    pub best_average: Outcome,
    /// No planned replacement.
    pub run_to_failure: Outcome,
    /// The study's other ages, rounded down to whole units.
    pub compared: Vec<Outcome>,
    /// The cost curve, youngest age first.
    pub curve: Vec<Outcome>,
    /// L_α, the investment and the best discounted cost, and then (1 − α)·L_α.
    pub life_cycle_cost: Option<(f64, f64)>,
    /// The figures for the study's horizon.
    pub bounded: Option<Bounded>,
    /// If some parts never fail: the age at which undiscounted sums stop, and the chance of
    /// reaching it.
    pub cut_off: Option<(f64, f64)>,
}

impl Study {
    /// Finds the best age.
    ///
    /// # Errors
    /// Those of [`Study::check`].
    pub fn solve(&self) -> Result<Solution, Vec<Invalid>> {
        self.check_values()?;
        let lifetime = Lifetime::new(&self.law);
        self.check_lifetime(&lifetime)?;
        let (rate, terms) = (self.discount_rate, self.terms());
        let life = self.life(&lifetime, rate);
        let plain = Scan::new(self.life(&lifetime, 0.0), &terms);
        let discounted = (rate > 0.0).then(|| Scan::new(life, &terms));
        let deciding = discounted.as_ref().unwrap_or(&plain);
        let division = self.divide_horizon(&life, deciding.best_age())?;

        let annuity = (rate > 0.0).then(|| (1.0 + rate) / rate);
        let outcome = |age: Option<f64>| {
            let [average, equivalent] = [&plain, deciding]
                .map(|scan| age.map_or_else(|| scan.run_to_failure(), |age| scan.at(age)));
            Outcome {
                age: equivalent.age,
                average_cost: average.cost,
                discounted_cost: annuity.map(|annuity| annuity * equivalent.cost),
                equivalent_cost: equivalent.cost,
                cycle_length: average.working,
                failure_chance: average.failure_chance,
            }
        };
        let [best, best_average] =
            [deciding, &plain].map(|scan| outcome(scan.best_age().and_then(|best| best.age)));
        let life_cycle_cost = annuity.zip(best.discounted_cost).map(|(annuity, cost)| {
            let total = self.investment + cost;
            (total, total / annuity)
        });
        Ok(Solution {
            best,
            best_average,
            run_to_failure: outcome(None),
            compared: self.compare.iter().map(|&age| outcome(Some(age))).collect(),
            curve: self
                .curve_ages(&life, best.age)
                .into_iter()
                .map(|age| outcome(Some(age)))
                .collect(),
            life_cycle_cost,
            bounded: division
                .map(|division| horizon::solve(&life, &terms, rate, division, best.age)),
            cut_off: plain.cut_off(),
        })
    }

    fn curve_ages(&self, life: &Life, best: Option<f64>) -> Vec<f64> {
        let lasting = life.lifetime.lasting();
        let median = if lasting < 1.0 {
            life.lifetime.age_at((1.0 + lasting) / 2.0)
        } else {
            life.unit
        };
        let reach = (CURVE_LIVES * median).max(2.0 * best.unwrap_or(0.0)) / life.unit;
        let mut ages: Vec<f64> = if life.is_discrete && reach <= CURVE_POINTS {
            (1..=reach.ceil().max(CURVE_LIVES) as u32)
                .map(f64::from)
                .collect()
        } else {
            let even =
                (1..=CURVE_POINTS as u32).map(|point| reach * f64::from(point) / CURVE_POINTS);
            // The curve dips just before each extension.
            let every = self
                .extension
                .map(|extension| extension.every / life.unit)
                .filter(|every| reach / every <= CURVE_POINTS);
            let dips = every.into_iter().flat_map(|every| {
                (1..=(reach / every) as u32).map(move |done| f64::from(done) * every)
            });
            even.chain(dips)
                .chain(best.map(|age| age / life.unit))
                .map(|age| life.floor(age))
                .collect()
        };
        ages.sort_by(f64::total_cmp);
        ages.dedup();
        ages.into_iter().map(|age| age * life.unit).collect()
    }
}
