//! Where a case's files come from: a folder on disk, a workbook, or text built into the program.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Checked, Diagnostics, Place};
use crate::limits::MOST_MEGABYTES;
use crate::workbook::{Book, MatrixSheets, is_workbook};

/// A file's content, and its name as messages show it.
#[derive(Clone)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// A sheet of a workbook, as plain UTF-8 text with commas, decimal points and ISO dates.
    pub(crate) is_sheet: bool,
    /// What settles its ambiguities. A file is opened with the default, and then given one by `read_as`.
    pub(crate) reading: crate::Reading,
}

impl File {
    /// Its name within its folder.
    pub(crate) fn own_name(&self) -> &str {
        Path::new(&self.name)
            .file_name()
            .and_then(|name| name.to_str())
            .unwrap_or(&self.name)
    }

    /// A file, or the first table of a workbook.
    pub(crate) fn open(path: &Path, diagnostics: &mut Diagnostics) -> Checked<Self> {
        Self::open_preferring(path, &[], diagnostics)
    }

    /// Like [`open`](Self::open), but takes a workbook's sheet by its name if it has one of `sheets`.
    pub(crate) fn open_preferring(
        path: &Path,
        sheets: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let file = Self::load(path, diagnostics)?;
        if is_workbook(&file.bytes) {
            Book::open(file, diagnostics)?.into_table(sheets, diagnostics)
        } else {
            Ok(file)
        }
    }

    /// The bytes as they are on disk.
    pub(crate) fn load(path: &Path, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let name = path.display().to_string();
        let message = match read_within_limit(path) {
            Ok(bytes) => {
                return Ok(Self {
                    name,
                    bytes,
                    is_sheet: false,
                    reading: Default::default(),
                });
            }
            Err(error) => match error.kind() {
                io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
                io::ErrorKind::IsADirectory => {
                    "this is a folder, but a file is needed here".to_owned()
                }
                io::ErrorKind::FileTooLarge => {
                    format!("a file may be at most {MOST_MEGABYTES} MB; remove rows or columns")
                }
                _ => format!("the file cannot be read: {error}"),
            },
        };
        Err(diagnostics.error(Place::file(&name), message))
    }
}

fn read_within_limit(path: &Path) -> io::Result<Vec<u8>> {
    let limit = MOST_MEGABYTES << 20;
    let file = fs::File::open(path)?;
    if file.metadata()?.len() <= limit {
        // A pipe has no length to check beforehand.
        let mut bytes = Vec::new();
        if file.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(io::ErrorKind::FileTooLarge.into())
}

/// The files under one folder, named by their relative paths.
#[derive(Clone)]
pub(crate) struct Source<'a> {
    root: &'a Path,
    built_in: Option<&'a [(&'a str, &'a str)]>,
    /// Stands in for `matrices/`, if the case is a workbook.
    pub(crate) sheets: Option<MatrixSheets>,
    /// The files read from disk so far.
    pub(crate) inputs: Vec<PathBuf>,
}

impl<'a> Source<'a> {
    pub(crate) fn folder(root: &'a Path) -> Self {
        Self {
            root,
            built_in: None,
            sheets: None,
            inputs: Vec::new(),
        }
    }

    pub(crate) fn built_in(name: &'a str, files: &'a [(&'a str, &'a str)]) -> Self {
        Self {
            built_in: Some(files),
            ..Self::folder(Path::new(name))
        }
    }

    /// The folder, unless the files are built in.
    pub(crate) fn on_disk(&self) -> Option<&Path> {
        self.built_in.is_none().then_some(self.root)
    }

    pub(crate) fn shown(&self, relative: impl AsRef<Path>) -> String {
        self.root.join(relative).display().to_string()
    }

    /// Says that a matrix's file is not there.
    pub(crate) fn missing(&self, relative: &Path) -> String {
        match &self.sheets {
            Some(sheets) => sheets.missing(relative),
            None => format!("there is no file {}", self.shown(relative)),
        }
    }

    /// The sorted names in `folder`; none if it does not exist.
    pub(crate) fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        if let Some(sheets) = &self.sheets {
            return Ok(sheets.file_names());
        }
        let mut names: Vec<String> = match self.built_in {
            Some(files) => (files.iter().map(|(path, _)| Path::new(path)))
                .filter(|path| path.parent() == Some(Path::new(folder)))
                .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()))
                .collect(),
            None => match fs::read_dir(self.root.join(folder).join(".")) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
                entries => entries?
                    .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
                    .collect::<io::Result<_>>()?,
            },
        };
        names.sort();
        Ok(names)
    }

    pub(crate) fn open(&mut self, relative: &Path, diagnostics: &mut Diagnostics) -> Checked<File> {
        if let Some(sheets) = &mut self.sheets {
            return sheets.open(relative, diagnostics);
        }
        let Some(files) = self.built_in else {
            let path = self.root.join(relative);
            let file = File::load(&path, diagnostics);
            self.inputs.push(path);
            return file;
        };
        let name = self.shown(relative);
        match files.iter().find(|(path, _)| Path::new(path) == relative) {
            Some(&(_, content)) => Ok(File {
                name,
                bytes: content.into(),
                is_sheet: false,
                reading: Default::default(),
            }),
            None => Err(diagnostics.error(Place::file(&name), "there is no such file")),
        }
    }
}

/// Finds `wanted` in any letter case, so that a case reads the same on every system.
pub(crate) fn find_name<'a>(names: &'a [String], wanted: &str) -> Option<&'a str> {
    let exact = names.iter().find(|name| *name == wanted);
    exact
        .or_else(|| names.iter().find(|name| name.eq_ignore_ascii_case(wanted)))
        .map(String::as_str)
}
