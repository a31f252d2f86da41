//! The cells of a workbook that have no value, such as `#N/A`. They read as empty, so whoever uses
//! a column must check it here. The others block nothing.

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::storage::cell_kind::Fault;

pub(crate) struct UnusableCell {
    /// As a spreadsheet shows it.
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(super) fault: Fault,
    pub(super) text: String,
}

impl UnusableCell {
    /// `place` is its file, and its column if that has a name.
    pub(crate) fn refuse(&self, place: Place<'_>, diagnostics: &mut Diagnostics) -> Checked<()> {
        let place = place.row(self.row);
        Err(self.fault.report(&self.text, place, diagnostics))
    }

    pub(super) fn note(&self, place: Place<'_>, diagnostics: &mut Diagnostics) {
        let (shown, message) = self.fault.describe(&self.text);
        let place = place.row(self.row).value(shown);
        diagnostics.note(place, format!("{message}. It was read as empty"));
    }
}
