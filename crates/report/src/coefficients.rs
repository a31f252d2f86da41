//! The numbers behind a plan, for those who want to check or reuse them.

use opportune_deterioration::{LastObservation, State};
use opportune_model::Model;
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Map, Value, json};

use crate::document::{Document, Table};
use crate::{Output, Units, words};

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
    cells: Vec<(Vec<usize>, f64)>,
}

/// About how many numbers [`coefficients`] would give.
pub fn coefficient_count(model: &Model, parts: &[usize], steps: usize) -> usize {
    let count = |&part: &usize| {
        let waits = model
            .coefficients(part)
            .strategy()
            .map_or(0, |strategy| strategy.longest_wait.min(steps));
        (steps + 1) * (model.unit().parts()[part].law.states().pow(2) + 3 * waits + 4)
    };
    parts.iter().map(count).sum()
}

/// The output of `coefficients` for the `parts` at these positions, up to `steps` or the horizon.
pub fn coefficients(case: &Case, model: &Model, parts: &[usize], steps: usize) -> Output {
    let steps = steps.min(model.unit().horizon());
    let (mut document, mut components, mut rows) = (Document::default(), Vec::new(), Vec::new());
    for &index in parts {
        let part = &model.unit().parts()[index];
        let grids = grids(model, index, steps);
        document.heading(format!("{} ({})", part.name, part.law.name()));
        add_text(&mut document, &grids);
        let mut component = json!({ "component": part.name, "model": part.law.name() });
        for grid in &grids {
            component[grid.name] = grid.json();
            rows.extend(
                grid.cells
                    .iter()
                    .map(|(keys, value)| grid.csv_row(&part.name, keys, *value)),
            );
        }
        components.push(component);
    }
    document.heading("--format csv or json gives every table in full.");
    let csv = csv_text(
        &[
            "component",
            "table",
            "s",
            "u",
            "from_state",
            "state",
            "value",
        ],
        rows,
    );
    let mut units = Units::new(case.notes());
    units.add(case, model.warnings(), None);
    Output::new(document, json!({ "components": components }))
        .with_table("coefficients.csv", csv)
        .with_warnings(units.warnings([]))
}

fn grids(model: &Model, part: usize, steps: usize) -> Vec<Grid> {
    let (coefficients, first) = (model.coefficients(part), model.first_outlook(part));
    let (law, new) = (&coefficients.risk().law, coefficients.when_new());
    let grid = |name, meaning, axes, cells| Grid {
        name,
        meaning,
        axes,
        cells,
    };
    let by_length = |value: &dyn Fn(usize) -> f64| {
        (0..=steps)
            .map(|length| (vec![length], value(length)))
            .collect()
    };
    let survival = law.survival(LastObservation::NEW, steps);
    let mut transitions = Vec::new();
    for from in (0..law.states()).map(State::from_index) {
        let chances = law.transitions(from, steps);
        transitions.extend(
            chances
                .indexed_iter()
                .map(|((step, to), &chance)| (vec![step, from.number(), to + 1], chance)),
        );
    }
    transitions.sort_by(|a, b| a.0.cmp(&b.0));
    let derived = coefficients.long_run().cost_per_step;
    let delay_gain = coefficients
        .strategy()
        .map_or(derived, |strategy| strategy.delay_gain);
    let mut grids = vec![
        grid(
            "delay_gain",
            "δ, the gain from putting a replacement off by a step",
            &[],
            vec![(vec![], delay_gain)],
        ),
        grid(
            "long_run_cost",
            "The long-run cost per step, which is the derived δ",
            &[],
            vec![(vec![], derived)],
        ),
        grid(
            "failure_chance",
            "r_u",
            &["u"],
            by_length(&|length| 1.0 - survival[length]),
        ),
        grid(
            "risk",
            "R from new",
            &["u"],
            by_length(&|length| new.risk(length)),
        ),
        grid(
            "risk_from_history",
            "R from history",
            &["u"],
            by_length(&|length| first.risk(length)),
        ),
        grid(
            "alpha",
            "α",
            &["u"],
            by_length(&|length| coefficients.risk_correction(length)),
        ),
        grid(
            "g",
            "the chance of each state",
            &["s", "from_state", "state"],
            transitions,
        ),
    ];
    if let Some(strategy) = coefficients.strategy() {
        let by_timing = |soonest: usize, value: &dyn Fn(usize, usize) -> f64| {
            let timings = (soonest..steps).flat_map(|before| {
                (1..=strategy.longest_wait.min(steps - before)).map(move |after| (before, after))
            });
            timings
                .map(|(before, after)| (vec![before, after], value(before, after)))
                .collect()
        };
        let waits = (1..)
            .zip(&strategy.waits)
            .map(|(state, &wait)| (vec![state], wait as f64))
            .collect();
        let soonest = usize::from(first.origin().steps_ago == 0);
        let from_new = by_timing(1, &|before, after| {
            coefficients.information(new, before, after)
        });
        let from_history = by_timing(soonest, &|before, after| {
            coefficients.information(first, before, after)
        });
        let corrections = by_timing(1, &|before, after| {
            coefficients.information_correction(before, after)
        });
        grids.extend([
            grid(
                "strategy",
                "u(k), the steps to wait after each result",
                &["state"],
                waits,
            ),
            grid(
                "c1",
                "C⁽¹⁾, an inspection s steps after a replacement and u before the next",
                &["s", "u"],
                from_new,
            ),
            grid(
                "c2",
                "C⁽²⁾, an inspection s steps after the start and u before a replacement",
                &["s", "u"],
                from_history,
            ),
            grid(
                "beta",
                "β, the correction of C⁽¹⁾",
                &["s", "u"],
                corrections,
            ),
        ]);
    }
    grids
}

impl Grid {
    fn json(&self) -> Value {
        let record = |(keys, value): &(Vec<usize>, f64)| {
            let keys = self
                .axes
                .iter()
                .zip(keys)
                .map(|(axis, key)| ((*axis).to_owned(), json!(key)));
            Value::Object(
                keys.chain([("value".to_owned(), json!(value))])
                    .collect::<Map<_, _>>(),
            )
        };
        match self.axes {
            [] => json!(self.cells[0].1),
            ["state"] => self.cells.iter().map(|(_, wait)| *wait as usize).collect(),
            [_] => self.cells.iter().map(|(_, value)| *value).collect(),
            _ => self.cells.iter().map(record).collect(),
        }
    }

    fn csv_row(&self, part: &str, keys: &[usize], value: f64) -> Vec<Field> {
        let key = |axis| {
            self.axes
                .iter()
                .position(|&own| own == axis)
                .map_or(Field::Empty, |at| Field::Integer(keys[at] as i64))
        };
        let names = [
            Field::Text(part.to_owned()),
            Field::Text(self.name.to_owned()),
        ];
        names
            .into_iter()
            .chain(["s", "u", "from_state", "state"].map(key))
            .chain([Field::Number(value)])
            .collect()
    }
}

fn add_text(document: &mut Document, grids: &[Grid]) {
    for grid in grids
        .iter()
        .filter(|grid| matches!(grid.axes, [] | ["state"]))
    {
        let show = |&(_, value): &(_, f64)| {
            if grid.axes.is_empty() {
                words::number(value)
            } else {
                value.to_string()
            }
        };
        document.text(format!(
            "{}: {}",
            grid.meaning,
            grid.cells.iter().map(show).collect::<Vec<_>>().join(" ")
        ));
    }
    let curves: Vec<_> = grids.iter().filter(|grid| grid.axes == ["u"]).collect();
    let mut table = Table::new(
        ["u"]
            .into_iter()
            .chain(curves.iter().map(|grid| grid.meaning))
            .map(|heading| format!(">{heading}")),
    );
    for length in 0..curves[0].cells.len() {
        table.row(
            [length.to_string()].into_iter().chain(
                curves
                    .iter()
                    .map(|grid| words::number(grid.cells[length].1)),
            ),
        );
    }
    table.brief_rows = 13;
    document.table(table);
    for grid in grids.iter().filter(|grid| grid.axes.len() > 1) {
        let leading = grid.axes.len() - 1;
        let is_shown = |keys: &[usize]| {
            keys[leading] <= TEXT_COLUMNS
                && (leading == 1 || (1..=TEXT_MATRICES).contains(&keys[0]))
        };
        let cells: Vec<_> = grid
            .cells
            .iter()
            .filter(|(keys, _)| is_shown(keys))
            .collect();
        let columns = cells
            .iter()
            .map(|(keys, _)| keys[leading])
            .max()
            .unwrap_or(0);
        let headings = (1..=columns).map(|column| format!(">{} {column}", grid.axes[leading]));
        let mut table = Table::new(
            grid.axes[..leading]
                .iter()
                .map(|axis| format!(">{axis}"))
                .chain(headings),
        );
        for row in cells.chunk_by(|a, b| a.0[..leading] == b.0[..leading]) {
            table.row(
                row[0].0[..leading]
                    .iter()
                    .map(usize::to_string)
                    .chain(row.iter().map(|(_, value)| words::number(*value))),
            );
        }
        table.brief_rows = if leading == 1 { 8 } else { 16 };
        document.text(format!("{}: {}", grid.name, grid.meaning));
        document.table(table);
    }
}
