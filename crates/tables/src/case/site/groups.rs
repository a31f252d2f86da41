//! The groups: parts that share a set-up.

use opportune_model::Group;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::case::parts::name_index::NameList;
use crate::sheet::schema::Schema;
use crate::sheet::table::Table;
use crate::storage::file::File;
use crate::value::cell::{self, Cell};

const SCHEMA: Schema = Schema {
    known: &["group", "setup_cost", "unit"],
    required: &[&["group"], &["setup_cost"]],
};

/// The default is that of a case with no such table.
#[derive(Default)]
pub(crate) struct Groups {
    file: Option<String>,
    is_sheet: bool,
    names: NameList,
    listed: Vec<Listed>,
}

struct Listed {
    group: Group,
    row: usize,
    has_members: bool,
}

impl Groups {
    /// Fails only if their names cannot be told.
    pub(crate) fn read(file: &File, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let table = Table::read(file, &SCHEMA, diagnostics)?;
        // Ignoring it would put the set-up of one unit on all of them.
        if let Some(row) = (table.rows()).find(|row| row.fits() && !row.text("unit").is_empty()) {
            let message = "this table holds for every unit; remove the column, and give a set-up of \
                           one unit a name of its own";
            diagnostics.error(row.place("unit"), message);
        }
        let mut groups = Self {
            file: Some(file.name.clone()),
            is_sheet: file.is_sheet,
            ..Self::default()
        };
        let mut verdict = Ok(());
        for row in table.rows() {
            let need = "give the cost of the set-up that the group's parts share";
            let cost = row
                .check_width(diagnostics)
                .and_then(|()| row.required("setup_cost", need, cell::amount, diagnostics));
            let name = row.filled("group", "name the group", diagnostics);
            verdict = verdict.and(name.map(drop));
            let Ok(name) = name else { continue };
            if let Some(first) = groups.listed.get(groups.names.add(name.text)) {
                diagnostics.error(
                    name.place,
                    format!("row {} has this group too; keep one", first.row),
                );
            } else {
                let group = Group::new(name.text, cost.unwrap_or(0.0));
                groups.listed.push(Listed {
                    group,
                    row: row.number(),
                    has_members: false,
                });
            }
        }
        verdict.map(|()| groups)
    }

    pub(super) fn is_listed(&self) -> bool {
        self.file.is_some()
    }

    /// The positions of the groups that a part names. `otherwise` ends the error for a wrong one.
    pub(super) fn join(
        &mut self,
        names: Cell<'_>,
        otherwise: &str,
        diagnostics: &mut Diagnostics,
    ) -> Vec<usize> {
        let mut positions = Vec::new();
        for name in self.names.split(names.text) {
            let Some(position) = self.names.position(name) else {
                let message = self.why_not_found(name, diagnostics) + otherwise;
                diagnostics.error(names.place.value(name), message);
                continue;
            };
            self.listed[position].has_members = true;
            if !positions.contains(&position) {
                positions.push(position);
            }
        }
        positions
    }

    fn why_not_found(&self, name: &str, diagnostics: &Diagnostics) -> String {
        if self.file.is_none() {
            return "a group needs its set-up cost; list it in the groups.csv of a case folder (in \
                    a workbook, the sheet \"groups\"), with the columns group,setup_cost"
                .to_owned();
        }
        let advice = self
            .names
            .advice(name, "add it there, with its setup_cost", diagnostics);
        let table = if self.is_sheet {
            "the sheet of groups"
        } else {
            "groups.csv"
        };
        format!("{table} has no such group; {advice}")
    }

    /// The groups, once all parts have joined theirs.
    pub(crate) fn finish(self, diagnostics: &mut Diagnostics) -> Vec<Group> {
        let file = Place::file(self.file.as_deref().unwrap_or_default());
        for Listed { group, row, .. } in self.listed.iter().filter(|listed| !listed.has_members) {
            let message =
                "no part is in this group; name it in the group column of the components table";
            diagnostics.note(file.row(*row).column("group").value(&group.name), message);
        }
        self.listed.into_iter().map(|listed| listed.group).collect()
    }
}
