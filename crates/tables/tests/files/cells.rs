//! What the kind of a workbook's cell means for how it is read.

use opportune_tables::{Case, Overrides, read_case_from};
use rust_xlsxwriter::{Formula, Image};

use crate::support::{assert_says, parts};
use crate::workbooks::{PARTS, SETTINGS, book, bytes, edited, read, read_with, refused, replaced};

fn costs(case: &Case) -> Vec<f64> {
    parts(case).iter().map(|part| part.replace_cost).collect()
}

/// A workbook whose costs are these `texts`, and then the number 1.234.
fn with_text_costs(texts: &[&str]) -> Vec<u8> {
    edited(|sheet| {
        for row in 1..=texts.len() as u32 + 1 {
            sheet.write(row, 0, format!("part {row}")).unwrap();
            sheet.write(row, 1, "fixed").unwrap();
            sheet.write(row, 2, 9).unwrap();
            match texts.get(row as usize - 1) {
                Some(text) => sheet.write(row, 3, *text).unwrap(),
                None => sheet.write(row, 3, 1.234).unwrap(),
            };
        }
    })
}

#[test]
fn text_cells_read_as_in_a_text_file_and_number_cells_as_they_are() {
    for (texts, expected) in [
        (["38.000", "1.350,50"], [38_000.0, 1350.5]),
        (["38.000 €", "1.200.000 €"], [38_000.0, 1_200_000.0]),
        (["38,000", "1,350.50"], [38_000.0, 1350.5]),
        (["38.000", "0.5"], [38.0, 0.5]),
    ] {
        let table = format!(
            "component;model;life;replace_cost\na;fixed;9;{}\nb;fixed;9;{}",
            texts[0], texts[1]
        );
        let files = [
            ("components.csv", &*table),
            ("case.toml", "horizon = 12\noccasion_cost = 20"),
        ];
        let from_text = read_case_from("", &files, &Overrides::default()).unwrap();
        assert_eq!(costs(&from_text), expected);
        let from_cells = read(&with_text_costs(&texts));
        assert_eq!(costs(&from_cells), [expected[0], expected[1], 1.234]);
    }
}

#[test]
fn a_text_cell_that_could_be_two_numbers_needs_the_decimal_mark() {
    let book = with_text_costs(&["38.000"]);
    refused(&book, &["row 2", "38.000", "decimal"]);
    for (mark, cost) in [("comma", 38_000.0), ("point", 38.0)] {
        let mut overrides = Overrides::default();
        overrides.reading.decimal = Some(mark.parse().unwrap());
        assert_eq!(costs(&read_with(&book, &overrides).unwrap()), [cost, 1.234]);
    }
}

#[test]
fn an_error_blocks_only_a_column_that_is_used() {
    let with_error_in = |column| {
        edited(|sheet| {
            sheet.write(0, 4, "photo").unwrap();
            let formula = Formula::new("1/0").set_result("#DIV/0!");
            sheet.write(1, column, formula).unwrap();
        })
    };
    assert_eq!(costs(&read(&with_error_in(4))), [80.0]);
    refused(&with_error_in(3), &["row 2", "replace_cost", "cell D2"]);
}

#[test]
fn a_picture_blocks_only_a_column_that_is_used() {
    const ONE_PIXEL: &[u8] = b"GIF89a\x01\0\x01\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\0;";
    let with_picture_in = |column| {
        edited(|sheet| {
            sheet.write(0, 4, "photo").unwrap();
            let picture = Image::new_from_buffer(ONE_PIXEL).unwrap();
            sheet.embed_image(1, column, &picture).unwrap();
        })
    };
    assert_eq!(costs(&read(&with_picture_in(4))), [80.0]);
    refused(&with_picture_in(3), &["row 2", "replace_cost", "picture"]);
}

#[test]
fn day_numbers_follow_the_workbooks_date_system() {
    let settings = "horizon,12\noccasion_cost,20\nstep,day\nstart,2026-06-11";
    let with_day = |number: u32| {
        let history = format!("component,date,event\nseal,{number},replaced");
        bytes(&[
            ("components", PARTS),
            ("case", settings),
            ("history.csv", &history),
        ])
    };
    // Both are 1 June 2026.
    let in_1904 = replaced(
        &with_day(44_712),
        "<workbookPr ",
        "<workbookPr date1904=\"1\" ",
    );
    for book in [with_day(46_174), in_1904] {
        assert_eq!(parts(&read(&book))[0].history[0].steps_ago, 10);
    }
}

#[test]
fn a_start_that_has_lost_its_format_is_still_a_date() {
    let settings = format!("{SETTINGS}\nstep,month\nstart,46388");
    let mut book = book(&[("components", PARTS), ("case", &settings)]);
    let case = read(&book.save_to_buffer().unwrap());
    assert_eq!(case.clock().label(0), "2027-01-01");
    assert_says(case.notes(), &["46388 … 2027-01-01"]);
}

#[test]
fn a_case_is_named_by_its_setting_or_else_its_workbook() {
    let name = |settings: &str| {
        let case = read(&bytes(&[("components", PARTS), ("case", settings)]));
        case.case_name().to_owned()
    };
    assert_eq!(name(SETTINGS), "pump");
    assert_eq!(name(&format!("{SETTINGS}\nname,North pump")), "North pump");
}
