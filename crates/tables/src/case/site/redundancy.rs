//! The redundancy table: sets of which only some members are needed.

use std::collections::HashSet;

use opportune_model::RedundantSet;

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::spelling::name_key;
use crate::base::text::counted;
use crate::case::parts::name_index::{NameIndex, NameList};
use crate::case::parts::roster::Roster;
use crate::case::parts::scoped_rows::ScopedRows;
use crate::case::settings::values::CaseSettings;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell::{self, Cell};
use crate::value::parsed::wrong;
use crate::value::timebase::Timebase;

const SCHEMA: Schema = Schema {
    known: &[
        "set",
        "members",
        "needs",
        "failure_cost",
        "downtime_cost",
        "unit",
        "type",
    ],
    required: &[
        &["set"],
        &["members"],
        &["needs"],
        &["failure_cost", "downtime_cost"],
    ],
};

/// The sets of each unit; empty if the file is not meant as such a table.
pub(crate) fn read_sets(
    file: &File,
    roster: &Roster,
    names: &NameIndex,
    settings: &CaseSettings<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Vec<RedundantSet>>> {
    if !Table::is_meant(file, &SCHEMA, &["members", "needs"], diagnostics) {
        return Ok(Vec::new());
    }
    let table = Table::read_counting(file, &SCHEMA, &roster.counters, diagnostics)?;
    let mut rows = ScopedRows::new();
    for row in table
        .rows()
        .filter(|row| row.check_width(diagnostics).is_ok())
        .collect::<Vec<_>>()
    {
        let scope = roster.scope_of(row, diagnostics);
        if let (Ok(scope), Ok(name)) = (scope, row.filled("set", "name the set", diagnostics))
            && let Err(first) = rows.add(scope, name_key(name.text), row)
        {
            let message = format!("row {first} has this name too; give each set its own");
            diagnostics.error(name.place, message);
        }
    }
    let mut by_unit = Vec::new();
    for (unit, member) in roster.members.iter().enumerate() {
        let timebase = Timebase::new(settings.step, member.usage.as_deref().map_err(|_| Reported));
        let own = rows.of_unit(roster, unit).into_iter();
        let sets = own.map(|(_, row)| read_set(row, names.parts_of(unit), &timebase, diagnostics));
        // Other units would only repeat the errors.
        let mut sets: Vec<_> = Vec::from_iter(sets).into_iter().collect::<Checked<_>>()?;
        for set in &mut sets {
            set.failure_cost *= member.size;
            set.downtime_cost *= member.size;
        }
        by_unit.push(sets);
    }
    Ok(by_unit)
}

fn read_set(
    row: Row<'_>,
    names: &NameList,
    timebase: &Timebase<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<RedundantSet> {
    let need = "name its parts, with | between members and & between the parts of one";
    let members = (row.filled("members", need, diagnostics))
        .and_then(|cell| members(cell, names, diagnostics));
    let most = members.as_ref().map_or(usize::MAX, Vec::len);
    let count = |text| match usize::try_from(cell::whole(text)?) {
        Ok(needs @ 1..) if needs <= most => Ok(needs),
        Ok(1..) => wrong(format!(
            "the set has only {}; lower this, or put | between more members",
            counted(most, "member")
        )),
        _ => wrong("this must be at least 1"),
    };
    let needs = row.required(
        "needs",
        "say how many members must work",
        count,
        diagnostics,
    );
    let failure_cost = row.optional("failure_cost", cell::non_negative, diagnostics);
    let downtime_cost = row.cell("downtime_cost")?;
    let downtime_cost = downtime_cost.map(|cell| timebase.cost_per_step(cell, diagnostics));
    let mut set = RedundantSet::new(row.text("set"), members?, needs?);
    match (failure_cost?, downtime_cost.transpose()?) {
        (None, None) => {
            let message = "the cell is empty; give what it costs when too few members work";
            return Err(diagnostics.error(row.place("failure_cost"), message));
        }
        (failure, downtime) => {
            set.failure_cost = failure.unwrap_or(0.0);
            set.downtime_cost = downtime.unwrap_or(0.0);
        }
    }
    Ok(set)
}

/// A name that stands for all copies of a part gives a member for each: `seal & impeller` pairs the
/// first seal with the first impeller, and so on.
fn members(
    cell: Cell<'_>,
    names: &NameList,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Vec<usize>>> {
    let mut members = Vec::new();
    let mut seen = HashSet::new();
    for text in names.split(cell.text) {
        let pieces = if names.positions(text).is_some() {
            1
        } else {
            usize::MAX
        };
        let mut ranges = Vec::new();
        for name in text.splitn(pieces, '&').map(str::trim) {
            let place = cell.place.value(name);
            let Some(parts) = names.positions(name) else {
                let remedy = "write names from the component column, with | between members and & \
                              between the parts of one";
                let advice = names.advice(name, remedy, diagnostics);
                return Err(
                    diagnostics.error(place, format!("the unit has no such part; {advice}"))
                );
            };
            if !parts.clone().all(|part| seen.insert(part)) {
                let message = "this part is in the set twice; one that all members need belongs in \
                               a set of its own";
                return Err(diagnostics.error(place, message));
            }
            ranges.push(parts);
        }
        let copies = ranges[0].len();
        if ranges.iter().any(|own| own.len() != copies) {
            let message = "these parts have different numbers of copies; name each copy, as in \
                           seal 1 & impeller 1 | seal 2 & impeller 2";
            return Err(diagnostics.error(cell.place.value(text), message));
        }
        members.extend(
            (0..copies).map(|copy| Vec::from_iter(ranges.iter().map(|own| own.start + copy))),
        );
    }
    Ok(members)
}
