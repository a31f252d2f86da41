//! Where a table's header lies in its sheet: below any titles, in one row or two.

use std::collections::HashSet;

use crate::base::diagnostic::Diagnostics;
use crate::base::text::counted;
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::schema::Schema;
use crate::sheet::titles::{VALUE, is_unit, recognise, split_unit};
use crate::value::column_kind::ColumnKind;

/// How far down a header is looked for.
pub(crate) const MOST_TITLE_ROWS: usize = 50;

/// The titles of a table's columns, and the rows of the sheet that they come from.
pub(crate) struct Header {
    pub(crate) titles: Vec<String>,
    pub(crate) first: usize,
    pub(crate) rows: usize,
}

impl Header {
    pub(crate) fn of_line(line: Line<'_>) -> Self {
        Self {
            titles: line.cells().map(one_line).collect(),
            first: line.index,
            rows: 1,
        }
    }

    /// The row or pair of rows that names the most columns of `schema`.
    pub(crate) fn find(sheet: &Sheet, schema: &Schema) -> Self {
        let mut best = Self::of_line(sheet.line(0));
        let mut most_known = 0;
        for line in sheet.lines().take(MOST_TITLE_ROWS) {
            let mut candidates = vec![Self::of_line(line)];
            if let Some(lower) = sheet.lines().nth(line.index + 1)
                && !lower.cells().any(has_digit_first)
            {
                candidates.push(Self::of_line(lower));
                candidates.push(Self::of_pair(line, lower, schema));
            }
            for header in candidates {
                let known = header.known_names(schema).len();
                if known > most_known {
                    most_known = known;
                    best = header;
                }
            }
            let found = best.known_names(schema);
            let is_complete = schema
                .required
                .iter()
                .all(|any| any.iter().any(|name| found.contains(name)));
            if is_complete && best.first <= line.index {
                break;
            }
        }
        if let Some(below) = sheet.lines().nth(best.first + best.rows) {
            if best.is_repeated_in(below, schema) {
                best.rows += 1;
            } else if best.has_units_in(below, schema) {
                best.add_units(below);
            }
        }
        best
    }

    fn name_at(&self, index: usize, schema: &Schema) -> Option<&'static str> {
        Some(recognise(self.titles.get(index)?, schema.known)?.name)
    }

    pub(super) fn known_names(&self, schema: &Schema) -> HashSet<&'static str> {
        (0..self.titles.len())
            .filter_map(|index| self.name_at(index, schema))
            .collect()
    }

    /// Whether the row `below` names the same columns again, in other words.
    fn is_repeated_in(&self, below: Line<'_>, schema: &Schema) -> bool {
        let name = |cell| recognise(cell, schema.known).map(|found| found.name);
        below.cells().filter(|cell| !cell.is_empty()).count() > 1
            && below
                .cells()
                .enumerate()
                .all(|(index, cell)| name(cell) == self.name_at(index, schema))
            && below
                .cells()
                .all(|cell| split_unit(cell).1.is_empty() && !has_digit_first(cell))
            && below.cells().any(|cell| name(cell).is_some())
    }

    /// Whether the row `below` has units, and no values, in the columns of numbers and times.
    fn has_units_in(&self, below: Line<'_>, schema: &Schema) -> bool {
        let mut has_unit = false;
        for (index, cell) in below.cells().enumerate() {
            let name = self.name_at(index, schema);
            if name.map_or(ColumnKind::Text, ColumnKind::of) == ColumnKind::Text {
                has_unit |= name == Some(VALUE) && is_unit(cell);
                continue;
            }
            if is_unit(cell) {
                has_unit = true;
            } else if cell.contains(|c: char| c.is_ascii_digit()) {
                return false;
            }
        }
        has_unit
    }

    /// Titles that are split over two rows, or stand in either.
    fn of_pair(upper: Line<'_>, lower: Line<'_>, schema: &Schema) -> Self {
        let mut spanning = "";
        let mut titles = Vec::new();
        for index in 0..upper.width.max(lower.width) {
            let own = upper.cell(index);
            // A merged cell is saved in its first column only.
            if !own.is_empty() {
                spanning = own;
            }
            titles.push(joined_title(own, spanning, lower.cell(index), schema));
        }
        Self {
            titles,
            first: upper.index,
            rows: 2,
        }
    }

    /// Takes in the row below, which gives the columns' units.
    pub(crate) fn add_units(&mut self, units: Line<'_>) {
        for (title, unit) in self
            .titles
            .iter_mut()
            .zip(units.cells())
            .filter(|(_, unit)| !unit.is_empty())
        {
            *title = with_unit(title, unit);
        }
        self.rows += 1;
    }

    /// Makes this the header of `sheet`.
    pub(super) fn apply(&self, sheet: &mut Sheet, diagnostics: &mut Diagnostics) {
        self.note_titles(sheet, diagnostics);
        sheet.set_header(self.first..self.first + self.rows, self.titles.len());
    }

    /// Says which rows above it were skipped.
    pub(crate) fn note_titles(&self, sheet: &Sheet, diagnostics: &mut Diagnostics) {
        if self.first > 0 {
            let title = sheet.line(0);
            let row = sheet.line(self.first).number;
            let verb = if self.first > 1 { "were" } else { "was" };
            let message = format!(
                "the header is in row {row}, so {} above it {verb} skipped",
                counted(self.first, "row")
            );
            diagnostics.note(
                sheet
                    .place()
                    .row(title.number)
                    .value(title.first_filled().1),
                message,
            );
        }
    }
}

/// The title of a column from its `own` upper cell, the upper cell `spanning` it, and the one
/// `below`.
fn joined_title(own: &str, spanning: &str, below: &str, schema: &Schema) -> String {
    let (group, unit) = split_unit(spanning);
    let unit = if unit.is_empty() {
        String::new()
    } else {
        format!(" ({unit})")
    };
    let forms = match below {
        "" => vec![own.to_owned()],
        _ if is_unit(below) && !own.is_empty() => vec![with_unit(own, below)],
        _ => vec![
            format!("{group} {below}{unit}"),
            format!("{below} {}{unit}", group.trim_end_matches('s')),
            format!("{below}{unit}"),
            own.to_owned(),
        ],
    };
    let known = forms
        .into_iter()
        .find(|form| recognise(form, schema.known).is_some());
    one_line(&known.unwrap_or_else(|| format!("{own} {below}")))
}

fn with_unit(title: &str, unit: &str) -> String {
    let bare = if let ("", bare) = split_unit(unit) {
        bare
    } else {
        unit
    };
    if split_unit(title).1 == bare {
        title.to_owned()
    } else {
        format!("{title} ({bare})")
    }
}

pub(crate) fn one_line(title: &str) -> String {
    title.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn has_digit_first(cell: &str) -> bool {
    cell.trim_start_matches('-')
        .starts_with(|c: char| c.is_ascii_digit())
}
