//! A sheet whose header names its columns.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use csv::StringRecord;

use crate::cell::{Cell, Parsed};
use crate::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::dialect::dates::Dates;
use crate::layout::titles::{Likeness, recognise, split_unit};
use crate::layout::{Header, is_totals_row, note_totals_row};
use crate::reader::{Line, Sheet};
use crate::source::File;
use crate::spelling::{did_you_mean, misspelling_of, suggest};
use crate::text::alternatives;
use crate::values::Unit;

mod plain;

/// The plain form of a cell that can be read in two ways, and has had its error. No file can hold it.
const AMBIGUOUS: &str = "\0";

/// The columns that a kind of table may have.
pub(crate) struct Schema {
    pub(crate) known: &'static [&'static str],
    /// The table needs at least one column of each list.
    pub(crate) required: &'static [&'static [&'static str]],
}

pub(crate) struct Table {
    sheet: Sheet,
    pub(crate) titles: Vec<String>,
    /// Each known column that is there. One that is misspelt, doubled, in a wrong unit or
    /// missing though required is in error, and its cells give no further errors.
    columns: HashMap<&'static str, Checked<Column>>,
    /// Absent columns that a row has needed. Only the first such row gets an error.
    lacking: RefCell<HashSet<&'static str>>,
    pub(crate) dates: Dates,
    /// The number of the last row of totals, if there is one.
    pub(crate) totals_row: Option<usize>,
}

pub(crate) struct Column {
    pub(crate) index: usize,
    pub(crate) unit: Unit,
    /// Its cells in their plain form, unless all are written so.
    plain: Option<StringRecord>,
}

impl Table {
    pub(crate) fn read(
        file: &File,
        schema: &Schema,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut sheet = Sheet::read_knowing(
            file,
            Some(&|title| recognise(title.trim(), schema.known).is_some()),
            diagnostics,
        )?;
        let header = Header::find(&sheet, schema);
        header.note_titles(&sheet, diagnostics);
        sheet.set_header(&header);
        let mut table = Self {
            sheet,
            titles: header.titles,
            columns: HashMap::new(),
            lacking: RefCell::default(),
            dates: Dates::default(),
            totals_row: None,
        };
        table.find_columns(schema, diagnostics)?;
        table.judge_other_columns(schema, diagnostics);
        table.skip_totals(diagnostics);
        table.make_plain(diagnostics);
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
        let found = self
            .titles
            .iter()
            .enumerate()
            .filter_map(|(index, title)| Some((recognise(title, schema.known)?, index)));
        let mut found: Vec<_> = found.collect();
        found.sort_by_key(|&((_, likeness), index)| (likeness, index));
        let mut closest = HashMap::new();
        for ((name, likeness), index) in found {
            if *closest.entry(name).or_insert(likeness) < likeness {
                continue;
            }
            let (title, place) = (&self.titles[index], place.column(&self.titles[index]));
            let column = if self.columns.contains_key(name) {
                Err(diagnostics.error(place, "this column is there twice; remove or rename one"))
            } else {
                if likeness == Likeness::Synonym {
                    diagnostics.note(place, format!("this was read as the column {name}"));
                }
                let unit = Unit::parse(split_unit(title).1, name)
                    .map_err(|fault| fault.report(place, diagnostics));
                unit.map(|unit| Column {
                    index,
                    unit,
                    plain: None,
                })
            };
            self.columns.insert(name, column);
        }
        if self.columns.is_empty() {
            let names: Vec<&str> = schema.required.iter().map(|names| names[0]).collect();
            let message = format!(
                "the first row should name the columns, such as {}",
                names.join(",")
            );
            return Err(diagnostics.error(place.value(header.cell(0)), message));
        }
        Ok(())
    }

    fn judge_other_columns(&mut self, schema: &Schema, diagnostics: &mut Diagnostics) {
        let header = self.sheet.header();
        let known = || schema.known.iter().copied();
        for (index, title) in self.titles.iter().enumerate() {
            let place = self.sheet.place().row(header.number);
            if title.is_empty() {
                if self.sheet.body().any(|line| !line.cell(index).is_empty()) {
                    let message = format!("column {} has no name, and was ignored", index + 1);
                    diagnostics.note(place, message);
                }
                continue;
            }
            let place = place.column(title);
            if let Some((name, _)) = recognise(title, schema.known) {
                if self
                    .column(name)
                    .is_some_and(|column| column.index != index)
                {
                    diagnostics.note(
                        place,
                        format!("unknown column, ignored; the table has its {name} elsewhere"),
                    );
                }
                continue;
            }
            let title = split_unit(title).0;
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
            } else if let Some(name) = suggest(
                title,
                known().filter(|name| name.len() > 2 && !self.has(name)),
            ) {
                let message = format!("unknown column, ignored; {}", did_you_mean(name));
                diagnostics.note(place, message);
            } else {
                diagnostics.note(place, "unknown column, ignored");
            }
        }
    }

    fn skip_totals(&mut self, diagnostics: &mut Diagnostics) {
        // Groups have no such column, but one called Total that no part is in does no harm.
        let telling = ["model", "event", "action", "step", "date", "from", "to"];
        let telling: Vec<usize> = telling
            .iter()
            .filter_map(|name| Some(self.column(name)?.index))
            .collect();
        let totals = self
            .sheet
            .body()
            .filter(|&line| is_totals_row(line, &telling));
        let totals = totals.inspect(|&line| note_totals_row(&self.sheet, line, diagnostics));
        let totals: Vec<usize> = totals.map(|line| line.number).collect();
        self.sheet.skip_rows(&totals);
        self.totals_row = totals.last().copied();
    }

    /// A known column that is there, and sound.
    pub(crate) fn column(&self, name: &str) -> Option<&Column> {
        self.columns.get(name)?.as_ref().ok()
    }

    /// Gives a column these texts, one for each row.
    pub(crate) fn respell(&mut self, name: &str, texts: StringRecord) {
        if let Some(Ok(column)) = self.columns.get_mut(name) {
            column.plain = Some(texts);
        }
    }

    /// The name of each known column, and the title of each of the user's own.
    pub(crate) fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.titles.iter().map(String::as_str).collect();
        for (name, column) in &self.columns {
            if let Ok(column) = column {
                names[column.index] = name;
            }
        }
        names
    }

    pub(crate) fn sheet(&self) -> &Sheet {
        &self.sheet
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
        self.table
            .names()
            .into_iter()
            .zip(self.line.cells())
            .filter(|(_, text)| !text.is_empty())
    }

    pub(crate) fn number(self) -> usize {
        self.line.number
    }

    pub(crate) fn has(self, column: &str) -> bool {
        self.table.has(column)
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
            Some(Column {
                plain: Some(plain), ..
            }) => &plain[self.line.index - self.table.sheet.body_start()],
            Some(column) => self.line.cell(column.index),
            None => "",
        }
    }

    /// The cell's text as it is written.
    pub(crate) fn written(self, column: &str) -> &'a str {
        self.table
            .column(column)
            .map_or("", |column| self.line.cell(column.index))
    }

    pub(crate) fn place(self, column: &'a str) -> Place<'a> {
        let place = self.table.place().row(self.number());
        place.column(column).value(self.written(column))
    }

    /// The cell, if it is filled.
    pub(crate) fn cell(self, column: &'a str) -> Checked<Option<Cell<'a>>> {
        let text = self.text(column);
        if text == AMBIGUOUS || matches!(self.table.columns.get(column), Some(Err(Reported))) {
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
