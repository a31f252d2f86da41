//! A Weibull law from lifetimes, with right, left and interval censoring and late entry.

mod failures_by_age;
mod fit;
mod groups;
mod likelihood;
mod nonparametric;
mod prior;
mod record;
mod region;

pub use fit::LifetimeFit;
pub use groups::GroupFits;
pub use nonparametric::FailedShare;
pub use prior::ShapePrior;
pub use record::{Life, LifeEnd, LifeRecord};
