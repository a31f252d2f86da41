//! The columns that a kind of table may have.

pub(crate) struct Schema {
    pub(crate) known: &'static [&'static str],
    /// The table needs at least one column of each list.
    pub(crate) required: &'static [&'static [&'static str]],
}

impl Schema {
    /// The same without its last column, `type`, unless the case `has_types`. Otherwise a column of
    /// that name is the user's own.
    pub(crate) const fn with_types(&self, has_types: bool) -> Self {
        let columns = self.known.len() - 1 + has_types as usize;
        Self {
            known: self.known.split_at(columns).0,
            required: self.required,
        }
    }
}
