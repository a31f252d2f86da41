//! Runs the program as a user would.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    fn of(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn success(self) -> Self {
        assert_eq!(self.code, 0, "{}", self.err);
        self
    }

    /// Asserts a refusal that says each of `words`.
    #[track_caller]
    pub(crate) fn refusal(self, words: &[&str]) {
        assert_eq!(self.code, 2, "{}", self.err);
        assert_contains(&self.err, words);
    }

    /// Asserts that a unit has no plan, for a reason that says each of `words`.
    #[track_caller]
    pub(crate) fn no_plan(self, words: &[&str]) -> Self {
        assert_eq!(self.code, 3, "{}", self.err);
        assert_contains(&self.err, words);
        self
    }

    /// Asserts that the warnings and the report, whole, are those of the snapshot `name`.
    #[track_caller]
    pub(crate) fn snapshot(&self, name: &str) {
        // Whether progress is shown depends on the clock.
        let mut messages = self.err.split_inclusive('\n').collect::<Vec<_>>();
        messages.retain(|line| !line.contains("Ctrl-C takes"));
        assert_snapshot(name, &(messages.concat() + &self.out));
    }

    #[track_caller]
    pub(crate) fn document(&self) -> Value {
        let document: Value = serde_json::from_str(&self.out).unwrap();
        assert_eq!(document["format"], 1);
        document
    }
}

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A scratch folder to run in.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with these arguments. One that starts with `@` is a path in the repository.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_opportune"));
        let resolve = |word: &str| {
            word.strip_prefix('@')
                .map_or(PathBuf::from(word), |path| root().join(path))
        };
        command
            .current_dir(self.0.path())
            // The start of 2027, so that calendar files are the same on every run.
            .env("SOURCE_DATE_EPOCH", "1798761600")
            .args(arguments.split_whitespace().map(resolve));
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments).output().unwrap())
    }

    /// Sends this `signal` at the first line of progress, and gives that line too.
    #[cfg(unix)]
    pub(crate) fn interrupt(&self, signal: &str, arguments: &str) -> (String, Run) {
        let mut child = self
            .command(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let progress = BufReader::new(child.stderr.as_mut().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        assert!(
            Command::new("sh")
                .args([
                    "-c",
                    &format!("kill -{signal} {0}; kill -{signal} {0}; true", child.id())
                ])
                .status()
                .unwrap()
                .success()
        );
        (progress, Run::of(child.wait_with_output().unwrap()))
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json"))
            .success()
            .document()
    }
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "no {word:?} in:\n{text}");
    }
}

/// Compares `text` with `tests/snapshots/NAME.snap`. After a change that you meant, run the tests
/// with `INSTA_UPDATE=always`, and read the difference before you commit it.
#[track_caller]
pub(crate) fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub(crate) fn total(plan: &Value) -> f64 {
    number(&plan["cost"]["total"])
}

#[track_caller]
pub(crate) fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-6 * expected.abs(),
        "{found} is not {expected}"
    );
}

/// The steps at which a plan replaces something.
pub(crate) fn stops(plan: &Value) -> Vec<i64> {
    let replacements = plan["actions"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|action| action["action"] == "replace");
    let mut steps: Vec<_> = replacements
        .map(|action| action["step"].as_i64().unwrap())
        .collect();
    steps.dedup();
    steps
}
