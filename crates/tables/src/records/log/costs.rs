//! The small table of costs that may come with a log.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, suggest};
use crate::records::log::contents::GivenCosts;
use crate::records::names::Names;
use crate::sheet::schema::Schema;
use crate::sheet::table::Table;
use crate::storage::table_file::open_table;
use crate::value::cell;
use crate::value::reading::Reading;

const COSTS: [&str; 2] = ["replace_cost", "failure_cost"];

const SCHEMA: Schema = Schema {
    known: &["component", COSTS[0], COSTS[1]],
    required: &[&["component"], &COSTS],
};

pub(super) struct CostTable {
    /// By part.
    pub(super) costs: Vec<GivenCosts>,
    pub(super) currency: Option<&'static str>,
}

pub(super) fn read_costs(
    path: &Path,
    reading: &Reading,
    parts: &Names,
    diagnostics: &mut Diagnostics,
) -> Checked<CostTable> {
    let file = open_table(path, &["costs", "components"], diagnostics)?.read_as(*reading);
    let table = Table::read(&file, &SCHEMA, diagnostics)?;
    let mut costs = vec![GivenCosts::default(); parts.list.len()];
    let mut first_rows = vec![None; parts.list.len()];
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        let [replace_cost, failure_cost] = COSTS.map(|column| {
            let cost = row.optional(column, cell::amount, diagnostics);
            cost.ok().flatten()
        });
        let Ok(name) = row.filled("component", "name the part", diagnostics) else {
            continue;
        };
        let Some(part) = parts.find(name.text) else {
            // A price list may well have more parts than the log.
            let close = suggest(name.text, parts.list.iter().map(String::as_str));
            let hint = close.map_or(String::new(), |own| format!("; {}", did_you_mean(own)));
            diagnostics.note(name.place, format!("the log has no such part{hint}"));
            continue;
        };
        if let Some(first) = first_rows[part].replace(row.number()) {
            diagnostics.error(
                name.place,
                format!("row {first} has this part too; keep one"),
            );
        }
        costs[part] = GivenCosts {
            replace_cost,
            failure_cost,
        };
    }
    let mut columns = COSTS.iter().filter_map(|name| table.column(name));
    Ok(CostTable {
        costs,
        currency: columns.find_map(|column| column.unit.currency),
    })
}
