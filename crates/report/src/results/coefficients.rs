//! The numbers behind a plan, for those who want to check or reuse them.

use opportune::{InspectionCoefficients, PartCoefficients, TimedValue};
use opportune_tables::{Field, csv_text};
use serde_json::{Map, Value, json};

use crate::base::document::{Document, Table};
use crate::base::words;
use crate::render::output::Output;
use crate::sections::units::Units;

/// Text shows tables with two step axes up to this many columns.
const TEXT_COLUMNS: usize = 8;

/// Text shows g_s up to this s, for laws with up to `TEXT_COLUMNS` states.
const TEXT_MATRICES: usize = 4;

/// A table whose cells are found by whole-number keys.
struct Grid {
    name: &'static str,
    meaning: &'static str,
    /// Of `s`, `u`, `from_state` and `state`.
    axes: &'static [&'static str],
    cells: Vec<Cell>,
}

struct Cell {
    /// One for each axis.
    keys: Vec<usize>,
    value: f64,
}

/// The coefficients of some `parts` of the only one of `units`.
pub(crate) fn output(units: &Units, parts: &[PartCoefficients]) -> Output {
    let mut document = Document::default();
    let mut components = Vec::new();
    let mut rows = Vec::new();
    for coefficients in parts {
        let part = &units.first().unit().parts()[coefficients.part];
        let grids = grids(coefficients);
        document.heading(format!("{} ({})", part.name, part.law.name()));
        add_text(&mut document, &grids);
        let mut component = json!({ "component": part.name, "model": part.law.name() });
        for grid in &grids {
            component[grid.name] = grid.json();
            rows.extend(grid.cells.iter().map(|cell| grid.csv_row(&part.name, cell)));
        }
        components.push(component);
    }
    document.heading("--format csv or json gives every table in full.");
    let header = [
        "component",
        "table",
        "s",
        "u",
        "from_state",
        "state",
        "value",
    ];
    Output::new(document, json!({ "components": components }))
        .with_table("coefficients.csv", csv_text(&header, rows))
        .with_warnings(units.warnings())
}

fn grids(part: &PartCoefficients) -> Vec<Grid> {
    let mut grids = vec![
        Grid::number(
            "delay_gain",
            "δ, the gain from putting a replacement off by a step",
            part.delay_gain,
        ),
        Grid::number(
            "long_run_cost",
            "The long-run cost per step, which is the derived δ",
            part.long_run_cost,
        ),
        Grid::by_length("failure_chance", "r_u", &part.failure_chance),
        Grid::by_length("risk", "R from new", &part.risk),
        Grid::by_length(
            "risk_from_history",
            "R from history",
            &part.risk_from_history,
        ),
        Grid::by_length("alpha", "α", &part.risk_correction),
        transition_grid(&part.transitions),
    ];
    grids.extend(part.inspection.iter().flat_map(inspection_grids));
    grids
}

fn transition_grid(matrices: &[Vec<Vec<f64>>]) -> Grid {
    let mut cells = Vec::new();
    for (steps, matrix) in matrices.iter().enumerate() {
        for (from, row) in (1..).zip(matrix) {
            for (to, &value) in (1..).zip(row) {
                cells.push(Cell {
                    keys: vec![steps, from, to],
                    value,
                });
            }
        }
    }
    Grid {
        name: "g",
        meaning: "the chance of each state",
        axes: &["s", "from_state", "state"],
        cells,
    }
}

fn inspection_grids(inspection: &InspectionCoefficients) -> [Grid; 4] {
    let waits = (1..).zip(&inspection.waits).map(|(state, &wait)| Cell {
        keys: vec![state],
        value: wait as f64,
    });
    [
        Grid {
            name: "strategy",
            meaning: "u(k), the steps to wait after each result",
            axes: &["state"],
            cells: waits.collect(),
        },
        Grid::by_timing(
            "c1",
            "C⁽¹⁾, an inspection s steps after a replacement and u before the next",
            &inspection.from_new,
        ),
        Grid::by_timing(
            "c2",
            "C⁽²⁾, an inspection s steps after the start and u before a replacement",
            &inspection.from_history,
        ),
        Grid::by_timing("beta", "β, the correction of C⁽¹⁾", &inspection.corrections),
    ]
}

impl Grid {
    fn number(name: &'static str, meaning: &'static str, value: f64) -> Self {
        let cell = Cell {
            keys: Vec::new(),
            value,
        };
        Self {
            name,
            meaning,
            axes: &[],
            cells: vec![cell],
        }
    }

    fn by_length(name: &'static str, meaning: &'static str, values: &[f64]) -> Self {
        let cells = (0..).zip(values).map(|(length, &value)| Cell {
            keys: vec![length],
            value,
        });
        Self {
            name,
            meaning,
            axes: &["u"],
            cells: cells.collect(),
        }
    }

    fn by_timing(name: &'static str, meaning: &'static str, values: &[TimedValue]) -> Self {
        let cells = values.iter().map(|timed| Cell {
            keys: vec![timed.before, timed.after],
            value: timed.value,
        });
        Self {
            name,
            meaning,
            axes: &["s", "u"],
            cells: cells.collect(),
        }
    }

    fn json(&self) -> Value {
        match self.axes {
            [] => json!(self.cells[0].value),
            ["state"] => self.cells.iter().map(|wait| wait.value as usize).collect(),
            [_] => self.cells.iter().map(|cell| cell.value).collect(),
            _ => self.cells.iter().map(|cell| self.cell_json(cell)).collect(),
        }
    }

    fn cell_json(&self, cell: &Cell) -> Value {
        let mut record = Map::with_capacity(self.axes.len() + 1);
        for (&axis, &key) in self.axes.iter().zip(&cell.keys) {
            record.insert(axis.to_owned(), key.into());
        }
        record.insert("value".to_owned(), cell.value.into());
        record.into()
    }

    fn csv_row(&self, part: &str, cell: &Cell) -> Vec<Field> {
        let [s, u, from_state, state] = ["s", "u", "from_state", "state"].map(|axis| {
            let position = self.axes.iter().position(|&own| own == axis);
            position.map_or(Field::Empty, |at| Field::Integer(cell.keys[at] as i64))
        });
        let part = Field::Text(part.to_owned());
        let table = Field::Text(self.name.to_owned());
        vec![
            part,
            table,
            s,
            u,
            from_state,
            state,
            Field::Number(cell.value),
        ]
    }
}

fn add_text(document: &mut Document, grids: &[Grid]) {
    for grid in grids {
        let shown = match grid.axes {
            [] => words::number(grid.cells[0].value),
            ["state"] => {
                Vec::from_iter(grid.cells.iter().map(|wait| wait.value.to_string())).join(" ")
            }
            _ => continue,
        };
        document.text(format!("{}: {shown}", grid.meaning));
    }
    document.table(length_table(grids));
    for grid in grids.iter().filter(|grid| grid.axes.len() > 1) {
        document.text(format!("{}: {}", grid.name, grid.meaning));
        document.table(cross_table(grid));
    }
}

/// The grids whose only axis is the length, side by side.
fn length_table(grids: &[Grid]) -> Table {
    let curves: Vec<_> = grids.iter().filter(|grid| grid.axes == ["u"]).collect();
    let headings = ["u"]
        .into_iter()
        .chain(curves.iter().map(|grid| grid.meaning));
    let mut table = Table::new(headings.map(|heading| format!(">{heading}")));
    for length in 0..curves[0].cells.len() {
        let values = curves
            .iter()
            .map(|grid| words::number(grid.cells[length].value));
        table.row([length.to_string()].into_iter().chain(values));
    }
    table.brief_rows = 13;
    table
}

/// The first cells of a `grid`, with its last axis across and the others down.
fn cross_table(grid: &Grid) -> Table {
    let across = grid.axes.len() - 1;
    let is_matrix = across > 1;
    let mut cells: Vec<_> = grid.cells.iter().collect();
    cells.retain(|cell| cell.keys[across] <= TEXT_COLUMNS);
    if is_matrix {
        cells.retain(|cell| (1..=TEXT_MATRICES).contains(&cell.keys[0]));
    }
    let columns = cells
        .iter()
        .map(|cell| cell.keys[across])
        .max()
        .unwrap_or(0);
    let down = grid.axes[..across].iter().map(|axis| format!(">{axis}"));
    let headings = (1..=columns).map(|column| format!(">{} {column}", grid.axes[across]));
    let mut table = Table::new(down.chain(headings));
    for row in cells.chunk_by(|a, b| a.keys[..across] == b.keys[..across]) {
        let keys = row[0].keys[..across].iter().map(usize::to_string);
        table.row(keys.chain(row.iter().map(|cell| words::number(cell.value))));
    }
    table.brief_rows = if is_matrix { 16 } else { 8 };
    table
}
