//! None, minimal or major maintenance in each stage of wear, optimised together with the time
//! between inspections (Chen and Trivedi, 2005).
//!
//! The unit passes through exponential stages and fails on leaving the last. An inspection shows
//! the stage. Minimal maintenance goes back one stage; major maintenance and repair renew the unit.
//! Lists by stage start with the new one, which is stage 1.
//!
//! ```
//! use opportune_policy::stages::{Action, Study};
//!
//! let mut study = Study::new(vec![0.03; 11]);
//! study.inspect.duration = 0.5;
//! study.minimal.duration = 0.5;
//! study.major.duration = 0.5;
//! study.repair.duration = 100.0;
//!
//! let best = study.solve().expect("the study is valid").one_interval;
//! assert_eq!(best.actions[1..3], [Action::None, Action::Major]);
//! assert!((best.performance.availability - 0.991).abs() < 1e-4);
//! ```

mod chain;
mod improve;
mod optimise;
mod process;
mod search;
mod solution;
mod study;
mod value_iteration;
mod wear;

pub use solution::{
    Action, Bounds, Interval, Performance, Policy, RatePoint, Solution, ValueIteration,
};
pub use study::{Objective, Study, Thresholds, Timing, Work};
