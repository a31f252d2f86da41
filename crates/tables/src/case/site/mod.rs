//! The rules of a site, for all of its units or for some.

mod budgets;
mod calendar;
pub(crate) mod dependencies;
pub(crate) mod groups;
pub(crate) mod recorded;
pub(crate) mod redundancy;
pub(crate) mod rules;
pub(crate) mod sharing;
