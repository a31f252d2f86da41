//! Study files: one component in depth, in TOML.

mod age;
mod inspection;
mod section;
mod stages;
mod wear;
mod whatif;

use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Reported};
use crate::reader::decode;
use crate::source::File;
use section::{Entry, Section, Sheet};

/// A study that has been checked, of the kind that its file's `study` key names.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Study {
    /// Inspection intervals and a repair limit.
    Inspection(Box<opportune_policy::inspection::Study>),
    /// Maintenance by stage of wear, and the time between inspections.
    Stages(Box<opportune_policy::stages::Study>),
    /// Policies and scenarios for equipment that is inspected and repaired.
    WhatIf(Box<opportune_policy::whatif::Study>),
    /// The age at which to replace.
    Age(Box<opportune_policy::age::Study>),
}

/// Reads the keys beside `study`, and has the study check their values.
type Reader = fn(&Section) -> Checked<Study>;

const KINDS: &[(&str, Reader)] = &[
    ("inspection", inspection::read),
    ("stages", stages::read),
    ("whatif", whatif::read),
    ("age", age::read),
];

/// Reads a study file, with its notes.
///
/// # Errors
/// Every problem in the file, each with its line.
pub fn read_study(path: &Path) -> Result<(Study, Vec<Diagnostic>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let study = File::open(path, &mut diagnostics).and_then(|file| parse(&file, &mut diagnostics));
    diagnostics.finish(study)
}

fn parse(file: &File, diagnostics: &mut Diagnostics) -> Checked<Study> {
    let source = decode(file, "save it as UTF-8 text", diagnostics)?;
    let sheet = Sheet::new(&file.name, &source, diagnostics);
    let table = DeTable::parse(&source).map_err(|error| {
        let message = format!(
            "this line cannot be read ({}); write each key once, as name = value, with words in quotes",
            error.message()
        );
        sheet.diagnostics.borrow_mut().error(sheet.place(&error.span().unwrap_or_default()), message);
        Reported
    })?;
    let table = DeValue::Table(table.into_inner());
    let root = Entry::root(&sheet, &table);
    let kind = root.child("study").ok_or_else(|| {
        root.error("study is missing; begin with study = \"inspection\", \"age\", \"stages\" or \"whatif\"")
    })?;
    let read = kind.keyword(KINDS)?;
    root.section(|file| {
        file.get("study");
        read(file)
    })
}
