//! Rows that hold for all units, for a type or for one unit, laid over each other cell by cell.

use std::collections::HashMap;
use std::hash::Hash;

use crate::case::parts::roster::{Roster, Scope};
use crate::sheet::table::Row;

/// The rows of a table by whom they are for, each with a key that tells what it is about.
pub(crate) struct ScopedRows<'t, K> {
    by_scope: HashMap<Scope, Vec<(K, Row<'t>)>>,
    first_rows: HashMap<(Scope, K), usize>,
}

impl<'t, K: Clone + Eq + Hash> ScopedRows<'t, K> {
    pub(crate) fn new() -> Self {
        Self {
            by_scope: HashMap::new(),
            first_rows: HashMap::new(),
        }
    }

    /// Adds a `row`, unless its scope has one with this `key`. The error is that row's number.
    pub(crate) fn add(&mut self, scope: Scope, key: K, row: Row<'t>) -> Result<(), usize> {
        let first = *(self.first_rows.entry((scope, key.clone()))).or_insert(row.number());
        if first != row.number() {
            return Err(first);
        }
        self.by_scope.entry(scope).or_default().push((key, row));
        Ok(())
    }

    /// Those of the `unit` at this position. An empty cell shows that of the wider scope's row.
    pub(crate) fn of_unit(&self, roster: &Roster, unit: usize) -> Vec<(&K, Row<'t>)> {
        let mut rows: Vec<(&K, Row<'t>)> = Vec::new();
        let mut positions = HashMap::new();
        let scopes = roster
            .scopes_of(unit)
            .filter_map(|scope| self.by_scope.get(&scope));
        for (key, row) in scopes.flatten() {
            let position = *positions.entry(key).or_insert(rows.len());
            match rows.get_mut(position) {
                Some((_, wider)) => *wider = row.over(*wider),
                None => rows.push((key, *row)),
            }
        }
        rows
    }
}
