//! Changing cells and adding rows in a user's table, in the table's own format.

use std::collections::BTreeMap;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::sheet::quotes::written_cells;
use crate::sheet::schema::Schema;
use crate::sheet::table::Table;
use crate::storage::csv_writer::csv_cell;
use crate::storage::file::File;
use crate::update::splice::{decoded, spliced};
use crate::value::cell;
use crate::value::column_kind::ColumnKind;
use crate::value::dates::is_iso;
use crate::value::day_numbers::DateSystem;
use crate::value::numbers::NumberFormat;

/// What the calendar and the budgets have between them.
pub(super) const PERIODS: Schema = Schema {
    known: &[
        "step",
        "date",
        "from",
        "to",
        "status",
        "occasion_cost",
        "hours",
        "limit",
    ],
    required: &[&["step", "date", "from"]],
};

/// Changes to a table that has been read without errors.
pub(super) struct TableEdit<'a> {
    file: &'a File,
    table: Table,
    /// A date as the file writes it, for new ones to follow.
    model_date: Option<String>,
    /// The name or folded title of each column, the added ones included.
    columns: Vec<String>,
    /// New cells as they are to be written, by row number and column.
    cells: BTreeMap<usize, BTreeMap<usize, String>>,
    added_rows: Vec<BTreeMap<usize, String>>,
}

impl<'a> TableEdit<'a> {
    pub(super) fn new(file: &'a File, schema: &Schema) -> Checked<Self> {
        let table = Table::read(file, schema, &mut Diagnostics::default())?;
        let columns = table.names().into_iter().map(folded).collect();
        let times = table.rows().flat_map(|row| {
            ["step", "from", "to", "date"].map(|name| (row.text(name), row.written(name)))
        });
        // A day below 10 shows whether it is written with a zero.
        let dates = times.filter(|(plain, _)| is_iso(plain));
        let model_date = dates
            .max_by_key(|(plain, _)| plain.contains("-0"))
            .map(|(_, written)| written.to_owned());
        Ok(Self {
            file,
            table,
            model_date,
            columns,
            cells: BTreeMap::new(),
            added_rows: Vec::new(),
        })
    }

    pub(super) fn has(&self, title: &str) -> bool {
        self.position(title).is_some()
    }

    /// How a column that is read as text writes its numbers.
    pub(super) fn number_format(&self, name: &str) -> NumberFormat {
        self.table.number_format(name)
    }

    /// An `amount` as a column of money writes it, which may be in thousands.
    pub(super) fn money(&self, name: &str, amount: f64) -> String {
        let power = self
            .table
            .column(name)
            .map_or(0, |column| column.unit.power_of_ten);
        self.number_format(name).write(amount / 10_f64.powi(power))
    }

    fn position(&self, title: &str) -> Option<usize> {
        let title = folded(title);
        self.columns.iter().position(|column| *column == title)
    }

    /// The number of each row, and its plain text in this column. A spreadsheet's day numbers are
    /// given as dates, as a dated case reads them.
    pub(super) fn column(&self, title: &str) -> Vec<(usize, String)> {
        self.table
            .rows()
            .map(|row| {
                (
                    row.number(),
                    with_dates(row.text(title), title, row.date_system()),
                )
            })
            .collect()
    }

    /// A cell as this file would have it.
    fn written(&self, title: &str, plain: &str) -> String {
        let date = |text: &str| {
            let model = self.model_date.as_deref().filter(|_| is_iso(text))?;
            self.table.dates.write_like(text.parse().ok()?, model)
        };
        let text = match self.table.column(title).and_then(|column| column.unit.time) {
            _ if ColumnKind::of(title).is_time() => plain
                .split("..")
                .map(|end| date(end).unwrap_or_else(|| end.to_owned()))
                .collect::<Vec<_>>()
                .join(".."),
            // A bare number would be read in the unit of the header.
            Some(_) if plain.parse::<f64>().is_ok() => format!("{plain} steps"),
            Some(unit) if cell::duration_unit(plain) == Some(unit) => plain
                .trim_end_matches(char::is_alphabetic)
                .trim_end()
                .to_owned(),
            _ => plain.to_owned(),
        };
        csv_cell(&text, self.table.sheet().separator)
    }

    /// The position of a column, which is added after the others if it is not there.
    fn need(&mut self, title: &str) -> usize {
        self.position(title).unwrap_or_else(|| {
            let position = self.columns.len();
            self.columns.push(folded(title));
            let sheet = self.table.sheet();
            self.cells
                .entry(sheet.header().number)
                .or_default()
                .insert(position, csv_cell(title, sheet.separator));
            for line in sheet.body() {
                self.cells
                    .entry(line.number)
                    .or_default()
                    .insert(position, String::new());
            }
            position
        })
    }

    pub(super) fn set(&mut self, row: usize, title: &str, text: &str) {
        let position = self.need(title);
        let text = self.written(title, text);
        self.cells.entry(row).or_default().insert(position, text);
    }

    /// Adds a row at the end, but above any totals. Its cells are given with the titles of their
    /// columns.
    pub(super) fn add_row(&mut self, cells: &[(&str, &str)]) {
        let row = cells
            .iter()
            .map(|(title, text)| (self.need(title), self.written(title, text)))
            .collect();
        self.added_rows.push(row);
    }

    pub(super) fn finish(self) -> Checked<File> {
        let text = decoded(self.file)?;
        let sheet = self.table.sheet();
        let mut changes = Vec::new();
        let separator = sheet.separator.to_string();
        for (&row, cells) in &self.cells {
            let span = sheet.span(row);
            let written = written_cells(&text[span.clone()], sheet.separator);
            let mut start = span.start;
            for (position, old) in written.iter().enumerate() {
                changes.extend(
                    cells
                        .get(&position)
                        .map(|new| (start..start + old.len(), new.clone())),
                );
                start += old.len() + 1;
            }
            let width = cells.keys().last().map_or(0, |last| last + 1);
            let tail = (written.len()..width)
                .flat_map(|position| [separator.as_str(), cell_at(cells, position)]);
            changes.push((span.end..span.end, tail.collect()));
        }
        let mut lines = Vec::new();
        for row in &self.added_rows {
            let cells = (0..self.columns.len()).map(|position| cell_at(row, position));
            lines.push(Vec::from_iter(cells).join(&separator));
        }
        let last = sheet
            .line(sheet.body_start() + sheet.body().len() - 1)
            .number;
        if self.table.totals_row.is_some_and(|totals| totals > last) {
            let end = sheet.span(last).end;
            changes.push((
                end..end,
                lines
                    .drain(..)
                    .flat_map(|line| ["\n".to_owned(), line])
                    .collect(),
            ));
        }
        Ok(spliced(self.file, changes, &lines))
    }
}

fn cell_at(cells: &BTreeMap<usize, String>, position: usize) -> &str {
    cells.get(&position).map_or("", String::as_str)
}

/// A cell of the column `title`, with dates in place of a spreadsheet's day numbers.
fn with_dates(text: &str, title: &str, system: DateSystem) -> String {
    match cell::range_ends(text) {
        _ if ColumnKind::of(title) != ColumnKind::Moment => text.to_owned(),
        Some(ends) => ends.map(|end| serial_as_date(end, system)).join(".."),
        None if title == "step" => text.to_owned(),
        None => serial_as_date(text, system),
    }
}

fn serial_as_date(text: &str, system: DateSystem) -> String {
    let date = system.read(text);
    date.map_or_else(|| text.to_owned(), |date| date.to_string())
}
