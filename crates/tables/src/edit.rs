//! Changing cells and settings in a user's file, and leaving every other byte as it is.

use std::collections::BTreeMap;
use std::ops::Range;

use toml::de::DeTable;

use crate::csv_writer::csv_cell;
use crate::diagnostic::{Checked, Diagnostics};
use crate::reader::{Line, Sheet, decode, written_cells};
use crate::source::File;
use crate::spelling::folded;

/// The decoded text of a file that has been read before, and so has no problems.
fn decoded(file: &File) -> Checked<String> {
    decode(file, "", &mut Diagnostics::default()).map(String::from)
}

/// `file` with spans of its decoded text replaced and lines added, all with its own line ends.
fn spliced(file: &File, mut changes: Vec<(Range<usize>, String)>, added_lines: &[String]) -> File {
    let original = String::from_utf8_lossy(&file.bytes);
    let marks = original.len() - original.trim_start_matches('\u{feff}').len();
    // Decoding drops one byte from each of these line ends.
    let shortened: Vec<usize> =
        original.match_indices("\r\n").enumerate().map(|(earlier, (at, _))| at - marks - earlier).collect();
    let position = |decoded: usize| marks + decoded + shortened.partition_point(|&at| at < decoded);
    let line_end = match original.find(['\r', '\n']).map(|at| &original[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    };

    changes.sort_by_key(|(span, _)| span.start);
    let (mut text, mut copied) = (String::new(), 0);
    for (span, replacement) in changes {
        text.push_str(&original[copied..position(span.start)]);
        text.push_str(&replacement);
        copied = position(span.end);
    }
    text.push_str(&original[copied..]);
    if !added_lines.is_empty() && text.len() > marks && !text.ends_with(['\r', '\n']) {
        text.push_str(line_end);
    }
    text.extend(added_lines.iter().flat_map(|line| [line, line_end]));
    File { name: file.name.clone(), bytes: text.into_bytes() }
}

/// Changes to a table that has been read without errors.
pub(crate) struct TableEdit<'a> {
    file: &'a File,
    sheet: Sheet,
    /// The folded title of each column, the added ones included.
    columns: Vec<String>,
    /// New cells as they are to be written, by row number and column.
    cells: BTreeMap<usize, BTreeMap<usize, String>>,
    added_rows: Vec<BTreeMap<usize, String>>,
}

impl<'a> TableEdit<'a> {
    pub(crate) fn new(file: &'a File) -> Checked<Self> {
        let sheet = Sheet::read(file, &mut Diagnostics::default())?;
        let columns = sheet.header().cells().map(folded).collect();
        Ok(Self { file, sheet, columns, cells: BTreeMap::new(), added_rows: Vec::new() })
    }

    pub(crate) fn has(&self, title: &str) -> bool {
        self.position(title).is_some()
    }

    fn position(&self, title: &str) -> Option<usize> {
        let title = folded(title);
        self.columns.iter().position(|column| *column == title)
    }

    /// The number of each row, and its text in this column.
    pub(crate) fn column(&self, title: &str) -> Vec<(usize, String)> {
        let position = self.position(title);
        let text = |line| position.map_or("", |position| Line::cell(line, position));
        self.sheet.body().map(|line| (line.number, text(line).to_owned())).collect()
    }

    /// The position of a column, which is added after the others if it is not there.
    fn need(&mut self, title: &str) -> usize {
        self.position(title).unwrap_or_else(|| {
            let position = self.columns.len();
            self.columns.push(folded(title));
            self.cells.entry(self.sheet.header().number).or_default().insert(position, csv_cell(title));
            for line in self.sheet.body() {
                self.cells.entry(line.number).or_default().insert(position, String::new());
            }
            position
        })
    }

    pub(crate) fn set(&mut self, row: usize, title: &str, text: &str) {
        let position = self.need(title);
        self.cells.entry(row).or_default().insert(position, csv_cell(text));
    }

    /// Adds a row at the end. Its cells are given with the titles of their columns.
    pub(crate) fn add_row(&mut self, cells: &[(&str, &str)]) {
        let row = cells.iter().map(|(title, text)| (self.need(title), csv_cell(text))).collect();
        self.added_rows.push(row);
    }

    pub(crate) fn finish(self) -> Checked<File> {
        let text = decoded(self.file)?;
        let mut changes = Vec::new();
        for (&row, cells) in &self.cells {
            let span = self.sheet.span(row);
            let written = written_cells(&text[span.clone()]);
            let mut start = span.start;
            for (position, old) in written.iter().enumerate() {
                changes.extend(cells.get(&position).map(|new| (start..start + old.len(), new.clone())));
                start += old.len() + 1;
            }
            let width = cells.keys().last().map_or(0, |last| last + 1);
            let tail = (written.len()..width).flat_map(|position| [",", cell_at(cells, position)]);
            changes.push((span.end..span.end, tail.collect()));
        }
        let line = |row| (0..self.columns.len()).map(|position| cell_at(row, position)).collect::<Vec<_>>().join(",");
        Ok(spliced(self.file, changes, &self.added_rows.iter().map(line).collect::<Vec<_>>()))
    }
}

fn cell_at(cells: &BTreeMap<usize, String>, position: usize) -> &str {
    cells.get(&position).map_or("", String::as_str)
}

/// Changes to settings that have been read without errors.
pub(crate) struct SettingsEdit<'a> {
    file: &'a File,
    text: String,
    /// Where the value of each setting lies, by its folded name.
    values: BTreeMap<String, Range<usize>>,
    changes: Vec<(Range<usize>, String)>,
    added_lines: Vec<String>,
}

impl<'a> SettingsEdit<'a> {
    pub(crate) fn new(file: &'a File) -> Checked<Self> {
        let text = decoded(file)?;
        let (table, _) = DeTable::parse_recoverable(&text);
        let values = table.get_ref().iter().map(|(key, value)| (folded(key.get_ref()), value.span())).collect();
        Ok(Self { file, text, values, changes: Vec::new(), added_lines: Vec::new() })
    }

    /// The value of a setting as it is written, with any quotes.
    pub(crate) fn written(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(|span| &self.text[span.clone()])
    }

    /// Sets a number, a date or a duration. It stays in quotes if the value before it had them.
    pub(crate) fn set(&mut self, name: &str, value: &str) {
        let Some(span) = self.values.get(name) else {
            return self.added_lines.push(format!("{name} = {value}"));
        };
        let quote = self.text[span.clone()].matches(['"', '\'']).next().unwrap_or_default();
        self.changes.push((span.clone(), format!("{quote}{value}{quote}")));
    }

    pub(crate) fn finish(self) -> File {
        spliced(self.file, self.changes, &self.added_lines)
    }
}
