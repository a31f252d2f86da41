//! A wear matrix with a block for each age, or with a row for the states of a new part.

use opportune_deterioration::WearLaw;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::text::quoted;
use crate::case::parts::matrix::{Cause, LabelledLaw, chances, square};
use crate::sheet::matrix_layout::MatrixLayout;
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::titles::split_unit;
use crate::value::cell::{self, Cell, same_label};
use crate::value::duration::Rounding;
use crate::value::timebase::Timebase;

const NEW: &str = "new";

/// The law in a `sheet`. The `timebase` converts its ages.
pub(super) fn read_law(
    sheet: &Sheet,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<LabelledLaw> {
    let (mut layout, age_column) = match MatrixLayout::by_age(sheet, diagnostics) {
        Some((layout, column)) => (layout, Some(column)),
        None => (MatrixLayout::of(sheet, diagnostics), None),
    };
    layout.check_usable(diagnostics)?;
    let new_row = take_new_row(&mut layout);
    let blocks = match age_column {
        Some(column) => blocks(&layout, column, timebase, diagnostics)?,
        None => vec![(0, layout.rows.clone())],
    };
    let mut matrices = Vec::new();
    let mut labels = Vec::new();
    for (age, rows) in blocks {
        let block = MatrixLayout {
            rows,
            ..layout.clone()
        };
        let matrix = square(&block, Cause::Wear, diagnostics)?;
        matrices.push((age, matrix.rows));
        labels = matrix.labels;
    }
    let new = new_row.map(|row| new_states(&layout, row, &labels, diagnostics));
    let law = WearLaw::markov_by_age(&matrices, new.transpose()?.as_deref())
        .map_err(|error| diagnostics.error(sheet.place(), format!("the {error}")))?;
    Ok(LabelledLaw { law, labels })
}

/// A state may be called new too, so this is the row without which the others are in order.
fn take_new_row<'a>(layout: &mut MatrixLayout<'a>) -> Option<Line<'a>> {
    let labels = layout.labels();
    let label_of = |row: &Line<'a>| row.cell(layout.label_column);
    let is_state = labels.iter().any(|label| same_label(label, NEW));
    let is_spare = |position: usize| {
        let others = layout
            .rows
            .iter()
            .enumerate()
            .filter(|(own, _)| *own != position);
        let mut pairs = others
            .map(|(_, row)| label_of(row))
            .zip(labels.iter().cycle());
        layout.rows.len() % labels.len() == 1 && pairs.all(|(own, label)| same_label(own, label))
    };
    let mut rows =
        (0..layout.rows.len()).filter(|&row| same_label(label_of(&layout.rows[row]), NEW));
    let position = rows.find(|&row| !is_state || is_spare(row))?;
    Some(layout.rows.remove(position))
}

fn new_states(
    layout: &MatrixLayout<'_>,
    row: Line<'_>,
    labels: &[String],
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<f64>> {
    let new = chances(layout, row, NEW, None, diagnostics)?;
    if let Some(failed) = labels.last().filter(|_| new[new.len() - 1] > 0.0) {
        let place = layout.sheet.place().row(row.number).column(failed);
        let text = row.cell(layout.columns[new.len() - 1]);
        let message = "a new part cannot have failed; write 0 here";
        return Err(diagnostics.error(place.value(text), message));
    }
    Ok(new)
}

/// The rows from each age on. A row with no age is in the block of the one above it.
fn blocks<'a>(
    layout: &MatrixLayout<'a>,
    column: usize,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(usize, Vec<Line<'a>>)>> {
    let title = layout.header.cell(column);
    let place_of = |row: &Line<'a>| {
        let place = layout.sheet.place().row(row.number);
        place.column(title).value(row.cell(column))
    };
    let mut blocks: Vec<(usize, Vec<Line<'a>>)> = Vec::new();
    for row in &layout.rows {
        let place = place_of(row);
        let above = blocks.last().map(|(age, _)| *age);
        let text = match (row.cell(column), split_unit(title).1) {
            (text, unit) if !unit.is_empty() && cell::number(text).is_ok() => {
                format!("{text} {unit}")
            }
            (text, _) => text.to_owned(),
        };
        let age = match text.as_str() {
            "" => above.unwrap_or(0),
            text => timebase.whole_steps(Cell { text, place }, Rounding::Up, diagnostics)?,
        };
        match blocks.last_mut() {
            Some((last, rows)) if *last == age => rows.push(*row),
            None if age > 0 => {
                return Err(diagnostics.error(place, "the first block must be for age 0"));
            }
            Some((last, _)) if age < *last => {
                let message = "this is below the age above it; list the blocks from young to old";
                return Err(diagnostics.error(place, message));
            }
            _ => blocks.push((age, vec![*row])),
        }
    }
    let states = layout.columns.len();
    if let Some((_, rows)) = blocks.iter().find(|(_, rows)| rows.len() != states) {
        let message = format!(
            "the block of this age has {} rows; give it one for each of the {states} states, \
             from {}",
            rows.len(),
            quoted(layout.header.cell(layout.columns[0]))
        );
        return Err(diagnostics.error(place_of(&rows[0]), message));
    }
    Ok(blocks)
}
