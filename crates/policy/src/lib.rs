//! The best way to run one component: four classic optimisers, and a best policy for any part.

pub mod age;
pub mod inspection;
mod problem;
pub mod stages;
pub mod standalone;
pub mod whatif;

pub use problem::Invalid;
