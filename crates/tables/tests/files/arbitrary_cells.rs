//! Property tests: whatever a cell holds, it gives a value or an error that says where it is.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;
use crate::workbooks::{edited, read_with};

const NUMBER_PIECES: &str =
    "0 1 9 000 1e308 1e-320 e E . , ' + - − % € k M kr ( ) inf NaN 18446744073709551616 ٣";
const DATE_PIECES: &str =
    "0 1 02 13 29 31 99 2027 9999 46388 99999999999 - / . : T Z March mar. +01:00 ,";
const DURATION_PIECES: &str = "0 1 365 0.5 1,5 1e300 -1 99999999999 d w m q y days years h steps";
const RANGE_PIECES: &str =
    "0 5 -3 24 2028 9223372036854775807 2027-03-01 9999-12-31 1.3.2027 .. ... - – to";

/// Text from these `pieces` and spaces, or any text at all.
fn cell(pieces: &'static str) -> impl Strategy<Value = String> {
    let pieces: Vec<_> = pieces.split(' ').chain([" ", "\u{a0}"]).collect();
    prop_oneof![
        4 => vec(select(pieces), 1..7).prop_map(|pieces| pieces.concat()),
        1 => vec(any::<char>(), 1..8).prop_map(String::from_iter),
    ]
}

/// Reads a table in which `CELL`, in the last row, is made from these `pieces`.
fn check(file: &'static str, table: &'static str, pieces: &'static str) {
    proptest!(seeded(1500), |(text in cell(pieces))| {
        let quoted = format!("\"{}\"", text.replace('"', "\"\""));
        if let Err(errors) = read(&[MONTHLY, (file, &table.replace("CELL", &quoted))]) {
            let errors = errors.to_string();
            let row = format!("row {}", table.lines().count());
            // A control character makes it no text file, which is said of the whole file.
            let is_located = errors.contains(&row) || text.contains(char::is_control);
            prop_assert!(errors.contains(file) && is_located, "{errors}");
        }
    });
}

#[test]
fn numbers() {
    check(
        COMPONENTS,
        "component,model,life,replace_cost\nseal,fixed,9,CELL",
        NUMBER_PIECES,
    );
    let shapes = "component;model;shape;scale;replace_cost;failure_cost\nseal;weibull;CELL;9;1;5";
    check(COMPONENTS, shapes, NUMBER_PIECES);
}

#[test]
fn dates() {
    check(
        HISTORY,
        "component,date,event\npump,2026-01-01,replaced\nseal,CELL,replaced",
        DATE_PIECES,
    );
}

#[test]
fn durations() {
    check(
        COMPONENTS,
        "component,model,life,replace_cost\nseal,fixed,CELL,1",
        DURATION_PIECES,
    );
    check(
        COMPONENTS,
        "component,model,life,age,replace_cost\nseal,fixed,9,CELL,1",
        DURATION_PIECES,
    );
}

#[test]
fn ranges() {
    check(CALENDAR, "step,status\n1,closed\nCELL,closed", RANGE_PIECES);
    check(
        CALENDAR,
        "date,status\n2027-06-01,closed\nCELL,closed",
        RANGE_PIECES,
    );
    check(BUDGETS, "from,to,limit\n0,CELL,100", RANGE_PIECES);
}

#[test]
fn cells_of_a_workbook() {
    let cells = (0_u16..4, cell(NUMBER_PIECES), any::<Option<f64>>());
    proptest!(seeded(200), |((column, text, number) in cells)| {
        let book = edited(|sheet| {
            match number {
                Some(number) => sheet.write(1, column, number).unwrap(),
                None => sheet.write(1, column, &text).unwrap(),
            };
        });
        if let Err(errors) = read_with(&book, &Default::default()) {
            prop_assert!(errors.to_string().contains("pump.xlsx"), "{errors}");
        }
    });
}
