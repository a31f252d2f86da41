//! What a table of records holds.

use crate::base::diagnostic::Diagnostic;

/// What a table of records holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Records<T> {
    /// One for each life or reading.
    pub items: Vec<T>,
    /// Whether the times are dates or calendar years. They are then counted in years.
    pub is_dated: bool,
    /// The names of the states, best first, if these are ratings.
    pub labels: Vec<String>,
    /// What was ignored or assumed.
    pub notes: Vec<Diagnostic>,
    /// The columns that were read, if the table is one whose usual titles are known.
    pub columns: Vec<TakenColumn>,
    /// Whether the times are ages, and a rating of each asset as new at age 0 was added.
    pub is_from_new: bool,
}

/// A column that was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TakenColumn {
    /// What for: the name of the option that chooses it.
    pub purpose: &'static str,
    /// Its title.
    pub title: String,
}

impl<T> Records<T> {
    pub(super) fn new(items: Vec<T>, is_dated: bool) -> Self {
        Self {
            items,
            is_dated,
            labels: Vec::new(),
            notes: Vec::new(),
            columns: Vec::new(),
            is_from_new: false,
        }
    }
}
