//! An adaptive plan: stops that are fixed, and rules that decide the work.

pub(crate) mod details;
mod next;
mod opportunities;
mod results;
pub(crate) mod rules;
pub(crate) mod sets;
mod stops;
pub(crate) mod totals;
