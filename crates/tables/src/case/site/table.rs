//! What the tables of a site have in common.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::sheet::schema::Schema;
use crate::sheet::table::Table;
use crate::storage::file::File;

/// Ignoring a `unit` column would put the rule of one unit on all of them.
pub(super) fn read_site_table(
    file: &File,
    schema: &Schema,
    diagnostics: &mut Diagnostics,
) -> Checked<Table> {
    let table = Table::read(file, schema, diagnostics)?;
    if let Some(row) = table
        .rows()
        .find(|row| row.fits() && !row.text("unit").is_empty())
    {
        let message = "this table holds for every unit; remove the column, or give units with \
                       rules of their own a case of their own";
        diagnostics.error(row.place("unit"), message);
    }
    Ok(table)
}
