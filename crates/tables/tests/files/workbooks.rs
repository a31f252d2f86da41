//! A case as one workbook.

use std::fs;
use std::io::{Cursor, Read, Write};

use opportune_tables::{Case, Diagnostics, Overrides, read_case, read_case_from, read_plan};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub(crate) const PARTS: &str = "component,model,life,replace_cost\nseal,fixed,9,80";
pub(crate) const SETTINGS: &str = "horizon,12\noccasion_cost,20";
const WORN_PARTS: &str =
    "component,model,matrix,replace_cost,failure_cost\nseal,markov,base,80,900";
const MATRIX: &str = "state,good,failed\ngood,0.9,0.1\nfailed,0,1";
pub(crate) const FIRST_SHEET: &str = "xl/worksheets/sheet1.xml";

/// Each sheet is given as comma-separated text.
pub(crate) fn book(sheets: &[(&str, &str)]) -> Workbook {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            for (cell, column) in line.split(',').zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    book
}

pub(crate) fn bytes(sheets: &[(&str, &str)]) -> Vec<u8> {
    book(sheets).save_to_buffer().unwrap()
}

/// The smallest case, with a change to its components.
pub(crate) fn edited(edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = book(&[("components", PARTS), ("case", SETTINGS)]);
    edit(book.worksheet_from_index(0).unwrap());
    book.save_to_buffer().unwrap()
}

pub(crate) fn repacked(bytes: &[u8], mut edit: impl FnMut(&str, Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let (mut old, mut new) = (
        ZipArchive::new(Cursor::new(bytes)).unwrap(),
        ZipWriter::new(Cursor::new(Vec::new())),
    );
    for index in 0..old.len() {
        let (mut part, mut content) = (old.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut content).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        new.start_file(&name, SimpleFileOptions::default()).unwrap();
        new.write_all(&edit(&name, content)).unwrap();
    }
    new.finish().unwrap().into_inner()
}

pub(crate) fn replaced(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    repacked(bytes, |_, content| {
        String::from_utf8(content)
            .unwrap()
            .replace(old, new)
            .into_bytes()
    })
}

pub(crate) fn read_with(bytes: &[u8], overrides: &Overrides) -> Result<Case, Diagnostics> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("pump.xlsx"), bytes).unwrap();
    read_case(&folder.path().join("pump.xlsx"), overrides)
}

#[track_caller]
pub(crate) fn read(bytes: &[u8]) -> Case {
    read_with(bytes, &Overrides::default()).unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
pub(crate) fn refused(bytes: &[u8], words: &[&str]) {
    let errors = read_with(bytes, &Overrides::default())
        .unwrap_err()
        .to_string();
    assert!(words.iter().all(|word| errors.contains(word)), "{errors}");
}

#[track_caller]
pub(crate) fn assert_reads_as(case: &Case, components: &str) {
    let files = [
        ("components.csv", components),
        ("case.toml", "horizon = 12\noccasion_cost = 20"),
        ("matrices/base.csv", MATRIX),
    ];
    let clean = read_case_from("pump", &files, &Overrides::default()).unwrap();
    assert_eq!(format!("{:?}", case.unit()), format!("{:?}", clean.unit()));
}

#[test]
fn sheets_have_many_names() {
    for matrix in [
        "base",
        "BASE.csv",
        "matrix base",
        "Matrices.base",
        "matrices_base.csv",
        "Matrix - base",
        "base (matrix)",
    ] {
        let case = read(&bytes(&[
            ("Notes", "hello"),
            (matrix, MATRIX),
            ("Settings", SETTINGS),
            ("COMPONENTS.csv", WORN_PARTS),
        ]));
        assert_reads_as(&case, WORN_PARTS);
        assert_eq!(case.notes(), []);
    }
}

#[test]
fn a_lone_sheet_is_the_components_table() {
    let mut overrides = Overrides::default();
    (overrides.horizon, overrides.occasion_cost) = (Some("12".into()), Some("20".into()));
    assert_reads_as(
        &read_with(&bytes(&[("Tabelle1", PARTS), ("Tabelle2", "")]), &overrides).unwrap(),
        PARTS,
    );
}

#[test]
fn no_sheet_is_passed_over_in_silence() {
    let with = |name| bytes(&[("components", PARTS), ("case", SETTINGS), (name, "a,b")]);
    refused(
        &with("histroy"),
        &["sheet \"histroy\"", "did you mean \"history.csv\""],
    );
    refused(&with("budget"), &["did you mean \"budgets\""]);
    refused(&with("settings"), &["the same table"]);
    assert!(
        read(&with("prices")).notes()[0]
            .line()
            .contains("sheet \"prices\": this sheet was not read")
    );
    refused(
        &bytes(&[("Sheet1", PARTS), ("case", SETTINGS)]),
        &["\"components\"", "Sheet1"],
    );
    refused(
        &bytes(&[("components", WORN_PARTS), ("case", SETTINGS)]),
        &["pump.xlsx has no sheet \"base\""],
    );
}

#[test]
fn tables_may_lie_anywhere_and_messages_give_the_row() {
    let moved = |text: &str| {
        text.lines()
            .fold("\n\n".to_owned(), |all, line| format!("{all},,{line}\n"))
    };
    let settings =
        "Pump 7\n\n,Setting,Value,Why\n,Horizon,12,a year\n,hours,,no limit\n,Occasion cost,20";
    let sheets = [
        ("components", &*moved(WORN_PARTS)),
        ("case", settings),
        ("base", &moved(MATRIX)),
    ];
    assert_reads_as(&read(&bytes(&sheets)), WORN_PARTS);
    let sheets = [
        ("components", &*moved(&PARTS.replace("fixed", "fxied"))),
        ("case", &moved("horizon,soon")),
    ];
    refused(
        &bytes(&sheets),
        &[
            "pump.xlsx, sheet \"components\", row 4, column model",
            "sheet \"case\", row 3, setting horizon",
        ],
    );
}

#[test]
fn settings_in_another_layout_are_refused() {
    let with = |settings| bytes(&[("components", PARTS), ("case", settings)]);
    refused(
        &with("horizon,occasion_cost\n12,20"),
        &["go down the sheet"],
    );
    refused(
        &with("horizon,12\noccasion_cost,20\nend = stop"),
        &["row 3", "its value in the next"],
    );
    refused(
        &with("horizon,12\noccasion_cost,20\nHorizon,9"),
        &["row 3", "twice"],
    );
}

#[test]
fn dates_are_read_in_both_systems_and_percentages_as_fractions() {
    let dated = |serial: f64| {
        let mut book = book(&[
            (
                "case",
                "start\ndiscount_rate\nstep,month\nhorizon,12\noccasion_cost,20",
            ),
            ("components", PARTS),
        ]);
        let sheet = book.worksheet_from_index(0).unwrap();
        sheet
            .write_with_format(0, 1, serial, &Format::new().set_num_format("dd/mm/yyyy"))
            .unwrap();
        sheet
            .write_with_format(1, 1, 0.05, &Format::new().set_num_format("0%"))
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    let case = read(&dated(46_508.75));
    assert_eq!(case.clock().label(0), "2027-05-01");
    let settings = "start = 2027-05-01\nstep = 'month'\nhorizon = 12\noccasion_cost = 20\n\
                    discount_rate = 0.05";
    let clean = read_case_from(
        "pump",
        &[("components.csv", PARTS), ("case.toml", settings)],
        &Overrides::default(),
    );
    assert_eq!(
        case.unit().settings().discount_rate,
        clean.unwrap().unit().settings().discount_rate
    );
    let from_1904 = replaced(
        &dated(46_508.0 - 1462.0),
        "<workbookPr ",
        "<workbookPr date1904=\"1\" ",
    );
    assert_eq!(read(&from_1904).clock().label(0), "2027-05-01");
    refused(&dated(-3.0), &["cell B1 is formatted as a date"]);
}

#[test]
fn a_formula_counts_only_by_its_stored_result() {
    let with = |result: &str| {
        edited(|sheet| {
            _ = sheet
                .write(1, 2, Formula::new("=3*3").set_result(result))
                .unwrap()
        })
    };
    assert_reads_as(&read(&with("8.999999999999998")), PARTS);
    refused(
        &with("#DIV/0!"),
        &["row 2", "#DIV/0!", "cell C2 holds an error"],
    );
    refused(&with("0"), &["cell C2 has a formula with no stored result"]);
    refused(
        &replaced(&with("77"), "<v>77</v>", ""),
        &["no stored result"],
    );

    let free = edited(|sheet| _ = sheet.write(1, 3, Formula::new("=1-1")).unwrap());
    assert_reads_as(
        &read(&replaced(&free, " fullCalcOnLoad=\"1\"", "")),
        &PARTS.replace("80", "0"),
    );
}

#[test]
fn a_boolean_or_a_time_is_no_number() {
    refused(
        &edited(|sheet| _ = sheet.write(1, 3, true).unwrap()),
        &["replace_cost", "TRUE"],
    );
    let time = Format::new().set_num_format("h:mm");
    refused(
        &edited(|sheet| _ = sheet.write_with_format(1, 3, 0.25, &time).unwrap()),
        &["6:00:00"],
    );
}

#[test]
fn a_cell_merged_downwards_holds_for_each_row() {
    let merged = edited(|sheet| {
        sheet
            .merge_range(1, 1, 3, 1, "fixed", &Format::new())
            .unwrap();
        sheet
            .write(2, 0, "#2 \"big\", pump")
            .unwrap()
            .write_row(2, 2, [5, 7])
            .unwrap();
    });
    assert_reads_as(
        &read(&merged),
        &format!("{PARTS}\n\"#2 \"\"big\"\", pump\",fixed,5,7"),
    );
}

#[test]
fn a_plan_may_be_a_sheet() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("plan.xlsx");
    fs::write(
        &path,
        bytes(&[
            ("summary", "cost,5"),
            ("Plan", "step,component,action\n4,seal,replace"),
        ]),
    )
    .unwrap();
    fs::write(
        path.with_extension("csv"),
        "step,component,action\n4,seal,replace",
    )
    .unwrap();
    let case = read(&edited(|_| ()));
    assert_eq!(
        read_plan(&path, &case).unwrap(),
        read_plan(&path.with_extension("csv"), &case).unwrap()
    );
}

#[test]
fn what_lies_past_the_limits_is_refused() {
    refused(
        &edited(|sheet| _ = sheet.write(1_048_575, 16_383, 1).unwrap()),
        &["XFD1048576", "at most"],
    );

    let padded = |name: &str, content| {
        if name == FIRST_SHEET {
            [content, vec![b' '; 1 << 20]].concat()
        } else {
            content
        }
    };
    let honest = repacked(&edited(|_| ()), padded);
    assert_reads_as(&read(&honest), PARTS);
    let size = ZipArchive::new(Cursor::new(&honest))
        .unwrap()
        .by_name(FIRST_SHEET)
        .unwrap()
        .size() as u32;
    for (declared, word) in [(300_u32 << 20, "at most 256 MB"), (2000, "damaged")] {
        let mut bytes = honest.clone();
        while let Some(at) = bytes
            .windows(4)
            .position(|window| window == size.to_le_bytes())
        {
            bytes[at..at + 4].copy_from_slice(&declared.to_le_bytes());
        }
        refused(&bytes, &[word]);
    }
    refused(
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        &[".xls format or a password"],
    );
}
