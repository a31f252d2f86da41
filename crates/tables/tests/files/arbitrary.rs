//! Property tests: whatever its bytes, a file gives a case or an error.

use std::fs;

use opportune_tables::{Overrides, read_case};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::*;

const FILES: [(&str, &str); 7] = [
    MONTHLY,
    (
        COMPONENTS,
        "Parts\npart;model;life (years);replace_cost;group\nseal;fixed;1,5;1.200 €;g\n\
         pump;fixed;2;3\nTotal;;;9",
    ),
    SOUND[2],
    (
        HISTORY,
        "component,date,event\nseal,13/06/2026 10:30,replaced\nseal,1 May 2026,replaced\n",
    ),
    (CALENDAR, "date\tstatus\n1.3.2027..30.6.2027\tclosed\n"),
    (BUDGETS, "from,to,limit\n,,k€\n46447,46568,9\n"),
    ("groups.csv", "group,setup_cost\ng,$5\n"),
];
const PIECES: &str = "\" , ; \t | \n \r # sep= ( ) [ % € k - − . .. : / e 0 13 2027 99999999999 \
                      é e\u{301} İ \u{a0} \u{feff} \0 Total years March T component life";

const BYTE_ORDER_MARKS: &[&[u8]] = &[b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];

/// Reads a sound case in which one file at a time has a `content` made from its sound text.
fn check_each_file<S: Strategy<Value = Vec<u8>>>(content: impl Fn(&'static str) -> S) {
    for (name, sound) in FILES {
        let folder = sound_folder();
        fs::write(folder.path().join(SETTINGS), MONTHLY.1).unwrap();
        proptest!(seeded(600), |(bytes in content(sound))| {
            fs::write(folder.path().join(name), &bytes).unwrap();
            if let Err(diagnostics) = read_case(folder.path(), &Overrides::default()) {
                prop_assert!(diagnostics.error_count() > 0, "{name} was refused in silence");
                let has_own_dashes = bytes.windows(2).any(|pair| pair == b"--");
                prop_assert!(has_own_dashes || !diagnostics.to_string().contains("--"));
            }
        });
    }
}

#[test]
fn arbitrary_bytes() {
    check_each_file(|_| {
        (select(BYTE_ORDER_MARKS), vec(any::<u8>(), 0..80))
            .prop_map(|(mark, bytes)| [mark, &bytes].concat())
    });
}

#[test]
fn sound_files_with_pieces_of_others() {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    check_each_file(|sound| {
        let replacement = (any::<Index>(), vec(select(pieces.clone()), 0..3));
        vec(replacement, 1..6).prop_map(move |replacements| {
            let mut characters: Vec<String> = sound.chars().map(String::from).collect();
            for (at, pieces) in replacements {
                *at.get_mut(&mut characters) = pieces.concat();
            }
            characters.concat().into_bytes()
        })
    });
}
