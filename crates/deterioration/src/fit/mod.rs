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

mod error;
mod estimate;
mod likelihood;
mod pace;
mod pairs;
mod period;
mod rises;
mod states;
mod wear;
mod weibull;

pub use error::{FitError, StateProblem};
pub use estimate::Estimate;
pub use pace::PaceTrend;
pub use pairs::{PairCounts, Rating};
pub use period::Period;
pub use rises::{Measurement, NewLevel, ReadingCounts, WearOptions};
pub use states::{MAX_FITTED_STATES, Moves, StateFit};
pub use wear::WearFit;
pub use weibull::{FailedShare, GroupFits, Life, LifeEnd, LifeRecord, LifetimeFit, ShapePrior};
