//! Changing several files of a case as one.
//!
//! The new contents go first into a journal, which appears in one rename. From then on the reader
//! takes them from the journal, so it does not matter how many of the files have been replaced.
//! The journal is removed last.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Checked, Diagnostics, Place};
use crate::folder::READ;
use crate::output::{WriteError, write_files};
use crate::source::File;

const JOURNAL: &str = "unfinished-record.toml";

/// One file of a case, by its name in the folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rewrite {
    pub(crate) name: String,
    /// `None` if there was no such file.
    pub(crate) before: Option<Content>,
    pub(crate) after: Content,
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

    fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.into_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Journal {
    file: Vec<Rewrite>,
}

/// The files as a recording that was cut short meant to leave them.
pub(crate) fn unfinished(folder: &Path, diagnostics: &mut Diagnostics) -> Checked<Vec<File>> {
    let shown = |name: &str| folder.join(name).display().to_string();
    let journal = shown(JOURNAL);
    let rewrites = load(folder).map_err(|error| {
        let message = format!(
            "a --record was cut short, and cannot be finished: {error}; delete this file, then check \
             that the start, the ages and the history agree"
        );
        diagnostics.error(Place::file(&journal), message)
    })?;
    if !rewrites.is_empty() {
        let message = "a --record was cut short; the case reads as if it had finished. Run it again \
                       before you edit the case";
        diagnostics.note(Place::file(&journal), message);
    }
    Ok(rewrites
        .into_iter()
        .map(|file| File {
            name: shown(&file.name),
            bytes: file.after.into_bytes(),
            is_sheet: false,
            reading: Default::default(),
        })
        .collect())
}

/// Makes all of `rewrites` or none, after finishing an earlier recording that was cut short.
pub(crate) fn commit(folder: &Path, rewrites: &[Rewrite]) -> Result<(), WriteError> {
    let earlier = load(folder).map_err(failed(folder))?;
    finish(folder, &earlier)?;
    if !rewrites.is_empty() {
        begin(folder, rewrites)?;
    }
    finish(folder, rewrites)
}

fn begin(folder: &Path, rewrites: &[Rewrite]) -> Result<(), WriteError> {
    check_unedited(folder, rewrites).map_err(failed(folder))?;
    let journal = Journal {
        file: rewrites.to_vec(),
    };
    let text = toml::to_string(&journal)
        .map_err(io::Error::other)
        .map_err(failed(folder))?;
    write_files(&[(folder.join(JOURNAL), text.into_bytes())], &[])?;
    sync(folder);
    Ok(())
}

fn finish(folder: &Path, rewrites: &[Rewrite]) -> Result<(), WriteError> {
    if rewrites.is_empty() {
        return Ok(());
    }
    let files: Vec<_> = rewrites
        .iter()
        .map(|file| (folder.join(&file.name), file.after.clone().into_bytes()))
        .collect();
    write_files(&files, &[])?;
    sync(folder);
    let journal = folder.join(JOURNAL);
    fs::remove_file(&journal).map_err(failed(&journal))
}

fn load(folder: &Path) -> io::Result<Vec<Rewrite>> {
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
fn check_unedited(folder: &Path, rewrites: &[Rewrite]) -> io::Result<()> {
    for file in rewrites {
        let found = content(&folder.join(&file.name))?;
        if found != file.before && found.as_ref() != Some(&file.after) {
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

/// Keeps the order of the renames through a power cut, on systems that can sync a folder.
fn sync(folder: &Path) {
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> WriteError {
    let path = path.to_owned();
    |cause| WriteError::Io { path, cause }
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;
    use crate::{Case, Diagnostics, Overrides, read_case};

    fn rewrites() -> Vec<Rewrite> {
        let parts = |age| {
            let text = format!(
                "\u{feff}component,model,life,replace_cost,age\r\nseal,fixed,9,5,{age}\r\n"
            );
            Content::of(Vec::from_iter(
                text.encode_utf16().flat_map(u16::to_le_bytes),
            ))
        };
        let settings =
            |start| Content::of(format!("horizon = 9\noccasion_cost = 1\nstart = {start}\n"));
        let history = "component,step,event\nseal,3,replaced\n";
        vec![
            Rewrite {
                name: "Components.csv".into(),
                before: Some(parts(2)),
                after: parts(5),
            },
            Rewrite {
                name: "history.csv".into(),
                before: None,
                after: Content::of(history),
            },
            Rewrite {
                name: "case.toml".into(),
                before: Some(settings(0)),
                after: settings(3),
            },
        ]
    }

    fn old_case() -> TempDir {
        let folder = TempDir::new().unwrap();
        for file in rewrites() {
            if let Some(content) = file.before {
                fs::write(folder.path().join(&file.name), content.into_bytes()).unwrap();
            }
        }
        folder
    }

    fn read(folder: &TempDir) -> Result<Case, Diagnostics> {
        read_case(folder.path(), &Overrides::default())
    }

    /// The start, the age and the number of records.
    fn meaning(folder: &TempDir) -> (i64, Option<usize>, usize) {
        let case = read(folder).unwrap();
        let part = &case.unit().parts()[0];
        (case.clock().number(0), part.age, part.history.len())
    }

    #[test]
    fn a_crash_at_any_moment_leaves_the_old_case_or_the_new() {
        for replaced in 0..8 {
            let folder = old_case();
            fs::write(folder.path().join(".tmpA1b2C3"), "[[file]]\nname = 'hist").unwrap();
            assert_eq!(meaning(&folder), (0, Some(2), 0));

            begin(folder.path(), &rewrites()).unwrap();
            for (_, file) in rewrites()
                .iter()
                .enumerate()
                .filter(|(bit, _)| replaced >> bit & 1 == 1)
            {
                fs::write(
                    folder.path().join(&file.name),
                    file.after.clone().into_bytes(),
                )
                .unwrap();
            }
            assert_eq!(meaning(&folder), (3, Some(5), 1));
            assert!(
                read(&folder).unwrap().notes()[0]
                    .message
                    .contains("cut short")
            );

            commit(folder.path(), &[]).unwrap();
            assert_eq!(meaning(&folder), (3, Some(5), 1));
            assert_eq!(read(&folder).unwrap().notes(), []);
        }
    }

    #[test]
    fn an_edit_made_meanwhile_is_never_lost() {
        let edit = |folder: &TempDir| {
            fs::write(
                folder.path().join("case.toml"),
                "horizon = 7\noccasion_cost = 1",
            )
        };
        let folder = old_case();
        edit(&folder).unwrap();
        assert!(
            commit(folder.path(), &rewrites())
                .unwrap_err()
                .to_string()
                .contains("case.toml has been changed")
        );
        assert_eq!(meaning(&folder), (0, Some(2), 0));

        let folder = old_case();
        begin(folder.path(), &rewrites()).unwrap();
        edit(&folder).unwrap();
        assert!(
            read(&folder)
                .unwrap_err()
                .to_string()
                .contains("case.toml has been changed")
        );
    }
}
