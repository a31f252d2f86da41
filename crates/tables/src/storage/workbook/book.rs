//! An open workbook, whose sheets are read when they are asked for.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use calamine::{SheetType, SheetVisible};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::limits::MOST_MEGABYTES;
use crate::base::sheet_names::{is_notes, key, shown_sheet};
use crate::storage::file::File;
use crate::storage::workbook::archive::damaged;
use crate::storage::workbook::grid::{Grid, address, too_much_text};
use crate::storage::workbook::parser::Parser;
use crate::value::day_numbers::DateSystem;

#[derive(Clone)]
pub(crate) struct Book {
    /// As messages show it.
    pub(crate) name: String,
    /// The worksheets that have anything in them, in order.
    pub(crate) sheets: Vec<String>,
    hidden: Vec<String>,
    parser: Arc<Mutex<Parser>>,
    pub(crate) date_system: DateSystem,
    /// The bytes of text that may still be read. A short sheet can repeat a long text many times.
    room: usize,
}

impl Book {
    pub(crate) fn open(file: File, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let File { name, bytes, .. } = file;
        let book = shielded(|| {
            let mut parser = Parser::open(bytes)?;
            let room = (MOST_MEGABYTES << 20) as usize;
            let mut sheets = Vec::new();
            let mut hidden = Vec::new();
            let mut empty_cells = room;
            for sheet in parser.sheets().to_vec() {
                if sheet.typ == SheetType::WorkSheet
                    && !is_blank(&mut parser, &sheet.name, &mut empty_cells)?
                {
                    hidden.extend(
                        (sheet.visible != SheetVisible::Visible).then(|| sheet.name.clone()),
                    );
                    sheets.push(sheet.name);
                }
            }
            if sheets.is_empty() {
                return Err(
                    "the workbook is empty; the first row of a sheet should name the columns"
                        .to_owned(),
                );
            }
            Ok(Self {
                name: name.clone(),
                sheets,
                hidden,
                date_system: parser.date_system(),
                parser: Arc::new(Mutex::new(parser)),
                room,
            })
        });
        book.map_err(|message| diagnostics.error(Place::file(&name), message))
    }

    /// The sheet with the first of the `preferred` names that there is, or else the first table.
    pub(crate) fn into_table(
        mut self,
        preferred: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Checked<File> {
        let tables = self.tables();
        let named = preferred
            .iter()
            .find_map(|&name| self.sheets.iter().find(|sheet| key(sheet) == name));
        let sheet = named.unwrap_or(&tables[0]).clone();
        if named.is_none() && tables.len() > 1 {
            let message = format!(
                "only this sheet was read, the first of {}; to read another, move it to the front",
                tables.len()
            );
            diagnostics.note(Place::file(&self.shown(&sheet)), message);
        }
        self.table(&sheet, diagnostics)
    }

    /// The sheets that a user would take for tables. There is at least one.
    pub(crate) fn tables(&self) -> Vec<String> {
        let is_table = |sheet: &&String| !is_notes(sheet) && !self.hidden.contains(sheet);
        let tables: Vec<_> = self.sheets.iter().filter(is_table).cloned().collect();
        if tables.is_empty() {
            self.sheets.clone()
        } else {
            tables
        }
    }

    pub(crate) fn shown(&self, sheet: &str) -> String {
        shown_sheet(&self.name, sheet)
    }

    pub(crate) fn table(&mut self, sheet: &str, diagnostics: &mut Diagnostics) -> Checked<File> {
        let grid = self.grid(sheet, diagnostics)?;
        self.table_of(sheet, &grid, diagnostics)
    }

    pub(crate) fn table_of(
        &self,
        sheet: &str,
        grid: &Grid,
        diagnostics: &mut Diagnostics,
    ) -> Checked<File> {
        let name = self.shown(sheet);
        let text = grid
            .csv()
            .map_err(|message| diagnostics.error(Place::file(&name), message))?;
        Ok(File::of_sheet(name, text, self.date_system))
    }

    pub(crate) fn grid(&mut self, sheet: &str, diagnostics: &mut Diagnostics) -> Checked<Grid> {
        let name = self.shown(sheet);
        let place = Place::file(&name);
        let mut parser = self.parser.lock().unwrap_or_else(PoisonError::into_inner);
        let grid = shielded(|| {
            let mut grid = read_cells(&mut parser, sheet, &mut self.room)?;
            if !grid.is_empty() {
                let merges = parser.merges(sheet)?;
                for (row, column) in grid.spread(merges, &mut self.room)? {
                    let cell = address(row, column);
                    let message = format!(
                        "cell {cell} is merged across columns, and counts only for the first of \
                         them"
                    );
                    diagnostics.note(place.row(row as usize + 1), message);
                }
            }
            Ok(grid)
        });
        grid.map_err(|message| diagnostics.error(place, message))
    }
}

fn read_cells(parser: &mut Parser, sheet: &str, room: &mut usize) -> Result<Grid, String> {
    let mut grid = Grid::default();
    let refusal = parser.visit_cells(sheet, |position, content| {
        let Some(left) = room.checked_sub(1) else {
            return ControlFlow::Break(too_much_text());
        };
        *room = left;
        if !content.is_empty()
            && let Err(refusal) = grid.push(position, &content, room)
        {
            return ControlFlow::Break(refusal);
        }
        ControlFlow::Continue(())
    })?;
    refusal.map_or(Ok(grid), Err)
}

/// A damaged sheet is not blank, and gets its error if it is ever read.
fn is_blank(parser: &mut Parser, sheet: &str, empty_cells: &mut usize) -> Result<bool, String> {
    let ending = parser.visit_cells(sheet, |_, content| {
        if *empty_cells == 0 || !content.is_empty() {
            return ControlFlow::Break(());
        }
        *empty_cells -= 1;
        ControlFlow::Continue(())
    });
    if *empty_cells == 0 {
        return Err(too_much_text());
    }
    Ok(ending == Ok(None))
}

/// The parser trusts parts of a file, and its failure on a damaged one is no fault of this
/// program's.
fn shielded<T>(read: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("its contents are malformed")))
}
