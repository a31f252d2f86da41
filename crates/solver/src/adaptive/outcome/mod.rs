//! From the parts' policies to the plan that is printed and followed.

pub(crate) mod assembly;
mod branches;
mod demand;
mod description;
mod opportunities;
pub(crate) mod plan;
mod required;
pub(crate) mod rules;
