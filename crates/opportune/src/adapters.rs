//! Steps inside the workflows, for the sibling crates. Nothing here is promised.
//!
//! Nearly all serve `opportune_report`'s released functions, whose callers bring a model or a
//! solution of their own.

pub use crate::base::names::find;
pub use crate::planning::appraisal::appraise;
pub use crate::planning::unit_plan::{adaptive_plan, kept_plan, solved_plan};
pub use crate::workflows::coefficients::{coefficient_count, part_coefficients};
pub use crate::workflows::fit::lifetimes::weibull_at_step;
pub use crate::workflows::fit::request::fitted_part;
pub use crate::workflows::fit::states::markov_at_step;
pub use crate::workflows::fit::wear::gamma_at_step;
pub use crate::workflows::replan::outcome::{adaptive_replan, kept_replan, solved_replan};
pub use crate::workflows::sweep::run::sweep_point;
