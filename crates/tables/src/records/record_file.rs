//! A file of records, and finding the columns that a caller names in it.

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::spelling::{did_you_mean, suggest};
use crate::base::text::{quoted, shortened};
use crate::sheet::free_form::FreeFormTable;

/// The most titles or values that a message lists.
const MOST_LISTED: usize = 15;

pub(super) struct RecordFile {
    pub(super) name: String,
    pub(super) table: FreeFormTable,
}

impl RecordFile {
    pub(super) fn place(&self) -> Place<'_> {
        Place::file(&self.name)
    }

    pub(super) fn titles(&self) -> impl Iterator<Item = &str> {
        self.table
            .header()
            .iter()
            .map(String::as_str)
            .filter(|title| !title.is_empty())
    }

    /// The column that `flag` names.
    pub(super) fn column(
        &self,
        name: &str,
        flag: &str,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        self.table.find(name).ok_or_else(|| {
            let message = match suggest(name, self.titles()) {
                _ if self
                    .titles()
                    .filter(|title| title.eq_ignore_ascii_case(name))
                    .count()
                    > 1 =>
                {
                    format!(
                        "several columns are called {}; give each its own title",
                        quoted(name)
                    )
                }
                Some(close) => {
                    format!(
                        "there is no column {}; {} Name it with {flag}",
                        quoted(name),
                        did_you_mean(close)
                    )
                }
                None => {
                    format!(
                        "there is no column {}; with {flag}, name one of {}",
                        quoted(name),
                        listed(self.titles())
                    )
                }
            };
            diagnostics.error(self.place(), message)
        })
    }

    /// Refuses one column in two roles.
    pub(super) fn distinct(&self, columns: &[usize], diagnostics: &mut Diagnostics) -> Checked<()> {
        match (1..columns.len()).find(|&index| columns[..index].contains(&columns[index])) {
            Some(index) => {
                let place = self.place().column(&self.table.header()[columns[index]]);
                Err(diagnostics.error(
                    place,
                    "this column is named for two purposes; give each flag its own",
                ))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn listed<'a>(mut items: impl Iterator<Item = &'a str>) -> String {
    let shown = Vec::from_iter(items.by_ref().take(MOST_LISTED).map(shortened)).join(", ");
    if items.next().is_some() {
        format!("{shown}, …")
    } else {
        shown
    }
}
