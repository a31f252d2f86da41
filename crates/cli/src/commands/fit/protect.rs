//! Keeping a fit from writing over a user's case.

use std::fs;
use std::path::{Path, PathBuf};

use crate::failure::Failure;

/// The `files` of a case may only be replaced if they are just as an earlier fit left them.
/// `was_written` tells that from its summary, and a file's name and content.
pub(super) fn protect_case(
    folder: &Path,
    files: &[String],
    remedy: &str,
    was_written: impl Fn(&str, &str, &str) -> bool,
) -> Result<(), Failure> {
    let summary = fs::read_to_string(folder.join("summary.json")).unwrap_or_default();
    for file in files {
        for found in in_any_letter_case(&folder.join(file)) {
            let content = fs::read_to_string(&found).unwrap_or_default();
            if !was_written(&summary, file, &content) {
                let found = found.display();
                let message = format!("{found} exists and was not overwritten; {remedy}");
                return Err(Failure::Usage(message));
            }
        }
    }
    Ok(())
}

/// The files that a case would take for the one at `path`.
fn in_any_letter_case(path: &Path) -> Vec<PathBuf> {
    let Some(Ok(entries)) = path.parent().map(fs::read_dir) else {
        return Vec::new();
    };
    let name = path.file_name().unwrap_or_default();
    let same = entries
        .flatten()
        .filter(|entry| name.eq_ignore_ascii_case(entry.file_name()));
    same.map(|entry| entry.path()).collect()
}
