//! What the workflows share for a fleet whose units share limits or campaigns, and so are planned
//! together.

pub(crate) mod deferrals;
pub(crate) mod finish;
pub(crate) mod search;
pub(crate) mod sharing;
