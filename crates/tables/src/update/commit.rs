//! Changing several files of a case as one, by way of the [journal].

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use crate::case::files::journal::{self, JOURNAL, Journal, Rewrite};
use crate::storage::output::{WriteError, failed, write_files};
use crate::storage::staging::{Staged, clear_leftovers};

/// Makes all of `rewrites` or none, after finishing an earlier recording that was cut short.
pub(super) fn commit(folder: &Path, rewrites: &[Rewrite]) -> Result<(), WriteError> {
    clear_leftovers(folder);
    let earlier = journal::load(folder).map_err(failed(folder))?;
    if !earlier.is_empty() {
        finish(folder, &earlier, stage(folder, &earlier)?)?;
    }
    if rewrites.is_empty() {
        return Ok(());
    }
    // Whatever can be refused comes before the journal, from which there is no way back.
    let staged = stage(folder, rewrites)?;
    begin(folder, rewrites)?;
    finish(folder, rewrites, staged)
}

fn stage(folder: &Path, rewrites: &[Rewrite]) -> Result<Vec<Staged>, WriteError> {
    let mut staged = Vec::new();
    for file in rewrites {
        let path = folder.join(&file.name);
        staged.push(Staged::new(&path, file.after.as_bytes()).map_err(failed(&path))?);
    }
    Ok(staged)
}

fn begin(folder: &Path, rewrites: &[Rewrite]) -> Result<(), WriteError> {
    journal::check_unedited(folder, rewrites).map_err(failed(folder))?;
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

fn finish(folder: &Path, rewrites: &[Rewrite], staged: Vec<Staged>) -> Result<(), WriteError> {
    for (file, staged) in rewrites.iter().zip(staged) {
        let path = folder.join(&file.name);
        let written = if staged.keeps_identity {
            staged.rename()
        } else {
            // This frees the room on disk that the content is known to fit in.
            drop(staged);
            overwrite(&path, file.after.as_bytes())
        };
        written.map_err(failed(&path))?;
    }
    sync(folder);
    let journal = folder.join(JOURNAL);
    fs::remove_file(&journal).map_err(failed(&journal))
}

/// Writes into the file itself, for one that has hard links or is someone else's. It is cut to
/// length last, so that the journal can tell an unfinished write from an edit.
fn overwrite(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut file = fs::OpenOptions::new().write(true).open(path)?;
    file.write_all(content)?;
    file.set_len(content.len() as u64)?;
    file.sync_all()
}

/// Keeps the order of the renames through a power cut, on systems that can sync a folder.
fn sync(folder: &Path) {
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;
    use crate::base::diagnostic::Diagnostics;
    use crate::case::files::journal::Content;
    use crate::case::read::read_case;
    use crate::case::settings::overrides::Overrides;
    use crate::case::unit::Case;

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
                after: parts(15),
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
            assert_eq!(meaning(&folder), (3, Some(15), 1));
            assert!(
                read(&folder).unwrap().notes()[0]
                    .message
                    .contains("cut short")
            );

            commit(folder.path(), &[]).unwrap();
            assert_eq!(meaning(&folder), (3, Some(15), 1));
            assert_eq!(read(&folder).unwrap().notes(), []);
        }
    }

    #[test]
    fn a_write_in_place_may_stop_at_any_byte() {
        let file = rewrites().remove(0);
        let after = file.after.as_bytes();
        for written in 0..=after.len() {
            let folder = old_case();
            begin(folder.path(), &rewrites()).unwrap();
            let path = folder.path().join(&file.name);
            let mut opened = fs::OpenOptions::new().write(true).open(&path).unwrap();
            opened.write_all(&after[..written]).unwrap();
            assert_eq!(meaning(&folder), (3, Some(15), 1));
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
