//! The columns that a kind of table may have.

pub(crate) struct Schema {
    pub(crate) known: &'static [&'static str],
    /// The table needs at least one column of each list.
    pub(crate) required: &'static [&'static [&'static str]],
}
