//! Text to rows of cells. Every table goes through here, so this is the one place that knows
//! about comments and blank rows.

use std::borrow::Cow;
use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::limits::{MOST_COLUMNS, MOST_ROWS};
use crate::sheet::quotes::check_quotes;
use crate::sheet::separator::{self, Titles};
use crate::sheet::unusable::UnusableCell;
use crate::storage::cell_kind::CellKind;
use crate::storage::csv_writer::unguarded;
use crate::storage::encoding::decode;
use crate::storage::file::File;
use crate::value::day_numbers::DateSystem;
use crate::value::numbers::{DecimalEvidence, NumberFormat, looks_like_thousands};
use crate::value::reading::Reading;

const SAVE_AS: &str = "save it as \"CSV UTF-8 (comma delimited)\"";

/// The filled rows of a file, of which there is at least one. The first is its header, until
/// another is set.
pub(crate) struct Sheet {
    pub(crate) file: String,
    /// All cells in one buffer, which keeps memory in proportion to the file.
    cells: StringRecord,
    /// How each of them is stored.
    forms: Vec<Form>,
    rows: Vec<StoredRow>,
    /// In reading order.
    unusable: Vec<UnusableCell>,

    /// The position of the header's first row, and of the first row below it.
    header: Range<usize>,
    columns: usize,
    pub(crate) separator: char,
    pub(crate) is_sheet: bool,
    pub(crate) reading: Reading,
    pub(crate) date_system: DateSystem,
    /// The counters that a title may give as its unit.
    pub(super) counters: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    /// A number cell of a workbook.
    Number,
    /// The same, with a 0 added so that 1.234 cannot be read as thousands.
    PaddedNumber,
}

struct StoredRow {
    /// As a spreadsheet shows it.
    number: usize,
    /// Its positions in the buffer of cells.
    cells: Range<usize>,
    /// Where it lies in the decoded text, without its line end.
    span: Range<usize>,
}

/// The trimmed cells of one row, up to the last filled one.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// As a spreadsheet shows it.
    pub(crate) number: usize,
    /// Its position among the filled rows.
    pub(crate) index: usize,
    cells: &'a StringRecord,
    forms: &'a [Form],
    first: usize,
    pub(crate) width: usize,
}

impl<'a> Line<'a> {
    pub(crate) fn cell(self, index: usize) -> &'a str {
        let text = self.value(index);
        match self.form(index) {
            Form::PaddedNumber => &text[..text.len() - 1],
            Form::Text | Form::Number => text,
        }
    }

    /// Whether this is a workbook's number cell, which says nothing of how numbers were typed.
    pub(crate) fn is_number(self, index: usize) -> bool {
        self.form(index) != Form::Text
    }

    fn form(self, index: usize) -> Form {
        if index < self.width {
            self.forms[self.first + index]
        } else {
            Form::Text
        }
    }

    /// The cell, to read a number from. That of a number cell is the same with any decimal mark.
    pub(crate) fn value(self, index: usize) -> &'a str {
        if index < self.width {
            &self.cells[self.first + index]
        } else {
            ""
        }
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width).map(move |index| self.cell(index))
    }

    /// Its first filled cell, with the position.
    pub(crate) fn first_filled(self) -> (usize, &'a str) {
        self.cells()
            .enumerate()
            .find(|(_, cell)| !cell.is_empty())
            .unwrap_or_default()
    }
}

impl Sheet {
    pub(crate) fn read(file: &File, diagnostics: &mut Diagnostics) -> Checked<Self> {
        Self::read_knowing(file, None, diagnostics)
    }

    /// Knowing the `titles` that its columns may have makes the separator certain.
    pub(crate) fn read_knowing(
        file: &File,
        titles: Titles<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let text = decode(file, SAVE_AS, diagnostics)?;
        let separator = if file.is_sheet {
            Ok(',')
        } else {
            separator::find(&text, file.reading.separator, titles)
        };
        let mut sheet = Self {
            file: file.name.clone(),
            cells: StringRecord::new(),
            forms: Vec::new(),
            rows: Vec::new(),
            unusable: Vec::new(),
            header: 0..1,
            columns: 0,
            separator: separator.map_err(|why| diagnostics.error(Place::file(&file.name), why))?,
            is_sheet: file.is_sheet,
            reading: file.reading,
            date_system: file.date_system,
            counters: Vec::new(),
        };
        sheet.split(&text, diagnostics)?;
        if sheet.rows.is_empty() {
            sheet.refuse_unusable(|_| true, diagnostics)?;
            let message = "the file is empty; its first row should name the columns";
            return Err(diagnostics.error(sheet.place(), message));
        }
        sheet.columns = sheet.header().width;
        Ok(sheet)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        Place::file(&self.file)
    }

    pub(crate) fn header(&self) -> Line<'_> {
        self.line(self.header.start)
    }

    /// Takes the filled rows at these positions for a header of so many `columns`.
    pub(super) fn set_header(&mut self, rows: Range<usize>, columns: usize) {
        self.header = rows;
        self.columns = columns;
    }

    pub(super) fn header_place(&self) -> Place<'_> {
        self.place().row(self.header().number)
    }

    /// The body, but for the rows that are too wide. Their cells are out of place, and prove
    /// nothing.
    pub(super) fn sound_lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.body().filter(|line| line.width <= self.columns)
    }

    /// How to read the numbers of a column, by what it and the whole file show.
    pub(super) fn number_format(
        &self,
        column: DecimalEvidence,
        file: DecimalEvidence,
    ) -> NumberFormat {
        let separator = (!self.is_sheet).then_some(self.separator);
        NumberFormat::of(column, file, self.reading.decimal, separator)
    }

    /// Leaves out the rows of the body with these numbers, which are in order.
    pub(crate) fn skip_rows(&mut self, numbers: &[usize]) {
        self.rows
            .retain(|row| numbers.binary_search(&row.number).is_err());
        self.unusable
            .retain(|cell| numbers.binary_search(&cell.row).is_err());
    }

    /// The unusable cells from the header on.
    pub(crate) fn unusable(&self) -> impl Iterator<Item = &UnusableCell> {
        let header = self.header().number;
        self.unusable.iter().filter(move |cell| cell.row >= header)
    }

    /// Refuses each unusable cell that `is_needed`, wherever it lies.
    pub(crate) fn refuse_unusable(
        &self,
        is_needed: impl Fn(&UnusableCell) -> bool,
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        let mut verdict = Ok(());
        for cell in self.unusable.iter().filter(|cell| is_needed(cell)) {
            verdict = cell.refuse(self.place(), diagnostics);
        }
        verdict
    }

    /// Refuses an unusable title above filled cells, since their column may be one that is needed.
    pub(crate) fn check_titles(&self, diagnostics: &mut Diagnostics) -> Checked<()> {
        let rows = self.header().number..=self.line(self.header.end - 1).number;
        let is_title = |cell: &UnusableCell| {
            rows.contains(&cell.row) && self.body().any(|line| !line.cell(cell.column).is_empty())
        };
        self.refuse_unusable(is_title, diagnostics)
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// Every filled row, from the first title on.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (0..self.rows.len()).map(|index| self.line(index))
    }

    /// The position of the first row of the body.
    pub(crate) fn body_start(&self) -> usize {
        self.header.end
    }

    pub(crate) fn body(&self) -> impl ExactSizeIterator<Item = Line<'_>> {
        (self.header.end..self.rows.len()).map(|index| self.line(index))
    }

    /// Where the row with this number lies in the decoded text.
    pub(crate) fn span(&self, number: usize) -> Range<usize> {
        let position = self.rows.partition_point(|row| row.number < number);
        self.rows[position].span.clone()
    }

    /// Refuses a row with more cells than the header, since its cells are likely out of place.
    pub(crate) fn check_width(&self, line: Line<'_>, diagnostics: &mut Diagnostics) -> Checked<()> {
        let columns = self.columns;
        if line.width <= columns {
            return Ok(());
        }
        let place = self.place().row(line.number);
        let message = format!(
            "the row has {} cells but the header has {columns}; put text that contains {} in \
             quotes, and write numbers as 1234.5",
            line.width,
            match self.separator {
                ',' => "a comma",
                ';' => "a semicolon",
                _ => "the separator",
            }
        );
        Err(diagnostics.error(place.value(line.cell(line.width - 1)), message))
    }

    pub(crate) fn line(&self, index: usize) -> Line<'_> {
        let StoredRow { number, cells, .. } = &self.rows[index];
        Line {
            number: *number,
            index,
            cells: &self.cells,
            forms: &self.forms,
            first: cells.start,
            width: cells.len(),
        }
    }

    fn split(&mut self, text: &str, diagnostics: &mut Diagnostics) -> Checked<()> {
        let mut parser = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(self.separator as u8)
            .flexible(true)
            // Small, because every seek past a comment refills it.
            .buffer_capacity(512)
            .from_reader(Cursor::new(text));
        let mut record = StringRecord::new();
        let mut offset = 0;
        let mut number = 0;
        // The parser skips blank lines without counting them and would open quotes inside
        // comments, so both are stepped over here.
        while let Some(line) = text[offset..].split_inclusive('\n').next() {
            // A spreadsheet does not show this line as a row.
            if self.rows.is_empty() && !self.is_sheet && separator::declared(line).is_some() {
                offset += line.len();
                continue;
            }
            number += 1;
            if trimmed(line).is_empty() || self.skips_comment(line, number, diagnostics) {
                offset += line.len();
                continue;
            }
            let place = self.place().row(number);
            let end = self
                .check_size(line)
                .and_then(|()| {
                    parse_record(&mut parser, offset, &mut record)
                        .map_err(|error| format!("the row cannot be read: {error}"))
                })
                .and_then(|end| check_quotes(&text[offset..end], self.separator).map(|()| end));
            let end = end.map_err(|why| diagnostics.error(place.value(line.trim()), why))?;
            if self.is_sheet {
                self.set_unusable_aside(number, &mut record);
            }
            self.push(
                number,
                &record,
                offset..text[..end].trim_end_matches('\n').len(),
            );
            offset = end;
        }
        Ok(())
    }

    /// Empties the unusable cells of a sheet's `record`, and keeps a list of them.
    fn set_unusable_aside(&mut self, row: usize, record: &mut StringRecord) {
        let known = self.unusable.len();
        for (column, cell) in record.iter().enumerate() {
            if let (CellKind::Unusable(fault), text) = CellKind::split(cell) {
                self.unusable.push(UnusableCell {
                    row,
                    column,
                    fault,
                    text: text.to_owned(),
                });
            }
        }
        if self.unusable.len() > known {
            let usable = record.iter().map(|cell| match CellKind::split(cell) {
                (CellKind::Unusable(_), _) => "",
                _ => cell,
            });
            *record = usable.collect();
        }
    }

    fn push(&mut self, number: usize, record: &StringRecord, span: Range<usize>) {
        let empty_tail = record
            .iter()
            .rev()
            .take_while(|cell| trimmed(cell).is_empty());
        let width = record.len() - empty_tail.count();
        // A spreadsheet saves a comment that contains a comma in quotes.
        let is_comment = width == 1 && record[0].trim_start().starts_with('#');
        // Dashes rule off a header, or say that its columns have no unit.
        if is_comment
            || record
                .iter()
                .all(|cell| trimmed(cell).chars().all(|c| "-–=".contains(c)))
        {
            return;
        }
        let first = self.cells.len();
        for cell in record.iter().take(width) {
            self.push_cell(cell);
        }
        let cells = first..first + width;
        self.rows.push(StoredRow {
            number,
            cells,
            span,
        });
    }

    fn push_cell(&mut self, cell: &str) {
        let (form, text) = match self.is_sheet.then(|| CellKind::split(cell)) {
            Some((CellKind::Number, number)) if looks_like_thousands(number) => {
                (Form::PaddedNumber, Cow::Owned(format!("{number}0")))
            }
            Some((CellKind::Number, number)) => (Form::Number, number.into()),
            _ => match unguarded(trimmed(cell)) {
                text if text.is_ascii() => (Form::Text, text.into()),
                text => (Form::Text, text.nfc().collect()),
            },
        };
        self.forms.push(form);
        self.cells.push_field(&text);
    }

    /// Whether `line` is a comment. One that could also be a row of the table gets a note.
    fn skips_comment(&self, line: &str, number: usize, diagnostics: &mut Diagnostics) -> bool {
        let Some(rest) = line
            .trim_start_matches(|c: char| c != self.separator && c.is_whitespace())
            .strip_prefix('#')
        else {
            return false;
        };
        if self.rows.is_empty() {
            // A first column may be headed "#".
            return !rest.starts_with(self.separator);
        }
        if rest.starts_with(|c: char| c.is_ascii_digit()) {
            return false;
        }
        let filled = rest
            .split(self.separator)
            .filter(|cell| !cell.trim().is_empty());
        let is_prose = rest
            .split(self.separator)
            .skip(1)
            .all(|cell| cell.starts_with(' '))
            && rest.split(self.separator).count() < self.header().width;
        if filled.count() > 1 && !is_prose {
            diagnostics.note(
                self.place().row(number).value(line.trim()),
                "this row starts with #, so it was skipped as a comment; if the # is part of a \
                 name, put the name in quotes",
            );
        }
        true
    }

    fn check_size(&self, line: &str) -> Result<(), String> {
        if self.rows.len() > MOST_ROWS {
            Err(format!("a file may have at most {MOST_ROWS} rows"))
        } else if line.matches(self.separator).nth(MOST_COLUMNS).is_some() {
            Err(format!("a file may have at most {MOST_COLUMNS} columns"))
        } else {
            Ok(())
        }
    }
}

/// Without the spaces, and the invisible marks of pasted text and old programs, at its ends.
fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{1a}' | '\u{200b}' | '\u{200e}' | '\u{feff}')
    })
}

/// Parses the record at `offset` and returns where it ends.
fn parse_record(
    parser: &mut csv::Reader<Cursor<&str>>,
    offset: usize,
    record: &mut StringRecord,
) -> csv::Result<usize> {
    if parser.position().byte() != offset as u64 {
        let mut position = csv::Position::new();
        position.set_byte(offset as u64);
        parser.seek_raw(SeekFrom::Start(offset as u64), position)?;
    }
    parser.read_record(record)?;
    Ok(parser.position().byte() as usize)
}
