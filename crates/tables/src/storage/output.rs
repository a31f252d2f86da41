//! Writing a set of files without ever leaving half of one.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::text::printable;
use crate::storage::staging::{Staged, folder_of};

/// Why [`write_files`] failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file is one that the run read.
    #[error("{} is an input and was not overwritten; write somewhere else", shown(.path))]
    IsInput {
        /// The file that was to be written.
        path: PathBuf,
    },
    /// The system refused.
    #[error("cannot write {}: {cause}", shown(.path))]
    Io {
        /// The file that was to be written.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// Makes the system's refusal one about `path`.
pub(crate) fn failed(path: &Path) -> impl FnOnce(io::Error) -> WriteError {
    let path = path.to_owned();
    |cause| WriteError::Io { path, cause }
}

fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// Writes each file, creating folders as needed. All are on disk under temporary names before any
/// gets its own, so a full disk or a refusal leaves the files that were there unchanged.
///
/// A file that is replaced keeps its mode and, where the system allows, its owner. Symbolic links
/// are written through.
///
/// # Errors
/// If a file is read-only or cannot be written, or is one of `inputs` under any name.
pub fn write_files(files: &[(PathBuf, Vec<u8>)], inputs: &[PathBuf]) -> Result<(), WriteError> {
    let inputs: Vec<PathBuf> = inputs.iter().flat_map(fs::canonicalize).collect();
    let mut staged = Vec::new();
    for (path, content) in files {
        fs::create_dir_all(folder_of(path)).map_err(failed(path))?;
        if fs::canonicalize(path).is_ok_and(|target| inputs.contains(&target)) {
            return Err(WriteError::IsInput { path: path.clone() });
        }
        staged.push((Staged::new(path, content).map_err(failed(path))?, path));
    }
    for (file, path) in staged {
        file.rename().map_err(failed(path))?;
    }
    Ok(())
}
