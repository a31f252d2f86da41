//! The transition matrices of wear and of repairs, and those of inspections, in `matrices/`.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::Path;

use opportune_deterioration::{LawError, MAX_STATES, WearLaw};
use opportune_model::Part;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, name_key, suggest};
use crate::base::text::{counted, quoted, rounded, shortened};
use crate::case::parts::accuracy::ResultMatrix;
use crate::case::parts::matrix_blocks::read_law;
use crate::sheet::matrix_layout::{MatrixLayout, share};
use crate::sheet::reader::{Line, Sheet};
use crate::storage::source::{Source, find_name};
use crate::value::cell::{Cell, same_label};
use crate::value::parsed::{Parsed, wrong};
use crate::value::reading::Reading;
use crate::value::timebase::Timebase;
use crate::value::usage::Usage;

const FOLDER: &str = "matrices";
/// How far from 1 the sum of a row of rounded chances may be.
const ROUNDING: f64 = 0.005;
/// Differences this small come from arithmetic, not from the user.
const NOISE: f64 = 1e-9;

/// A law, with the user's names for its states if it has any.
#[derive(Clone)]
pub(crate) struct LabelledLaw {
    pub(crate) law: WearLaw,
    pub(crate) labels: Vec<String>,
}

/// Reads each matrix once, however many parts use it.
pub(crate) struct Matrices<'a, 'b> {
    source: &'a mut Source<'b>,
    reading: Reading,
    available: Option<Vec<String>>,
    read: HashMap<String, Checked<LabelledLaw>>,
    of_repairs: HashMap<String, Checked<Matrix>>,
    of_results: HashMap<String, Checked<ResultMatrix>>,
    /// By the bits of their stays, since their tables are dear to make.
    of_stays: HashMap<Vec<u64>, WearLaw>,
}

/// The chances of moving from each state (rows) to each (columns).
#[derive(Clone)]
pub(super) struct Matrix {
    pub(super) labels: Vec<String>,
    pub(super) rows: Vec<Vec<f64>>,
}

/// What moves a part between its states, and so which way it may go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Wear,
    Repair,
}

impl<'a, 'b> Matrices<'a, 'b> {
    pub(crate) fn new(source: &'a mut Source<'b>, reading: Reading) -> Self {
        Self {
            source,
            reading,
            available: None,
            read: HashMap::new(),
            of_repairs: HashMap::new(),
            of_results: HashMap::new(),
            of_stays: HashMap::new(),
        }
    }

    /// The matrix that a cell of the components table names.
    pub(crate) fn get(
        &mut self,
        name: Cell<'_>,
        timebase: &Timebase<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<LabelledLaw> {
        let file = name.parse(|name| self.find(name), diagnostics)?;
        let wear = self.read.entry(file).or_insert_with_key(|file| {
            let sheet = open(file, self.source, self.reading, diagnostics)?;
            // Units share the matrix, so its ages cannot go by the usage of one.
            read_law(
                &sheet,
                &Timebase::new(timebase.step, Ok(&Usage::default())),
                diagnostics,
            )
        });
        wear.clone()
    }

    /// The matrix that a cell under `accuracy` names.
    pub(super) fn of_results(
        &mut self,
        name: Cell<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<ResultMatrix> {
        let file = name.parse(|name| self.find(name), diagnostics)?;
        let matrix = self.of_results.entry(file).or_insert_with_key(|file| {
            ResultMatrix::read(
                &open(file, self.source, self.reading, diagnostics)?,
                diagnostics,
            )
        });
        matrix.clone()
    }

    /// The rows of the matrix that a cell of the repairs table names, which must suit the `part`.
    pub(crate) fn of_repair(
        &mut self,
        name: Cell<'_>,
        part: &Part,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Vec<Vec<f64>>> {
        let file = name.parse(|name| self.find(name), diagnostics)?;
        let matrix = self.of_repairs.entry(file).or_insert_with_key(|file| {
            let sheet = open(file, self.source, self.reading, diagnostics)?;
            let layout = MatrixLayout::of(&sheet, diagnostics);
            layout.check_usable(diagnostics)?;
            square(&layout, Cause::Repair, diagnostics)
        });
        let Matrix { labels, rows } = matrix.clone()?;
        let states = part.law.states();
        let mut pairs = labels.iter().zip(&part.state_labels);
        if labels.len() != states || pairs.any(|(own, other)| !same_label(own, other)) {
            let message = format!(
                "this matrix must have the part's own {states} states, in the same order; correct \
                 it, or name another"
            );
            return Err(diagnostics.error(name.place, message));
        }
        Ok(rows)
    }

    pub(crate) fn with_stays(&mut self, stays: &[f64]) -> Result<WearLaw, LawError> {
        let key = Vec::from_iter(stays.iter().copied().map(f64::to_bits));
        if let Some(law) = self.of_stays.get(&key) {
            return Ok(law.clone());
        }
        let law = WearLaw::with_stays(stays)?;
        self.of_stays.insert(key, law.clone());
        Ok(law)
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
        let mut files = available.iter().map(String::as_str);
        let found = find_name(available, &wanted)
            .or_else(|| files.find(|file| name_key(file) == name_key(&wanted)));
        if let Some(file) = found {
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

fn open(
    name: &str,
    source: &mut Source<'_>,
    reading: Reading,
    diagnostics: &mut Diagnostics,
) -> Checked<Sheet> {
    let file = source.open(&Path::new(FOLDER).join(name), diagnostics)?;
    Sheet::read(&file.read_as(reading), diagnostics)
}

pub(super) fn square(
    layout: &MatrixLayout<'_>,
    cause: Cause,
    diagnostics: &mut Diagnostics,
) -> Checked<Matrix> {
    let labels = labels(layout, diagnostics)?;
    let rows: Vec<_> = (layout.rows.iter().enumerate())
        .map(|(from, &line)| chances(layout, line, labels[from], Some((cause, from)), diagnostics))
        .collect();
    let rows = rows.into_iter().collect::<Checked<Vec<_>>>()?;
    let labels = labels.into_iter().map(str::to_owned).collect();
    Ok(Matrix { labels, rows })
}

fn labels<'a>(layout: &MatrixLayout<'a>, diagnostics: &mut Diagnostics) -> Checked<Vec<&'a str>> {
    let place = layout.sheet.place().row(layout.header.number);
    let labels = layout.labels();
    let states = labels.len();
    let rows = layout.rows.len();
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
            "the matrix is not square: the header names {states} states after its first cell, \
             and the file has {} below it; give each state a column and a row that begin with \
             its label",
            counted(rows, "row")
        );
        return Err(diagnostics.error(place, message));
    }
    check_labels(layout, "state", diagnostics).map(|()| labels)
}

/// Each column must have a label of its own, for what this `noun` says that it is.
pub(super) fn check_labels(
    layout: &MatrixLayout<'_>,
    noun: &str,
    diagnostics: &mut Diagnostics,
) -> Checked<()> {
    let place = layout.sheet.place().row(layout.header.number);
    let labels = layout.labels();
    let mut verdict = Ok(());
    for (index, &label) in labels.iter().enumerate() {
        if label.is_empty() {
            let message = format!(
                "column {} has no label; name its {noun}",
                layout.columns[index] + 1
            );
            verdict = Err(diagnostics.error(place, message));
        } else if labels[..index].iter().any(|other| same_label(label, other)) {
            let message = format!("two {noun}s have this label; give each its own");
            verdict = Err(diagnostics.error(place.value(label), message));
        }
    }
    verdict
}

/// The row with this `label`, scaled to sum to 1. If it is a `moving` state, at that position, it
/// may go only one way.
pub(super) fn chances(
    layout: &MatrixLayout<'_>,
    line: Line<'_>,
    label: &str,
    moving: Option<(Cause, usize)>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<f64>> {
    let place = layout.sheet.place().row(line.number);
    if line.width > layout.header.width {
        let message = format!(
            "the row has {} cells but the header has {}; write each chance in one cell, as 0.25",
            line.width, layout.header.width
        );
        return Err(diagnostics.error(place.value(line.cell(line.width - 1)), message));
    }
    if !same_label(line.cell(layout.label_column), label) {
        let message = format!(
            "this row should begin with {}; list the states in the header's order",
            quoted(label)
        );
        return Err(diagnostics.error(place.value(line.cell(layout.label_column)), message));
    }
    let cells = layout.labels().into_iter().enumerate().map(|(to, label)| {
        let way = moving.map(|(cause, from)| (cause, to.cmp(&from)));
        let text = line.cell(layout.columns[to]);
        let place = place.column(label).value(text);
        Cell { text, place }.parse(|text| chance(text, layout.is_per_cent, way), diagnostics)
    });
    let chances = Vec::from_iter(cells)
        .into_iter()
        .collect::<Checked<Vec<f64>>>()?;

    let sum: f64 = chances.iter().sum();
    let finding = format!(
        "the chances from state {} add up to {}",
        quoted(label),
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

fn chance(text: &str, is_per_cent: bool, way: Option<(Cause, Ordering)>) -> Parsed<f64> {
    let chance = share(text, is_per_cent)?;
    if !(0.0..=1.0 + ROUNDING).contains(&chance) {
        wrong("a chance must be from 0 to 1")
    } else if way == Some((Cause::Repair, Ordering::Greater)) && chance > 0.0 {
        wrong(
            "this lets the repair worsen the part; write 0 here, and list the states from best to \
             failed",
        )
    } else if way == Some((Cause::Wear, Ordering::Less)) && chance > 0.0 {
        wrong(
            "this lets wear improve by itself; write 0 here, and list the states from best to \
             failed",
        )
    } else {
        Ok(chance)
    }
}
