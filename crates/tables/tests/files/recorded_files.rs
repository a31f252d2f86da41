//! What recording does to a file besides its content.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use tempfile::TempDir;

use crate::support::{HISTORY, SETTINGS};
use crate::updates::{Folder, RESULTS};

const OLD: &str = "component,step,event\nseal,-1,replaced\n";
const NEW: &str = "component,step,event\nseal,-1,replaced\nseal,2,replaced\n";

fn folder() -> Folder {
    Folder::with(&[
        (HISTORY, OLD),
        (RESULTS, "component,step,event\nseal,2,replaced"),
    ])
}

fn record(folder: &Folder) -> Result<(), String> {
    let update = folder.update(None).unwrap();
    let recording = update.recording().map_err(|error| error.to_string())?;
    recording
        .write()
        .map(drop)
        .map_err(|error| error.to_string())
}

#[test]
fn a_read_only_file_is_refused_and_nothing_changes() {
    let folder = folder();
    let path = folder.0.path();
    let settings = fs::read(path.join(SETTINGS)).unwrap();
    fs::set_permissions(path.join(HISTORY), Permissions::from_mode(0o444)).unwrap();
    let error = record(&folder).unwrap_err();
    assert!(
        error.contains(HISTORY) && error.contains("read-only"),
        "{error}"
    );
    assert_eq!(fs::read_to_string(path.join(HISTORY)).unwrap(), OLD);
    assert_eq!(fs::read(path.join(SETTINGS)).unwrap(), settings);
}

#[test]
fn a_file_keeps_its_mode() {
    let folder = folder();
    let history = folder.0.path().join(HISTORY);
    fs::set_permissions(&history, Permissions::from_mode(0o640)).unwrap();
    record(&folder).unwrap();
    assert_eq!(fs::read_to_string(&history).unwrap(), NEW);
    assert_eq!(
        fs::metadata(&history).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn a_file_keeps_its_owner_and_group() {
    let folder = folder();
    let history = folder.0.path().join(HISTORY);
    // Only the superuser can give a file away, so for others this checks little.
    let _ = chown(&history, Some(4321), Some(4322));
    let ownership = || fs::metadata(&history).map(|file| (file.uid(), file.gid()));
    let before = ownership().unwrap();
    record(&folder).unwrap();
    assert_eq!(fs::read_to_string(&history).unwrap(), NEW);
    assert_eq!(ownership().unwrap(), before);
}

#[test]
fn links_are_written_through() {
    for is_symbolic in [true, false] {
        let (folder, elsewhere) = (folder(), TempDir::new().unwrap());
        let history = folder.0.path().join(HISTORY);
        let log = elsewhere.path().join("log.csv");
        fs::rename(&history, &log).unwrap();
        if is_symbolic {
            symlink(&log, &history).unwrap();
        } else {
            fs::hard_link(&log, &history).unwrap();
        }
        record(&folder).unwrap();
        assert_eq!(fs::read_to_string(&log).unwrap(), NEW);
        assert_eq!(history.is_symlink(), is_symbolic);
    }
}

#[test]
fn only_the_leftovers_of_a_killed_run_are_cleared() {
    let folder = folder();
    let [left, own] = [".opportune-a1B2c3.tmp", "notes.tmp"].map(|name| folder.0.path().join(name));
    fs::write(&left, "component,st").unwrap();
    fs::write(&own, "mine").unwrap();
    record(&folder).unwrap();
    assert!(!left.exists() && own.exists());
}
