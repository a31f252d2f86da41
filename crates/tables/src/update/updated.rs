//! A case that has been brought up to date in memory.

use std::path::{Path, PathBuf};

use opportune_model::{Event, Record};

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::case::files::case_files::CaseFiles;
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::PartId;
use crate::case::settings::overrides::Overrides;
use crate::update::inputs::UpdateInputs;
use crate::update::previous::PreviousPlan;
use crate::update::recording::Recording;
use crate::update::results::NewRow;
use crate::update::stored::{StoredCase, UpdatedCase};

/// A case with results added to its history and its start moved, and the plan that it had before.
pub struct Update<'a> {
    stored: StoredCase<'a>,
    inputs: UpdateInputs,
    files: CaseFiles,
    fleet: Fleet,
    notes: Vec<Diagnostic>,
    /// Errors that stand only in the way of recording.
    unrecordable: Diagnostics,
}

impl<'a> Update<'a> {
    /// Reads the case at `path`, its `previous` plan and the `results`. The start moves to `at`, a
    /// step or a date as the user wrote it, or else to the latest result.
    ///
    /// # Errors
    /// Every problem in the case or, if it has none, in the rest.
    pub fn read(
        path: &'a Path,
        overrides: &'a Overrides,
        previous: &Path,
        results: &Path,
        at: Option<&str>,
    ) -> Result<Self, Diagnostics> {
        let stored = StoredCase::read(path, overrides)?;
        let mut diagnostics = Diagnostics::default();
        let mut unrecordable = Diagnostics::default();
        let inputs = UpdateInputs::read(
            &stored,
            previous,
            results,
            at.map(str::trim),
            &mut diagnostics,
            &mut unrecordable,
        );
        let (inputs, notes) = diagnostics.finish(inputs)?;
        let UpdatedCase { files, mut fleet } = stored.updated(inputs.shift, &inputs.rows)?;
        fleet.add_reading(&[], [previous, results]);
        Ok(Self {
            stored,
            inputs,
            files,
            fleet,
            notes,
            unrecordable,
        })
    }

    /// Adds replacements to the history, each as the positions of a unit and of its part, and how
    /// many steps ago. Committed work stays.
    ///
    /// # Errors
    /// If one is further back than a history can reach.
    ///
    /// # Panics
    /// If the fleet has no such part.
    pub fn add_replacements(
        &mut self,
        done: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Result<(), Diagnostics> {
        let replaced = done.into_iter().map(|(unit, part, steps_ago)| {
            let event = Event::Replaced;
            (unit, part, Record { steps_ago, event })
        });
        self.add_records(replaced)
    }

    /// The same for records of work of any kind that has no result.
    ///
    /// # Errors
    /// If one is further back than a history can reach.
    ///
    /// # Panics
    /// If the fleet has no such part or repair.
    pub fn add_records(
        &mut self,
        done: impl IntoIterator<Item = (usize, usize, Record)>,
    ) -> Result<(), Diagnostics> {
        let shift = self.inputs.shift;
        let known = self.inputs.rows.len();
        self.inputs
            .rows
            .extend(done.into_iter().map(|(unit, part, record)| NewRow {
                part: PartId { unit, part },
                offset: shift - record.steps_ago as i64,
                date: None,
                event: record.event,
                level: None,
                cost: None,
                cells: Vec::new(),
            }));
        if self.inputs.rows.len() > known {
            let UpdatedCase { files, mut fleet } =
                self.stored.updated(self.inputs.shift, &self.inputs.rows)?;
            fleet.inherit(&self.fleet);
            self.files = files;
            self.fleet = fleet;
        }
        Ok(())
    }

    /// The fleet from its new start.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The same, to [`commit`](Fleet::commit) work.
    pub fn fleet_mut(&mut self) -> &mut Fleet {
        &mut self.fleet
    }

    /// The steps by which the start has moved.
    pub fn moved_by(&self) -> usize {
        self.inputs.shift as usize
    }

    /// The plan that the `unit` at this position was following.
    ///
    /// # Panics
    /// If the fleet has no such unit.
    pub fn previous(&self, unit: usize) -> &PreviousPlan {
        &self.inputs.previous[unit]
    }

    /// The results of the `unit` at this position in order of time, each with the position of its
    /// part.
    ///
    /// # Panics
    /// If the fleet has no such unit.
    pub fn results(&self, unit: usize) -> &[(usize, Record)] {
        &self.inputs.results[unit]
    }

    /// The notes from reading the results and the previous plan. The fleet has its own.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        self.fleet.inputs()
    }

    /// Prepares to record the update in the case's folder, or beside its workbook. Nothing is
    /// written yet.
    ///
    /// # Errors
    /// If the case is a single table, if a file that must change is read-only, or if the same
    /// request would mean something else afterwards.
    pub fn recording(&self) -> Result<Recording, Diagnostics> {
        Recording::prepare(&self.stored, &self.files, self.unrecordable.clone())
    }
}
