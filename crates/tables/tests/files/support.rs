//! A small sound case, and ways to vary it.

use std::fs;

use opportune_model::Part;
use opportune_tables::{Case, Diagnostic, Diagnostics, Overrides, Wording, read_case_from};
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

pub(crate) type Reading = Result<Case, Diagnostics>;

pub(crate) const SETTINGS: &str = "case.toml";
pub(crate) const COMPONENTS: &str = "components.csv";
pub(crate) const HISTORY: &str = "history.csv";
pub(crate) const CALENDAR: &str = "calendar.csv";
pub(crate) const BUDGETS: &str = "budgets.csv";
pub(crate) const MATRIX: &str = "matrices/wear.csv";
pub(crate) const MONTHLY: (&str, &str) = (
    SETTINGS,
    "horizon = 24\noccasion_cost = 5\nstart = 2027-01-31\nstep = 'month'",
);

/// Two units with the same parts in another order.
pub(crate) const FLEET: (&str, &str) = (
    COMPONENTS,
    "unit,component,model,life,matrix,replace_cost,failure_cost,inspect_cost,requires\n\
     B,seal,fixed,9,,81\nA,pump,markov,,wear,10,1500,1,seal\nA,seal,fixed,9,,81\n\
     B,pump,markov,,wear,10,1500,1,seal\n",
);

pub(crate) const SOUND: [(&str, &str); 3] = [
    (SETTINGS, "horizon = 20\noccasion_cost = 15\n"),
    (
        COMPONENTS,
        "component,model,life,matrix,replace_cost,failure_cost,inspect_cost\n\
         seal,fixed,9,,81,,\npump,markov,,wear,10,1500,1\n",
    ),
    (
        MATRIX,
        "state,good,worn,failed\ngood,0.9,0.1,0\nworn,0,0.8,0.2\nfailed,0,0,1\n",
    ),
];

/// The sound case, with `files` added or put in place of its own.
pub(crate) fn read(files: &[(&str, &str)]) -> Reading {
    read_with(files, &Overrides::default())
}

pub(crate) fn read_with(files: &[(&str, &str)], overrides: &Overrides) -> Reading {
    let kept = SOUND
        .iter()
        .filter(|(path, _)| files.iter().all(|(other, _)| other != path));
    let files: Vec<_> = files.iter().chain(kept).copied().collect();
    read_case_from("", &files, overrides)
}

pub(crate) fn sound_folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("matrices")).unwrap();
    for (path, content) in SOUND {
        fs::write(folder.path().join(path), content).unwrap();
    }
    folder
}

pub(crate) fn parts(case: &Case) -> &[Part] {
    case.unit().parts()
}

/// The same `cases` on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A front end that has a flag for each option.
pub(crate) struct CommandLine;

impl Wording for CommandLine {
    fn option(&self, name: &str, value: Option<&str>) -> String {
        let flag = format!("--{}", name.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    }
}

/// What a command line would print, once it is certain that the library itself names no flag.
#[track_caller]
pub(crate) fn printed(diagnostic: &Diagnostic) -> String {
    assert!(!diagnostic.to_string().contains("--"), "{diagnostic}");
    diagnostic.worded(&CommandLine).to_string()
}

/// Asserts that there is exactly one diagnostic for each of `expected`, in order. Each expectation
/// is the pieces of its [`printed`] text, separated by ` … `.
#[track_caller]
pub(crate) fn assert_says<'a>(found: impl IntoIterator<Item = &'a Diagnostic>, expected: &[&str]) {
    let found: Vec<String> = found.into_iter().map(printed).collect();
    assert_eq!(found.len(), expected.len(), "{}", found.join("\n"));
    for (text, pieces) in found.iter().zip(expected) {
        let has_all = pieces.split(" … ").all(|piece| text.contains(piece));
        assert!(has_all, "expected: {pieces}\nfound: {text}");
    }
}

#[track_caller]
pub(crate) fn assert_refused(files: &[(&str, &str)], expected: &[&str]) {
    assert_says(&read(files).unwrap_err(), expected);
}
