//! The result of a command, in every form that it can take.

use opportune_tables::{Field, csv_text};
use serde::Serialize;
use serde_json::Value;

use crate::document::{Block, Chart, Document};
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
        // A summary can be megabytes long, so it is written without being copied.
        #[derive(Serialize)]
        struct Envelope<'a> {
            format: u32,
            #[serde(flatten)]
            summary: &'a Value,
            warnings: &'a [String],
            version: &'a str,
        }
        let version = env!("CARGO_PKG_VERSION");
        let envelope = Envelope { format: FORMAT, summary: &self.summary, warnings: &self.warnings, version };
        serde_json::to_string_pretty(&envelope).expect("a summary is an object") + "\n"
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
        let charts = self.document.blocks.iter().filter_map(|block| match block {
            Block::Chart(chart) => Some((format!("{}.csv", chart.name), chart_csv(chart).into_bytes())),
            _ => None,
        });
        tables.chain(charts).chain([("summary.json".to_owned(), self.json().into_bytes())]).collect()
    }
}

/// One row for each point.
fn chart_csv(chart: &Chart) -> String {
    let points = chart.curves.iter().flat_map(|(name, points)| points.iter().map(move |&point| (name, point)));
    let rows = points.map(|(name, (x, y))| vec![Field::Text(name.clone()), Field::Number(x), Field::Number(y)]);
    csv_text(&["curve", &chart.x_label, &chart.y_label], rows)
}
