//! The cells of the components table that tie a part to others: `group` and `requires`.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::components::Components;
use crate::case::parts::name_index::{NameList, PartId};
use crate::case::site::groups::Groups;
use crate::sheet::table::{Row, Table};

/// Gives the parts that were read from `table` their groups, and the parts that they require.
pub(crate) fn read_dependencies(
    table: &Table,
    components: &mut Components,
    mut groups: Checked<&mut Groups>,
    diagnostics: &mut Diagnostics,
) {
    for (row, &id) in table
        .rows()
        .zip(&components.rows)
        .filter(|(row, _)| row.fits())
    {
        let group = match (row.cell("group"), &mut groups) {
            (Ok(Some(name)), Ok(groups)) => groups.join(name, diagnostics).ok(),
            _ => None,
        };
        let requires = required_parts(
            row,
            id,
            components.name_index.parts_of(id.unit),
            diagnostics,
        );
        if let Ok(part) = &mut components.parts[id.unit][id.part] {
            part.group = group;
            part.requires = requires;
        }
    }
}

fn required_parts(
    row: Row<'_>,
    own: PartId,
    names: &NameList,
    diagnostics: &mut Diagnostics,
) -> Vec<usize> {
    let text = row.text("requires");
    // A name may have a bar of its own.
    let most = if names.position(text).is_some() {
        1
    } else {
        usize::MAX
    };
    let mut required = Vec::new();
    for name in text
        .splitn(most, '|')
        .map(str::trim)
        .filter(|name| !name.is_empty())
    {
        let place = row.place("requires").value(name);
        match names.position(name) {
            Some(part) if part == own.part => {
                diagnostics.note(place, "a part need not require itself; it was ignored")
            }
            Some(part) => required.push(part),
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
