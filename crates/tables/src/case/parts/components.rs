//! The components table: the parts of each unit, from rows for the unit, for its type or for all.

use std::collections::HashMap;
use std::ops::Range;

use opportune_model::{MAX_PARTS, Part};

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::spelling::name_key;
use crate::case::parts::law::note_unused;
use crate::case::parts::matrix::Matrices;
use crate::case::parts::name_index::{NameIndex, NameList, PartId};
use crate::case::parts::part_row::{PartReader, ReadPart};
use crate::case::parts::repairs::RepairRows;
use crate::case::parts::roster::Roster;
use crate::case::parts::scoped_rows::ScopedRows;
use crate::case::parts::unit_layout::{UnitLayout, unify_unit_names};
use crate::case::purpose::Purpose;
use crate::case::settings::values::CaseSettings;
use crate::case::unit::{Copies, PartConversion};
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::storage::source::Source;
use crate::value::cell;
use crate::value::parsed::wrong;

/// No case has more parts than this, however few rows give them.
const MOST_PARTS: usize = 2_000_000;

const WITH_TYPES: Schema = Schema {
    known: &[
        "component",
        "model",
        "replace_cost",
        "failure_cost",
        "inspect_cost",
        "downtime_cost",
        "operating_cost",
        "failure",
        "life",
        "shape",
        "scale",
        "states",
        "matrix",
        "rate",
        "sigma",
        "failure_level",
        "exponent",
        "age",
        "max_life",
        "min_life",
        "delay_gain",
        "strategy",
        "unit",
        "hours",
        "group",
        "requires",
        "inspect_at",
        "copies",
        "stays",
        "pf_interval",
        "inspect_every",
        "max_failure_chance",
        "life_left",
        "shape_low",
        "shape_high",
        "scale_low",
        "scale_high",
        "fit_correlation",
        "life_low",
        "life_high",
        "accuracy",
        "type",
    ],
    required: &[&["component"], &["model"], &["replace_cost"]],
};

pub(crate) const SCHEMA: Schema = WITH_TYPES.with_types(false);

/// The named rows. One with bad cells is still a name that other tables may use.
#[derive(Default)]
pub(crate) struct Components {
    pub(crate) name_index: NameIndex,
    /// By unit. A part is there if its law is sound, with defaults in place of other bad cells.
    pub(crate) parts: Vec<Vec<Checked<Part>>>,
    /// By unit.
    pub(crate) copies: Vec<Vec<Copies>>,
    pub(crate) conversions: Vec<Vec<PartConversion>>,
    /// The unit of wear, if the header gives one.
    pub(crate) wear_unit: Option<String>,
}

/// A row as it holds for one unit, with the parts that it gives.
pub(crate) struct PlacedRow<'t> {
    pub(crate) row: Row<'t>,
    pub(crate) unit: usize,
    pub(crate) parts: Range<usize>,
}

/// The tables that describe the parts.
#[derive(Clone, Copy)]
pub(crate) struct PartTables<'t> {
    pub(crate) components: &'t Table,
    pub(crate) repairs: Option<&'t Table>,
}

/// A case that `has_repairs` may have no part that is ever replaced.
pub(crate) fn components_table(
    file: &File,
    roster: &Roster,
    has_repairs: bool,
    diagnostics: &mut Diagnostics,
) -> Checked<Table> {
    let mut schema = WITH_TYPES.with_types(roster.has_types());
    if has_repairs {
        schema.required = &schema.required[..2];
    }
    let mut table = Table::read_counting(file, &schema, &roster.counters, diagnostics)?;
    if !roster.is_listed() {
        unify_unit_names(&mut table);
    }
    if table.rows().len() == 0 {
        let message = "the table has no parts; add a row for each below the header";
        return Err(diagnostics.error(table.place(), message));
    }
    Ok(table)
}

/// Fails only if the names of the parts or of their units cannot be told.
pub(crate) fn read_components<'t>(
    tables: PartTables<'t>,
    roster: &mut Roster,
    settings: &CaseSettings,
    source: &mut Source<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<(Components, Vec<PlacedRow<'t>>)> {
    let table = tables.components;
    let mut verdict = Ok(());
    let rows = if roster.is_listed() {
        rows_of_listed_units(table, roster, &mut verdict, diagnostics)?
    } else {
        rows_by_unit_column(table, roster, settings, &mut verdict, diagnostics)?
    };
    note_unused(table, SCHEMA.known, diagnostics);
    let repairs = RepairRows::new(tables.repairs, roster, diagnostics);
    let mut reader = PartReader {
        settings,
        matrices: Matrices::new(source, table.sheet().reading),
    };
    let mut components = Components::of_units(roster, table);
    let mut placed: Vec<PlacedRow> = Vec::with_capacity(rows.len());
    let mut first_rows = vec![Vec::new(); roster.members.len()];
    let mut repairs_by_unit = HashMap::new();
    let mut count = 0;
    for (unit, row) in rows {
        let mut own_repairs: &[Row] = &[];
        if tables.repairs.is_some() {
            let of_unit =
                (repairs_by_unit.entry(unit)).or_insert_with(|| repairs.of_unit(roster, unit));
            own_repairs =
                (of_unit.get(name_key(row.text("component")).as_str())).map_or(&[], Vec::as_slice);
            repairs.mark_used(own_repairs);
        }
        let copies = copies_of(row, diagnostics).unwrap_or(1);
        count += copies;
        if count > MOST_PARTS {
            let message = format!("the case has more than {MOST_PARTS} parts; split it");
            return Err(diagnostics.error(table.place(), message));
        }
        let first = first_rows[unit].len();
        for name in copy_names(row.text("component"), copies) {
            let id = components.name_index.add_to(unit, &name);
            match first_rows[unit].get(id.part) {
                Some(first) if !name.is_empty() => {
                    let message = format!("row {first} has this name too; give each part its own");
                    diagnostics.error(row.place("component").value(&name), message);
                }
                Some(_) => {}
                None => first_rows[unit].push(row.number()),
            }
        }
        let parts = first..first_rows[unit].len();
        let read = reader.read(row, own_repairs, &roster.members[unit], diagnostics);
        components.add(
            PartId { unit, part: first },
            parts.len(),
            row.text("component"),
            read,
        );
        placed.push(PlacedRow { row, unit, parts });
    }
    let mut names = NameList::default();
    for row in table.rows().filter(|_| tables.repairs.is_some()) {
        names.add(row.text("component"));
    }
    repairs.finish(&names, diagnostics);
    verdict.map(|()| (components, placed))
}

impl Components {
    fn of_units(roster: &Roster, table: &Table) -> Self {
        let units = roster.members.len();
        Self {
            name_index: NameIndex::of_units(roster.units.in_order()),
            parts: vec![Vec::new(); units],
            copies: vec![Vec::new(); units],
            conversions: vec![Vec::new(); units],
            wear_unit: ["failure_level", "rate", "sigma"]
                .into_iter()
                .find_map(|name| table.column(name)?.unit.wear.clone()),
        }
    }

    /// Adds so many `copies` of the part that was `read` under this `name`, from the `first` on.
    fn add(&mut self, first: PartId, copies: usize, name: &str, read: ReadPart) {
        let PartId { unit, part } = first;
        let parts = part..part + copies;
        if copies > 1 {
            self.name_index.add_copies(unit, name, parts.clone());
            self.copies[unit].push(Copies {
                name: name.to_owned(),
                parts,
            });
        }
        let conversions = read.conversions.into_iter().filter(|_| copies > 0);
        self.conversions[unit].extend(conversions.map(|conversion| PartConversion {
            component: name.to_owned(),
            conversion,
        }));
        for (name, mut part) in copy_names(name, copies).zip(std::iter::repeat_n(read.part, copies))
        {
            if let Ok(part) = &mut part {
                part.name = name;
            }
            self.parts[unit].push(part);
        }
    }
}

fn copies_of(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<usize> {
    let count = |text| match usize::try_from(cell::whole(text)?) {
        Ok(copies @ 1..=MAX_PARTS) => Ok(copies),
        _ => wrong(format!("this must be from 1 to {MAX_PARTS}")),
    };
    Ok(row.optional("copies", count, diagnostics)?.unwrap_or(1))
}

fn copy_names(name: &str, copies: usize) -> impl Iterator<Item = String> {
    (1..=copies).map(move |number| match copies {
        1 => name.to_owned(),
        _ => format!("{name} {number}"),
    })
}

/// Each row with the position of its unit, which the `roster` learns of here.
fn rows_by_unit_column<'t>(
    table: &'t Table,
    roster: &mut Roster,
    settings: &CaseSettings,
    verdict: &mut Checked<()>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(usize, Row<'t>)>> {
    let layout = (settings.purpose == Purpose::Plan)
        .then(|| UnitLayout::of(table, diagnostics))
        .transpose()?;
    let mut rows = Vec::with_capacity(table.rows().len());
    for row in table.rows() {
        let unit = layout.map_or(Ok(row.text("unit")), |layout| {
            layout.unit_of(row, diagnostics)
        });
        if row.check_width(diagnostics).is_ok() {
            let _ = row.filled("component", "name the part", diagnostics);
        }
        *verdict = verdict.and(row.cell("component").and(unit).map(drop));
        rows.extend(unit.map(|unit| (roster.add_unlisted(unit, &settings.usage), row)));
    }
    Ok(rows)
}

/// For each unit of the fleet table in turn, the rows that hold for it.
fn rows_of_listed_units<'t>(
    table: &'t Table,
    roster: &Roster,
    verdict: &mut Checked<()>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(usize, Row<'t>)>> {
    let mut scoped = ScopedRows::new();
    for row in table.rows() {
        let added = row.check_width(diagnostics).and_then(|()| {
            let scope = roster.scope_of(row, diagnostics);
            let name = row.filled("component", "name the part", diagnostics)?;
            scoped
                .add(scope?, name_key(name.text), row)
                .map_err(|first| {
                    let message = format!("row {first} has this name too; give each part its own");
                    diagnostics.error(name.place, message)
                })
        });
        *verdict = verdict.and(added);
    }
    let mut rows = Vec::new();
    for unit in 0..roster.members.len() {
        let own = scoped.of_unit(roster, unit);
        if own.is_empty() && verdict.is_ok() {
            roster.refuse_unit_without_parts(unit, diagnostics);
        }
        rows.extend(own.into_iter().map(|(_, row)| (unit, row)));
        if rows.len() > MOST_PARTS {
            break;
        }
    }
    let units_with_parts = rows.chunk_by(|a, b| a.0 == b.0).count();
    if units_with_parts < roster.members.len() && rows.len() <= MOST_PARTS {
        return Err(Reported);
    }
    Ok(rows)
}
