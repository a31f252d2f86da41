//! A case as it is on disk, and as it will read once it has moved on.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Reported, borrowed};
use crate::case::files::case_files::{CaseFiles, opened};
use crate::case::files::folder::{HISTORY, SETTINGS};
use crate::case::files::open::open_case;
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::NameIndex;
use crate::case::purpose::Purpose;
use crate::case::read::read_files;
use crate::case::settings::overrides::Overrides;
use crate::case::settings::texts::AS_OF;
use crate::case::unit::Case;
use crate::storage::file::File;
use crate::storage::source::Source;
use crate::update::results::NewRow;
use crate::update::rewrite::Rewriter;
use crate::update::settings_edit::SettingsEdit;

pub(super) struct StoredCase<'a> {
    pub(super) path: &'a Path,
    pub(super) overrides: &'a Overrides,
    source: Source<'a>,
    pub(super) files: CaseFiles,
    /// The notes from opening the files.
    opening: Diagnostics,
    pub(super) name_index: NameIndex,
    pub(super) fleet: Fleet,
}

/// Files that have been rewritten in memory, and the fleet that they read as.
pub(super) struct UpdatedCase {
    pub(super) files: CaseFiles,
    pub(super) fleet: Fleet,
}

impl<'a> StoredCase<'a> {
    pub(super) fn read(path: &'a Path, overrides: &'a Overrides) -> Result<Self, Diagnostics> {
        let mut opening = Diagnostics::default();
        let mut source = Source::at(path);
        let files = open_case(path, &mut source, Purpose::Plan, &mut opening);
        let fleet = read_files(
            files.clone(),
            source.clone(),
            overrides,
            None,
            opening.clone(),
        )?;
        let files = files
            .map_err(|Reported| opening.clone())?
            .read_as(fleet.cases()[0].reading);
        Ok(Self {
            path,
            overrides,
            source,
            files,
            opening,
            name_index: NameIndex::of_cases(fleet.cases()),
            fleet,
        })
    }

    /// The case with `rows` added to its history, and its start `shift` steps later.
    pub(super) fn updated(&self, shift: i64, rows: &[NewRow]) -> Result<UpdatedCase, Diagnostics> {
        let clock = self.fleet.clock().moved(shift);
        let rewriter = Rewriter {
            old: self.fleet.cases(),
            name_index: &self.name_index,
            clock: clock.expect("the new start was checked"),
            shift,
            rows,
            dates_ages: self.dates_ages(),
        };
        let files = self
            .rewritten(&rewriter)
            .expect("these files have been read before");
        let mut overrides = self.overrides.clone();
        if shift > 0 {
            // The rewritten settings have taken these in.
            overrides.start = None;
            overrides.step_day = None;
            if rewriter.shortens_horizon() {
                overrides.horizon = None;
            }
        }
        let mut fleet = read_files(
            Ok(files.clone()),
            self.source.clone(),
            &overrides,
            Some(shift as usize),
            self.opening.clone(),
        )?;
        fleet.moved_by = shift as usize;
        Ok(UpdatedCase { files, fleet })
    }

    fn dates_ages(&self) -> bool {
        let is_shorthand = |case: &Case| {
            let has_counters = case.usage.names().next().is_some();
            has_counters || !case.copies().is_empty() || case.practice().is_some()
        };
        let edit = opened(&self.files.settings).and_then(|file| SettingsEdit::new(file).ok());
        edit.is_some_and(|edit| edit.written(AS_OF).is_some())
            || self.files.fleet.is_some()
            || self.fleet.cases().iter().any(is_shorthand)
    }

    fn rewritten(&self, rewriter: &Rewriter<'_>) -> Checked<CaseFiles> {
        let mut files = self.files.clone();
        if files.history.is_none() && !rewriter.rows.is_empty() {
            files.history = Some(self.new_file(HISTORY, rewriter.empty_history()));
        }
        if files.settings.is_none() && rewriter.shift > 0 {
            files.settings = Some(self.new_file(SETTINGS, String::new()));
        }
        for file in [&mut files.calendar, &mut files.budgets] {
            if let Some(Ok(file)) = file {
                *file = rewriter.periods(file)?;
            }
        }
        if let Ok(file) = &mut files.components {
            *file = rewriter.components(file)?;
        }
        if let Some(Ok(file)) = &mut files.history {
            *file = rewriter.history(file)?;
        }
        if let Some(Ok(file)) = &mut files.settings {
            *file = rewriter.settings(file)?;
        }
        Ok(files)
    }

    /// A file that the case does not have yet, of the same kind as its components table.
    fn new_file(&self, name: &str, text: String) -> Checked<File> {
        let components = borrowed(&self.files.components)?;
        Ok(File {
            name: self.source.shown(name),
            bytes: text.into_bytes(),
            ..*components
        })
    }
}
