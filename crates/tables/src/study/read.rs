//! Reading a study file of any kind.

use std::path::Path;

use toml::de::{DeTable, DeValue};

use crate::base::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::storage::encoding::decode;
use crate::storage::file::File;
use crate::storage::table_file::open_table;
use crate::study::age;
use crate::study::inspection;
use crate::study::section::{Document, Entry, Section};
use crate::study::stages;
use crate::study::whatif;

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
    ("inspection", |file| {
        Ok(Study::Inspection(Box::new(inspection::read(file)?)))
    }),
    ("stages", |file| {
        Ok(Study::Stages(Box::new(stages::read(file)?)))
    }),
    ("whatif", |file| {
        Ok(Study::WhatIf(Box::new(whatif::read(file)?)))
    }),
    ("age", |file| Ok(Study::Age(Box::new(age::read(file)?)))),
];

/// Reads a study file, with its notes.
///
/// # Errors
/// Every problem in the file, each with its line.
pub fn read_study(path: &Path) -> Result<(Study, Vec<Diagnostic>), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let study =
        open_table(path, &[], &mut diagnostics).and_then(|file| parse(&file, &mut diagnostics));
    diagnostics.finish(study)
}

fn parse(file: &File, diagnostics: &mut Diagnostics) -> Checked<Study> {
    let source = decode(file, "save it as UTF-8 text", diagnostics)?;
    let document = Document::new(&file.name, &source, diagnostics);
    let table = DeTable::parse(&source).map_err(|error| {
        let message = format!(
            "this line cannot be read ({}); write each key once, as name = value, with words in \
             quotes",
            error.message()
        );
        let place = document.place(&error.span().unwrap_or_default());
        document.diagnostics.borrow_mut().error(place, message)
    })?;
    let table = DeValue::Table(table.into_inner());
    let root = Entry::root(&document, &table);
    let kind = root.child("study").ok_or_else(|| {
        root.error(
            "study is missing; begin with study = \"inspection\", \"age\", \"stages\" or \
             \"whatif\"",
        )
    })?;
    let read = kind.keyword(KINDS)?;
    root.section(|file| {
        file.get("study");
        read(file)
    })
}
