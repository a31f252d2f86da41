//! Redundant sets: each part's outages are priced by its importance, until no part can do better.

pub(super) mod coordination;
pub(super) mod joint;
pub(super) mod search;
mod shared;
