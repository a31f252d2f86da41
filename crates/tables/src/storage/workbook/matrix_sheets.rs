//! The sheets of a workbook that stand in for the folder `matrices/`.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::sheet_names::{is_known, marked_matrix, without_ending};
use crate::base::text::quoted;
use crate::storage::file::File;
use crate::storage::workbook::book::Book;

/// The sheets that parts may name as their matrix, as if they were files in `matrices/`.
#[derive(Clone)]
pub(crate) struct MatrixSheets {
    pub(crate) book: Book,
    /// Each matrix's name and its sheet. Of two with the same name, the first counts.
    sheets: Vec<(String, String)>,
}

impl MatrixSheets {
    pub(crate) fn of(book: Book) -> Self {
        let marked = book
            .sheets
            .iter()
            .filter_map(|sheet| Some((marked_matrix(sheet)?, sheet)));
        let others = book
            .sheets
            .iter()
            .filter(|sheet| !is_known(sheet))
            .map(|sheet| (without_ending(sheet), sheet));
        let sheets = marked
            .chain(others)
            .map(|(name, sheet)| (name.to_owned(), sheet.clone()))
            .collect();
        Self { book, sheets }
    }

    pub(crate) fn file_names(&self) -> Vec<String> {
        self.sheets
            .iter()
            .map(|(name, _)| format!("{name}.csv"))
            .collect()
    }

    /// Says that no sheet stands for this file.
    pub(crate) fn missing(&self, file: &Path) -> String {
        format!("{} has no sheet {}", self.book.name, quoted(&stem(file)))
    }

    pub(crate) fn open(&mut self, file: &Path, diagnostics: &mut Diagnostics) -> Checked<File> {
        match self.sheet(&stem(file)).map(str::to_owned) {
            Some(sheet) => self.book.table(&sheet, diagnostics),
            None => Err(diagnostics.error(Place::default(), self.missing(file))),
        }
    }

    pub(crate) fn sheet(&self, matrix: &str) -> Option<&str> {
        let matrix = matrix.to_lowercase();
        self.sheets
            .iter()
            .find(|(name, _)| name.to_lowercase() == matrix)
            .map(|(_, sheet)| sheet.as_str())
    }
}

fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
