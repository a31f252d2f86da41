//! A table whose columns are the user's own, such as records to fit a law to.

use jiff::civil::Date;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::spelling::compact;
use crate::sheet::header::{Header, MOST_TITLE_ROWS, one_line};
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::titles::{is_unit, split_unit};
use crate::sheet::totals::{is_total, note_totals_row};
use crate::storage::file::File;
use crate::value::cell::{self, Cell};
use crate::value::currency::without_currency;
use crate::value::dates::{DateFormat, declared_order, is_date_like};
use crate::value::numbers::{DecimalEvidence, NumberFormat};
use crate::value::parsed::Parsed;
use crate::value::reading::Reading;

pub(crate) struct FreeFormTable {
    sheet: Sheet,
    titles: Vec<String>,
    numbers: NumberFormat,
    dates: DateFormat,
}

impl FreeFormTable {
    pub(crate) fn read(
        file: &File,
        reading: &Reading,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut sheet = Sheet::read(&file.clone().read_as(*reading), diagnostics)?;
        let header = find_header(&sheet);
        header.apply(&mut sheet, diagnostics);
        sheet.check_titles(diagnostics)?;
        // Only the last row can hold totals, and not if an asset has that name.
        if let Some(last) = sheet.body().last()
            && let (column, label) = last.first_filled()
            && is_total(label)
            && sheet
                .body()
                .filter(|line| line.cell(column) == label)
                .count()
                == 1
        {
            note_totals_row(&sheet, last, diagnostics);
            let number = last.number;
            sheet.skip_rows(&[number]);
        }
        let declared = header
            .titles
            .iter()
            .find_map(|title| declared_order(split_unit(title).1));
        let mut marks = DecimalEvidence::default();
        let mut dates = DateFormat::given(declared.or(reading.date_order), sheet.date_system);
        let mut verdict = Ok(());
        for line in sheet.body() {
            verdict = verdict.and(sheet.check_width(line, diagnostics));
            for index in (0..line.width).filter(|&index| !line.is_number(index)) {
                let text = line.cell(index);
                marks.observe(without_currency(text).0);
                if text.bytes().filter(|byte| b"-/. ".contains(byte)).count() > 1 {
                    dates.observe(text);
                }
            }
        }
        let numbers = sheet.number_format(marks, marks);
        verdict.map(|()| Self {
            sheet,
            titles: header.titles,
            numbers,
            dates,
        })
    }

    pub(crate) fn header(&self) -> &[String] {
        &self.titles
    }

    /// The column with this title; failing that, in any case and spacing; failing that, without its
    /// unit.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let wanted = compact(name);
        self.only_column(|title| title == name)
            .or_else(|| self.only_column(|title| compact(title) == wanted))
            .or_else(|| self.only_column(|title| compact(split_unit(title).0) == wanted))
    }

    /// The column whose title `fits`, unless several do.
    fn only_column(&self, fits: impl Fn(&str) -> bool) -> Option<usize> {
        let mut found = (0..self.titles.len()).filter(|&index| fits(&self.titles[index]));
        found.next().filter(|_| found.next().is_none())
    }

    /// Refuses the cells of these `columns` that a workbook has no value for.
    pub(crate) fn check_usable(
        &self,
        columns: &[usize],
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        let mut verdict = Ok(());
        for cell in self.sheet.unusable() {
            if columns.contains(&cell.column) {
                let place = self.sheet.place().column(&self.titles[cell.column]);
                verdict = cell.refuse(place, diagnostics);
            }
        }
        verdict
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = FreeFormRow<'_>> {
        self.sheet
            .body()
            .map(|line| FreeFormRow { table: self, line })
    }

    pub(crate) fn number(&self, text: &str) -> Parsed<f64> {
        cell::number(&self.numbers.plain(text)?)
    }

    /// A date, or a spreadsheet's number for one.
    pub(crate) fn date(&self, text: &str) -> Parsed<Date> {
        let date = self
            .dates
            .read(text)?
            .or_else(|| self.dates.system.date(self.number(text).ok()?));
        date.map_or_else(|| cell::date(text), Ok)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FreeFormRow<'a> {
    table: &'a FreeFormTable,
    line: Line<'a>,
}

impl<'a> FreeFormRow<'a> {
    pub(crate) fn table(self) -> &'a FreeFormTable {
        self.table
    }

    pub(crate) fn number(self) -> usize {
        self.line.number
    }

    pub(crate) fn text(self, column: usize) -> &'a str {
        self.line.cell(column)
    }

    pub(crate) fn place(self, column: usize) -> Place<'a> {
        self.table
            .sheet
            .place()
            .row(self.number())
            .column(&self.table.titles[column])
            .value(self.text(column))
    }

    /// The cell, to read a value from.
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        Cell {
            text: self.line.value(column),
            place: self.place(column),
        }
    }
}

fn is_value(text: &str) -> bool {
    NumberFormat::default()
        .plain(without_currency(text).0)
        .map_or(true, |plain| plain.parse::<f64>().is_ok_and(f64::is_finite))
        || is_date_like(text)
}

fn is_year(cell: &str) -> bool {
    cell.len() == 4
        && cell
            .parse::<u16>()
            .is_ok_and(|year| (1800..2200).contains(&year))
}

/// With no titles to go by, the header is the first row that is about as full as those below it.
fn find_header(sheet: &Sheet) -> Header {
    let filled = |line: Line<'_>| line.cells().filter(|cell| !cell.is_empty()).count();
    let has_values = |line: Line<'_>| line.cells().any(is_value);
    let top: Vec<Line<'_>> = sheet.lines().take(MOST_TITLE_ROWS).collect();
    let fullest = top.iter().copied().map(filled).max().unwrap_or(0);
    let mut at = top
        .iter()
        .position(|&line| filled(line) * 2 > fullest)
        .unwrap_or(0);
    while let Some(&next) = top.get(at + 1)
        && !has_values(next)
        && filled(next) > filled(top[at])
    {
        at += 1;
    }
    let mut header = Header::of_line(top[at]);
    let is_blank =
        |header: &Header, index: usize| header.titles.get(index).is_none_or(String::is_empty);
    if let Some(&below) = top.get(at + 1) {
        let fills_gaps = below
            .cells()
            .enumerate()
            .any(|(index, cell)| !cell.is_empty() && is_blank(&header, index));
        if !has_values(below) && below.cells().any(is_unit) && !fills_gaps {
            header.add_units(below);
        } else if fills_gaps
            && below.cell(0).is_empty()
            && below.cells().all(|cell| is_year(cell) || !is_value(cell))
        {
            let title = |index| match below.cell(index) {
                year if is_year(year) => year.to_owned(),
                lower => one_line(&format!("{} {lower}", top[at].cell(index))),
            };
            header = Header {
                titles: (0..below.width.max(top[at].width)).map(title).collect(),
                first: at,
                rows: 2,
            };
        }
    }
    // A title that spans two rows is saved in the upper one.
    if let Some(&above) = at
        .checked_sub(1)
        .map(|index| &top[index])
        .filter(|&&above| filled(above) > 1)
    {
        let gaps: Vec<usize> = (0..above.width)
            .filter(|&index| is_blank(&header, index) && !above.cell(index).is_empty())
            .collect();
        for &index in &gaps {
            header
                .titles
                .resize(header.titles.len().max(index + 1), String::new());
            header.titles[index] = one_line(above.cell(index));
        }
        if !gaps.is_empty() {
            header.first -= 1;
            header.rows += 1;
        }
    }
    header
}
