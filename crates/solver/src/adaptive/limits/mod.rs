//! Crew hours and budgets, which must hold on average and on the listed course.

pub(crate) mod feasibility;
mod negotiation;
pub(crate) mod rows;
pub(crate) mod search;
mod selection;

pub(crate) use negotiation::fit;
