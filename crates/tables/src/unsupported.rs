//! Columns of site rules and fleets. They are refused, since ignoring them gives a wrong plan.

use crate::cell;
use crate::diagnostic::{Checked, Diagnostics};
use crate::table::Table;
use crate::text::quoted;

/// The one unit that a table names, if any. It must be `expected` when that is given.
pub(crate) fn single_unit(
    table: &Table,
    expected: Option<&str>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<String>> {
    let mut unit = expected;
    for row in table.rows().filter(|row| row.fits()) {
        let name = row.text("unit");
        if name.is_empty() {
            continue;
        }
        let first = *unit.get_or_insert(name);
        if name != first {
            let message = format!(
                "several units in one case are not supported yet, and this case is about {}; give \
                 each unit a folder of its own",
                quoted(first)
            );
            return Err(diagnostics.error(row.place("unit"), message));
        }
    }
    Ok(unit.map(str::to_owned))
}

/// Gives one error for each column of site rules that the components table uses.
pub(crate) fn refuse_site_rules(components: &Table, diagnostics: &mut Diagnostics) {
    let rows = || components.rows().filter(|row| row.fits());
    for (column, rule) in
        [("hours", "crew hours"), ("group", "groups of parts"), ("requires", "parts that require others")]
    {
        if let Some(row) = rows().find(|row| !row.text(column).is_empty()) {
            let message = format!("{rule} are not supported yet; remove this column to plan without them");
            diagnostics.error(row.place(column), message);
        }
    }
    let mut is_refused = false;
    for row in rows() {
        let needs_stop = |text| cell::keyword(text, &[("any", false), ("occasion", true)]);
        if row.optional("inspect_at", needs_stop, diagnostics) == Ok(Some(true)) && !is_refused {
            is_refused = true;
            diagnostics.error(
                row.place("inspect_at"),
                "inspections that need a stop are not supported yet; remove this column to allow \
                 them at any step",
            );
        }
    }
}
