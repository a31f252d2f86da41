//! The result of a command, in every form that it can take.

use std::collections::BTreeMap;
use std::sync::Arc;

use opportune_tables::{Field, csv_text};
use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::base::document::{Block, Chart, Detail, Document};
use crate::render::html::page;
use crate::render::terminal;

/// The version of the JSON documents.
const FORMAT: u32 = 1;

/// So many batches of a list are made side by side, and held until they are written.
const BATCHES_AT_ONCE: usize = 32;

type Extra = Arc<dyn Fn() -> Vec<u8> + Send + Sync>;

/// The result of a command.
#[derive(Clone)]
pub struct Output {
    pub(crate) document: Document,
    pub(crate) summary: Value,
    /// Lists in the JSON that can be too long to hold as values.
    lists: Vec<(&'static str, List)>,
    /// CSV files by name, each made when it is wanted. The first is the main one.
    tables: Vec<(String, Arc<dyn Fn() -> String + Send + Sync>)>,
    /// Other files by name, each made when it is wanted.
    extras: Vec<(String, Extra)>,
    /// The heading of the page.
    pub(crate) title: String,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone)]
struct List {
    batches: usize,
    /// The items of the batch at a position.
    batch: Arc<dyn Fn(usize) -> Vec<Value> + Send + Sync>,
}

impl Serialize for List {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let batches = (0..self.batches)
            .step_by(BATCHES_AT_ONCE)
            .flat_map(|first| {
                let positions = first..self.batches.min(first + BATCHES_AT_ONCE);
                positions
                    .into_par_iter()
                    .map(&*self.batch)
                    .collect::<Vec<_>>()
            });
        serializer.collect_seq(batches.flatten())
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Output")
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}

impl Output {
    pub(crate) fn new(document: Document, summary: Value) -> Self {
        Self {
            document,
            summary,
            lists: Vec::new(),
            tables: Vec::new(),
            extras: Vec::new(),
            title: "Opportune".into(),
            warnings: Vec::new(),
        }
    }

    pub(crate) fn with_table(self, name: impl Into<String>, csv: String) -> Self {
        self.with_long_table(name, move || csv.clone())
    }

    pub(crate) fn with_long_table(
        mut self,
        name: impl Into<String>,
        csv: impl Fn() -> String + Send + Sync + 'static,
    ) -> Self {
        self.tables.push((name.into(), Arc::new(csv)));
        self
    }

    /// A table that is made from `items` when it is wanted.
    pub(crate) fn with_table_of<T: Send + Sync + 'static>(
        self,
        name: &str,
        items: &Arc<[T]>,
        csv: fn(&[T]) -> String,
    ) -> Self {
        let items = Arc::clone(items);
        self.with_long_table(name, move || csv(&items))
    }

    /// A list with the `records` of each of `items`, made while it is written.
    pub(crate) fn with_list_of<T: Send + Sync + 'static>(
        self,
        key: &'static str,
        items: &Arc<[T]>,
        records: fn(&T) -> Vec<Value>,
    ) -> Self {
        let items = Arc::clone(items);
        self.with_batched_list(key, items.len(), move |at| records(&items[at]))
    }

    pub(crate) fn with_batched_list(
        mut self,
        key: &'static str,
        batches: usize,
        batch: impl Fn(usize) -> Vec<Value> + Send + Sync + 'static,
    ) -> Self {
        let batch = Arc::new(batch);
        self.lists.push((key, List { batches, batch }));
        self
    }

    /// A file that is made from `items` when it is wanted.
    pub(crate) fn with_file_of<T: Send + Sync + 'static>(
        mut self,
        name: &str,
        items: &Arc<[T]>,
        bytes: impl Fn(&[T]) -> Vec<u8> + Send + Sync + 'static,
    ) -> Self {
        let items = Arc::clone(items);
        self.extras
            .push((name.into(), Arc::new(move || bytes(&items))));
        self
    }

    pub(crate) fn titled(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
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

    /// For a meeting: one file that works offline and prints on A4.
    pub fn html(&self) -> String {
        page::render(&self.title, &self.document, &self.warnings)
    }

    /// For programs.
    pub fn json(&self) -> String {
        // A summary can be megabytes long, so it is written without being copied.
        #[derive(Serialize)]
        struct Envelope<'a> {
            format: u32,
            #[serde(flatten)]
            summary: &'a Value,
            #[serde(flatten)]
            lists: BTreeMap<&'a str, &'a List>,
            warnings: &'a [String],
            version: &'a str,
        }
        let version = env!("CARGO_PKG_VERSION");
        let lists = self.lists.iter().map(|(key, list)| (*key, list)).collect();
        let envelope = Envelope {
            format: FORMAT,
            summary: &self.summary,
            lists,
            warnings: &self.warnings,
            version,
        };
        serde_json::to_string_pretty(&envelope).expect("a summary is an object") + "\n"
    }

    /// The main table, for a spreadsheet.
    pub fn csv(&self) -> String {
        self.tables
            .first()
            .map(|(_, csv)| csv())
            .unwrap_or_default()
    }

    /// What the user should know about the result. It can hold any of the user's own text.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names and contents of the files that `--out` writes.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let tables = self
            .tables
            .iter()
            .map(|(name, csv)| (name.clone(), csv().into_bytes()));
        let charts = self.document.blocks.iter().filter_map(|block| match block {
            Block::Chart(chart) => {
                Some((format!("{}.csv", chart.name), chart_csv(chart).into_bytes()))
            }
            _ => None,
        });
        let extras = self
            .extras
            .iter()
            .map(|(name, bytes)| (name.clone(), bytes()));
        tables
            .chain(charts)
            .chain(extras)
            .chain([
                ("summary.json".to_owned(), self.json().into_bytes()),
                ("report.html".to_owned(), self.html().into_bytes()),
            ])
            .collect()
    }
}

/// One row for each point.
fn chart_csv(chart: &Chart) -> String {
    let points = chart
        .curves
        .iter()
        .flat_map(|(name, points)| points.iter().map(move |&point| (name, point)));
    let rows = points.map(|(name, (x, y))| {
        vec![
            Field::Text(name.clone()),
            Field::Number(x),
            Field::Number(y),
        ]
    });
    csv_text(&["curve", &chart.x_label, &chart.y_label], rows)
}
