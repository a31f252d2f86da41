//! What the workflows that make plans share: the loop over units, and a unit's plan.

pub(crate) mod appraisal;
pub(crate) mod choice;
pub(crate) mod effort;
pub(crate) mod lookahead;
pub(crate) mod selection;
pub(crate) mod unit_plan;
