//! Bytes to rows of cells. Every table goes through here, so this is the one place that knows
//! about encodings, separators, quotes and comments.

use std::borrow::Cow;
use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use csv::StringRecord;

use crate::csv_writer::unguarded;
use crate::diagnostic::{Checked, Diagnostics, Place};
use crate::limits::{MOST_COLUMNS, MOST_ROWS};
use crate::source::File;

const SAVE_AS: &str = "save it as \"CSV UTF-8 (comma delimited)\"";

/// The filled rows of a file, the header first. There is at least one.
pub(crate) struct Sheet {
    pub(crate) file: String,
    /// All cells in one buffer, which keeps memory in proportion to the file.
    cells: StringRecord,
    rows: Vec<(usize, Range<usize>)>,
    /// Where each row lies in the decoded text, without its line end.
    spans: Vec<Range<usize>>,
}

/// The trimmed cells of one row, up to the last filled one.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// As a spreadsheet shows it.
    pub(crate) number: usize,
    cells: &'a StringRecord,
    first: usize,
    pub(crate) width: usize,
}

impl<'a> Line<'a> {
    pub(crate) fn cell(self, index: usize) -> &'a str {
        if index < self.width { &self.cells[self.first + index] } else { "" }
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width).map(move |index| self.cell(index))
    }
}

impl Sheet {
    pub(crate) fn read(file: &File, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let text = decode(file, SAVE_AS, diagnostics)?;
        let mut sheet =
            Self { file: file.name.clone(), cells: StringRecord::new(), rows: Vec::new(), spans: Vec::new() };
        sheet.split(&text, diagnostics)?;
        if sheet.rows.is_empty() {
            let message = "the file is empty; its first row should name the columns";
            return Err(diagnostics.error(sheet.place(), message));
        }
        Ok(sheet)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        Place::file(&self.file)
    }

    pub(crate) fn header(&self) -> Line<'_> {
        self.line(0)
    }

    pub(crate) fn body(&self) -> impl ExactSizeIterator<Item = Line<'_>> {
        (1..self.rows.len()).map(|index| self.line(index))
    }

    /// Where the row with this number lies in the decoded text.
    pub(crate) fn span(&self, number: usize) -> Range<usize> {
        self.spans[self.rows.partition_point(|(other, _)| *other < number)].clone()
    }

    /// Refuses a row with more cells than the header, since its cells are likely out of place.
    pub(crate) fn check_width(&self, line: Line<'_>, diagnostics: &mut Diagnostics) -> Checked<()> {
        let columns = self.header().width;
        if line.width <= columns {
            return Ok(());
        }
        let place = self.place().row(line.number);
        let message = format!(
            "the row has {} cells but the header has {columns}; put text that contains a comma in \
             quotes, and write numbers as 1234.5",
            line.width
        );
        Err(diagnostics.error(place.value(line.cell(line.width - 1)), message))
    }

    fn line(&self, index: usize) -> Line<'_> {
        let (number, cells) = &self.rows[index];
        Line { number: *number, cells: &self.cells, first: cells.start, width: cells.len() }
    }

    fn split(&mut self, text: &str, diagnostics: &mut Diagnostics) -> Checked<()> {
        let mut parser = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            // Small, because every seek past a comment refills it.
            .buffer_capacity(512)
            .from_reader(Cursor::new(text));
        let mut record = StringRecord::new();
        let (mut offset, mut number) = (0, 0);
        // The parser skips blank lines without counting them and would open quotes inside
        // comments, so both are stepped over here.
        while let Some(line) = text[offset..].split_inclusive('\n').next() {
            number += 1;
            if line.trim().is_empty() || self.skips_comment(line, number, diagnostics) {
                offset += line.len();
                continue;
            }
            let place = self.place().row(number);
            let end = self
                .check_size(line)
                .and_then(|()| self.check_separator(line))
                .and_then(|()| parse_record(&mut parser, offset, &mut record))
                .and_then(|end| check_quotes(&text[offset..end]).map(|()| end));
            let end = end.map_err(|why| diagnostics.error(place.value(line.trim()), why))?;
            self.push(number, &record, offset..text[..end].trim_end_matches('\n').len());
            offset = end;
        }
        Ok(())
    }

    fn push(&mut self, number: usize, record: &StringRecord, span: Range<usize>) {
        let empty_tail = record.iter().rev().take_while(|c| c.trim().is_empty());
        let width = record.len() - empty_tail.count();
        // A spreadsheet saves a comment that contains a comma in quotes.
        if width == 0 || (width == 1 && record[0].trim_start().starts_with('#')) {
            return;
        }
        let first = self.cells.len();
        for cell in record.iter().take(width) {
            self.cells.push_field(unguarded(cell.trim()));
        }
        self.rows.push((number, first..first + width));
        self.spans.push(span);
    }

    /// Whether `line` is a comment. One that could also be a row of the table gets a note.
    fn skips_comment(&self, line: &str, number: usize, diagnostics: &mut Diagnostics) -> bool {
        let Some(rest) = line.trim().strip_prefix('#') else {
            return false;
        };
        if self.rows.is_empty() {
            // A first column may be headed "#".
            return !rest.starts_with(',');
        }
        if rest.starts_with(|c: char| c.is_ascii_digit()) {
            return false;
        }
        let filled = rest.split(',').filter(|cell| !cell.trim().is_empty());
        let is_prose =
            rest.matches(", ").count() == rest.matches(',').count() && rest.split(',').count() < self.header().width;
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
        } else if line.matches(',').nth(MOST_COLUMNS).is_some() {
            Err(format!("a file may have at most {MOST_COLUMNS} columns"))
        } else {
            Ok(())
        }
    }

    fn check_separator(&self, line: &str) -> Result<(), String> {
        if !self.rows.is_empty() {
            return Ok(());
        }
        let line = line.trim();
        if line.starts_with("sep=") {
            return Err(format!("a sep= line cannot be read; {SAVE_AS}"));
        }
        let commas = line.matches(',').count();
        [(';', "semicolons"), ('\t', "tabs"), ('|', "bars")]
            .into_iter()
            .find(|&(separator, _)| line.matches(separator).count() > commas)
            .map_or(Ok(()), |(_, name)| {
                Err(format!("the columns are separated by {name}, not commas; {SAVE_AS}, with decimal points"))
            })
    }
}

/// Parses the record at `offset` and returns where it ends.
fn parse_record(
    parser: &mut csv::Reader<Cursor<&str>>,
    offset: usize,
    record: &mut StringRecord,
) -> Result<usize, String> {
    let mut parse = || {
        if parser.position().byte() != offset as u64 {
            let mut position = csv::Position::new();
            position.set_byte(offset as u64);
            parser.seek_raw(SeekFrom::Start(offset as u64), position)?;
        }
        parser.read_record(record)
    };
    parse().map_err(|error| format!("the row cannot be read: {error}"))?;
    Ok(parser.position().byte() as usize)
}

/// The parser forgives stray quotes, which can swallow whole rows or split a cell in two.
fn check_quotes(record: &str) -> Result<(), String> {
    let mut rest = record;
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('"') {
            rest = after_closing_quote(inside)
                .map(|after| after.trim_start_matches([' ', '\t']))
                .filter(|after| after.is_empty() || after.starts_with([',', '\n']))
                .ok_or(
                    "a quote opens a cell but does not close it; end the cell with a quote, and \
                     double any quote inside it",
                )?;
        } else if rest.trim_start().starts_with('"') {
            return Err("a quoted cell has a space before it; remove the space".into());
        }
        rest = rest.split_once(',').map_or("", |(_, next)| next);
    }
    Ok(())
}

/// The cells of a row that has been read, each exactly as it is written.
pub(crate) fn written_cells(row: &str) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut rest = row;
    loop {
        let unquoted = rest.strip_prefix('"').and_then(after_closing_quote).unwrap_or(rest);
        let Some((_, next)) = unquoted.split_once(',') else {
            cells.push(rest);
            return cells;
        };
        cells.push(&rest[..rest.len() - next.len() - 1]);
        rest = next;
    }
}

fn after_closing_quote(mut inside: &str) -> Option<&str> {
    loop {
        let (_, after) = inside.split_once('"')?;
        match after.strip_prefix('"') {
            Some(after_doubled) => inside = after_doubled,
            None => return Some(after),
        }
    }
}

/// The file's text, with `\n` for every line end. `remedy` says how to save it instead.
pub(crate) fn decode<'a>(file: &'a File, remedy: &str, diagnostics: &mut Diagnostics) -> Checked<Cow<'a, str>> {
    let place = Place::file(&file.name);
    let bytes = file.bytes.as_slice();
    let other_format = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("a workbook, not text"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some("UTF-16 text, not UTF-8"),
        _ if bytes.contains(&0) => Some("UTF-16 or binary, not UTF-8 text"),
        _ => None,
    };
    if let Some(format) = other_format {
        return Err(diagnostics.error(place, format!("the file is {format}; {remedy}")));
    }
    let text = std::str::from_utf8(bytes).map_err(|error| {
        let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
        let line = with_plain_line_ends(&before).matches('\n').count() + 1;
        let message = format!("the file is not UTF-8 text (see line {line}); {remedy}");
        diagnostics.error(place, message)
    })?;
    Ok(with_plain_line_ends(text.trim_start_matches('\u{feff}')))
}

fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")) } else { Cow::Borrowed(text) }
}
