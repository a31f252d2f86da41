//! Writing a set of files without ever leaving half of one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::text::printable;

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

fn shown(path: &Path) -> String {
    printable(&path.display().to_string())
}

/// Writes each file, creating folders as needed. All are on disk under temporary names before any
/// gets its own, so a full disk or a refusal leaves the files that were there unchanged.
///
/// # Errors
/// If a file cannot be written, or is one of `inputs` under any name.
pub fn write_files(files: &[(PathBuf, Vec<u8>)], inputs: &[PathBuf]) -> Result<(), WriteError> {
    let inputs: Vec<PathBuf> = inputs.iter().flat_map(fs::canonicalize).collect();
    let failed = |path: &Path| {
        let path = path.to_owned();
        |cause| WriteError::Io { path, cause }
    };
    let mut staged = Vec::new();
    for (path, content) in files {
        fs::create_dir_all(folder_of(path)).map_err(failed(path))?;
        // Resolving links writes through them, and finds an input under another name.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
        if inputs.contains(&target) {
            return Err(WriteError::IsInput { path: path.clone() });
        }
        let file = stage(&target, content).map_err(failed(path))?;
        staged.push((file.into_temp_path(), target));
    }
    for (file, target) in staged {
        file.persist(&target)
            .map_err(|refusal| failed(&target)(refusal.error))?;
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn stage(target: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let existing = fs::metadata(target).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Err(io::Error::other("it exists and is not an ordinary file"));
    }
    let mut builder = tempfile::Builder::new();
    // Temporary files start private; this leaves it to the umask, as for any new file.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(target))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(content)?;
    file.as_file().sync_all()?;
    Ok(file)
}
