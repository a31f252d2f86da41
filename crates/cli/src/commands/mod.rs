//! One module for each command: its arguments, and the call that they lead to.

pub(crate) mod check;
pub(crate) mod coefficients;
pub(crate) mod compare;
pub(crate) mod completions;
pub(crate) mod example;
pub(crate) mod export;
pub(crate) mod fit;
pub(crate) mod man;
pub(crate) mod plan;
pub(crate) mod policy;
pub(crate) mod replan;
pub(crate) mod simulate;
pub(crate) mod study;
