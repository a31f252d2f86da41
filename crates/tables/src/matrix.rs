//! The transition matrices in `matrices/`.

use std::collections::HashMap;
use std::path::Path;

use opportune_deterioration::{MAX_STATES, WearLaw};

use crate::cell::{self, Cell, Parsed, wrong};
use crate::diagnostic::{Checked, Diagnostics};
use crate::dialect::Reading;
use crate::law::Wear;
use crate::layout::grid::{Grid, share};
use crate::reader::{Line, Sheet};
use crate::source::{Source, find_name};
use crate::spelling::{did_you_mean, name_key, suggest};
use crate::text::{counted, quoted, rounded, shortened};

const FOLDER: &str = "matrices";
/// How far from 1 the sum of a row of rounded chances may be.
const ROUNDING: f64 = 0.005;
/// Differences this small come from arithmetic, not from the user.
const NOISE: f64 = 1e-9;

/// Reads each matrix once, however many parts use it.
pub(crate) struct Matrices<'a, 'b> {
    source: &'a mut Source<'b>,
    reading: Reading,
    available: Option<Vec<String>>,
    read: HashMap<String, Checked<Wear>>,
}

impl<'a, 'b> Matrices<'a, 'b> {
    pub(crate) fn new(source: &'a mut Source<'b>, reading: Reading) -> Self {
        Self {
            source,
            reading,
            available: None,
            read: HashMap::new(),
        }
    }

    /// The matrix that a cell of the components table names.
    pub(crate) fn get(&mut self, name: Cell<'_>, diagnostics: &mut Diagnostics) -> Checked<Wear> {
        let file = name.parse(|name| self.find(name), diagnostics)?;
        let wear = self.read.entry(file).or_insert_with_key(|file| {
            let file = self
                .source
                .open(&Path::new(FOLDER).join(file), diagnostics)?;
            let sheet = Sheet::read(&file.read_as(self.reading), diagnostics)?;
            parse(&Grid::of(&sheet, diagnostics), diagnostics)
        });
        wear.clone()
    }

    /// Only names from the folder's own listing are opened, so none can lead out of it.
    fn find(&mut self, name: &str) -> Parsed<String> {
        if name.contains(['/', '\\']) {
            return wrong(
                "give the matrix's name without a folder, such as wear for matrices/wear.csv",
            );
        }
        let available = match &mut self.available {
            Some(names) => names,
            unlisted => match self.source.list(FOLDER) {
                Ok(names) => unlisted.insert(names),
                Err(error) => return wrong(format!("the matrices folder cannot be read: {error}")),
            },
        };
        let name = name.strip_suffix(".csv").unwrap_or(name);
        let wanted = format!("{name}.csv");
        let alike = || {
            available
                .iter()
                .map(String::as_str)
                .find(|file| name_key(file) == name_key(&wanted))
        };
        if let Some(file) = find_name(available, &wanted).or_else(alike) {
            return Ok(file.to_owned());
        }
        let known = available
            .iter()
            .filter_map(|file| file.strip_suffix(".csv"));
        let remedy = suggest(name, known).map_or_else(|| "add it".to_owned(), did_you_mean);
        let file = Path::new(FOLDER).join(format!("{}.csv", shortened(name)));
        wrong(format!("{}; {remedy}", self.source.missing(&file)))
    }
}

/// Labels match in any letter case, and `9.0` is `9`.
pub(crate) fn same_label(one: &str, other: &str) -> bool {
    match (cell::number(one), cell::number(other)) {
        (Ok(one), Ok(other)) => one == other,
        _ => name_key(one) == name_key(other),
    }
}

fn parse(grid: &Grid<'_>, diagnostics: &mut Diagnostics) -> Checked<Wear> {
    let (sheet, labels) = (grid.sheet, labels(grid, diagnostics)?);
    let rows: Vec<_> = (grid.rows.iter().enumerate())
        .map(|(from, &line)| chances(grid, line, from, &labels, diagnostics))
        .collect();
    let rows = rows.into_iter().collect::<Checked<Vec<_>>>()?;
    let law = WearLaw::markov(&rows)
        .map_err(|error| diagnostics.error(sheet.place(), format!("the {error}")))?;
    let labels = labels.into_iter().map(str::to_owned).collect();
    Ok(Wear { law, labels })
}

fn labels<'a>(grid: &Grid<'a>, diagnostics: &mut Diagnostics) -> Checked<Vec<&'a str>> {
    let place = grid.sheet.place().row(grid.header.number);
    let labels: Vec<&str> = grid
        .columns
        .iter()
        .map(|&column| grid.header.cell(column))
        .collect();
    let (states, rows) = (labels.len(), grid.rows.len());
    if !(2..=MAX_STATES).contains(&states) {
        let message = format!(
            "the header names {}, but a matrix has from 2 to {MAX_STATES}; write it as in \
             state,good,worn,failed",
            counted(states, "state")
        );
        return Err(diagnostics.error(place, message));
    }
    if rows != states {
        let message = format!(
            "the matrix is not square: the header names {states} states after its first cell, and \
             the file has {} below it; give each state a column and a row that begin with its label",
            counted(rows, "row")
        );
        return Err(diagnostics.error(place, message));
    }
    let mut verdict = Ok(());
    for (index, &label) in labels.iter().enumerate() {
        if label.is_empty() {
            let message = format!(
                "column {} has no label; name its state",
                grid.columns[index] + 1
            );
            verdict = Err(diagnostics.error(place, message));
        } else if labels[..index].iter().any(|other| same_label(label, other)) {
            let message = "two states have this label; give each its own";
            verdict = Err(diagnostics.error(place.value(label), message));
        }
    }
    verdict.map(|()| labels)
}

/// The row of state `from`, scaled to sum to 1.
fn chances(
    grid: &Grid<'_>,
    line: Line<'_>,
    from: usize,
    labels: &[&str],
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<f64>> {
    let place = grid.sheet.place().row(line.number);
    if line.width > grid.header.width {
        let message = format!(
            "the row has {} cells but the header has {}; write each chance in one cell, as 0.25",
            line.width, grid.header.width
        );
        return Err(diagnostics.error(place.value(line.cell(line.width - 1)), message));
    }
    if !same_label(line.cell(grid.label_column), labels[from]) {
        let message = format!(
            "this row should begin with {}; list the states in the header's order",
            quoted(labels[from])
        );
        return Err(diagnostics.error(place.value(line.cell(grid.label_column)), message));
    }
    let cells = labels.iter().enumerate().map(|(to, label)| {
        let text = line.cell(grid.columns[to]);
        let place = place.column(label).value(text);
        Cell { text, place }.parse(
            |text| chance(text, grid.is_per_cent, to < from),
            diagnostics,
        )
    });
    let chances = Vec::from_iter(cells)
        .into_iter()
        .collect::<Checked<Vec<f64>>>()?;

    let sum: f64 = chances.iter().sum();
    let finding = format!(
        "the chances from state {} add up to {}",
        quoted(labels[from]),
        rounded(sum)
    );
    if (sum - 1.0).abs() > ROUNDING + NOISE {
        return Err(diagnostics.error(place, format!("{finding}; they must add up to 1")));
    }
    if (sum - 1.0).abs() > NOISE {
        diagnostics.note(place, format!("{finding}; they were scaled to add up to 1"));
    }
    Ok(chances.into_iter().map(|chance| chance / sum).collect())
}

fn chance(text: &str, is_per_cent: bool, is_improvement: bool) -> Parsed<f64> {
    let chance = share(text, is_per_cent)?;
    if !(0.0..=1.0 + ROUNDING).contains(&chance) {
        wrong("a chance must be from 0 to 1")
    } else if is_improvement && chance > 0.0 {
        wrong(
            "this lets wear improve by itself; write 0 here, and list the states from best to failed",
        )
    } else {
        Ok(chance)
    }
}
