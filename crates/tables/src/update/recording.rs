//! Making an update last.

use std::path::PathBuf;

use opportune_model::End;

use super::Update;
use crate::diagnostic::{Diagnostic, Diagnostics, Place};
use crate::journal::{Rewrite, commit};
use crate::output::WriteError;
use crate::source::File;

/// The changes to a case's files that make it read as an [`Update`] does.
#[derive(Clone, Debug)]
pub struct Recording {
    folder: PathBuf,
    rewrites: Vec<Rewrite>,
    notes: Vec<Diagnostic>,
}

impl Recording {
    /// The names of the files that change; none if the case is up to date.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.rewrites.iter().map(|file| file.name.as_str())
    }

    /// What is left out of the record.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Changes the files. Whenever this stops, the case reads either as before or as after.
    ///
    /// # Errors
    /// If a file cannot be written, or has been edited since it was read.
    pub fn write(&self) -> Result<(), WriteError> {
        commit(&self.folder, &self.rewrites)
    }
}

impl Update<'_> {
    /// Prepares to record the update in the case's folder. Nothing is written yet.
    ///
    /// # Errors
    /// If the case is a single table, or if the same request would mean something else afterwards.
    pub fn recording(&self) -> Result<Recording, Diagnostics> {
        let Self { origin, files, .. } = self;
        let mut diagnostics = self.unrecordable.clone();
        if !origin.path.is_dir() {
            let message = "--record needs a case folder, since a single table has no history or start; put \
                           the table in a folder as components.csv, and name the folder";
            diagnostics.error(Place::file(&origin.path.display().to_string()), message);
        }
        let retires = origin.fleet.cases()[0].unit().settings().end == End::Stop;
        for (name, flag, _) in origin.overrides.all().into_iter().filter(|(.., text)| text.is_some()) {
            let place = Place::default().column(flag);
            if ["start", "step", "step_day", "end"].contains(&name) || (name == "horizon" && retires) {
                let message =
                    format!("--record moves the case on in time, so it needs {name} in case.toml, not as a flag");
                diagnostics.error(place, message);
            } else {
                diagnostics.note(place, "this holds for this run only, and is not recorded");
            }
        }

        let text = |file: &File| String::from_utf8_lossy(&file.bytes).into_owned();
        let pairs = [
            (origin.files.components.as_ref().ok(), files.components.as_ref().ok()),
            (super::opened(&origin.files.history), super::opened(&files.history)),
            (super::opened(&origin.files.settings), super::opened(&files.settings)),
            (super::opened(&origin.files.calendar), super::opened(&files.calendar)),
            (super::opened(&origin.files.budgets), super::opened(&files.budgets)),
        ];
        let rewrites = pairs.into_iter().filter_map(|(before, after)| {
            let file = Rewrite { name: after?.own_name().to_owned(), before: before.map(text), after: text(after?) };
            (file.before.as_ref() != Some(&file.after)).then_some(file)
        });
        let (rewrites, notes) = diagnostics.finish(Ok(rewrites.collect()))?;
        Ok(Recording { folder: origin.path.to_owned(), rewrites, notes })
    }
}
