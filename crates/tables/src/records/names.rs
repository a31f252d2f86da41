//! The names in a column, numbered in the order in which they first appear.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostics;
use crate::base::spelling::name_key;
use crate::base::text::quoted;
use crate::sheet::free_form::FreeFormRow;

/// Names that differ only in case or spacing are one.
pub(super) struct Names {
    /// What they are names of.
    noun: &'static str,
    as_written: FxHashMap<String, usize>,
    by_key: FxHashMap<String, usize>,
    /// As each was first written.
    pub(super) list: Vec<String>,
}

impl Names {
    pub(super) fn new(noun: &'static str) -> Self {
        Self {
            noun,
            as_written: FxHashMap::default(),
            by_key: FxHashMap::default(),
            list: Vec::new(),
        }
    }

    /// The number of the name in a cell.
    pub(super) fn number(
        &mut self,
        row: FreeFormRow<'_>,
        column: usize,
        diagnostics: &mut Diagnostics,
    ) -> usize {
        let name = row.text(column);
        if let Some(&number) = self.as_written.get(name) {
            return number;
        }
        let number = self.add(name);
        if self.list[number] != name {
            let first = quoted(&self.list[number]);
            let message = format!("this was taken to be the {} {first}", self.noun);
            diagnostics.note(row.place(column), message);
        }
        number
    }

    /// The number of the one `name` of a table that has no column of them.
    pub(super) fn only(&mut self, name: &str) -> usize {
        if self.list.is_empty() {
            self.add(name);
        }
        0
    }

    fn add(&mut self, name: &str) -> usize {
        let number = *self.by_key.entry(name_key(name)).or_insert(self.list.len());
        if number == self.list.len() {
            self.list.push(name.to_owned());
        }
        self.as_written.insert(name.to_owned(), number);
        number
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.by_key.get(&name_key(name)).copied()
    }
}
