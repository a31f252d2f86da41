//! Arguments that several commands share, each with the call that resolves it.

pub(crate) mod case;
pub(crate) mod output;
pub(crate) mod solve;
