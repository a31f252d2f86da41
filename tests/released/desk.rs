//! A scratch copy of `stored/`, in which the program runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use opportune_tables::{Case, Fleet, Overrides, read_case, read_fleet};
use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/stored");
        let folder = TempDir::new().unwrap();
        copy_folder(&stored, folder.path());
        Self(folder)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    #[track_caller]
    pub(crate) fn case(&self, name: &str) -> Case {
        read_case(&self.path(name), &Overrides::default()).unwrap()
    }

    #[track_caller]
    pub(crate) fn fleet(&self, name: &str) -> Fleet {
        read_fleet(&self.path(name), &Overrides::default()).unwrap()
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_opportune"))
            .current_dir(self.0.path())
            .args(arguments.split_whitespace())
            .output()
            .unwrap();
        Run {
            code: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The result of a command that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        let run = self.run(&format!("{arguments} --format json"));
        assert_eq!(run.code, Some(0), "{arguments}: {}", run.err);
        serde_json::from_str(&run.out).unwrap()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            // Not `fs::copy`: a read-only checkout would give copies that cannot be recorded onto.
            fs::write(target, fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let allowed = tolerance * expected.abs().max(1.0);
    assert!(
        (found - expected).abs() <= allowed,
        "{found} is not {expected}"
    );
}
