//! Bytes in and out: files, folders, encodings and workbooks, and the writers of CSV and `.xlsx`.
//!
//! Whatever its source, a table leaves this layer as a `File` of text. It uses `base` and `value`.

pub(crate) mod cell_kind;
mod code_page;
pub(crate) mod csv_writer;
pub(crate) mod encoding;
pub(crate) mod file;
pub(crate) mod output;
pub(crate) mod source;
pub(crate) mod staging;
pub(crate) mod table_file;
pub(crate) mod workbook;
