//! A new plan, and how it differs from the previous one.

mod changes;
pub(crate) mod output;
mod verdict;
mod warnings;
