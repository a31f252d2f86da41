//! Which files or sheets make up a case, in a folder or a workbook, and which must not be passed
//! over in silence.

pub(crate) mod case_files;
pub(crate) mod folder;
pub(crate) mod journal;
pub(crate) mod open;
mod settings_sheet;
mod sheets;
pub(crate) mod template;
