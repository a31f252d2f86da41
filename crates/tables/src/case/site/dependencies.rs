//! The cells of the components table that tie a part to others: `group`, `inspect_at` and
//! `requires`.

use opportune_model::Part;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::case::parts::components::{Components, PlacedRow};
use crate::case::parts::name_index::NameList;
use crate::case::site::groups::Groups;
use crate::sheet::table::Row;
use crate::value::cell::{self, Cell};

/// Gives the parts of these `rows` their groups, and the parts that they require.
pub(crate) fn read_dependencies(
    rows: &[PlacedRow<'_>],
    components: &mut Components,
    mut groups: Checked<&mut Groups>,
    diagnostics: &mut Diagnostics,
) {
    for placed in rows.iter().filter(|placed| placed.row.fits()) {
        let row = placed.row;
        let own_groups = match (row.cell("group"), &mut groups) {
            (Ok(Some(names)), Ok(groups)) => groups.join(names, "", diagnostics),
            _ => Vec::new(),
        };
        let for_inspection = match (row.cell("inspect_at"), &mut groups) {
            (Ok(Some(cell)), Ok(groups)) => inspection_groups(cell, groups, diagnostics),
            _ => None,
        };
        let parts = &mut components.parts[placed.unit];
        let names = components.name_index.parts_of(placed.unit);
        let requires = required_parts(placed, names, diagnostics);
        refuse_unreplaceable(row, &requires, parts, diagnostics);
        for index in placed.parts.clone() {
            if let Ok(part) = &mut parts[index] {
                part.group = own_groups.first().copied();
                part.more_groups = Vec::from_iter(own_groups.iter().skip(1).copied());
                part.inspection_needs_stop = for_inspection.is_some();
                part.inspection_groups = for_inspection.clone().unwrap_or_default();
                part.requires =
                    Vec::from_iter(requires.iter().copied().filter(|&other| other != index));
            }
        }
    }
}

/// The set-ups that an inspection needs beside a stop; `None` if it needs no stop.
fn inspection_groups(
    cell: Cell<'_>,
    groups: &mut Groups,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<usize>> {
    let keywords = [("any", false), ("occasion", true)];
    let is_keyword = keywords.iter().any(|(word, _)| *word == folded(cell.text));
    if !is_keyword && groups.is_listed() {
        let otherwise = ". For an inspection with no set-up, write any or occasion";
        return Some(groups.join(cell, otherwise, diagnostics));
    }
    let needs_stop = cell.parse(|text| cell::keyword(text, &keywords), diagnostics);
    (needs_stop == Ok(true)).then(Vec::new)
}

fn refuse_unreplaceable(
    row: Row<'_>,
    required: &[usize],
    parts: &[Checked<Part>],
    diagnostics: &mut Diagnostics,
) {
    let required = required.iter().flat_map(|&other| &parts[other]);
    for other in required.filter(|other| !other.is_replaceable) {
        let message = "that part is never replaced, since it has no replace_cost; give it one, \
                       or remove it here";
        diagnostics.error(row.place("requires").value(&other.name), message);
    }
}

fn required_parts(
    own: &PlacedRow<'_>,
    names: &NameList,
    diagnostics: &mut Diagnostics,
) -> Vec<usize> {
    let row = own.row;
    let mut required = Vec::new();
    for name in names.split(row.text("requires")) {
        let place = row.place("requires").value(name);
        match names.positions(name) {
            Some(parts) if parts == own.parts && parts.len() == 1 => {
                diagnostics.note(place, "a part need not require itself; it was ignored")
            }
            Some(parts) => required.extend(parts),
            None => {
                let advice = names.advice(
                    name,
                    "write names from the component column, with | between them",
                    diagnostics,
                );
                diagnostics.error(place, format!("the unit has no such part; {advice}"));
            }
        }
    }
    required.sort_unstable();
    required.dedup();
    required
}
