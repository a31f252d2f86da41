//! The journal, by which several files of a case change as one.
//!
//! The new contents go first into a journal, which appears in one rename. From then on the reader
//! takes them from the journal, so it does not matter how many of the files have been replaced.
//! The journal is removed last.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::case::files::folder::READ;
use crate::storage::file::File;

pub(crate) const JOURNAL: &str = "unfinished-record.toml";

/// One file of a case, by its name in the folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rewrite {
    pub(crate) name: String,
    /// `None` if there was no such file.
    pub(crate) before: Option<Content>,
    pub(crate) after: Content,
}

impl Rewrite {
    /// Whether `found` is the new content, or the start of it written over the old.
    fn may_leave(&self, found: &Content) -> bool {
        let Some(before) = self.before.as_ref().filter(|_| *found != self.after) else {
            return *found == self.after;
        };
        let before = before.as_bytes();
        let found = found.as_bytes();
        let pairs = found.iter().zip(self.after.as_bytes());
        let written = pairs.take_while(|(found, new)| found == new).count();
        found[written..] == before[written.min(before.len())..]
    }
}

/// A file's exact bytes. Those of UTF-8 text stay readable in the journal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Content {
    Text(String),
    Bytes(Vec<u8>),
}

impl Content {
    pub(crate) fn of(bytes: impl Into<Vec<u8>>) -> Self {
        String::from_utf8(bytes.into())
            .map_or_else(|other| Self::Bytes(other.into_bytes()), Self::Text)
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.into_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Journal {
    pub(crate) file: Vec<Rewrite>,
}

/// The files as a recording that was cut short meant to leave them.
pub(crate) fn unfinished(folder: &Path, diagnostics: &mut Diagnostics) -> Checked<Vec<File>> {
    let shown = |name: &str| folder.join(name).display().to_string();
    let journal = shown(JOURNAL);
    let rewrites = load(folder).map_err(|error| {
        let message = Message::new("a ").phrase("recording").text(format!(
            " was cut short, and cannot be finished: {error}; delete this file, then check that \
             the start, the ages and the history agree"
        ));
        diagnostics.error(Place::file(&journal), message)
    })?;
    if !rewrites.is_empty() {
        let message = Message::new("a ").phrase("recording").text(
            " was cut short; the case reads as if it had finished. Run it again before you edit \
             the case",
        );
        diagnostics.note(Place::file(&journal), message);
    }
    Ok(rewrites
        .into_iter()
        .map(|file| File::new(shown(&file.name), file.after.into_bytes()))
        .collect())
}

pub(crate) fn load(folder: &Path) -> io::Result<Vec<Rewrite>> {
    let Some(text) = content(&folder.join(JOURNAL))? else {
        return Ok(Vec::new());
    };
    let text = text.into_bytes();
    let is_of_case = |file: &Rewrite| READ.iter().any(|name| file.name.eq_ignore_ascii_case(name));
    let journal = toml::from_slice::<Journal>(&text)
        .ok()
        .filter(|journal| journal.file.iter().all(is_of_case));
    let rewrites = journal
        .ok_or_else(|| io::Error::other("its journal is damaged"))?
        .file;
    check_unedited(folder, &rewrites)?;
    Ok(rewrites)
}

/// An edit that someone has made meanwhile must be neither hidden nor overwritten.
pub(crate) fn check_unedited(folder: &Path, rewrites: &[Rewrite]) -> io::Result<()> {
    for file in rewrites {
        let found = content(&folder.join(&file.name))?;
        if found != file.before && !found.is_some_and(|found| file.may_leave(&found)) {
            return Err(io::Error::other(format!(
                "{} has been changed since it was read",
                file.name
            )));
        }
    }
    Ok(())
}

fn content(path: &Path) -> io::Result<Option<Content>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        bytes => bytes.map(|bytes| Some(Content::of(bytes))),
    }
}
