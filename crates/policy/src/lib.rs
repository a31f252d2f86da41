//! The best way to run one component: four classic optimisers, and a best policy for any part.
//!
//! [`age`], [`inspection`], [`stages`] and [`whatif`] are the studies, and [`standalone`] chooses a
//! policy for a part of a unit. `docs/studies/` describes their methods.

pub mod age;
pub mod inspection;
mod problem;
pub mod stages;
pub mod standalone;
pub mod whatif;

pub use problem::Invalid;
