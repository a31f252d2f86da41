//! Where a matrix lies in its sheet, and how it spells its chances.

use opportune_deterioration::MAX_STATES;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::name_key;
use crate::sheet::header::{Header, MOST_TITLE_ROWS};
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::titles::split_unit;
use crate::sheet::totals::{is_total, note_totals_row};
use crate::sheet::unusable::UnusableCell;
use crate::value::cell::{self, same_label};
use crate::value::numbers::shifted;
use crate::value::parsed::Parsed;

/// The share by which a sum may be off and still show what the numbers are. Rows are checked
/// closely later.
const SUM_TOLERANCE: f64 = 0.05;

/// A matrix without its titles, empty columns and sums.
#[derive(Clone)]
pub(crate) struct MatrixLayout<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) header: Line<'a>,
    pub(crate) rows: Vec<Line<'a>>,
    pub(crate) label_column: usize,
    /// The column of each state.
    pub(crate) columns: Vec<usize>,
    /// Whether numbers without a % sign are percentages too.
    pub(crate) is_per_cent: bool,
}

impl<'a> MatrixLayout<'a> {
    pub(crate) fn of(sheet: &'a Sheet, diagnostics: &mut Diagnostics) -> Self {
        let (mut layout, has_corner) = Self::from_corner(sheet, diagnostics);
        if !has_corner || layout.columns.len() != layout.rows.len() {
            layout = sheet
                .lines()
                .take(MOST_TITLE_ROWS)
                .find_map(|header| Self::by_labels(sheet, header))
                .unwrap_or(layout);
        }
        layout.finish(diagnostics)
    }

    /// For a matrix whose columns need not be its rows.
    pub(crate) fn in_given_order(sheet: &'a Sheet, diagnostics: &mut Diagnostics) -> Self {
        let is_header = |line: &Line<'_>| line.cells().filter(|own| !own.is_empty()).count() > 1;
        let header = sheet
            .lines()
            .take(MOST_TITLE_ROWS)
            .find(is_header)
            .unwrap_or(sheet.line(0));
        let rows = Vec::from_iter(rows_below(sheet, header));
        let label_column = rows.first().map_or(0, |row| row.first_filled().0);
        let mut layout = Self {
            sheet,
            header,
            columns: Vec::from_iter(
                (label_column + 1..header.width).filter(|&own| is_used(own, header, &rows)),
            ),
            rows,
            label_column,
            is_per_cent: false,
        };
        layout.drop_remarks();
        layout.drop_sums(diagnostics);
        layout.finish(diagnostics)
    }

    /// Drops the columns that have words, and no number.
    fn drop_remarks(&mut self) {
        self.columns.retain(|&column| {
            let mut filled = self
                .rows
                .iter()
                .map(|row| row.cell(column))
                .filter(|own| !own.is_empty())
                .peekable();
            filled.peek().is_none() || filled.any(|own| share(own, false).is_ok())
        });
    }

    /// For one that has a column of ages, with the position of that.
    pub(crate) fn by_age(sheet: &'a Sheet, diagnostics: &mut Diagnostics) -> Option<(Self, usize)> {
        let (header, ages) = sheet.lines().take(MOST_TITLE_ROWS).find_map(|header| {
            let is_age = |title: &str| same_label(split_unit(title).0, "age");
            Some((header, header.cells().position(is_age)?))
        })?;
        let rows = Vec::from_iter(rows_below(sheet, header));
        let used = (0..header.width).filter(|&own| own != ages && is_used(own, header, &rows));
        let used = Vec::from_iter(used);
        let (&label_column, columns) = used.split_first()?;
        // The corner of a plain matrix may be called so too, and so may a column of remarks.
        let first_state = header.cell(*columns.first()?);
        let has_labels = rows
            .iter()
            .any(|row| same_label(row.cell(label_column), first_state));
        let has_ages = rows
            .iter()
            .any(|row| row.cell(ages).starts_with(|own: char| own.is_ascii_digit()));
        let mut layout = Self {
            sheet,
            header,
            rows,
            label_column,
            columns: columns.to_vec(),
            is_per_cent: false,
        };
        layout.drop_remarks();
        (has_labels && has_ages).then(|| (layout.finish(diagnostics), ages))
    }

    /// The titles of its columns.
    pub(crate) fn labels(&self) -> Vec<&'a str> {
        Vec::from_iter(self.columns.iter().map(|&column| self.header.cell(column)))
    }

    /// Also tells whether a corner was found, or the sheet's own was taken.
    fn from_corner(sheet: &'a Sheet, diagnostics: &mut Diagnostics) -> (Self, bool) {
        // The header's first state is the label of the row below it.
        let corner = sheet.lines().take(MOST_TITLE_ROWS).find_map(|header| {
            let (column, label) = rows_below(sheet, header).next()?.first_filled();
            let mut states = header
                .cells()
                .skip(column + 1)
                .filter(|cell| !cell.is_empty());
            let first = states.next()?;
            let second = states.next()?;
            let is_chances = share(first, false).is_ok_and(|chance| chance < 1.0)
                && share(second, false).is_ok_and(|chance| chance < 1.0);
            (same_label(first, label) && !is_chances).then_some((header, column))
        });
        let (header, label_column) = corner.unwrap_or((sheet.line(0), 0));
        let rows: Vec<Line<'_>> = rows_below(sheet, header).collect();
        let columns = (label_column + 1..header.width)
            .filter(|&column| is_used(column, header, &rows))
            .collect();
        let mut layout = Self {
            sheet,
            header,
            rows,
            label_column,
            columns,
            is_per_cent: false,
        };
        layout.drop_sums(diagnostics);
        (layout, corner.is_some())
    }

    /// Notes its titles, and whether it is in per cent.
    fn finish(mut self, diagnostics: &mut Diagnostics) -> Self {
        Header::of_line(self.header).note_titles(self.sheet, diagnostics);
        let rows = self.rows.iter().take(MAX_STATES);
        let mut sums = rows.map(|&row| self.sum(row, &self.columns));
        if !self.rows.is_empty() && sums.all(|sum| (sum - 100.0).abs() < 100.0 * SUM_TOLERANCE) {
            self.is_per_cent = true;
            diagnostics.note(
                self.sheet.place(),
                "the rows add up to 100, so the chances were read as percentages",
            );
        }
        self
    }

    /// Refuses the labels and chances that a workbook has no value for, which would read as 0.
    pub(crate) fn check_usable(&self, diagnostics: &mut Diagnostics) -> Checked<()> {
        let last = self.rows.last().unwrap_or(&self.header);
        let rows = self.header.number..=last.number;
        let is_needed = |cell: &UnusableCell| {
            let is_corner = cell.row == self.header.number && cell.column == self.label_column;
            let is_used = cell.column == self.label_column || self.columns.contains(&cell.column);
            rows.contains(&cell.row) && is_used && !is_corner
        };
        self.sheet.refuse_unusable(is_needed, diagnostics)
    }

    /// The matrix in the order of its rows, if its columns are in another or have remarks among
    /// them.
    fn by_labels(sheet: &'a Sheet, header: Line<'a>) -> Option<Self> {
        let rows: Vec<Line<'_>> = rows_below(sheet, header).take(MAX_STATES + 1).collect();
        if !(2..=MAX_STATES).contains(&rows.len()) || header.width > 2 * MAX_STATES {
            return None;
        }
        let titles: Vec<String> = header.cells().map(name_key).collect();
        (0..header.width).find_map(|label_column| {
            let columns: Vec<usize> = rows
                .iter()
                .map(|&row| column_of_state(row, label_column, &titles))
                .collect::<Option<_>>()?;
            let has_no_chance = |row: &Line<'_>, column| {
                !share(row.cell(column), false).is_ok_and(|chance| chance != 0.0)
            };
            // A column with any number in it may be a state whose row is missing.
            let is_remark = |cell: &str| cell.is_empty() || share(cell, false).is_err();
            let mut others = (0..header.width)
                .filter(|column| *column != label_column && !columns.contains(column));
            let is_whole = others.all(|column| rows.iter().all(|row| is_remark(row.cell(column))));
            let never_improves = rows.iter().enumerate().all(|(from, row)| {
                columns[..from]
                    .iter()
                    .all(|&column| has_no_chance(row, column))
            });
            let rows = (is_whole && never_improves).then(|| rows.clone())?;
            Some(Self {
                sheet,
                header,
                rows,
                label_column,
                columns,
                is_per_cent: false,
            })
        })
    }

    fn sum(&self, row: Line<'_>, columns: &[usize]) -> f64 {
        columns
            .iter()
            .map(|&column| share(row.cell(column), false).unwrap_or(0.0))
            .sum()
    }

    /// A last state may be called "total" too, but its column does not repeat the sum of the
    /// others.
    fn drop_sums(&mut self, diagnostics: &mut Diagnostics) {
        if let Some((&last, others)) = self.columns.split_last()
            && is_total(self.header.cell(last))
            && self
                .rows
                .iter()
                .take(others.len().min(MAX_STATES))
                .all(|&row| {
                    let given = self.sum(row, &[last]);
                    (given - self.sum(row, others)).abs() < SUM_TOLERANCE * given
                })
        {
            self.columns.pop();
        }
        if self.rows.len() == self.columns.len() + 1
            && let Some(totals) = self
                .rows
                .pop_if(|row| is_total(row.cell(self.label_column)))
        {
            note_totals_row(self.sheet, totals, diagnostics);
        }
    }
}

/// The rows below `header`, without one of units.
fn rows_below<'a>(sheet: &'a Sheet, header: Line<'a>) -> impl Iterator<Item = Line<'a>> {
    let mut rows = sheet.lines().skip(header.index + 1).peekable();
    rows.next_if(|row| {
        row.cells()
            .all(|cell| ["", "-", "%", "(%)", "[%]", "(-)", "[-]"].contains(&cell))
    });
    rows
}

fn is_used(column: usize, header: Line<'_>, rows: &[Line<'_>]) -> bool {
    let mut lines = [&header].into_iter().chain(rows.iter().take(MAX_STATES));
    lines.any(|line| !line.cell(column).is_empty())
}

/// The other column whose title is the label of `row`.
fn column_of_state(row: Line<'_>, label_column: usize, titles: &[String]) -> Option<usize> {
    let label = name_key(row.cell(label_column));
    let column = titles.iter().position(|title| *title == label)?;
    (!label.is_empty() && column != label_column).then_some(column)
}

/// A chance has no thousands, so its mark is a decimal one whichever it is.
pub(crate) fn share(text: &str, is_per_cent: bool) -> Parsed<f64> {
    if ["", "-", "–"].contains(&text) {
        return Ok(0.0);
    }
    let digits = text.strip_suffix('%').map(str::trim_end);
    let plain = digits.unwrap_or(text).replace(',', ".");
    let scaled = (is_per_cent || digits.is_some())
        .then(|| shifted(&plain, -2))
        .flatten();
    cell::number(&scaled.unwrap_or(plain))
}
