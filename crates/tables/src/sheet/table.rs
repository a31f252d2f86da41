//! A sheet whose header names its columns.

use std::cell::RefCell;
use std::collections::HashSet;

use csv::StringRecord;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::text::alternatives;
use crate::sheet::columns::{Column, Columns};
use crate::sheet::header::Header;
use crate::sheet::plain::{AMBIGUOUS, make_plain};
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::schema::Schema;
use crate::sheet::titles::{VALUE, recognise, split_unit};
use crate::sheet::totals::{is_totals_row, note_totals_row};
use crate::sheet::unit_checks::check_units;
use crate::storage::file::File;
use crate::value::cell::Cell;
use crate::value::column_unit::ColumnUnit;
use crate::value::dates::DateFormat;
use crate::value::day_numbers::DateSystem;
use crate::value::numbers::{DecimalEvidence, NumberFormat};
use crate::value::parsed::Parsed;

pub(crate) struct Table {
    sheet: Sheet,
    columns: Columns,
    /// Absent columns that a row has needed. Only the first such row gets an error.
    lacking: RefCell<HashSet<&'static str>>,
    pub(crate) dates: DateFormat,
    /// The number of the last row of totals, if there is one.
    pub(crate) totals_row: Option<usize>,
}

impl Table {
    pub(crate) fn read(
        file: &File,
        schema: &Schema,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        Self::read_counting(file, schema, &[], diagnostics)
    }

    /// Reads a table whose durations and rates may go by these `counters`.
    pub(crate) fn read_counting(
        file: &File,
        schema: &Schema,
        counters: &[String],
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut sheet = read_sheet(file, schema, diagnostics)?;
        sheet.counters = counters.to_vec();
        let header = Header::find(&sheet, schema);
        Self::under(header, sheet, schema, diagnostics)
    }

    /// Whether `file` is meant as a table of this `schema`. Cases could have a file of their own
    /// under its name before that had a meaning, so one with none of the `telling` columns is
    /// passed over, with a note.
    pub(crate) fn is_meant(
        file: &File,
        schema: &Schema,
        telling: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let Ok(sheet) = read_sheet(file, schema, &mut Diagnostics::default()) else {
            return true;
        };
        let names = Header::find(&sheet, schema).known_names(schema);
        let is_meant = telling.iter().any(|name| names.contains(name));
        if !is_meant {
            let telling = alternatives(telling.iter().copied());
            let message = format!("this table was not read, since it has no {telling} column");
            diagnostics.note(sheet.place(), message);
        }
        is_meant
    }

    /// Reads by the schema `with` if the table has the column `key`, and else by `without`.
    pub(crate) fn read_either(
        file: &File,
        key: &str,
        with: &Schema,
        without: &Schema,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let sheet = read_sheet(file, with, diagnostics)?;
        let header = Header::find(&sheet, with);
        if header.known_names(with).contains(key) {
            return Self::under(header, sheet, with, diagnostics);
        }
        let header = Header::find(&sheet, without);
        Self::under(header, sheet, without, diagnostics)
    }

    fn under(
        header: Header,
        mut sheet: Sheet,
        schema: &Schema,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        header.apply(&mut sheet, diagnostics);
        sheet.check_titles(diagnostics)?;
        let Ok(mut columns) = Columns::find(&sheet, header.titles, schema, diagnostics) else {
            // The header may be a row of formulas that have no results.
            sheet.refuse_unusable(|cell| cell.row < sheet.header().number, diagnostics)?;
            return Err(Reported);
        };
        let totals_row = skip_totals(&mut sheet, &columns, diagnostics);
        check_usable(&sheet, &columns, diagnostics)?;
        check_units(&sheet, &columns.typed(), diagnostics);
        let dates = make_plain(&sheet, &mut columns, diagnostics);
        columns.check_required(&sheet, schema, diagnostics);
        Ok(Self {
            sheet,
            columns,
            lacking: RefCell::default(),
            dates,
            totals_row,
        })
    }

    /// A known column that is there, and sound.
    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.get(name)
    }

    /// How to read the numbers in a column that was left as text, by what that column shows.
    pub(crate) fn number_format(&self, name: &str) -> NumberFormat {
        let mut marks = DecimalEvidence::default();
        if let Some(&Column { index, .. }) = self.column(name) {
            for line in self
                .sheet
                .sound_lines()
                .filter(|line| !line.is_number(index))
            {
                marks.observe(line.cell(index));
            }
        }
        self.sheet.number_format(marks, marks)
    }

    /// The unit in the title of a column of wear, in lower case.
    pub(crate) fn wear_unit(&self, name: &str) -> Option<String> {
        let (_, unit) = split_unit(&self.titles()[self.column(name)?.index]);
        ColumnUnit::parse(unit, "failure_level", &[]).ok()?.wear
    }

    /// Gives a column these texts, one for each row.
    pub(crate) fn respell(&mut self, name: &str, texts: StringRecord) {
        self.columns.respell(name, texts);
    }

    /// The title of each column, as it is written.
    pub(crate) fn titles(&self) -> &[String] {
        &self.columns.titles
    }

    /// The name of each known column, and the title of each of the user's own.
    pub(crate) fn names(&self) -> Vec<&str> {
        self.columns.names()
    }

    pub(crate) fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub(crate) fn place(&self) -> Place<'_> {
        self.sheet.place()
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.sheet.body().map(|line| Row {
            table: self,
            line,
            under: [None; 2],
        })
    }
}

fn read_sheet(file: &File, schema: &Schema, diagnostics: &mut Diagnostics) -> Checked<Sheet> {
    let is_title = |title: &str| recognise(title.trim(), schema.known).is_some();
    Sheet::read_knowing(file, Some(&is_title), diagnostics)
}

/// Refuses the unusable cells of the known columns.
fn check_usable(sheet: &Sheet, columns: &Columns, diagnostics: &mut Diagnostics) -> Checked<()> {
    let mut verdict = Ok(());
    for cell in sheet.unusable() {
        match columns.name_at(cell.column) {
            // This column may be the user's own.
            Some(VALUE) => cell.note(sheet.place().column(VALUE), diagnostics),
            Some(name) => verdict = cell.refuse(sheet.place().column(name), diagnostics),
            None => {}
        }
    }
    verdict
}

/// Leaves out the rows of totals, and gives the number of the last.
fn skip_totals(
    sheet: &mut Sheet,
    columns: &Columns,
    diagnostics: &mut Diagnostics,
) -> Option<usize> {
    // Groups have no such column, but one called Total that no part is in does no harm.
    let telling: Vec<usize> = [
        "model", "event", "action", "step", "date", "from", "to", "repair", "type",
    ]
    .iter()
    .filter_map(|name| Some(columns.get(name)?.index))
    .collect();
    let mut totals = Vec::new();
    for line in sheet.body().filter(|&line| is_totals_row(line, &telling)) {
        note_totals_row(sheet, line, diagnostics);
        totals.push(line.number);
    }
    sheet.skip_rows(&totals);
    totals.last().copied()
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    line: Line<'a>,
    /// The positions of the lines that show through its empty cells, nearest first.
    under: [Option<u32>; 2],
}

impl<'a> Row<'a> {
    /// The same row, with the cells of a `wider` one of its table where its own are empty.
    pub(crate) fn over(self, wider: Self) -> Self {
        let under = [Some(wider.line.index as u32), wider.under[0]];
        Self { under, ..self }
    }

    /// Its own number, and those of the rows under it.
    pub(crate) fn numbers(self) -> impl Iterator<Item = usize> {
        self.lines().map(|line| line.number)
    }

    fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let under = self.under.into_iter().flatten();
        std::iter::once(self.line).chain(under.map(|index| self.table.sheet.line(index as usize)))
    }

    /// The line that fills this `column`, or else its own.
    fn line_of(self, column: &'a Column) -> Line<'a> {
        if self.under[0].is_none() {
            return self.line;
        }
        let mut lines = self.lines();
        let filled = lines.find(|&line| !self.plain_text(line, column).is_empty());
        filled.unwrap_or(self.line)
    }

    fn plain_text(self, line: Line<'a>, column: &'a Column) -> &'a str {
        match &column.plain {
            Some(plain) => &plain[line.index - self.table.sheet.body_start()],
            None => line.cell(column.index),
        }
    }

    /// Each filled cell, with the title of its column. The user's own columns are among them.
    pub(crate) fn titled_cells(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.table
            .names()
            .into_iter()
            .zip(self.line.cells())
            .filter(|(_, text)| !text.is_empty())
    }

    pub(crate) fn number(self) -> usize {
        self.line.number
    }

    pub(crate) fn date_system(self) -> DateSystem {
        self.table.sheet.date_system
    }

    pub(crate) fn has(self, column: &str) -> bool {
        self.table.columns.has(column)
    }

    /// Whether the row has no more cells than the header.
    pub(crate) fn fits(self) -> bool {
        self.line.width <= self.table.sheet.columns()
    }

    pub(crate) fn check_width(self, diagnostics: &mut Diagnostics) -> Checked<()> {
        self.table.sheet.check_width(self.line, diagnostics)
    }

    /// The cell's text in its plain form; empty if the column is absent or in error.
    pub(crate) fn text(self, column: &str) -> &'a str {
        match self.table.column(column) {
            Some(Column { index, .. }) if column == VALUE => self.line.value(*index),
            Some(found) => self.plain_text(self.line_of(found), found),
            None => "",
        }
    }

    /// The cell's text as it is written.
    pub(crate) fn written(self, column: &str) -> &'a str {
        match self.table.column(column) {
            Some(found) if found.twins.is_empty() => self.line_of(found).cell(found.index),
            _ => self.text(column),
        }
    }

    pub(crate) fn place(self, column: &'a str) -> Place<'a> {
        let line = (self.table.column(column)).map_or(self.line, |found| self.line_of(found));
        let place = self.table.place().row(line.number);
        place.column(column).value(self.written(column))
    }

    /// The cell, if it is filled.
    pub(crate) fn cell(self, column: &'a str) -> Checked<Option<Cell<'a>>> {
        let text = self.text(column);
        if text == AMBIGUOUS || self.table.columns.is_in_error(column) {
            return Err(Reported);
        }
        Ok((!text.is_empty()).then(|| Cell {
            text,
            place: self.place(column),
        }))
    }

    /// A cell that must be filled. `need` says what belongs in it.
    pub(crate) fn filled(
        self,
        column: &'static str,
        need: &str,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Cell<'a>> {
        self.cell(column)?.ok_or_else(|| {
            if self.has(column) {
                diagnostics.error(self.place(column), format!("the cell is empty; {need}"))
            } else if self.table.lacking.borrow_mut().insert(column) {
                let message = format!("the table has no {column} column; {need}");
                diagnostics.error(self.place(column), message)
            } else {
                Reported
            }
        })
    }

    pub(crate) fn required<T>(
        self,
        column: &'static str,
        need: &str,
        parse: impl FnOnce(&'a str) -> Parsed<T>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<T> {
        self.filled(column, need, diagnostics)?
            .parse(parse, diagnostics)
    }

    pub(crate) fn optional<T>(
        self,
        column: &'a str,
        parse: impl FnOnce(&'a str) -> Parsed<T>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<T>> {
        let cell = self.cell(column)?;
        cell.map(|cell| cell.parse(parse, diagnostics)).transpose()
    }
}
