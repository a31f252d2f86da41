//! The files that a case has.

use crate::base::diagnostic::Checked;
use crate::storage::file::File;
use crate::value::reading::Reading;

/// The files of a case, but for the matrices, which its parts name.
#[derive(Clone)]
pub(crate) struct CaseFiles {
    pub(crate) components: Checked<File>,
    pub(crate) history: Option<Checked<File>>,
    pub(crate) settings: Option<Checked<File>>,
    pub(crate) calendar: Option<Checked<File>>,
    pub(crate) groups: Option<Checked<File>>,
    pub(crate) budgets: Option<Checked<File>>,
    pub(crate) fleet: Option<Checked<File>>,
    pub(crate) repairs: Option<Checked<File>>,
    pub(crate) practice: Option<Checked<File>>,
    pub(crate) redundancy: Option<Checked<File>>,
}

impl CaseFiles {
    pub(crate) fn of_table(table: File) -> Self {
        Self {
            components: Ok(table),
            history: None,
            settings: None,
            calendar: None,
            groups: None,
            budgets: None,
            fleet: None,
            repairs: None,
            practice: None,
            redundancy: None,
        }
    }

    /// All the files, to be read in this way.
    pub(crate) fn read_as(mut self, reading: Reading) -> Self {
        let files = [
            Some(&mut self.components),
            self.history.as_mut(),
            self.settings.as_mut(),
            self.calendar.as_mut(),
            self.groups.as_mut(),
            self.budgets.as_mut(),
            self.fleet.as_mut(),
            self.repairs.as_mut(),
            self.practice.as_mut(),
            self.redundancy.as_mut(),
        ];
        for file in files.into_iter().flatten().flatten() {
            file.reading = reading;
        }
        self
    }
}

/// One of the optional files, if it is there and could be opened.
pub(crate) fn opened(file: &Option<Checked<File>>) -> Option<&File> {
    file.as_ref()?.as_ref().ok()
}
