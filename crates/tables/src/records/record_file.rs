//! A file of records, and finding the columns that a caller names in it.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::base::spelling::{compact, did_you_mean, suggest};
use crate::base::text::{quoted, shortened};
use crate::records::contents::TakenColumn;
use crate::sheet::free_form::FreeFormTable;
use crate::sheet::titles::split_unit;
use crate::storage::table_file::open_table;
use crate::value::dates::is_date_like;
use crate::value::reading::Reading;

/// The most titles or values that a message lists.
const MOST_LISTED: usize = 15;

pub(super) struct RecordFile {
    pub(super) name: String,
    pub(super) table: FreeFormTable,
}

impl RecordFile {
    pub(super) fn open(
        path: &Path,
        reading: &Reading,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let file = open_table(path, &[], diagnostics)?;
        Ok(Self {
            table: FreeFormTable::read(&file, reading, diagnostics)?,
            name: file.name,
        })
    }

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

    pub(super) fn title(&self, column: usize) -> &str {
        &self.table.header()[column]
    }

    /// Whether a column has one of these `titles`, which are [`compact`], with any unit.
    pub(super) fn is_titled(&self, column: usize, titles: &[&str]) -> bool {
        let title = compact(split_unit(self.title(column)).0);
        titles.contains(&title.trim_end_matches(['#', '?']))
    }

    /// The first column with the earliest of these `titles` that any has.
    pub(super) fn usual(&self, titles: &[&str]) -> Option<usize> {
        let columns = 0..self.table.header().len();
        let candidates = Vec::from_iter(columns.filter(|&own| self.is_titled(own, titles)));
        let with_title = |title| {
            candidates
                .iter()
                .find(|&&own| self.is_titled(own, &[title]))
        };
        titles.iter().copied().find_map(with_title).copied()
    }

    /// The column that the caller has `named` with `option`, or else one with a `usual` title.
    pub(super) fn choose(
        &self,
        named: Option<&str>,
        usual: &[&str],
        option: &'static str,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<usize>> {
        // Looking its title up again refuses a column that has a twin.
        let name = named.or_else(|| self.usual(usual).map(|column| self.title(column)));
        let column = name.map(|name| self.column(name, option, diagnostics));
        column.transpose()
    }

    /// The columns that have a title, and are not among the `used` ones.
    pub(super) fn unused(&self, used: &[usize]) -> Vec<usize> {
        let columns = 0..self.table.header().len();
        columns
            .filter(|column| !used.contains(column) && !self.title(*column).is_empty())
            .collect()
    }

    pub(super) fn taken(
        &self,
        by_purpose: impl Iterator<Item = (&'static str, usize)>,
    ) -> Vec<TakenColumn> {
        let taken = by_purpose.map(|(purpose, column)| TakenColumn {
            purpose,
            title: self.title(column).to_owned(),
        });
        taken.collect()
    }

    /// Whether most of a column's first cells are dates. A spreadsheet's numbers for them count if
    /// its title says "date", or the caller `expects_dates`.
    pub(super) fn holds_dates(&self, column: usize, expects_dates: bool) -> bool {
        let expects_dates = expects_dates || self.title(column).to_lowercase().contains("date");
        let is_date = |text: &&str| match self.table.number(text) {
            Ok(number) if number < 80_000.0 => expects_dates && number >= 10_000.0,
            // Such as 20270331.
            Ok(_) => expects_dates && text.len() == 8 && self.table.date(text).is_ok(),
            // An ambiguous date must get the error that a date would.
            Err(_) => self.table.date(text).is_ok() || is_date_like(text),
        };
        let cells = self.table.rows().map(|row| row.cell(column).text);
        let cells = Vec::from_iter(
            cells
                .filter(|text| text.contains(char::is_numeric))
                .take(100),
        );
        cells.iter().copied().filter(is_date).count() * 2 > cells.len()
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

    pub(super) fn why_not_found(&self, name: &str, option: &'static str) -> Message {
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
