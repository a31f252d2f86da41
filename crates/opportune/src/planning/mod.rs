//! What the workflows that make plans share: the loop over units, and a unit's plan.

pub(crate) mod alike;
pub(crate) mod appraisal;
pub(crate) mod choice;
pub(crate) mod effort;
pub(crate) mod lookahead;
mod pace;
pub(crate) mod selection;
mod timetable;
pub(crate) mod unit_plan;
