use std::fs;

use opportune_tables::{Overrides, read_case};

use crate::support::*;

#[test]
fn a_folder_lists_the_files_that_were_read() {
    let folder = sound_folder();
    fs::write(folder.path().join("plan.csv"), "step,component,action\n").unwrap();
    let case = read_case(folder.path(), &Overrides::default()).unwrap();
    assert_eq!(case.unit(), read(&[]).unwrap().unit());
    assert_eq!(
        case.inputs(),
        [COMPONENTS, SETTINGS, MATRIX].map(|path| folder.path().join(path))
    );
    assert_says(case.notes(), &[]);
}

#[test]
fn a_single_table_takes_flags_and_the_matrices_beside_it() {
    let folder = sound_folder();
    let mut flags = Overrides::default();
    flags.horizon = Some("60".into());
    flags.occasion_cost = Some("20".into());
    let case = read_case(&folder.path().join(COMPONENTS), &flags).unwrap();
    assert_eq!(
        (case.unit().horizon(), parts(&case)[1].law.states()),
        (60, 3)
    );
    assert_says(case.notes(), &["case.toml … not read … name the folder"]);
}

#[test]
fn a_path_that_is_no_case_gets_one_error() {
    let folder = sound_folder();
    fs::File::create(folder.path().join("huge.csv"))
        .unwrap()
        .set_len(257 << 20)
        .unwrap();
    for (path, expected) in [
        ("absent", "absent … no such file or folder"),
        ("matrices", "components.csv … no such file"),
        (SETTINGS, "name the case's folder"),
        ("huge.csv", "at most 256 MB"),
    ] {
        let reading = read_case(&folder.path().join(path), &Overrides::default());
        assert_says(&reading.unwrap_err(), &[expected]);
    }
}

#[test]
fn misnamed_files_are_not_skipped_in_silence() {
    let history = "component,step,event\nseal,-2,replaced\n";
    for name in ["histroy.csv", "history.csv.txt", "history.xlsx"] {
        assert_refused(
            &[(name, history)],
            &[&format!("{name} … did you mean \"history.csv\"?")],
        );
    }
    assert_refused(&[("calender.csv", "")], &["did you mean \"calendar.csv\"?"]);
    assert_says(
        read(&[("history 2026.csv", history)]).unwrap().notes(),
        &["not read"],
    );
    assert_eq!(
        parts(&read(&[("History.CSV", history)]).unwrap())[0]
            .history
            .len(),
        1
    );
}
