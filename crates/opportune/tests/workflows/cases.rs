//! The cases that the tests share.

use std::path::{Path, PathBuf};

use opportune::{Error, Fleet, ReadRequest, UnitOutcome};
use tempfile::TempDir;

/// Twelve steps, stops at 20, and a crew that has 8 hours for each.
pub(crate) const SETTINGS: &str = "horizon = 12\noccasion_cost = 20\nend = 'stop'\nhours = 8";

/// The pump's best plan is one stop at step 6, for 20 + 5 + 3. The fan's is stops at steps 4 and 8,
/// for 2 × (20 + 10).
pub(crate) const PUMP_AND_FAN: &str = "unit,component,model,life,replace_cost,hours\n\
    pump,seal,fixed,6,5,1\npump,belt,fixed,8,3,1\nfan,rotor,fixed,4,10,1\n";

/// A further unit, whose only replacement takes more hours than the crew has.
pub(crate) const CRANE: &str = "crane,rope,fixed,6,5,9\n";

/// A temporary case folder, with a place beside it for other tables.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn new(settings: &str, components: &str) -> Self {
        let folder = Self::empty();
        std::fs::create_dir(folder.case()).unwrap();
        folder.write("case/case.toml", settings);
        folder.write("case/components.csv", components);
        folder
    }

    pub(crate) fn pump_and_fan() -> Self {
        Self::new(SETTINGS, PUMP_AND_FAN)
    }

    pub(crate) fn with_crane() -> Self {
        Self::new(SETTINGS, &format!("{PUMP_AND_FAN}{CRANE}"))
    }

    pub(crate) fn case(&self) -> PathBuf {
        self.0.path().join("case")
    }

    pub(crate) fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    }

    pub(crate) fn read(&self) -> Fleet {
        read(self.case())
    }
}

pub(crate) fn read(case: impl AsRef<Path>) -> Fleet {
    opportune::read(case, &ReadRequest::default()).unwrap()
}

/// A file or folder among the reference cases.
pub(crate) fn reference(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../tests/cases")
        .join(name)
}

/// The figure at `pointer` in what a separate implementation gave for a reference `case`.
pub(crate) fn expected(case: &str, pointer: &str) -> f64 {
    let text = std::fs::read_to_string(reference(case).join("expected.json")).unwrap();
    let figures: serde_json::Value = serde_json::from_str(&text).unwrap();
    figures.pointer(pointer).unwrap().as_f64().unwrap()
}

#[track_caller]
pub(crate) fn result<T>(unit: &UnitOutcome<T>) -> &T {
    unit.result.as_ref().unwrap()
}

/// The text of a request's refusal, which must name no flag.
#[track_caller]
pub(crate) fn refusal<T>(outcome: Result<T, Error>) -> String {
    let Err(Error::Request(message)) = outcome else {
        panic!("the request was not refused");
    };
    let text = message.to_string();
    assert!(!text.contains("--"), "{text}");
    text
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-5,
        "{found} against {expected}"
    );
}
