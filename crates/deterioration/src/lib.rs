//! How one part wears, what its failures cost, and what an inspection of it is worth.
//!
//! A [`WearLaw`] gives the chance of each condition some steps after a known one. A [`Risk`] adds
//! what happens on failure, and [`Coefficients`] holds everything that a plan needs to know about
//! the part. `docs/model.md` and `docs/dated.md` have the equations.
//!
//! ```
//! use opportune_deterioration::{Discount, FailureMode, LastObservation, Risk, WearLaw};
//!
//! let mut risk = Risk::new(WearLaw::weibull(2.0, 10.0)?, FailureMode::Hidden, Discount::NONE);
//! risk.failure_cost = 500.0;
//! let after_ten_steps = risk.expected_costs(LastObservation::NEW, 10)[10];
//! assert!((after_ten_steps - 500.0 * (1.0 - (-1.0_f64).exp())).abs() < 1e-9);
//! # Ok::<(), opportune_deterioration::LawError>(())
//! ```

mod ageing;
mod coefficients;
mod discount;
pub mod fit;
mod grid;
mod law;
mod law_intervals;
mod law_tables;
mod lifetime;
mod long_run;
mod mid_step;
pub mod numerics;
mod process;
mod renewal;
mod risk;
mod state;
mod stays;
mod survival_curve;
mod transition;

pub use ageing::AgeingChain;
pub use coefficients::{Coefficients, Outlook, RunOn, Strategy};
pub use discount::Discount;
pub use grid::{WearDistribution, WearGrid};
pub use law::{LawError, MAX_STATES, WearLaw, WearProcess};
pub use law_intervals::{IntervalEnd, LawIntervals};
#[doc(hidden)]
pub use law_tables::{LawSpec, LawTables};
pub use lifetime::Lifetime;
pub use long_run::{LongRun, MAX_LOOKAHEAD, Terms};
pub use process::{ContinuousWear, Increment};
pub use risk::{FailureMode, Risk};
pub use state::{LastObservation, MAX_REPAIRS, RepairHistory, State};
pub use stays::Stays;
#[doc(hidden)]
pub use survival_curve::SurvivalCurve;

// A released name, which stays.
pub use self::LastObservation as Origin;
