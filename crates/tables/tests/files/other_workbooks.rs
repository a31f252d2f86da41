//! Workbooks in the formats `.ods` and `.xlsb`, each written here from its specification.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::workbooks::{PARTS, SETTINGS, assert_reads_as, read, refused};

type Sheets<'a> = [(&'a str, &'a str)];

fn zipped(parts: Vec<(String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each sheet is given as comma-separated text. A cell that starts with `'` is text.
fn ods(sheets: &Sheets) -> Vec<u8> {
    let mut content = String::from("<office:document-content><office:body><office:spreadsheet>");
    for (name, text) in sheets {
        content += &format!("<table:table table:name=\"{name}\">");
        for line in text.lines() {
            content += "<table:table-row>";
            for cell in line.split(',') {
                let value = match cell.parse::<f64>() {
                    Ok(number) => format!("office:value-type=\"float\" office:value=\"{number}\""),
                    Err(_) => "office:value-type=\"string\"".to_owned(),
                };
                let shown = cell.trim_start_matches('\'');
                content += &format!(
                    "<table:table-cell {value}><text:p>{shown}</text:p></table:table-cell>"
                );
            }
            content += "</table:table-row>";
        }
        content += "</table:table>";
    }
    content += "</office:spreadsheet></office:body></office:document-content>";
    let media_type = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(vec![
        ("mimetype".into(), media_type.into()),
        (
            "META-INF/manifest.xml".into(),
            "<manifest:manifest/>".into(),
        ),
        ("content.xml".into(), content.into()),
    ])
}

// The numbers of the records in [MS-XLSB].
const ROW: u8 = 0;
const NUMBER_CELL: u8 = 5;
const TEXT_CELL: u8 = 6;
const END_SHEET: u8 = 130;
const END_BOOK: u8 = 132;
const END_SHEET_LIST: u8 = 144;
const BEGIN_CELLS: u8 = 145;
const END_CELLS: u8 = 146;
const DIMENSIONS: u8 = 148;
const SHEET_ENTRY: u8 = 156;

/// A record with under 128 bytes of `fields`.
fn record(number: u8, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    let head: &[u8] = if number < 128 {
        &[number]
    } else {
        &[number, 1]
    };
    [head, &[body.len() as u8], &body].concat()
}

fn wide(text: &str) -> Vec<u8> {
    let length = text.encode_utf16().count() as u32;
    let letters = text.encode_utf16().flat_map(u16::to_le_bytes);
    length.to_le_bytes().into_iter().chain(letters).collect()
}

fn binary_sheet(text: &str) -> Vec<u8> {
    let mut sheet = [record(DIMENSIONS, &[&[0; 16]]), record(BEGIN_CELLS, &[])].concat();
    for (line, row) in text.lines().zip(0_u32..) {
        sheet.extend(record(ROW, &[&row.to_le_bytes(), &[0; 13]]));
        for (cell, column) in line.split(',').zip(0_u32..) {
            let (number, value) = match cell.parse::<f64>() {
                Ok(value) => (NUMBER_CELL, value.to_le_bytes().to_vec()),
                Err(_) => (TEXT_CELL, wide(cell.trim_start_matches('\''))),
            };
            sheet.extend(record(number, &[&column.to_le_bytes(), &[0; 4], &value]));
        }
    }
    [sheet, record(END_CELLS, &[]), record(END_SHEET, &[])].concat()
}

/// The sheets are given as for [`ods`].
fn xlsb(sheets: &Sheets) -> Vec<u8> {
    let mut parts = Vec::new();
    let mut book = Vec::new();
    let mut relations = String::from("<Relationships>");
    for ((name, text), number) in sheets.iter().zip(1_u32..) {
        let (id, target) = (
            format!("rId{number}"),
            format!("worksheets/sheet{number}.bin"),
        );
        let fields: [&[u8]; 4] = [&[0; 4], &number.to_le_bytes(), &wide(&id), &wide(name)];
        book.extend(record(SHEET_ENTRY, &fields));
        relations += &format!(
            "<Relationship Id=\"{id}\" Target=\"{target}\" Type=\"http://schemas.openxmlformats.org\
             /officeDocument/2006/relationships/worksheet\"/>"
        );
        parts.push((format!("xl/{target}"), binary_sheet(text)));
    }
    relations += "</Relationships>";
    book.extend([record(END_SHEET_LIST, &[]), record(END_BOOK, &[])].concat());
    parts.push(("xl/workbook.bin".into(), book));
    parts.push(("xl/_rels/workbook.bin.rels".into(), relations.into()));
    zipped(parts)
}

#[test]
fn each_format_reads_as_the_text_does() {
    for format in [ods, xlsb] {
        let parts = format!("{PARTS}\nväxel,fixed,7,1.234");
        let book = format(&[("components", &parts), ("case", SETTINGS)]);
        assert_reads_as(&read(&book), &parts);
    }
}

#[test]
fn each_format_tells_text_from_numbers() {
    for format in [ods, xlsb] {
        let parts = format!("{PARTS}\ngear,fixed,7,'1.234");
        let book = format(&[("components", &parts), ("case", SETTINGS)]);
        refused(&book, &["sheet \"components\", row 3", "1.234", "decimal"]);
    }
}
