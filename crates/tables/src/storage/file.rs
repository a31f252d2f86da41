//! One file in memory.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::limits::MOST_MEGABYTES;
use crate::value::day_numbers::DateSystem;
use crate::value::reading::Reading;

/// A file's content, and its name as messages show it.
#[derive(Clone)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// A sheet of a workbook, as UTF-8 text with commas and ISO dates. A cell that is not text
    /// begins with the mark of its `CellKind`.
    pub(crate) is_sheet: bool,
    pub(crate) date_system: DateSystem,
    /// What settles its ambiguities. A file is opened with the default, and then given one by
    /// `read_as`.
    pub(crate) reading: Reading,
}

impl File {
    /// A text file, or a workbook that is still packed.
    pub(crate) fn new(name: String, bytes: Vec<u8>) -> Self {
        Self {
            name,
            bytes,
            is_sheet: false,
            date_system: DateSystem::default(),
            reading: Reading::default(),
        }
    }

    /// A sheet of a workbook, as the text of the file that it stands for.
    pub(crate) fn of_sheet(name: String, text: String, date_system: DateSystem) -> Self {
        Self {
            is_sheet: true,
            date_system,
            ..Self::new(name, text.into_bytes())
        }
    }

    pub(crate) fn read_as(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// Its name within its folder.
    pub(crate) fn own_name(&self) -> &str {
        Path::new(&self.name)
            .file_name()
            .and_then(|name| name.to_str())
            .unwrap_or(&self.name)
    }

    /// The bytes as they are on disk.
    pub(crate) fn load(path: &Path, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let name = path.display().to_string();
        let message = match read_within_limit(path) {
            Ok(bytes) => return Ok(Self::new(name, bytes)),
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
