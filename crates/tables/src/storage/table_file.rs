//! Opening the one table that a path names, be it a text file or a workbook.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::storage::file::File;
use crate::storage::workbook::archive::is_workbook;
use crate::storage::workbook::book::Book;

/// The file at `path`. Of a workbook, it is the sheet with the first of the `preferred` names that
/// there is, or else the first table.
pub(crate) fn open_table(
    path: &Path,
    preferred: &[&str],
    diagnostics: &mut Diagnostics,
) -> Checked<File> {
    let file = File::load(path, diagnostics)?;
    if is_workbook(&file.bytes) {
        Book::open(file, diagnostics)?.into_table(preferred, diagnostics)
    } else {
        Ok(file)
    }
}
