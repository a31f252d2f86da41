//! Making an update last.

use std::path::{Path, PathBuf};

use opportune_model::End;

use crate::base::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::base::message::Message;
use crate::case::files::case_files::{CaseFiles, opened};
use crate::case::files::journal::{Content, Rewrite};
use crate::case::settings::overrides::Overrides;
use crate::storage::file::File;
use crate::storage::output::WriteError;
use crate::storage::staging::writable;
use crate::update::commit::commit;
use crate::update::stored::StoredCase;
use crate::update::workbook_changes::WorkbookChanges;

/// The changes to a case's files that make it read as an [`Update`](crate::Update) does.
#[derive(Clone, Debug)]
pub struct Recording {
    /// The case's folder or workbook.
    path: PathBuf,
    rewrites: Vec<Rewrite>,
    /// For a workbook, which has no rewrites.
    workbook: Option<WorkbookChanges>,
    notes: Vec<Diagnostic>,
}

impl Recording {
    /// What turns the `stored` case into `files`. The `diagnostics` are what is known to be in the
    /// way.
    pub(super) fn prepare(
        stored: &StoredCase<'_>,
        files: &CaseFiles,
        mut diagnostics: Diagnostics,
    ) -> Result<Self, Diagnostics> {
        let path = stored.path.to_owned();
        let shown = path.display().to_string();
        let is_workbook = stored
            .files
            .components
            .as_ref()
            .is_ok_and(|file| file.is_sheet);
        if !is_workbook && !path.is_dir() {
            let message = Message::default().phrase("recording").text(
                " needs a case folder, since a single table has no history or start; put the \
                 table in a folder as components.csv, and name the folder",
            );
            diagnostics.error(Place::file(&shown), message);
        }
        check_overrides(stored, is_workbook, &mut diagnostics);
        if !is_workbook {
            let rewrites = rewrites(&stored.files, files);
            check_writable(&path, &rewrites, &mut diagnostics);
            let (rewrites, notes) = diagnostics.finish(Ok(rewrites))?;
            return Ok(Self {
                path,
                rewrites,
                workbook: None,
                notes,
            });
        }

        let changes = WorkbookChanges::between(&stored.files, files);
        if changes.as_ref().is_ok_and(|changes| !changes.is_empty()) {
            let message = Message::default().phrase("recording").text(
                " does not change a workbook, since formats, formulas or charts could be lost; \
                 what to enter in it is written beside it",
            );
            diagnostics.note(Place::file(&shown), message);
        }
        let (changes, notes) = diagnostics.finish(changes)?;
        Ok(Self {
            path,
            rewrites: Vec::new(),
            workbook: Some(changes),
            notes,
        })
    }

    /// The names of the files that change; none if the case is up to date, or is a workbook.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.rewrites.iter().map(|file| file.name.as_str())
    }

    /// What is left out of the record.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Changes the files. Whenever this stops, the case reads either as before or as after.
    ///
    /// A workbook is left alone. What it lacks is written beside it, and the result tells the user
    /// what to enter.
    ///
    /// # Errors
    /// If a file cannot be written, or has been edited since it was read.
    pub fn write(&self) -> Result<Option<String>, WriteError> {
        match &self.workbook {
            None => commit(&self.path, &self.rewrites).map(|()| None),
            Some(workbook) if workbook.is_empty() => Ok(None),
            Some(workbook) => workbook.write(&self.path).map(Some),
        }
    }
}

/// Overrides are not recorded, so those that place the case in time cannot be allowed.
fn check_overrides(stored: &StoredCase<'_>, is_workbook: bool, diagnostics: &mut Diagnostics) {
    let retires = stored.fleet.cases()[0].unit().settings().end == End::Stop;
    let settings = if is_workbook {
        "the sheet \"case\""
    } else {
        "case.toml"
    };
    for name in Overrides::names() {
        if stored.overrides.get(name).is_none() {
            continue;
        }
        let place = Place::option(name);
        if ["start", "step", "step_day", "end"].contains(&name) || (name == "horizon" && retires) {
            let message = Message::default()
                .phrase("recording")
                .text(format!(
                    " moves the case on in time, so it needs {name} in {settings}, not as "
                ))
                .phrase("an option");
            diagnostics.error(place, message);
        } else {
            diagnostics.note(place, "this holds for this run only, and is not recorded");
        }
    }
}

/// Says before any planning that a file will be refused.
fn check_writable(folder: &Path, rewrites: &[Rewrite], diagnostics: &mut Diagnostics) {
    for file in rewrites {
        let path = folder.join(&file.name);
        if let Err(cause) = writable(&path) {
            let message = Message::default().phrase("recording").text(format!(
                " must change this file, and cannot: {cause}; make it writable, or work on a copy \
                 of the case"
            ));
            diagnostics.error(Place::file(&path.display().to_string()), message);
        }
    }
}

/// The files that differ.
fn rewrites(before: &CaseFiles, after: &CaseFiles) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    for (old, new) in rewritable(before).into_iter().zip(rewritable(after)) {
        if let Some(new) = new
            && old.is_none_or(|old| old.bytes != new.bytes)
        {
            rewrites.push(Rewrite {
                name: new.own_name().to_owned(),
                before: old.map(|old| Content::of(old.bytes.clone())),
                after: Content::of(new.bytes.clone()),
            });
        }
    }
    rewrites
}

/// The files that an update may change.
fn rewritable(files: &CaseFiles) -> [Option<&File>; 5] {
    [
        files.components.as_ref().ok(),
        opened(&files.history),
        opened(&files.settings),
        opened(&files.calendar),
        opened(&files.budgets),
    ]
}
