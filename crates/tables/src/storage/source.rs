//! Where a case's files come from: a folder on disk, a workbook, or text built into the program.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::sheet_names::{COMPONENTS, is_one_of};
use crate::base::text::printable;
use crate::storage::file::File;
use crate::storage::workbook::matrix_sheets::MatrixSheets;

/// The files under one folder, named by their relative paths.
#[derive(Clone)]
pub(crate) struct Source<'a> {
    root: &'a Path,
    /// The workbook or table in it, if one was named.
    file: Option<&'a Path>,
    built_in: Option<&'a [(&'a str, &'a str)]>,
    /// Stands in for `matrices/`, if the case is a workbook.
    pub(crate) sheets: Option<MatrixSheets>,
    /// The files read from disk so far.
    pub(crate) inputs: Vec<PathBuf>,
}

impl<'a> Source<'a> {
    /// The folder at `path`, or else the one that the file at `path` lies in.
    pub(crate) fn at(path: &'a Path) -> Self {
        if path.is_dir() {
            Self::folder(path)
        } else {
            Self {
                file: Some(path),
                ..Self::folder(path.parent().unwrap_or(Path::new("")))
            }
        }
    }

    fn folder(root: &'a Path) -> Self {
        Self {
            root,
            file: None,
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

    /// The name of the file without its ending, or else of the folder. Every case may have a table
    /// called "components", so that one goes by its folder.
    pub(crate) fn case_name(&self) -> String {
        let stem = self.file.and_then(Path::file_stem);
        if let Some(stem) = stem.filter(|stem| !is_one_of(&stem.to_string_lossy(), COMPONENTS)) {
            return printable(&stem.to_string_lossy());
        }
        // A path such as "." has no name until it is resolved.
        let folder = match self.root.file_name() {
            None if self.built_in.is_none() => {
                fs::canonicalize(self.root.join(".")).unwrap_or_default()
            }
            _ => self.root.to_owned(),
        };
        printable(&folder.file_name().unwrap_or_default().to_string_lossy())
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
            Some(&(_, content)) => Ok(File::new(name, content.into())),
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
