use std::fs;

use opportune_tables::{Overrides, printable, read_case};

use crate::support::*;

const HEADER: &str = "component,model,life,replace_cost";

fn names(table: &str) -> Vec<String> {
    let case = read(&[(COMPONENTS, table)]).unwrap();
    assert_says(case.notes(), &[]);
    parts(&case).iter().map(|part| part.name.clone()).collect()
}

#[test]
fn untidy_files_read_as_clean_ones() {
    let clean = read(&[(COMPONENTS, &format!("{HEADER}\nseal,fixed,12,5"))]).unwrap();
    for end in ["\n", "\r\n", "\r"] {
        let untidy = "\u{feff}# Parts,\"of the pump\n\n Component ,MODEL,life,Replace Cost,,\n\
                      ,,,\n\"# saved, by a spreadsheet\",,,\n# one, two\n\"seal\" , Fixed \
                      ,12.0,5,\n  \n";
        let case = read(&[(COMPONENTS, &untidy.replace('\n', end))]).unwrap();
        assert_eq!(case.unit(), clean.unit());
        assert_says(case.notes(), &[]);
    }
}

#[test]
fn rows_are_numbered_as_in_a_spreadsheet() {
    for end in ["\n", "\r\n"] {
        let table = format!("{HEADER}\n\n\"two\nlines\",fixed,9,1\n# remark\n,,,\nb,fixed,9,x\n");
        assert_refused(
            &[(COMPONENTS, &table.replace('\n', end))],
            &["row 6, column replace_cost"],
        );
    }
}

#[test]
fn a_name_may_start_with_a_hash() {
    let table = format!("{HEADER}\n#2 pump,fixed,9,1\n\"#A pump\",fixed,9,1\n");
    assert_eq!(names(&table), ["#2 pump", "#A pump"]);
    let case = read(&[(COMPONENTS, &format!("{table}#B pump,fixed,9,1\n"))]).unwrap();
    assert_eq!(parts(&case).len(), 2);
    assert_says(case.notes(), &["row 4 … skipped as a comment"]);
}

#[test]
fn what_could_be_misread_is_refused() {
    for (table, expected) in [
        (
            "My parts\na,fixed,9,1".to_owned(),
            "row 1 … should name the columns",
        ),
        ("a,b;c".to_owned(), "--separator"),
        (
            format!("{HEADER},Life\na,fixed,9,1,8"),
            "column Life … twice",
        ),
        (
            format!("{HEADER}\na,fixed,9,1,500"),
            "row 2, value \"500\" … 5 cells but the header has 4",
        ),
        (
            format!("{HEADER}\na,fixed,9,\"1,500\""),
            "value \"1,500\" … --decimal",
        ),
        (
            format!("{HEADER}\n\"a,fixed,9,1\n\"b\",fixed,9,1"),
            "row 2 … does not close",
        ),
        (
            format!("{HEADER}\na, \"fixed\",9,1"),
            "row 2 … space before",
        ),
        (
            format!("{HEADER}\n{}", ",".repeat(20_000)),
            "row 2 … at most 16384 columns",
        ),
        ("\n# nothing\n".to_owned(), "empty"),
    ] {
        assert_refused(&[(COMPONENTS, &table)], &[expected]);
    }
}

#[test]
fn encodings_are_read_or_named() {
    let folder = sound_folder();
    let name_in = |bytes: &[u8], encoding: &str| {
        fs::write(folder.path().join(COMPONENTS), bytes).unwrap();
        let mut overrides = Overrides::default();
        overrides.reading.encoding = encoding.parse().ok();
        read_case(folder.path(), &overrides).map(|case| parts(&case)[0].name.clone())
    };
    let table = |name: &[u8]| [HEADER.as_bytes(), b"\r\n", name, b",fixed,9,1"].concat();
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{HEADER}\nväxel,fixed,9,1")
                .encode_utf16()
                .flat_map(to_bytes)
                .collect();
            assert_eq!(name_in(&bytes, "").unwrap(), "växel");
        }
    }
    assert_eq!(name_in(&table(b"v\xe4xel"), "").unwrap(), "växel");
    assert_eq!(name_in(&table(b"ko\xb3o"), "windows-1250").unwrap(), "koło");
    for (bytes, expected) in [
        (table(b"ko\xb3o"), "line 2 … cannot be told … --encoding"),
        (
            table(b"v\xc3\xa4xel,fixed,9,1\nv\xe4g"),
            "partly UTF-8 … line 3",
        ),
        (table(b"v\xc3\xa4x\xc3\xa9l\xe9"), "partly UTF-8 … line 2"),
        (table(b"a\0"), "binary"),
    ] {
        assert_says(&name_in(&bytes, "").unwrap_err(), &[expected]);
    }
}

#[test]
fn too_many_rows_are_refused() {
    let history = format!("component,step,event\n{}", "x\n".repeat(1_000_001));
    assert_refused(
        &[(HISTORY, &history)],
        &["row 1000002 … at most 1000000 rows"],
    );
}

#[test]
fn messages_are_safe_for_a_terminal() {
    assert_eq!(
        printable("växel\u{1b}[2J\u{202e}\n"),
        "växel\\u{1b}[2J\\u{202e}\\n"
    );
    let table = format!("{HEADER}\na,fixed,9,\u{1b}[2J{}", "é".repeat(5000));
    let message = read(&[(COMPONENTS, &table)]).unwrap_err().to_string();
    assert!(
        message.contains("\\u{1b}[2Jéé") && message.len() < 400,
        "{message}"
    );
}

#[test]
fn damage_anywhere_gives_a_case_or_an_error() {
    let history = (
        HISTORY,
        "component,date,event,state\npump,2026-12-01,inspected,worn\n",
    );
    let files = [MONTHLY, SOUND[1], SOUND[2], history];
    let damage = [
        "",
        "\"",
        ",",
        "\n",
        "#",
        "é",
        "-",
        "[",
        "=",
        ".",
        "e99",
        "99999999999999999999",
        "\u{feff}",
    ];
    for (index, (path, content)) in files.into_iter().enumerate() {
        for (at, text) in (0..content.len()).flat_map(|at| damage.map(|text| (at, text))) {
            let damaged = format!("{}{text}{}", &content[..at], &content[at + 1..]);
            let mut files = files;
            files[index] = (path, &damaged);
            if let Err(diagnostics) = read(&files) {
                assert!(
                    diagnostics.error_count() > 0,
                    "refused in silence: {damaged}"
                );
            }
        }
    }
}
