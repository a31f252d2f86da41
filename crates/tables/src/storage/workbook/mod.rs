//! Workbooks. A sheet is read by turning it into the text of the file that it stands for, with one
//! line for each row, so that everything else reads a workbook as it does a folder.

pub(crate) mod archive;
pub(crate) mod book;
pub(crate) mod grid;
pub(crate) mod matrix_sheets;
mod ods;
mod parser;
mod value;
pub(crate) mod writer;
