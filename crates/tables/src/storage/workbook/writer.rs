//! The one workbook writer.

use std::collections::HashSet;

use jiff::civil::Date;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use crate::base::limits::MOST_COLUMNS;
use crate::storage::csv_writer::Field;

/// Excel's limits. It counts text in UTF-16 units.
const SHEET_ROWS: usize = 1_048_576;
pub(crate) const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;
/// Larger whole numbers would lose digits.
const LARGEST_EXACT: u64 = 999_999_999_999_999;
/// In characters.
const NARROWEST: usize = 8;
const WIDEST: usize = 100;
const ROWS_MEASURED: usize = 1000;

/// One table of a workbook to write.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    name: String,
    header: Vec<String>,
    rows: Vec<Vec<Field>>,
}

impl Sheet {
    /// A table under a `header`, which stays in view. A `name` that Excel would refuse, or that an
    /// earlier sheet has, is changed as little as possible.
    pub fn new(name: impl Into<String>, header: &[&str], rows: Vec<Vec<Field>>) -> Self {
        Self {
            name: name.into(),
            header: header.iter().map(|&title| title.to_owned()).collect(),
            rows,
        }
    }

    fn width(&self) -> usize {
        self.rows
            .iter()
            .map(Vec::len)
            .fold(self.header.len(), usize::max)
    }
}

/// Why a workbook could not be made.
#[derive(Debug, thiserror::Error)]
#[error("cannot make the workbook: {0}")]
pub struct WorkbookError(pub(crate) String);

/// An `.xlsx` file, the same byte for byte on every run.
///
/// Text is never run as a formula; past the 32,767 characters that a cell holds, it ends in `…`. A
/// number or a date that a spreadsheet cannot hold is written as text. Rows that don't fit in a
/// sheet go on in `NAME (2)` and so on, under the same header.
///
/// ```
/// use opportune_tables::{Field, Sheet, workbook_bytes};
///
/// let rows = vec![vec![Field::Date("2027-05-01".into()), Field::Text("gearbox".into())]];
/// let bytes = workbook_bytes(&[Sheet::new("plan", &["date", "component"], rows)])?;
/// assert!(bytes.starts_with(b"PK"));
/// # Ok::<(), opportune_tables::WorkbookError>(())
/// ```
///
/// # Errors
/// If a table has more than 16,384 columns.
pub fn workbook_bytes(sheets: &[Sheet]) -> Result<Vec<u8>, WorkbookError> {
    if let Some(sheet) = sheets.iter().find(|sheet| sheet.width() > MOST_COLUMNS) {
        return Err(WorkbookError(format!(
            "the sheet {} has more than {MOST_COLUMNS} columns",
            sheet.name
        )));
    }
    write(sheets, SHEET_ROWS).map_err(|error| WorkbookError(error.to_string()))
}

fn write(sheets: &[Sheet], sheet_rows: usize) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // The default is the time of writing.
    workbook.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    let mut taken = HashSet::new();
    for sheet in sheets {
        let pages = sheet
            .rows
            .chunks(sheet_rows - usize::from(!sheet.header.is_empty()));
        for rows in pages.chain(sheet.rows.is_empty().then_some(&[][..])) {
            let page = workbook
                .add_worksheet()
                .set_name(free_name(&sheet.name, &mut taken))?;
            fill(page, &sheet.header, rows)?;
        }
    }
    workbook.save_to_buffer()
}

fn fill(page: &mut Worksheet, header: &[String], rows: &[Vec<Field>]) -> Result<(), XlsxError> {
    let heading = Format::new()
        .set_bold()
        .set_border_bottom(FormatBorder::Thin);
    let day = Format::new()
        .set_num_format("yyyy-mm-dd")
        .set_align(FormatAlign::Left);
    let first = u32::from(!header.is_empty());
    for (title, column) in header.iter().zip(0..) {
        page.write_string_with_format(0, column, cut(title, LONGEST_TEXT), &heading)?;
    }
    page.set_freeze_panes(first, 0)?;
    for (fields, row) in rows.iter().zip(first..) {
        for (field, column) in fields.iter().zip(0..) {
            match field {
                Field::Empty => continue,
                Field::Number(number) if number.is_finite() => {
                    page.write_number(row, column, number + 0.0)
                }
                Field::Integer(number) if number.unsigned_abs() <= LARGEST_EXACT => {
                    page.write_number(row, column, *number as f64)
                }
                Field::Number(_) | Field::Integer(_) => {
                    page.write_string(row, column, field.clone().into_cell())
                }
                Field::Text(text) => page.write_string(row, column, cut(text, LONGEST_TEXT)),
                Field::Date(text) => match date(text) {
                    Some(date) => page.write_datetime_with_format(row, column, date, &day),
                    None => page.write_string(row, column, cut(text, LONGEST_TEXT)),
                },
            }?;
        }
    }
    for (width, column) in widths(header, rows).into_iter().zip(0..) {
        page.set_column_width(column, (width + 2).clamp(NARROWEST, WIDEST) as f64)?;
    }
    Ok(())
}

fn widths(header: &[String], rows: &[Vec<Field>]) -> Vec<usize> {
    let mut widths: Vec<_> = header.iter().map(|title| title.chars().count()).collect();
    for fields in rows.iter().take(ROWS_MEASURED) {
        widths.resize(widths.len().max(fields.len()), 0);
        for (width, field) in widths.iter_mut().zip(fields) {
            *width = field.clone().into_cell().chars().count().max(*width);
        }
    }
    widths
}

/// Spreadsheets disagree about the days before March 1900.
fn date(text: &str) -> Option<ExcelDateTime> {
    let date = text
        .parse::<Date>()
        .ok()
        .filter(|date| text.len() == 10 && (date.year(), date.month()) >= (1900, 3))?;
    ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8).ok()
}

fn cut(text: &str, longest: usize) -> String {
    if text.len() <= longest || text.encode_utf16().count() <= longest {
        return text.to_owned();
    }
    let mut length = 0;
    let fits = |character: &char| {
        length += character.len_utf16();
        length < longest
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

fn free_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let name = wanted.replace(
        |character: char| character.is_control() || "[]:*?/\\".contains(character),
        "_",
    );
    let name =
        match name.trim_matches(|character: char| character == '\'' || character.is_whitespace()) {
            "" => "sheet".to_owned(),
            // Excel keeps this name for itself.
            name if name.eq_ignore_ascii_case("history") => format!("{name}.csv"),
            name => name.to_owned(),
        };
    let mut number = 1;
    loop {
        let ending = if number == 1 {
            String::new()
        } else {
            format!(" ({number})")
        };
        let name = cut(&name, LONGEST_NAME - ending.len()) + &ending;
        if taken.insert(name.to_lowercase()) {
            return name;
        }
        number += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use calamine::{Data, Reader, Xlsx};

    use super::*;

    fn read(bytes: Vec<u8>) -> Vec<(String, Vec<Data>)> {
        let sheets = Xlsx::new(Cursor::new(bytes))
            .unwrap()
            .worksheets()
            .into_iter();
        sheets
            .map(|(name, cells)| (name, cells.rows().flatten().cloned().collect()))
            .collect()
    }

    #[test]
    fn rows_that_do_not_fit_go_on_under_the_same_header() {
        let sheet = Sheet::new(
            "plan",
            &["step"],
            (1..=5).map(|step| vec![Field::Integer(step)]).collect(),
        );
        let pages = read(write(&[sheet], 3).unwrap());
        let shown = |(name, cells): &(String, Vec<Data>)| {
            cells
                .iter()
                .fold(name.clone(), |text, cell| format!("{text} {cell}"))
        };
        assert_eq!(
            Vec::from_iter(pages.iter().map(shown)),
            ["plan step 1 2", "plan (2) step 3 4", "plan (3) step 5"]
        );
    }

    #[test]
    fn text_stays_text() {
        let texts = [
            "=1+1",
            "007",
            "https://example.org",
            "a\u{1}\u{1b}b\r\n",
            "_x0041_",
            " <b>&amp; ",
            "TRUE",
        ];
        let mut row: Vec<_> = texts.map(|text| Field::Text(text.into())).into();
        row.extend([
            Field::Date("1850-01-01".into()),
            Field::Integer(i64::MAX),
            Field::Text("😀".repeat(20_000)),
        ]);
        let cut = "😀".repeat(16_383) + "…";
        let expected = texts
            .into_iter()
            .chain(["1850-01-01", "9223372036854775807", &cut]);
        let cells = read(workbook_bytes(&[Sheet::new("text", &[], vec![row])]).unwrap())
            .remove(0)
            .1;
        assert_eq!(
            cells,
            Vec::from_iter(expected.map(|text| Data::String(text.into())))
        );
    }

    #[test]
    fn any_name_gives_a_sheet() {
        let long = "n".repeat(40);
        let sheets = ["a/b", "A:B", "''", "History", &long, &long]
            .map(|name| Sheet::new(name, &["x"], Vec::new()));
        let names: Vec<_> = read(workbook_bytes(&sheets).unwrap())
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        assert_eq!(names[..4], ["a_b", "A_B (2)", "sheet", "History.csv"]);
        assert_eq!(
            names[4..],
            [format!("{}…", &long[..30]), format!("{}… (2)", &long[..26])]
        );
    }

    #[test]
    fn the_time_of_writing_is_left_out() {
        let sheets = [Sheet::new(
            "plan",
            &["date"],
            vec![vec![Field::Date("2027-05-01".into())]],
        )];
        let bytes = workbook_bytes(&sheets).unwrap();
        assert_eq!(bytes, workbook_bytes(&sheets).unwrap());
        let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap();
        let properties =
            std::io::read_to_string(archive.by_name("docProps/core.xml").unwrap()).unwrap();
        assert_eq!(properties.matches("2000-01-01T").count(), 2);
        assert!(matches!(read(bytes)[0].1[1], Data::DateTime(day) if day.as_f64() == 46508.0));
    }
}
