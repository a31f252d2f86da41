//! A new plan after results, and how it differs from the previous one.
//!
//! A review sets the previous plan against the records. The unit is then solved again, perhaps with
//! a frozen horizon, and each change is given its likeliest cause.

pub(crate) mod adaptive;
pub(crate) mod changes;
pub(crate) mod dated;
mod frozen;
mod hold;
pub(crate) mod in_fleet;
mod matching;
pub(crate) mod review;
pub(crate) mod revision;
pub(crate) mod rules;
mod standing;
