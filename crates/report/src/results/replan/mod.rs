//! A new plan, and how it differs from the previous one.

mod changes;
pub(crate) mod output;
mod rules;
mod verdict;
mod warnings;
