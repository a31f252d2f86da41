//! Input that a study cannot take.

/// An impossible value in a study.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{} {reason}", path.join("."))]
#[non_exhaustive]
pub struct Invalid {
    /// Where the value is in a study file: its sections, and then its key.
    pub path: Vec<String>,
    /// What it must be, worded to follow its name.
    pub reason: String,
}

/// Gathers everything that is wrong with a study.
#[derive(Debug, Default)]
pub(crate) struct Checks(Vec<Invalid>);

impl Checks {
    pub(crate) fn require(&mut self, holds: bool, path: &[&str], reason: impl Into<String>) {
        if !holds {
            self.0.push(Invalid {
                path: path.iter().map(|&key| key.to_owned()).collect(),
                reason: reason.into(),
            });
        }
    }

    /// A cost, a duration or a rate that may be 0.
    pub(crate) fn amount(&mut self, value: f64, path: &[&str]) {
        self.require(
            (0.0..=1e15).contains(&value),
            path,
            "must be a number from 0 to 1e15",
        );
    }

    pub(crate) fn positive(&mut self, value: f64, path: &[&str]) {
        self.require(
            (1e-15..=1e15).contains(&value),
            path,
            "must be a number above 0, from 1e-15 to 1e15",
        );
    }

    pub(crate) fn chance(&mut self, value: f64, path: &[&str]) {
        self.require(
            (0.0..=1.0).contains(&value),
            path,
            "must be a chance from 0 to 1",
        );
    }

    pub(crate) fn finish(self) -> Result<(), Vec<Invalid>> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(self.0)
        }
    }
}
