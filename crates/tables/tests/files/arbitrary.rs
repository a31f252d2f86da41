//! Seeded property tests: whatever its bytes, a file gives a case or an error.

use std::fs;

use opportune_tables::{Overrides, read_case};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const FILES: [(&str, &str); 7] = [
    MONTHLY,
    (
        COMPONENTS,
        "Parts\npart;model;life (years);replace_cost;group\nseal;fixed;1,5;1.200 €;g\npump;fixed;2;3\nTotal;;;9",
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
const PIECES: &str = "\" , ; \t | \n \r # sep= ( ) [ % € k - − . .. : / e 0 13 2027 99999999999 é e\u{301} İ \u{a0} \u{feff} \0 \
                      Total years March T component life";

fn check_each_file(seed: u64, content: impl Fn(&mut ChaCha8Rng, &str) -> Vec<u8>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for (name, sound) in FILES {
        let folder = sound_folder();
        fs::write(folder.path().join(SETTINGS), MONTHLY.1).unwrap();
        for _ in 0..600 {
            let bytes = content(&mut random, sound);
            fs::write(folder.path().join(name), &bytes).unwrap();
            if let Err(diagnostics) = read_case(folder.path(), &Overrides::default()) {
                assert!(
                    diagnostics.error_count() > 0,
                    "{name} was refused in silence: {bytes:?}"
                );
            }
        }
    }
}

#[test]
fn arbitrary_bytes() {
    check_each_file(1, |random, _| {
        let marks: [&[u8]; 4] = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
        let mut bytes = marks[random.random_range(0..marks.len())].to_vec();
        bytes.extend((0..random.random_range(0..80)).map(|_| random.random::<u8>()));
        bytes
    });
}

#[test]
fn sound_files_with_pieces_of_others() {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    check_each_file(2, |random, sound| {
        let mut text: Vec<String> = sound.chars().map(String::from).collect();
        for _ in 0..random.random_range(1..6) {
            let at = random.random_range(0..text.len());
            text[at] = (0..random.random_range(0..3))
                .map(|_| pieces[random.random_range(0..pieces.len())])
                .collect();
        }
        text.concat().into_bytes()
    });
}
