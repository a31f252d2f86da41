//! `.xlsx` workbooks. A sheet is read by turning it into the text of the file that it stands for,
//! with one line for each row, so that everything else reads a workbook as it does a folder.

mod archive;
mod book;
mod case_sheets;
mod grid;
mod names;
mod settings;
mod template;
mod value;
mod writer;

pub(crate) use archive::is_workbook;
pub(crate) use book::Book;
pub(crate) use case_sheets::{MatrixSheets, read_case_sheets};
pub(crate) use names::{is_settings_sheet, sheet_of};
pub use template::case_workbook;
pub use writer::{Sheet, WorkbookError, workbook_bytes};
