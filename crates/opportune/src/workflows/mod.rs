//! One module for each workflow: its request, its call and its result.

pub(crate) mod check;
pub(crate) mod coefficients;
pub(crate) mod compare;
pub(crate) mod export;
pub(crate) mod fit;
pub(crate) mod plan;
pub(crate) mod policy;
pub(crate) mod read;
pub(crate) mod replan;
pub(crate) mod simulate;
pub(crate) mod study;
pub(crate) mod sweep;
pub(crate) mod uncertainty;
