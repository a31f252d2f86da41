//! Wear laws from records, by maximum likelihood.
//!
//! No fit needs starting values or depends on the unit of time. Each gives its parameters for a
//! step of any length. `docs/fitting.md` has the methods.
//!
//! ```
//! use opportune_deterioration::fit::{Life, LifetimeFit};
//!
//! let lives = [(31.0, true), (44.0, true), (52.0, true), (58.0, true), (60.0, false)];
//! let fit = LifetimeFit::new(&lives.map(|(age, failed)| Life { entry: 0.0, age, failed }))?;
//! assert!(fit.shape.value > 1.0);
//! assert!((fit.scale(12.0).value - fit.scale(1.0).value / 12.0).abs() < 1e-9);
//! # Ok::<(), opportune_deterioration::fit::FitError>(())
//! ```

mod chain;
mod lifetimes;
mod pairs;
mod rises;
mod states;
mod wear;

use argmin::core::{CostFunction, Executor};
use argmin::solver::brent::BrentRoot;

pub use lifetimes::{Life, LifetimeFit};
pub use pairs::{PairCounts, Rating};
pub use rises::{Measurement, NewLevel, ReadingCounts};
pub use states::{MAX_FITTED_STATES, Moves, StateFit};
pub use wear::{WearFit, WearOptions};

/// The fewest failures, rises or changes of state that give a fit.
const FEWEST_EVENTS: usize = 3;
/// The 97.5% point of the normal distribution.
const NORMAL_95: f64 = 1.959_963_984_540_054;

/// A positive parameter, and how sure it is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The most likely value.
    pub value: f64,
    /// From the curvature of the likelihood.
    pub standard_error: f64,
    /// The 95% interval, which is symmetric in the logarithm.
    pub interval: [f64; 2],
}

impl Estimate {
    fn from_log(log: f64, variance: f64) -> Self {
        let (value, spread) = (log.exp(), variance.sqrt());
        let interval = [-NORMAL_95, NORMAL_95].map(|side| (log + side * spread).exp());
        Self {
            value,
            standard_error: value * spread,
            interval,
        }
    }
}

/// What the records show and what the fitted law gives, over one range of time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Its start, in the records' unit.
    pub from: f64,
    /// Its end, which it includes.
    pub to: f64,
    /// In the records.
    pub observed: f64,
    /// By the law.
    pub fitted: f64,
}

/// Why the records give no law.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// A record is not a finite number, or is out of its range.
    #[error("{0}")]
    Invalid(&'static str),
    /// Every part still works.
    #[error(
        "there are no failures in these records, so they cannot say how long a part lasts, only that it lasts \
         longer than was seen; add records of failed parts, or fit measurements of wear"
    )]
    NoFailures,
    /// There are too few failures, rises or changes.
    #[error(
        "too little data: a fit needs at least {needed} {what}, and these records have {found}"
    )]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: usize,
        /// How many there must be.
        needed: usize,
    },
    /// The likelihood has no peak.
    #[error("{0}")]
    Undetermined(&'static str),
    /// The readings do not move towards the failure level.
    #[error(
        "the readings {} over time, but the failure level is not {} those of a new part; give it on the \
         readings' own scale",
        if *.rising { "rise" } else { "fall" },
        if *.rising { "above" } else { "below" }
    )]
    AwayFromFailure {
        /// Whether most changes are upwards.
        rising: bool,
    },
    /// The records say too little about one state.
    #[error("state {} {problem}", .state + 1)]
    State {
        /// Its position, with 0 for the best.
        state: usize,
        /// What is lacking.
        problem: StateProblem,
    },
}

/// What the records lack about a state, worded to follow its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StateProblem {
    /// No usable pair of ratings starts or ends in it.
    #[error(
        "is never seen in a usable pair of ratings, so the records cannot say how fast assets reach or leave it"
    )]
    NeverSeen,
    /// No asset moves on from it.
    #[error("is never left for a worse one, so the records cannot say how long it lasts")]
    NeverLeft,
    /// Assets may leave it arbitrarily fast.
    #[error(
        "is nearly always left before the next rating, so the records cannot say how short it is"
    )]
    TooBrief,
}

fn require_events(found: usize, needed: usize, what: &'static str) -> Result<(), FitError> {
    if found < needed {
        Err(FitError::TooFew {
            what,
            found,
            needed,
        })
    } else {
        Ok(())
    }
}

/// The zero of `function`, if its sign changes between `low` and `high`.
fn root(function: impl Fn(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    struct Problem<F>(F);
    impl<F: Fn(f64) -> f64> CostFunction for Problem<F> {
        type Param = f64;
        type Output = f64;
        fn cost(&self, at: &f64) -> Result<f64, argmin::core::Error> {
            Ok(self.0(*at))
        }
    }
    let search = Executor::new(Problem(function), BrentRoot::new(low, high, 1e-11));
    let found = search
        .configure(|state| state.max_iters(200))
        .run()
        .ok()?
        .state;
    found.param.filter(|_| found.cost.is_finite())
}

/// The peak of a likelihood with this `slope` in a parameter's logarithm, looked for outwards from 1.
fn peak(slope: impl Fn(f64) -> f64, [least, most]: [f64; 2]) -> Option<f64> {
    let direction = slope(0.0).signum();
    let mut near = 0.0;
    while direction.is_finite() {
        let far = (near + direction).clamp(least.ln(), most.ln());
        if far == near {
            break;
        }
        if slope(far) * direction <= 0.0 {
            return root(&slope, near.min(far), near.max(far));
        }
        near = far;
    }
    None
}

/// About ten empty periods with round ends, which cover `first` to `last`.
fn periods(first: f64, last: f64) -> Vec<Period> {
    let least = (last - first) / 10.0;
    let power = 10f64.powf(least.log10().floor());
    let width = power
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|digit| digit * power >= least)
            .unwrap_or(10.0);
    let start = (first / width).floor();
    let count = ((last / width).ceil() - start).clamp(1.0, 12.0) as usize;
    let end = |index: usize| (start + index as f64) * width;
    (0..count)
        .map(|index| Period {
            from: end(index),
            to: end(index + 1),
            observed: 0.0,
            fitted: 0.0,
        })
        .collect()
}

fn period_of(periods: &[Period], time: f64) -> usize {
    periods
        .partition_point(|period| period.to < time)
        .min(periods.len() - 1)
}
