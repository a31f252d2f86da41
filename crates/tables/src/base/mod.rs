//! How the crate speaks of its input: diagnostics with their places, users' text inside messages,
//! and names that are nearly right.
//!
//! This is the first layer, and uses no other.

pub(crate) mod diagnostic;
pub(crate) mod limits;
pub(crate) mod message;
pub(crate) mod sheet_names;
pub(crate) mod spelling;
pub(crate) mod text;
