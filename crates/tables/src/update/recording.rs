//! Making an update last.

use std::path::PathBuf;

use opportune_model::End;

use super::Update;
use super::beside::Entries;
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::journal::{Content, Rewrite, commit};
use crate::output::WriteError;
use crate::source::File;

/// The changes to a case's files that make it read as an [`Update`] does.
#[derive(Clone, Debug)]
pub struct Recording {
    /// The case's folder or workbook.
    path: PathBuf,
    rewrites: Vec<Rewrite>,
    /// For a workbook, which has no rewrites.
    entries: Option<Entries>,
    notes: Vec<Diagnostic>,
}

impl Recording {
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
        match &self.entries {
            None => commit(&self.path, &self.rewrites).map(|()| None),
            Some(entries) if entries.is_empty() => Ok(None),
            Some(entries) => entries.write(&self.path).map(Some),
        }
    }
}

impl Update<'_> {
    /// Prepares to record the update in the case's folder, or beside its workbook. Nothing is written yet.
    ///
    /// # Errors
    /// If the case is a single table, or if the same request would mean something else afterwards.
    pub fn recording(&self) -> Result<Recording, Diagnostics> {
        let Self { origin, files, .. } = self;
        let mut diagnostics = self.unrecordable.clone();
        let is_workbook = origin
            .files
            .components
            .as_ref()
            .is_ok_and(|file| file.is_sheet);
        if !is_workbook && !origin.path.is_dir() {
            let message = "--record needs a case folder, since a single table has no history or start; put \
                           the table in a folder as components.csv, and name the folder";
            diagnostics.error(Place::file(&origin.path.display().to_string()), message);
        }
        let retires = origin.fleet.cases()[0].unit().settings().end == End::Stop;
        let settings = if is_workbook {
            "the sheet \"case\""
        } else {
            "case.toml"
        };
        for (name, flag, _) in origin
            .overrides
            .all()
            .into_iter()
            .filter(|(.., text)| text.is_some())
        {
            let place = Place::default().column(flag);
            if ["start", "step", "step_day", "end"].contains(&name)
                || (name == "horizon" && retires)
            {
                let message = format!(
                    "--record moves the case on in time, so it needs {name} in {settings}, not as a flag"
                );
                diagnostics.error(place, message);
            } else {
                diagnostics.note(place, "this holds for this run only, and is not recorded");
            }
        }

        let path = origin.path.to_owned();
        if is_workbook {
            let entries = Entries::between(&origin.files, files);
            if entries.as_ref().is_ok_and(|entries| !entries.is_empty()) {
                let message = "--record does not change a workbook, since formats, formulas or charts could be \
                               lost; what to enter in it is written beside it";
                diagnostics.note(Place::file(&path.display().to_string()), message);
            }
            let (entries, notes) = diagnostics.finish(entries)?;
            return Ok(Recording {
                path,
                rewrites: Vec::new(),
                entries: Some(entries),
                notes,
            });
        }

        let content = |file: &File| Content::of(file.bytes.clone());
        let pairs = [
            (
                origin.files.components.as_ref().ok(),
                files.components.as_ref().ok(),
            ),
            (
                super::opened(&origin.files.history),
                super::opened(&files.history),
            ),
            (
                super::opened(&origin.files.settings),
                super::opened(&files.settings),
            ),
            (
                super::opened(&origin.files.calendar),
                super::opened(&files.calendar),
            ),
            (
                super::opened(&origin.files.budgets),
                super::opened(&files.budgets),
            ),
        ];
        let rewrites = pairs.into_iter().filter_map(|(before, after)| {
            let file = Rewrite {
                name: after?.own_name().to_owned(),
                before: before.map(content),
                after: content(after?),
            };
            (file.before.as_ref() != Some(&file.after)).then_some(file)
        });
        let (rewrites, notes) = diagnostics.finish(Ok(rewrites.collect()))?;
        Ok(Recording {
            path,
            rewrites,
            entries: None,
            notes,
        })
    }
}
