//! The three formats of workbook, behind one way to go through a sheet's cells.

use std::io::Cursor;
use std::ops::ControlFlow;

use calamine::{Dimensions, Reader, Sheet, Xlsb, Xlsx};

use crate::storage::workbook::archive::{Format, damaged, inspect};
use crate::storage::workbook::grid::Position;
use crate::storage::workbook::ods::OdsBook;
use crate::storage::workbook::value::{Content, is_no_result};
use crate::value::day_numbers::DateSystem;

pub(super) enum Parser {
    Xlsx {
        reader: Box<Xlsx<Cursor<Vec<u8>>>>,
        awaits_calculation: bool,
    },
    Xlsb(Box<Xlsb<Cursor<Vec<u8>>>>),
    Ods(Box<OdsBook>),
}

impl Parser {
    /// The format is told by the contents, so a file's ending does not matter.
    pub(super) fn open(bytes: Vec<u8>) -> Result<Self, String> {
        Ok(match inspect(&bytes)? {
            Format::Xlsx { awaits_calculation } => Self::Xlsx {
                reader: Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?),
                awaits_calculation,
            },
            Format::Xlsb => Self::Xlsb(Box::new(Xlsb::new(Cursor::new(bytes)).map_err(damaged)?)),
            Format::Ods => Self::Ods(Box::new(OdsBook::open(bytes)?)),
        })
    }

    pub(super) fn sheets(&self) -> &[Sheet] {
        match self {
            Self::Xlsx { reader, .. } => reader.sheets_metadata(),
            Self::Xlsb(reader) => reader.sheets_metadata(),
            Self::Ods(book) => book.sheets(),
        }
    }

    pub(super) fn date_system(&self) -> DateSystem {
        match self {
            Self::Xlsx { reader, .. } => DateSystem::of_excel(reader.has_1904_epoch()),
            Self::Xlsb(reader) => DateSystem::of_excel(reader.has_1904_epoch()),
            Self::Ods(book) => book.date_system(),
        }
    }

    pub(super) fn merges(&mut self, sheet: &str) -> Result<Vec<Dimensions>, String> {
        match self {
            Self::Xlsx { reader, .. } => reader.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Self::Xlsb(reader) => reader.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Self::Ods(book) => Ok(book.merges(sheet)),
        }
    }

    /// Shows `visit` the stored cells in reading order, until it breaks off. Some may be empty.
    pub(super) fn visit_cells<Reason>(
        &mut self,
        sheet: &str,
        mut visit: impl FnMut(Position, Content<'_>) -> ControlFlow<Reason>,
    ) -> Result<Option<Reason>, String> {
        match self {
            Self::Xlsx {
                reader,
                awaits_calculation,
            } => {
                let mut cells = reader.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    let is_formula = cell.formula.is_some();
                    let content = if is_formula && is_no_result(&cell.value, *awaits_calculation) {
                        Content::no_result()
                    } else {
                        Content::of(&cell.value, is_formula)
                    };
                    if let ControlFlow::Break(reason) = visit(cell.pos, content) {
                        return Ok(Some(reason));
                    }
                }
                Ok(None)
            }
            Self::Xlsb(reader) => {
                let mut cells = reader.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    // This reader does not tell which cells are formulas.
                    let content = Content::of(cell.get_value(), true);
                    if let ControlFlow::Break(reason) = visit(cell.get_position(), content) {
                        return Ok(Some(reason));
                    }
                }
                Ok(None)
            }
            Self::Ods(book) => book.visit_cells(sheet, visit),
        }
    }
}
