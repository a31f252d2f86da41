//! Property test: however a workbook is damaged, it gives a case or an error.

use std::cell::Cell;

use opportune_tables::Overrides;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rust_xlsxwriter::Format;

use crate::support::seeded;
use crate::workbooks::{FIRST_SHEET, edited, read_with, repacked};

const PARTS: &[&str] = &[
    FIRST_SHEET,
    "xl/workbook.xml",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
];

/// What happens to some bytes at one place.
#[derive(Clone, Debug)]
enum Edit {
    Truncate,
    Overwrite(u8),
    InsertHugeNumber,
    Remove(usize),
}

#[derive(Clone, Debug)]
enum Damage {
    /// To one of the files inside the archive.
    Part(&'static str, Index, Edit),
    Archive(Index, Edit),
    /// Nothing is left but the mark of a zip archive, before these bytes.
    Noise(Vec<u8>),
}

impl Edit {
    fn apply(&self, at: &Index, mut bytes: Vec<u8>) -> Vec<u8> {
        let at = at.index(bytes.len());
        match *self {
            Self::Truncate => bytes.truncate(at),
            Self::Overwrite(byte) => bytes[at] = byte,
            Self::InsertHugeNumber => _ = bytes.splice(at..at, *b"99999999999"),
            Self::Remove(count) => _ = bytes.drain(at..bytes.len().min(at + count)),
        }
        bytes
    }
}

impl Damage {
    fn apply(&self, sound: &[u8]) -> Vec<u8> {
        match self {
            Self::Part(part, at, edit) => repacked(sound, |name, content| {
                if name == *part {
                    edit.apply(at, content)
                } else {
                    content
                }
            }),
            Self::Archive(at, edit) => edit.apply(at, sound.to_vec()),
            Self::Noise(bytes) => [b"PK\x03\x04", bytes.as_slice()].concat(),
        }
    }
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        Just(Edit::Truncate),
        any::<u8>().prop_map(Edit::Overwrite),
        Just(Edit::InsertHugeNumber),
        (0..30_usize).prop_map(Edit::Remove),
    ]
}

fn damage() -> impl Strategy<Value = Damage> {
    prop_oneof![
        4 => (select(PARTS), any::<Index>(), edit())
            .prop_map(|(part, at, edit)| Damage::Part(part, at, edit)),
        1 => (any::<Index>(), edit()).prop_map(|(at, edit)| Damage::Archive(at, edit)),
        1 => vec(any::<u8>(), 0..600).prop_map(Damage::Noise),
    ]
}

#[test]
fn damage_gives_a_case_or_an_error() {
    let sound = edited(|sheet| {
        sheet
            .merge_range(1, 1, 2, 1, "fixed", &Format::new())
            .unwrap();
    });
    let refusals = Cell::new(0);
    proptest!(seeded(600), |(damage in damage())| {
        if let Err(errors) = read_with(&damage.apply(&sound), &Overrides::default()) {
            prop_assert!(errors.error_count() > 0);
            refusals.set(refusals.get() + 1);
        }
    });
    assert!((200..600).contains(&refusals.get()), "{refusals:?}");
}
