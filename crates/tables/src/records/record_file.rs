//! A file of records, and finding the columns that a caller names in it.

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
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

    /// The column called `name`, which the caller chooses with `option`.
    pub(super) fn column(
        &self,
        name: &str,
        option: &'static str,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        self.table
            .find(name)
            .ok_or_else(|| diagnostics.error(self.place(), self.why_not_found(name, option)))
    }

    fn why_not_found(&self, name: &str, option: &'static str) -> Message {
        let namesakes = self
            .titles()
            .filter(|title| title.eq_ignore_ascii_case(name));
        if namesakes.count() > 1 {
            return Message::new(format!(
                "several columns are called {}; give each its own title",
                quoted(name)
            ));
        }
        let finding = Message::new(format!("there is no column {}; ", quoted(name)));
        match suggest(name, self.titles()) {
            Some(close) => finding
                .text(did_you_mean(close))
                .text(" Name it with ")
                .option(option),
            None => finding
                .text("with ")
                .option(option)
                .text(format!(", name one of {}", listed(self.titles()))),
        }
    }

    /// Refuses one column in two roles, and the cells in them that have no value.
    pub(super) fn check_columns(
        &self,
        columns: &[usize],
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        for (index, column) in columns.iter().enumerate() {
            if columns[..index].contains(column) {
                let place = self.place().column(&self.table.header()[*column]);
                let message = Message::new("this column is named for two purposes; give each ")
                    .phrase("option")
                    .text(" its own");
                return Err(diagnostics.error(place, message));
            }
        }
        self.table.check_usable(columns, diagnostics)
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
