//! Where a table's header lies in its sheet: below any titles, in one row or two.

use crate::base::diagnostic::Diagnostics;
use crate::base::text::counted;
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::schema::Schema;
use crate::sheet::titles::{is_unit, recognise, split_unit};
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
        let names = |header: &Self| {
            let mut names: Vec<_> = header
                .titles
                .iter()
                .filter_map(|title| Some(recognise(title, schema.known)?.name))
                .collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        let mut best = (0, Self::of_line(sheet.line(0)));
        for line in sheet.lines().take(MOST_TITLE_ROWS) {
            let pair = sheet
                .lines()
                .nth(line.index + 1)
                .filter(|&lower| !lower.cells().any(has_digit_first));
            let lower = pair.map(Self::of_line);
            let pair = pair.map(|lower| Self::of_pair(line, lower, schema));
            for header in [Some(Self::of_line(line)), lower, pair]
                .into_iter()
                .flatten()
            {
                let known = names(&header).len();
                if known > best.0 {
                    best = (known, header);
                }
            }
            let found = names(&best.1);
            let is_complete = schema
                .required
                .iter()
                .all(|any| any.iter().any(|name| found.contains(name)));
            if is_complete && best.1.first <= line.index {
                break;
            }
        }
        let mut header = best.1;
        if let Some(below) = sheet.lines().nth(header.first + header.rows) {
            let name_at =
                |index: usize| Some(recognise(header.titles.get(index)?, schema.known)?.name);
            let numeric = || {
                below.cells().enumerate().filter(|&(index, _)| {
                    name_at(index).is_some_and(|name| ColumnKind::of(name) != ColumnKind::Text)
                })
            };
            let is_repeat = below.cells().filter(|cell| !cell.is_empty()).count() > 1
                && below.cells().enumerate().all(|(index, cell)| {
                    recognise(cell, schema.known).map(|found| found.name) == name_at(index)
                })
                && below
                    .cells()
                    .all(|cell| split_unit(cell).1.is_empty() && !has_digit_first(cell))
                && below
                    .cells()
                    .any(|cell| recognise(cell, schema.known).is_some());
            if is_repeat {
                header.rows += 1;
            } else if numeric().any(|(_, cell)| is_unit(cell))
                && numeric()
                    .all(|(_, cell)| is_unit(cell) || !cell.contains(|c: char| c.is_ascii_digit()))
            {
                header.add_units(below);
            }
        }
        header
    }

    /// Titles that are split over two rows, or stand in either.
    fn of_pair(upper: Line<'_>, lower: Line<'_>, schema: &Schema) -> Self {
        let mut spanning = "";
        let title = |index| {
            let (own, below) = (upper.cell(index), lower.cell(index));
            // A merged cell is saved in its first column only.
            spanning = if own.is_empty() { spanning } else { own };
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
        };
        Self {
            titles: (0..upper.width.max(lower.width)).map(title).collect(),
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
            let (title, row) = (sheet.line(0), sheet.line(self.first).number);
            let message = format!(
                "the header is in row {row}, so {} above it was skipped",
                counted(self.first, "row")
            );
            let message = if self.first > 1 {
                message.replace(" was ", " were ")
            } else {
                message
            };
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
