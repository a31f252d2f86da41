//! The filled cells of a sheet. Empty ones take no room, however far apart the others lie.

use std::collections::BTreeMap;
use std::ops::Range;

use calamine::Dimensions;

use crate::base::limits::{MOST_COLUMNS, MOST_MEGABYTES, MOST_ROWS};
use crate::storage::cell_kind::{CellKind, is_mark};
use crate::storage::workbook::archive::damaged;
use crate::storage::workbook::value::Content;

/// Rows above the data, for titles and headers.
pub(crate) const HEADROOM: usize = 100;

/// A row and a column, which count from 0.
pub(super) type Position = (u32, u32);

/// Rows and columns count from 0.
#[derive(Clone)]
pub(crate) struct Filled {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) kind: CellKind,
    text: Range<u32>,
}

impl Filled {
    pub(crate) fn is_usable(&self) -> bool {
        self.kind.fault().is_none()
    }
}

#[derive(Default)]
pub(crate) struct Grid {
    text: String,
    /// In reading order.
    cells: Vec<Filled>,
}

/// Merged cells, of which the first holds the text.
struct Merge<'a> {
    anchor: &'a Filled,
    last_row: u32,
    last_column: u32,
}

pub(super) fn too_much_text() -> String {
    format!(
        "a workbook's sheets may hold at most {MOST_MEGABYTES} MB as text; remove rows or columns"
    )
}

/// A cell's name, such as `C7`.
pub(super) fn address(row: u32, column: u32) -> String {
    let letters =
        rust_xlsxwriter::utility::column_number_to_name(column.min(MOST_COLUMNS as u32 - 1) as u16);
    format!("{letters}{}", u64::from(row) + 1)
}

impl Grid {
    /// Adds the next cell, and takes its size off `room`.
    pub(super) fn push(
        &mut self,
        (row, column): Position,
        content: &Content<'_>,
        room: &mut usize,
    ) -> Result<(), String> {
        if row as usize > MOST_ROWS + HEADROOM || column as usize >= MOST_COLUMNS {
            return Err(format!(
                "a sheet may have at most {MOST_ROWS} rows and {MOST_COLUMNS} columns, but cell \
                 {} is filled; remove what lies past them",
                address(row, column)
            ));
        }
        if self
            .cells
            .last()
            .is_some_and(|last| (last.row, last.column) >= (row, column))
        {
            return Err(damaged(format_args!(
                "cell {} is out of order",
                address(row, column)
            )));
        }
        let start = self.text.len();
        if content.kind.fault().is_some() {
            self.text.extend([&address(row, column), " "]);
        }
        self.text.push_str(&content.text);
        let size = self.text.len() - start;
        *room = room.checked_sub(size).ok_or_else(too_much_text)?;
        self.cells.push(Filled {
            row,
            column,
            kind: content.kind,
            text: start as u32..self.text.len() as u32,
        });
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The rows that have a filled cell.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Filled]> {
        self.cells.chunk_by(|one, next| one.row == next.row)
    }

    pub(crate) fn text(&self, cell: &Filled) -> &str {
        &self.text[cell.text.start as usize..cell.text.end as usize]
    }

    fn at(&self, place: Position) -> Option<&Filled> {
        self.cells
            .binary_search_by_key(&place, |cell| (cell.row, cell.column))
            .ok()
            .map(|index| &self.cells[index])
    }

    fn merge(&self, area: &Dimensions) -> Option<Merge<'_>> {
        let (last_row, last_column) = area.end;
        Some(Merge {
            anchor: self.at(area.start)?,
            last_row,
            last_column,
        })
    }

    /// Repeats a cell that is merged downwards in each row that has something else in it, and drops
    /// what a merge hides. Titles and headers stay in their first cell, as in a sheet saved as
    /// text.
    ///
    /// Gives the places of numbers that are merged sideways, which count for their first column
    /// only.
    pub(crate) fn spread(
        &mut self,
        mut merges: Vec<Dimensions>,
        room: &mut usize,
    ) -> Result<Vec<Position>, String> {
        let Some(header) = self
            .rows()
            .find(|row| usable(row) > 1)
            .map(|row| row[0].row)
        else {
            return Ok(Vec::new());
        };
        merges.retain(|merge| merge.start.0 > header && self.at(merge.start).is_some());
        if merges.is_empty() {
            return Ok(Vec::new());
        }
        merges.sort_by_key(|merge| merge.start);
        let mut waiting = merges
            .iter()
            .filter_map(|merge| self.merge(merge))
            .peekable();
        // The merges that reach the row, by their first column.
        let mut open: BTreeMap<u32, Merge<'_>> = BTreeMap::new();
        let mut cells = Vec::new();
        let mut wide_numbers = Vec::new();
        for row in self.rows() {
            let number = row[0].row;
            let first = cells.len();
            open.retain(|_, merge| merge.last_row >= number);
            while let Some(merge) = waiting.next_if(|merge| merge.anchor.row == number) {
                let anchor = merge.anchor;
                if merge.last_column > anchor.column && self.text(anchor).parse::<f64>().is_ok() {
                    wide_numbers.push((anchor.row, anchor.column));
                }
                open.insert(anchor.column, merge);
            }
            for cell in row {
                let nearest = open.range(..=cell.column).next_back();
                if nearest.is_none_or(|(_, merge)| cell.column > merge.last_column) {
                    cells.push(cell.clone());
                }
            }
            *room = room
                .checked_sub(open.len() * size_of::<Filled>())
                .ok_or_else(too_much_text)?;
            if usable(&cells[first..]) > 0 || open.values().any(|merge| merge.anchor.row == number)
            {
                cells.extend(open.values().map(|merge| Filled {
                    row: number,
                    ..merge.anchor.clone()
                }));
                cells[first..].sort_by_key(|cell| cell.column);
            }
        }
        self.cells = cells;
        Ok(wide_numbers)
    }

    /// Comma-separated text with a record for each row, without the columns that are wholly empty.
    pub(crate) fn csv(&self) -> Result<String, String> {
        let mut positions = vec![0; MOST_COLUMNS];
        for cell in &self.cells {
            positions[cell.column as usize] = 1;
        }
        // Each column's position is the number of filled columns before it.
        let mut used = 0;
        for position in &mut positions {
            let is_filled = *position;
            *position = used;
            used += is_filled;
        }
        let position = |cell: &Filled| positions[cell.column as usize];
        let size = |row: &[Filled]| {
            (position(&row[row.len() - 1]) + row.iter().map(|cell| cell.text.len()).sum::<usize>())
                as u64
        };
        if self.rows().map(size).sum::<u64>() > MOST_MEGABYTES << 20 {
            return Err(too_much_text());
        }

        let mut csv = String::new();
        let mut line = 0;
        for row in self.rows() {
            csv.extend((line..row[0].row).map(|_| '\n'));
            let mut commas = 0;
            for cell in row {
                csv.extend((commas..position(cell)).map(|_| ','));
                commas = position(cell);
                write_cell(self.text(cell), cell.kind, &mut csv);
            }
            csv.push('\n');
            line = row[0].row + 1;
        }
        Ok(csv)
    }
}

fn usable(cells: &[Filled]) -> usize {
    cells.iter().filter(|cell| cell.is_usable()).count()
}

fn write_cell(text: &str, kind: CellKind, csv: &mut String) {
    // In quotes, a # does not start a comment.
    let quote = text.contains([',', '"', '\n', '\r', '#']).then_some('"');
    csv.extend(quote);
    csv.extend(kind.mark());
    for character in text.chars() {
        match character {
            '"' => csv.push_str("\"\""),
            _ if character == '\0' || is_mark(character) => csv.push(char::REPLACEMENT_CHARACTER),
            _ => csv.push(character),
        }
    }
    csv.extend(quote);
}
