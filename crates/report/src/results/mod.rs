//! One module for the result of each workflow.

pub(crate) mod check;
pub(crate) mod coefficients;
pub(crate) mod compare;
pub(crate) mod examples;
pub(crate) mod fit;
pub(crate) mod limit_sweep;
pub(crate) mod plan;
pub(crate) mod policy;
pub(crate) mod replan;
pub(crate) mod simulate;
pub(crate) mod study;
pub(crate) mod sweep;
