//! What calamine does not tell of an `.ods` file: its merged cells, its date system, and its size.
//!
//! calamine writes out every repeated cell and every gap as it opens the file, so a few bytes could
//! fill the memory. The size is therefore checked first.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor};

use calamine::Dimensions;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::base::limits::MOST_MEGABYTES;
use crate::storage::workbook::archive::{SAVE_AS, damaged};
use crate::storage::workbook::grid::{Position, too_much_text};
use crate::storage::workbook::ods::cell::{CellElement, attribute, count};
use crate::storage::workbook::value::Content;
use crate::value::day_numbers::DateSystem;

/// In all sheets together, the empty ones between them included.
const MOST_CELLS: u64 = 20_000_000;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) date_system: DateSystem,
    pub(super) sheets: HashMap<String, SheetSurvey>,
    /// The cells and the bytes of text that calamine will hold.
    cells: u64,
    text: u64,
}

#[derive(Default)]
pub(super) struct SheetSurvey {
    /// Up to the last that has a filled cell.
    pub(super) rows: u32,
    pub(super) columns: u32,
    pub(super) merges: Vec<Dimensions>,
    /// The cells that calamine misreads, as they are.
    pub(super) amendments: HashMap<Position, Content<'static>>,
}

impl Survey {
    pub(super) fn of(bytes: &[u8]) -> Result<Self, String> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let content = archive.by_name("content.xml").map_err(damaged)?;
        let mut xml = Reader::from_reader(BufReader::new(content));
        xml.config_mut().expand_empty_elements = true;
        let mut survey = Self::default();
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(start) if start.name().as_ref() == "table:null-date" => {
                    survey.set_day_zero(&start)?;
                }
                Event::Start(start) if start.name().as_ref() == "table:table" => {
                    let name = attribute(&start, "table:name")?.unwrap_or_default();
                    let sheet = survey.read_sheet(&mut xml)?;
                    survey.sheets.insert(name, sheet);
                }
                Event::Eof => return Ok(survey),
                _ => {}
            }
        }
    }

    fn set_day_zero(&mut self, start: &BytesStart<'_>) -> Result<(), String> {
        if let Some(date) = attribute(start, "table:date-value")? {
            self.date_system.day_zero = date.parse().map_err(damaged)?;
        }
        Ok(())
    }

    fn read_sheet(&mut self, xml: &mut Reader<impl BufRead>) -> Result<SheetSurvey, String> {
        let mut sheet = SheetSurvey::default();
        let mut buffer = Vec::new();
        // The element being read stands for these rows.
        let mut rows = 0..0_u32;
        let mut column = 0_u32;
        // calamine holds the gaps in a row up to its last element, filled or not.
        let mut gap = 0;
        loop {
            buffer.clear();
            let start = match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(start) => start,
                Event::End(end) if end.name().as_ref() == "table:table" => return Ok(sheet),
                Event::Eof => return Err(damaged("it ends within a sheet")),
                _ => continue,
            };
            match start.name().as_ref() {
                "table:table-row" => {
                    let repeats = count(&start, "table:number-rows-repeated")?;
                    rows = rows.end..rows.end.saturating_add(repeats);
                    column = 0;
                    gap = 0;
                }
                "table:table-cell" | "table:covered-table-cell" if !rows.is_empty() => {
                    let cell = CellElement::read(&start, xml)?;
                    let end = column.saturating_add(cell.repeats);
                    self.add_cells(gap)?;
                    if cell.is_filled {
                        let area = Dimensions::new((rows.start, column), (rows.end - 1, end - 1));
                        self.add_filled(&cell, area, &mut sheet)?;
                    }
                    gap = if cell.is_filled {
                        0
                    } else {
                        cell.repeats.into()
                    };
                    column = end;
                }
                _ => {}
            }
        }
    }

    /// Takes in a `cell` that is repeated all over `area`.
    fn add_filled(
        &mut self,
        cell: &CellElement,
        area: Dimensions,
        sheet: &mut SheetSurvey,
    ) -> Result<(), String> {
        let (first_row, first_column) = area.start;
        let (last_row, last_column) = area.end;
        let before = sheet.size();
        sheet.rows = last_row + 1;
        sheet.columns = sheet.columns.max(last_column + 1);
        self.add_cells(sheet.size() - before)?;
        let copies = u64::from(last_row - first_row + 1) * u64::from(cell.repeats);
        self.text = self.text.saturating_add(copies.saturating_mul(cell.size));
        if self.text > MOST_MEGABYTES << 20 {
            return Err(too_much_text());
        }
        for row in first_row..=last_row {
            for column in first_column..=last_column {
                sheet.add(cell, (row, column));
            }
        }
        Ok(())
    }

    fn add_cells(&mut self, cells: u64) -> Result<(), String> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells > MOST_CELLS {
            return Err(format!(
                "the sheets of an .ods file may span at most {MOST_CELLS} cells, filled or not; \
                 remove what lies far from the tables, or {SAVE_AS}"
            ));
        }
        Ok(())
    }
}

impl SheetSurvey {
    fn size(&self) -> u64 {
        u64::from(self.rows) * u64::from(self.columns)
    }

    fn add(&mut self, cell: &CellElement, position: Position) {
        let (row, column) = position;
        if cell.rows_spanned > 1 || cell.columns_spanned > 1 {
            let last_row = row.saturating_add(cell.rows_spanned - 1);
            let last_column = column.saturating_add(cell.columns_spanned - 1);
            self.merges
                .push(Dimensions::new(position, (last_row, last_column)));
        }
        if let Some(content) = &cell.amendment {
            self.amendments.insert(position, content.clone());
        }
    }
}
