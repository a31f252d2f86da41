//! The rules of a site, which hold for each of its units.

mod budgets;
mod calendar;
pub(crate) mod dependencies;
pub(crate) mod groups;
pub(crate) mod rules;
mod table;
