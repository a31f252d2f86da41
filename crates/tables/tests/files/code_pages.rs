//! Files that are not Unicode are read right, or their code page is asked for.

use std::fs;

use opportune_tables::{Overrides, read_case};

use crate::support::*;

/// A name, its code page, and its bytes there.
const NAMES: [(&str, &str, &[u8]); 7] = [
    ("hűtő", "windows-1250", b"h\xfbt\xf5"),
    ("łożysko", "windows-1250", b"\xb3o\xbfysko"),
    ("насос", "windows-1251", b"\xed\xe0\xf1\xee\xf1"),
    ("växellåda", "cp850", b"v\x84xell\x86da"),
    ("Kühler", "cp437", b"K\x81hler"),
    ("łożysko", "cp852", b"\x88o\xbeysko"),
    ("насос", "cp866", b"\xad\xa0\xe1\xae\xe1"),
];

fn read_name(bytes: &[u8], encoding: Option<&str>) -> Result<String, String> {
    let folder = sound_folder();
    let table = [
        b"component,model,life,replace_cost\n",
        bytes,
        b",fixed,9,5\n",
    ]
    .concat();
    fs::write(folder.path().join(COMPONENTS), table).unwrap();
    let mut overrides = Overrides::default();
    overrides.reading.encoding = encoding.map(|name| name.parse().unwrap());
    match read_case(folder.path(), &overrides) {
        Ok(case) => Ok(parts(&case)[0].name.clone()),
        Err(errors) => Err(errors.into_iter().map(printed).collect()),
    }
}

#[test]
fn a_code_page_that_is_given_is_used() {
    for (name, code_page, bytes) in NAMES {
        assert_eq!(read_name(bytes, Some(code_page)).unwrap(), name);
    }
}

#[test]
fn a_short_file_is_never_garbled() {
    for (name, _, bytes) in NAMES {
        match read_name(bytes, None) {
            Ok(read) => assert_eq!(read, name),
            Err(error) => assert!(error.contains("--encoding"), "{error}"),
        }
    }
}
