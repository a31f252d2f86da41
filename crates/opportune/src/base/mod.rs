//! What every workflow takes and gives.

pub(crate) mod error;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod outcome;
pub(crate) mod progress;
