//! A sheet whose header names its columns.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use crate::cell::{Cell, Parsed};
use crate::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::reader::{Line, Sheet};
use crate::source::File;
use crate::spelling::{did_you_mean, folded, misspelling_of, suggest};
use crate::text::alternatives;

/// The columns that a kind of table may have.
pub(crate) struct Schema {
    pub(crate) known: &'static [&'static str],
    /// The table needs at least one column of each list.
    pub(crate) required: &'static [&'static [&'static str]],
}

pub(crate) struct Table {
    sheet: Sheet,
    /// The position of each known column that is there. One that is misspelt, doubled or
    /// missing though required is in error, and its cells give no further errors.
    columns: HashMap<&'static str, Checked<usize>>,
    /// Absent columns that a row has needed. Only the first such row gets an error.
    lacking: RefCell<HashSet<&'static str>>,
}

impl Table {
    pub(crate) fn read(file: &File, schema: &Schema, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let mut table =
            Self { sheet: Sheet::read(file, diagnostics)?, columns: HashMap::new(), lacking: RefCell::default() };
        table.find_columns(schema, diagnostics)?;
        table.judge_other_columns(schema, diagnostics);
        for names in schema.required {
            if !names.iter().any(|name| table.has(name)) {
                let names_shown = alternatives(names.iter().copied());
                let message = format!("the table has no {names_shown} column; add one");
                let reported = diagnostics.error(table.header_place(), message);
                table.columns.insert(names[0], Err(reported));
            }
        }
        Ok(table)
    }

    fn find_columns(&mut self, schema: &Schema, diagnostics: &mut Diagnostics) -> Checked<()> {
        let header = self.sheet.header();
        let place = self.sheet.place().row(header.number);
        for (index, title) in header.cells().enumerate() {
            let folded = folded(title);
            if let Some(&name) = schema.known.iter().find(|&&name| name == folded) {
                let twice = "this column is there twice; remove or rename one";
                (self.columns.entry(name))
                    .and_modify(|found| *found = Err(diagnostics.error(place.column(title), twice)))
                    .or_insert(Ok(index));
            }
        }
        if self.columns.is_empty() {
            let names: Vec<&str> = schema.required.iter().map(|names| names[0]).collect();
            let message = format!(
                "the first row should name the columns, such as {}; start a title line with #",
                names.join(",")
            );
            return Err(diagnostics.error(place.value(header.cell(0)), message));
        }
        Ok(())
    }

    fn judge_other_columns(&mut self, schema: &Schema, diagnostics: &mut Diagnostics) {
        let header = self.sheet.header();
        let known = || schema.known.iter().copied();
        for (index, title) in header.cells().enumerate() {
            let place = self.sheet.place().row(header.number);
            if title.is_empty() {
                if self.sheet.body().any(|line| !line.cell(index).is_empty()) {
                    let message = format!("column {} has no name, and was ignored", index + 1);
                    diagnostics.note(place, message);
                }
                continue;
            }
            if schema.known.contains(&folded(title).as_str()) {
                continue;
            }
            let place = place.column(title);
            // Short words resemble each other by chance: "line" beside "life" is the user's own.
            let meant = misspelling_of(title, known().filter(|name| name.len() > 2))
                .filter(|name| title.len() > 5 || !self.has(name));
            if let Some(name) = meant {
                let message = format!(
                    "unknown column; {} If it is a column of your own, give it a less similar name",
                    did_you_mean(name)
                );
                let reported = diagnostics.error(place, message);
                self.columns.entry(name).or_insert(Err(reported));
            } else if let Some(name) = suggest(title, known().filter(|name| name.len() > 2 && !self.has(name))) {
                let message = format!("unknown column, ignored; {}", did_you_mean(name));
                diagnostics.note(place, message);
            } else {
                diagnostics.note(place, "unknown column, ignored");
            }
        }
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.columns.contains_key(column)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        self.sheet.place()
    }

    fn header_place(&self) -> Place<'_> {
        self.place().row(self.sheet.header().number)
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.sheet.body().map(|line| Row { table: self, line })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    line: Line<'a>,
}

impl<'a> Row<'a> {
    /// Each filled cell, with the title of its column. The user's own columns are among them.
    pub(crate) fn titled_cells(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.table.sheet.header().cells().zip(self.line.cells()).filter(|(_, text)| !text.is_empty())
    }

    pub(crate) fn number(self) -> usize {
        self.line.number
    }

    pub(crate) fn has(self, column: &str) -> bool {
        self.table.has(column)
    }

    /// Whether the row has no more cells than the header.
    pub(crate) fn fits(self) -> bool {
        self.line.width <= self.table.sheet.header().width
    }

    pub(crate) fn check_width(self, diagnostics: &mut Diagnostics) -> Checked<()> {
        self.table.sheet.check_width(self.line, diagnostics)
    }

    /// The cell's text; empty if the column is absent or in error.
    pub(crate) fn text(self, column: &str) -> &'a str {
        match self.table.columns.get(column) {
            Some(&Ok(index)) => self.line.cell(index),
            _ => "",
        }
    }

    pub(crate) fn place(self, column: &'a str) -> Place<'a> {
        let place = self.table.place().row(self.number());
        place.column(column).value(self.text(column))
    }

    /// The cell, if it is filled.
    pub(crate) fn cell(self, column: &'a str) -> Checked<Option<Cell<'a>>> {
        if self.table.columns.get(column) == Some(&Err(Reported)) {
            return Err(Reported);
        }
        let text = self.text(column);
        Ok((!text.is_empty()).then(|| Cell { text, place: self.place(column) }))
    }

    /// A cell that must be filled. `need` says what belongs in it.
    pub(crate) fn filled(self, column: &'static str, need: &str, diagnostics: &mut Diagnostics) -> Checked<Cell<'a>> {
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
        self.filled(column, need, diagnostics)?.parse(parse, diagnostics)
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
