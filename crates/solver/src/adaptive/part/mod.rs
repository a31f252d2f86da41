//! One part on its own: the dynamic programmes that read its decision graph.

pub(crate) mod as_written;
pub(crate) mod controller;
pub(crate) mod course;
mod cycle;
pub(crate) mod end_values;
pub(crate) mod forecast;
pub(crate) mod outage;
pub(crate) mod plan;
pub(crate) mod policy;
pub(crate) mod problem;
pub(crate) mod recursion;
pub(crate) mod relative_values;
