//! The units of a case, with their types: from `fleet.csv`, or else as the components name them.

use std::collections::HashMap;
use std::sync::Arc;

use opportune_model::MAX_AGE;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::case::parts::name_index::NameList;
use crate::case::settings::values::CaseSettings;
use crate::case::unit::Case;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell::{self, Cell};
use crate::value::clock::Moment;
use crate::value::duration::Rounding;
use crate::value::parsed::wrong;
use crate::value::timebase::{Readings, Timebase};
use crate::value::usage::Usage;

const SCHEMA: Schema = Schema {
    known: &[
        "unit",
        "type",
        "age",
        "in_service",
        "usage",
        "occasion_cost",
        "size",
    ],
    required: &[&["unit"]],
};

/// The units that a row is about. Where rows overlap, the later kind counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scope {
    All,
    Type(usize),
    Unit(usize),
}

/// What sets one unit apart from the others of its type.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) type_position: Option<usize>,
    pub(crate) usage: Checked<Arc<Usage>>,
    /// For its parts that have none, on the date of the case's ages.
    pub(crate) age: Option<UnitAge>,
    pub(crate) occasion_cost: Option<f64>,
    pub(crate) size: f64,
    /// Its row in the fleet table.
    row: usize,
}

#[derive(Clone)]
pub(crate) enum UnitAge {
    /// With the text that gave it.
    Read(Readings, String),
    /// It came into service so many steps before the start.
    InService(usize),
}

#[derive(Default)]
pub(crate) struct Roster {
    pub(crate) units: NameList,
    pub(crate) types: NameList,
    pub(crate) members: Vec<Member>,
    /// The name of the fleet table, if there is one.
    file: Option<String>,
    /// Every counter that some unit has.
    pub(crate) counters: Vec<String>,
}

impl Member {
    fn new(usage: Checked<Arc<Usage>>) -> Self {
        Self {
            type_position: None,
            usage,
            age: None,
            occasion_cost: None,
            size: 1.0,
            row: 0,
        }
    }
}

impl Roster {
    /// Without a fleet table it is empty, and takes its units from the components.
    pub(crate) fn read(
        file: Option<Checked<File>>,
        settings: &CaseSettings,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut roster = Self::default();
        if let Ok(usage) = &settings.usage {
            roster.add_counters(usage);
        }
        let file = file.transpose()?;
        let telling = &SCHEMA.known[1..];
        let Some(file) = file.filter(|file| Table::is_meant(file, &SCHEMA, telling, diagnostics))
        else {
            return Ok(roster);
        };
        // The header of an age may name a counter that only the rows define.
        let first_look = Table::read(&file, &SCHEMA, &mut Diagnostics::default());
        for row in first_look.iter().flat_map(Table::rows) {
            roster
                .add_counters(&Usage::parse(row.text("usage"), settings.step).unwrap_or_default());
        }
        let table = Table::read_counting(&file, &SCHEMA, &roster.counters, diagnostics)?;
        if table.rows().len() == 0 {
            let message = "the table has no units; add a row for each below the header";
            return Err(diagnostics.error(table.place(), message));
        }
        roster.file = Some(file.name);
        let mut usages = HashMap::new();
        let mut verdict = Ok(());
        for row in table.rows() {
            verdict = verdict.and(roster.add_row(row, settings, &mut usages, diagnostics));
        }
        verdict.map(|()| roster)
    }

    /// The units that have been read.
    pub(crate) fn of_cases(cases: &[Case]) -> Self {
        let mut roster = Self::default();
        for case in cases {
            roster.units.add(case.name().unwrap_or_default());
            roster.add_counters(&case.usage);
            roster.members.push(Member {
                type_position: case.type_name().map(|name| roster.types.add(name)),
                ..Member::new(Ok(Arc::clone(&case.usage)))
            });
        }
        roster
    }

    fn add_counters(&mut self, usage: &Usage) {
        for name in usage.names() {
            if !self.counters.iter().any(|known| known == name) {
                self.counters.push(name.to_owned());
            }
        }
    }

    /// Fails only if the unit's name cannot be told.
    fn add_row<'a>(
        &mut self,
        row: Row<'a>,
        settings: &CaseSettings,
        usages: &mut HashMap<&'a str, Checked<Arc<Usage>>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        row.check_width(diagnostics)?;
        let name = row.filled("unit", "name the unit", diagnostics)?;
        if let Some(first) = self.members.get(self.units.add(name.text)) {
            let message = format!("row {} has this unit too; keep one", first.row);
            return Err(diagnostics.error(name.place, message));
        }
        let usage = match row.cell("usage")? {
            Some(cell) => usages.entry(cell.text).or_insert_with(|| {
                let own = cell.parse(|text| Usage::parse(text, settings.step), diagnostics)?;
                Ok(Arc::new(
                    own.or(settings.usage.as_ref().map_err(|_| Reported)?),
                ))
            }),
            None => &settings.usage,
        };
        let mut member = Member::new(usage.clone());
        member.row = row.number();
        member.type_position = row.cell("type")?.map(|cell| self.type_named(cell.text));
        member.age = unit_age(row, &member, settings, diagnostics).ok().flatten();
        let occasion_cost = row.optional("occasion_cost", cell::amount, diagnostics);
        member.occasion_cost = occasion_cost.ok().flatten();
        let size = |text| match cell::amount(text)? {
            0.0 => wrong("this must be above 0; write 1 for a unit of the usual size"),
            size => Ok(size),
        };
        member.size = (row.optional("size", size, diagnostics).ok().flatten()).unwrap_or(1.0);
        self.members.push(member);
        Ok(())
    }

    fn type_named(&mut self, name: &str) -> usize {
        (self.types.position(name)).unwrap_or_else(|| self.types.add(name))
    }

    /// Whether a fleet table lists the units.
    pub(crate) fn is_listed(&self) -> bool {
        self.file.is_some()
    }

    pub(crate) fn has_types(&self) -> bool {
        !self.types.is_empty()
    }

    /// The position of a unit that the components name, which goes last if it is new.
    pub(super) fn add_unlisted(&mut self, name: &str, usage: &Checked<Arc<Usage>>) -> usize {
        let position = self.units.add(name);
        if position == self.members.len() {
            self.members.push(Member::new(usage.clone()));
        }
        position
    }

    pub(super) fn refuse_unit_without_parts(&self, unit: usize, diagnostics: &mut Diagnostics) {
        let Member {
            type_position, row, ..
        } = self.members[unit];
        let (column, name) = match type_position {
            Some(position) => ("type", self.types.name(position)),
            None => ("unit", self.units.name(unit)),
        };
        let place = Place::file(self.file.as_deref().unwrap_or_default()).row(row);
        let message = format!(
            "the components table has no parts for this {column}; correct the name, or give it \
             rows there"
        );
        diagnostics.error(place.column(column).value(name), message);
    }

    /// Those that the `unit` at this position is in, widest first.
    pub(crate) fn scopes_of(&self, unit: usize) -> impl Iterator<Item = Scope> + Clone + use<> {
        let of_type = self.members[unit].type_position.map(Scope::Type);
        [Some(Scope::All), of_type, Some(Scope::Unit(unit))]
            .into_iter()
            .flatten()
    }

    /// The units that `row` names, in its columns `unit` and `type`.
    pub(crate) fn scope_of(&self, row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<Scope> {
        let of_type = row.cell("type")?;
        let of_type = of_type.map(|cell| self.find(&self.types, cell, "type", diagnostics));
        let Some(name) = row.cell("unit")? else {
            return Ok(of_type.transpose()?.map_or(Scope::All, Scope::Type));
        };
        let unit = self.find(&self.units, name, "unit", diagnostics)?;
        match of_type.transpose()? {
            Some(given) if Some(given) != self.members[unit].type_position => {
                let message = "the row's unit is of another type; correct this cell, or empty it";
                Err(diagnostics.error(row.place("type"), message))
            }
            _ => Ok(Scope::Unit(unit)),
        }
    }

    fn find(
        &self,
        names: &NameList,
        cell: Cell<'_>,
        noun: &str,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        names.position(cell.text).ok_or_else(|| {
            let table = if self.is_listed() || self.has_types() {
                "fleet"
            } else {
                "components"
            };
            let advice = names.advice(cell.text, "add it there, or remove this row", diagnostics);
            diagnostics.error(
                cell.place,
                format!("the {table} table has no such {noun}; {advice}"),
            )
        })
    }
}

fn unit_age(
    row: Row<'_>,
    member: &Member,
    settings: &CaseSettings,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<UnitAge>> {
    match (row.cell("age")?, row.cell("in_service")?) {
        (None, None) => Ok(None),
        (Some(_), Some(date)) => {
            let message = "the row has an age too; keep one of the two";
            Err(diagnostics.error(date.place, message))
        }
        (Some(age), None) => {
            let usage = member.usage.as_deref().map_err(|_| Reported);
            let timebase = Timebase::new(settings.step, usage);
            let readings = timebase.whole_readings(age, Rounding::Up, diagnostics)?;
            Ok(Some(UnitAge::Read(readings, age.text.to_owned())))
        }
        (None, Some(date)) => {
            let steps_ago = |text| {
                let clock = settings.clock.as_ref().map_err(|_| Reported)?;
                match -clock.offset_of(Moment::Date(cell::date(text)?))? {
                    ..0 => wrong("this is after the start of the plan; remove the unit until then"),
                    steps if steps > MAX_AGE as i64 => wrong("this is too long before the start"),
                    steps => Ok(steps as usize),
                }
            };
            Ok(Some(UnitAge::InService(
                date.parse(steps_ago, diagnostics)?,
            )))
        }
    }
}
