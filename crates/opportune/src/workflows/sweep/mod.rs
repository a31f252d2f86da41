//! Planning again at several values of one input.

mod column;
pub(crate) mod limits;
pub(crate) mod range;
pub(crate) mod run;
pub(crate) mod variants;
