//! The result of a command, in every form that it can take.

use serde_json::{Value, json};

use crate::document::Document;
use crate::terminal;

/// The version of the JSON documents.
const FORMAT: u32 = 1;

/// How much of a long result the text shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// A screen or two.
    Brief,
    /// Every row.
    Full,
}

/// The result of a command.
#[derive(Debug, Clone)]
pub struct Output {
    pub(crate) document: Document,
    pub(crate) summary: Value,
    /// CSV files by name. The first is the main one.
    pub(crate) tables: Vec<(String, String)>,
    pub(crate) warnings: Vec<String>,
}

impl Output {
    pub(crate) fn new(document: Document, summary: Value) -> Self {
        Self { document, summary, tables: Vec::new(), warnings: Vec::new() }
    }

    pub(crate) fn with_table(mut self, name: impl Into<String>, csv: String) -> Self {
        self.tables.push((name.into(), csv));
        self
    }

    /// Adds warnings, such as those from reading a file.
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// For people. Users' text in it cannot control a terminal.
    pub fn text(&self, detail: Detail) -> String {
        terminal::render(&self.document, detail)
    }

    /// For programs.
    pub fn json(&self) -> String {
        let mut document = json!({ "format": FORMAT });
        for (key, value) in self.summary.as_object().into_iter().flatten() {
            document[key] = value.clone();
        }
        document["warnings"] = json!(self.warnings);
        document["version"] = json!(env!("CARGO_PKG_VERSION"));
        format!("{document:#}\n")
    }

    /// The main table, for a spreadsheet.
    pub fn csv(&self) -> &str {
        self.tables.first().map_or("", |(_, csv)| csv)
    }

    /// What the user should know about the result. It can hold any of the user's own text.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names and contents of the files that `--out` writes.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables = self.tables.iter().map(|(name, csv)| (name.clone(), csv.clone().into_bytes()));
        tables.chain([("summary.json".to_owned(), self.json().into_bytes())]).collect()
    }
}
