//! When to inspect a part, and in which condition to replace it (Wijnmalen and Hontelez).
//!
//! Time passes in whole steps. A part last seen in some state is either replaced at once or left
//! to run for that state's interval and then inspected. A new part is never replaced at once, and
//! a failed one always is, as soon as the failure is known.
//!
//! # When each cost is charged
//! A cost at time t counts (1 + `discount_rate`)^−t times. The first new part is free.
//!
//! - `operating`: at the start of each step that a working part is in service, by its true state
//!   then. A part that fails between t and t + 1 pays for that step, and is failed from t + 1.
//! - `downtime`: in place of `operating`, at the start of each step that the part is failed, known
//!   or not, until its replacement starts. So a failure that shows at once, with no delay, has
//!   none.
//! - `inspect`: at the start of each inspection, also one that finds a hidden failure. An
//!   inspection that a revealed failure pre-empts, even at the same time, costs nothing.
//! - `damage`: once for each failure, when it becomes known: by showing itself, at the end of an
//!   inspection, or at the start of a replacement. It comes on top of `replace`.
//! - `replace`: at the start of each replacement, by the true state then, after a failure too.
//!   Nothing else is charged while a replacement lasts.
//!
//! A failure shows at once with chance `evident` (q₁), and if not, in each later step with chance
//! `reveal` (q₂).
//!
//! An inspection or a delay with wear going on is time in service. Without, a working part stands
//! still at no cost. The delay follows every finding, a failure that shows included, but not an
//! age.
//!
//! ```
//! use opportune_deterioration::{WearLaw, WearProcess};
//! use opportune_policy::inspection::{Costs, Part, Study};
//!
//! let carbonation = WearProcess {
//!     states: 21,
//!     rate: 18.0,
//!     exponent: 0.5,
//!     sigma: 4.0,
//!     failure_level: 100.0,
//! };
//! let costs = Costs::new(2_000.0, 10_000.0, 100_000.0, 250.0, 5_000.0);
//! let part = Part::new(WearLaw::normal(carbonation)?, 0.05, costs);
//! let comparison = Study::new(part).run().unwrap();
//!
//! let best = &comparison.policies[0];
//! assert_eq!(best.strategy.repair_limit(), Some(17));
//! assert!((best.cost - 15_738.0).abs() < 3.0);
//! # Ok::<(), opportune_deterioration::LawError>(())
//! ```

mod age;
mod compare;
mod flow;
mod legs;
mod outlook;
mod part;
mod pricing;
mod search;
mod study;

pub use compare::{Comparison, Policy, Strategy};
pub use flow::Flow;
pub use part::{Costs, Detection, Durations, Part};
pub use pricing::Indicators;
pub use search::Action;
pub(crate) use search::best_rule;
pub use study::{Concept, Forecast, Practice, Study};
