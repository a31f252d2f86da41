//! The numerical methods that the wear laws, the fits and the studies share: a root finder, and
//! the transient solution of a continuous-time Markov chain.
//!
//! ```
//! use opportune_deterioration::numerics::{MarkovChain, find_root};
//!
//! // A part is good for 12 years on average, then defective for 3, and then fails.
//! let chain = MarkovChain::in_series(&[1.0 / 12.0, 1.0 / 3.0]);
//! let failed_by = |age| chain.chances_after(0, age)[2];
//! let median = find_root(|age| failed_by(age) - 0.5, 0.0, 100.0, 1e-9).unwrap();
//! assert!((median - 11.6).abs() < 0.05);
//! ```

mod chain;
mod root;
mod stochastic;
mod uniformised;

pub use chain::{MarkovChain, Transient, Transition, TransitionTable};
pub use root::find_root;
