//! Recording for a workbook, which is never rewritten: that could lose its formats, formulas and
//! charts. What it lacks goes into files beside it.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::base::diagnostic::{Checked, Diagnostics, borrowed};
use crate::base::sheet_names::sheet_of;
use crate::base::text::{counted, printable, quoted};
use crate::case::files::case_files::{CaseFiles, opened};
use crate::case::parts::components;
use crate::case::parts::history;
use crate::sheet::reader::Line;
use crate::sheet::schema::Schema;
use crate::sheet::table::Table;
use crate::sheet::titles::VALUE;
use crate::storage::csv_writer::{Field, csv_cell, csv_text};
use crate::storage::file::File;
use crate::storage::output::{WriteError, write_files};
use crate::update::table_edit::PERIODS;

const CHANGES_SHOWN: usize = 8;

/// What a user must enter in a workbook to bring it up to date.
#[derive(Clone, Debug)]
pub(super) struct WorkbookChanges {
    history: String,
    /// The header and the new rows of the history; none if it has them all.
    lines: Vec<String>,
    /// Whether those rows have measured wear, for which the sheet has no column yet.
    needs_value_column: bool,
    changes: Vec<Change>,
}

#[derive(Clone, Debug)]
struct Change {
    sheet: String,
    /// None for a setting that is not there yet.
    row: Option<usize>,
    /// The column or the setting.
    name: String,
    value: String,
}

impl WorkbookChanges {
    pub(super) fn between(before: &CaseFiles, after: &CaseFiles) -> Checked<Self> {
        let history = sheet_name(opened(&before.history), "history.csv");
        let mut entries = Self {
            history,
            lines: Vec::new(),
            needs_value_column: false,
            changes: Vec::new(),
        };
        if let Some(new) = opened(&after.settings) {
            entries.add_settings(opened(&before.settings), new);
        }
        entries.add_cells(
            borrowed(&before.components)?,
            borrowed(&after.components)?,
            &components::SCHEMA,
        )?;
        let mut known_rows = 0;
        if let Some((old, new)) = opened(&before.history).zip(opened(&after.history)) {
            known_rows = entries.add_cells(old, new, &history::SCHEMA)?;
            entries.needs_value_column = has_values(new)? && !has_values(old)?;
        }
        for (old, new) in [
            (&before.calendar, &after.calendar),
            (&before.budgets, &after.budgets),
        ] {
            if let Some((old, new)) = opened(old).zip(opened(new)) {
                entries.add_cells(old, new, &PERIODS)?;
            }
        }
        if let Some(table) = opened(&after.history)
            .map(|file| read(file, &history::SCHEMA))
            .transpose()?
            && table.sheet().body().len() > known_rows
        {
            let width = table.titles().len();
            let header =
                Vec::from_iter(table.titles().iter().map(|title| csv_cell(title, ','))).join(",");
            let text = |line: Line<'_>| {
                Vec::from_iter((0..width).map(|column| csv_cell(line.cell(column), ','))).join(",")
            };
            entries.lines = [header]
                .into_iter()
                .chain(table.sheet().body().skip(known_rows).map(text))
                .collect();
        }
        Ok(entries)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.changes.is_empty()
    }

    /// Adds the cells that differ in the rows of `old`, and gives the number of those rows.
    fn add_cells(&mut self, old: &File, new: &File, schema: &Schema) -> Checked<usize> {
        let sheet = sheet_name(Some(old), "");
        let old = read(old, schema)?;
        let new = read(new, schema)?;
        for (was, now) in old.sheet().body().zip(new.sheet().body()) {
            for column in (0..now.width).filter(|&column| was.cell(column) != now.cell(column)) {
                let name = new.titles().get(column).cloned().unwrap_or_default();
                let value = now.cell(column).to_owned();
                self.changes.push(Change {
                    sheet: sheet.clone(),
                    row: Some(was.number),
                    name,
                    value,
                });
            }
        }
        Ok(old.sheet().body().len())
    }

    /// A sheet of settings is held as TOML, with one line for each row.
    fn add_settings(&mut self, old: Option<&File>, new: &File) {
        let sheet = sheet_name(old, "case");
        let old = String::from_utf8_lossy(old.map_or(&[], |file| &file.bytes));
        let mut old = old.lines();
        for (line, row) in String::from_utf8_lossy(&new.bytes).lines().zip(1..) {
            let was = old.next();
            if let Some((name, value)) = line.split_once(" = ").filter(|_| was != Some(line)) {
                let [name, value] = [name, value].map(|text| text.trim_matches('"').to_owned());
                self.changes.push(Change {
                    sheet: sheet.clone(),
                    row: was.map(|_| row),
                    name,
                    value,
                });
            }
        }
    }

    /// Writes the files beside `workbook`, and says what to do with them.
    pub(super) fn write(&self, workbook: &Path) -> Result<String, WriteError> {
        let mut steps = vec![format!(
            "{} was not changed. To bring it up to date:",
            workbook.display()
        )];
        if !self.lines.is_empty() {
            let file = keep(workbook, "new-history", &(self.lines.join("\n") + "\n"))?;
            let rows = counted(self.lines.len() - 1, "row");
            let sheet = quoted(&self.history);
            steps.push(format!(
                "  Add the {rows} of {} to the sheet {sheet}, under the same headings.",
                file.display()
            ));
        }
        if self.needs_value_column {
            steps.push(format!(
                "  Give that sheet the new heading {VALUE}, as in that file."
            ));
        }
        if !self.changes.is_empty() {
            let rows = self.changes.iter().map(Change::fields);
            let file = keep(
                workbook,
                "changes",
                &csv_text(&["sheet", "row", "name", "new_value"], rows),
            )?;
            steps.push(format!(
                "  Make the {} listed in {}:",
                counted(self.changes.len(), "change"),
                file.display()
            ));
            steps.extend(
                self.changes
                    .iter()
                    .take(CHANGES_SHOWN)
                    .map(|change| format!("    {}", change.line())),
            );
            if self.changes.len() > CHANGES_SHOWN {
                steps.push(format!(
                    "    … and {} more",
                    self.changes.len() - CHANGES_SHOWN
                ));
            }
        }
        Ok(Vec::from_iter(steps.iter().map(|step| printable(step))).join("\n"))
    }
}

impl Change {
    fn fields(&self) -> Vec<Field> {
        let row = self
            .row
            .map_or(Field::Empty, |row| Field::Integer(row as i64));
        let value = self
            .value
            .parse()
            .map_or_else(|_| Field::Text(self.value.clone()), Field::Integer);
        vec![
            Field::Text(self.sheet.clone()),
            row,
            Field::Text(self.name.clone()),
            value,
        ]
    }

    fn line(&self) -> String {
        let row = self
            .row
            .map_or_else(String::new, |row| format!(", row {row}"));
        format!(
            "sheet {}{row}: set {} to {}",
            quoted(&self.sheet),
            self.name,
            self.value
        )
    }
}

fn read(file: &File, schema: &Schema) -> Checked<Table> {
    Table::read(file, schema, &mut Diagnostics::default())
}

fn has_values(history: &File) -> Checked<bool> {
    Ok(read(history, &history::SCHEMA)?.column(VALUE).is_some())
}

fn sheet_name(file: Option<&File>, otherwise: &str) -> String {
    file.and_then(|file| sheet_of(&file.name))
        .unwrap_or(otherwise)
        .to_owned()
}

/// Puts a table beside `workbook`, under the first name at which nothing is lost: one that is free,
/// or whose file has no line that the table lacks.
fn keep(workbook: &Path, label: &str, table: &str) -> Result<PathBuf, WriteError> {
    // Without the mark, Excel reads accents in the system's code page.
    let bytes = if table.is_ascii() {
        table.to_owned()
    } else {
        format!("\u{feff}{table}")
    }
    .into_bytes();
    let lines: HashSet<_> = table.lines().collect();
    let mut number = 1;
    loop {
        let mut name = workbook.file_stem().unwrap_or_default().to_owned();
        name.push(if number == 1 {
            format!("-{label}.csv")
        } else {
            format!("-{label}-{number}.csv")
        });
        let path = workbook.with_file_name(name);
        let is_usable = match fs::symlink_metadata(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => true,
            Err(cause) => return Err(WriteError::Io { path, cause }),
            Ok(found) if !found.is_file() || found.len() > bytes.len() as u64 => false,
            Ok(_) => match fs::read_to_string(&path) {
                Ok(old) if old.as_bytes() == bytes => return Ok(path),
                old => old.is_ok_and(|old| {
                    old.trim_start_matches('\u{feff}')
                        .lines()
                        .all(|line| lines.contains(line))
                }),
            },
        };
        if is_usable {
            return write_files(&[(path.clone(), bytes)], &[]).map(|()| path);
        }
        number += 1;
    }
}
