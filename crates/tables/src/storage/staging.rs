//! A file's new content under a temporary name, ready to take its place in one rename.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// How the names of our temporary files begin and end.
const PREFIX: &str = ".opportune-";
const SUFFIX: &str = ".tmp";
/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub(crate) struct Staged {
    /// Locked while this lasts, which tells it from one that a killed run left.
    file: NamedTempFile,
    target: PathBuf,
    /// Whether a rename leaves the target its owner, its group and its other names.
    pub(crate) keeps_identity: bool,
}

impl Staged {
    /// The file that `path` leads to is not touched yet.
    pub(crate) fn new(path: &Path, content: &[u8]) -> io::Result<Self> {
        let target = follow_links(path)?;
        let existing = writable(&target)?;
        clear_leftovers(folder_of(&target));
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).suffix(SUFFIX);
        // Temporary files start private; this leaves a new file's mode to the umask.
        #[cfg(unix)]
        if existing.is_none() {
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        }
        let mut file = builder.tempfile_in(folder_of(&target))?;
        // Where files cannot be locked, none is ever cleared.
        let _ = file.as_file().try_lock();
        file.write_all(content)?;
        let mut keeps_identity = true;
        if let Some(existing) = existing {
            keeps_identity = take_identity(file.as_file(), &existing);
            // A change of owner clears some bits of the mode, so the mode comes second.
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        Ok(Self {
            file,
            target,
            keeps_identity,
        })
    }

    pub(crate) fn rename(self) -> io::Result<()> {
        self.file.persist(&self.target)?;
        Ok(())
    }
}

/// What is known of the file at `path`, if there is one. A rename would replace even a file that
/// may not be written, so that is an error here.
pub(crate) fn writable(path: &Path) -> io::Result<Option<Metadata>> {
    let Ok(existing) = fs::metadata(path) else {
        return Ok(None);
    };
    if !existing.is_file() {
        return Err(io::Error::other("it exists and is not an ordinary file"));
    }
    // The superuser can open any file, so the mode is looked at too.
    if existing.permissions().readonly() {
        let kind = io::ErrorKind::PermissionDenied;
        return Err(io::Error::new(kind, "it is read-only"));
    }
    OpenOptions::new().write(true).open(path)?;
    Ok(Some(existing))
}

/// Removes the temporary files that killed runs left in `folder`. One that stays does no harm.
pub(crate) fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if name.starts_with(PREFIX)
            && name.ends_with(SUFFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Where `path` leads, whether or not there is a file yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Gives `file` the owner and group of the `existing` one as far as the system allows, and tells
/// whether it can then stand in for it.
#[cfg(unix)]
fn take_identity(file: &File, existing: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let has_group = fchown(file, None, Some(existing.gid())).is_ok();
    let has_owner = fchown(file, Some(existing.uid()), None).is_ok();
    // Some file systems refuse any change of owner, even to the same.
    let is_same = file
        .metadata()
        .is_ok_and(|new| new.uid() == existing.uid() && new.gid() == existing.gid());
    (has_group && has_owner || is_same) && existing.nlink() == 1
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    true
}
