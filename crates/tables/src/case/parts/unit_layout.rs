//! How the rows of the components table divide into units.

use std::collections::{HashMap, HashSet};

use csv::StringRecord;
use opportune_model::MAX_PARTS;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{folded, name_key};
use crate::base::text::quoted;
use crate::sheet::table::{Row, Table};

/// Whether a components table holds one unit or several.
#[derive(Clone, Copy)]
pub(crate) enum UnitLayout<'a> {
    /// With its name, which some rows or all may leave out.
    One(&'a str),
    Several,
}

/// The rows that name one unit.
struct UnitRows<'a> {
    first: Row<'a>,
    parts: usize,
}

impl<'a> UnitLayout<'a> {
    /// Fails if a unit has too many parts.
    pub(crate) fn of(table: &'a Table, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let mut units: HashMap<&str, UnitRows<'_>> = HashMap::new();
        for row in table.rows().filter(|row| row.fits()) {
            if let Some(unit) = row.cell("unit")? {
                let none_yet = UnitRows {
                    first: row,
                    parts: 0,
                };
                units.entry(unit.text).or_insert(none_yet).parts += 1;
            }
        }
        let mut units = Vec::from_iter(units.into_values());
        units.sort_unstable_by_key(|unit| unit.first.number());
        let limit = format!("a unit may have at most {MAX_PARTS}; split the unit");
        if units.len() < 2 {
            let parts = table.rows().len();
            if parts > MAX_PARTS {
                return Err(diagnostics.error(
                    table.place(),
                    format!("the table has {parts} parts, and {limit}"),
                ));
            }
            return Ok(Self::One(
                units.first().map_or("", |unit| unit.first.text("unit")),
            ));
        }
        note_similar_names(units.iter().map(|unit| unit.first), diagnostics);
        let mut layout = Ok(Self::Several);
        for UnitRows { first, parts } in units.into_iter().filter(|unit| unit.parts > MAX_PARTS) {
            layout = Err(diagnostics.error(
                first.place("unit"),
                format!("this unit has {parts} parts, and {limit}"),
            ));
        }
        layout
    }

    /// The name of the unit that `row` belongs to.
    pub(crate) fn unit_of(self, row: Row<'a>, diagnostics: &mut Diagnostics) -> Checked<&'a str> {
        match self {
            Self::One(name) => Ok(name),
            Self::Several => {
                let need = "the table has several units, so name the one that this part belongs to";
                Ok(row.filled("unit", need, diagnostics)?.text)
            }
        }
    }
}

/// Spells alike the names of a unit that differ only in letter case or spacing. If they have a
/// part's name in common, they are two units after all.
pub(crate) fn unify_unit_names(table: &mut Table) {
    let mut first_spellings: HashMap<String, &str> = HashMap::new();
    let mut seen = HashSet::new();
    for unit in table.rows().map(|row| row.text("unit")) {
        if seen.insert(unit) {
            first_spellings.entry(name_key(unit)).or_insert(unit);
        }
    }
    if first_spellings.len() == seen.len() {
        return;
    }
    let mut parts = HashSet::new();
    for row in table.rows() {
        let unit = name_key(row.text("unit"));
        if !parts.insert((unit.clone(), row.text("component"))) {
            first_spellings.remove(&unit);
        }
    }
    let mut unified = StringRecord::new();
    for unit in table.rows().map(|row| row.text("unit")) {
        unified.push_field(first_spellings.get(&name_key(unit)).unwrap_or(&unit));
    }
    table.respell("unit", unified);
}

/// A slip in a name splits a unit in two, and each half then pays for its own stops.
fn note_similar_names<'a>(
    first_rows: impl Iterator<Item = Row<'a>>,
    diagnostics: &mut Diagnostics,
) {
    let mut seen = HashMap::new();
    for row in first_rows {
        let first = *seen
            .entry(folded(row.text("unit")).replace('_', ""))
            .or_insert(row);
        if first.number() != row.number() {
            let message = format!(
                "this is another unit than {} in row {}; spell them alike if they are the same",
                quoted(first.text("unit")),
                first.number()
            );
            diagnostics.note(row.place("unit"), message);
        }
    }
}
