//! The list of built-in examples.

use opportune_tables::{Field, csv_text};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::render::output::Output;

/// The output of `example` with no arguments, from each example's name and description.
pub fn examples(examples: &[(&str, &str)]) -> Output {
    let mut table = Table::new(["Example", "What it is"]);
    for &(name, description) in examples {
        table.row([name, description]);
    }
    let mut document = Document::default();
    document.table(table);
    document.heading("Write one out to start from: opportune example NAME FOLDER");
    let list: Value = examples
        .iter()
        .map(|(name, description)| json!({ "name": name, "description": description }))
        .collect();
    let rows = examples.iter().map(|&(name, description)| {
        vec![Field::Text(name.into()), Field::Text(description.into())]
    });
    Output::new(document, json!({ "examples": list }))
        .with_table("examples.csv", csv_text(&["name", "description"], rows))
}
