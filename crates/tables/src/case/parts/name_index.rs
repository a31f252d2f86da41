//! Finding the unit and the part that a row is about.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use opportune_model::Part;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, name_key, suggest};
use crate::base::text::quoted;
use crate::case::unit::Case;
use crate::sheet::table::{Row, Table};
use crate::value::parsed::{Parsed, wrong};

/// The position of a unit in its fleet, and of a part in that unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PartId {
    pub(crate) unit: usize,
    pub(crate) part: usize,
}

impl PartId {
    pub(crate) fn of(self, cases: &[Case]) -> &Part {
        &cases[self.unit].unit().parts()[self.part]
    }
}

/// The part that a row names, or all its copies. They are alike, so the first tells of all.
#[derive(Clone, Copy)]
pub(crate) struct NamedParts {
    pub(crate) first: PartId,
    count: usize,
}

impl NamedParts {
    pub(crate) fn ids(self) -> impl Iterator<Item = PartId> + Clone {
        let PartId { unit, part } = self.first;
        (part..part + self.count).map(move |part| PartId { unit, part })
    }
}

/// Names, each with its position in the order of first appearance.
#[derive(Default)]
pub(crate) struct NameList {
    exact: HashMap<Box<str>, usize>,
    /// By [`name_key`], made when first needed. A key that several names share stands for none.
    loose: OnceCell<HashMap<String, Option<usize>>>,
    /// The names that stand for all the copies of a part, by [`name_key`].
    copies: HashMap<String, Range<usize>>,
}

impl NameList {
    /// The position of `name`, which goes last if it is new.
    pub(crate) fn add(&mut self, name: &str) -> usize {
        let next = self.exact.len();
        self.loose.take();
        *self.exact.entry(name.into()).or_insert(next)
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if let Some(&position) = self.exact.get(name) {
            return Some(position);
        }
        *self
            .loose
            .get_or_init(|| self.by_key())
            .get(&name_key(name))?
    }

    /// The position of `name`, or those of the copies that it stands for.
    pub(crate) fn positions(&self, name: &str) -> Option<Range<usize>> {
        match self.position(name) {
            Some(position) => Some(position..position + 1),
            None => self.copies.get(&name_key(name)).cloned(),
        }
    }

    /// The names in `text`, which has bars between them. A lone name may have a bar of its own.
    pub(crate) fn split<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_lone = text.contains('|') && self.positions(text).is_some();
        let names = text.splitn(if is_lone { 1 } else { usize::MAX }, '|');
        names.map(str::trim).filter(|name| !name.is_empty())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.exact.is_empty()
    }

    /// The name at this `position`. It takes a search, and serves messages.
    pub(crate) fn name(&self, position: usize) -> &str {
        let found = self.exact.iter().find(|(_, own)| **own == position);
        found.map_or("", |(name, _)| name)
    }

    fn by_key(&self) -> HashMap<String, Option<usize>> {
        let mut by_key = HashMap::new();
        for (name, &position) in &self.exact {
            by_key
                .entry(name_key(name))
                .and_modify(|only| *only = None)
                .or_insert(Some(position));
        }
        by_key
    }

    pub(crate) fn in_order(&self) -> Vec<&str> {
        let mut names = vec![""; self.exact.len()];
        for (name, &position) in &self.exact {
            names[position] = name;
        }
        names
    }

    /// The name that was meant by `unknown`, or else the `remedy`.
    pub(crate) fn advice(&self, unknown: &str, remedy: &str, diagnostics: &Diagnostics) -> String {
        let meant = diagnostics
            .has_room()
            .then(|| suggest(unknown, self.in_order()));
        meant
            .flatten()
            .map_or_else(|| remedy.to_owned(), did_you_mean)
    }
}

/// The names of a fleet's units and of their parts. A unit with no name has the empty one.
#[derive(Default)]
pub(crate) struct NameIndex {
    units: NameList,
    parts: Vec<NameList>,
}

impl NameIndex {
    pub(crate) fn of_cases(cases: &[Case]) -> Self {
        let mut name_index =
            Self::of_units(cases.iter().map(|case| case.name().unwrap_or_default()));
        for (unit, case) in cases.iter().enumerate() {
            for part in case.unit().parts() {
                name_index.add_to(unit, &part.name);
            }
            for copies in case.copies() {
                name_index.add_copies(unit, &copies.name, copies.parts.clone());
            }
        }
        name_index
    }

    /// Units of these `names`, with no parts yet.
    pub(crate) fn of_units<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut name_index = Self::default();
        for name in names {
            name_index.units.add(name);
            name_index.parts.push(NameList::default());
        }
        name_index
    }

    pub(crate) fn add_copies(&mut self, unit: usize, name: &str, parts: Range<usize>) {
        self.parts[unit].copies.insert(name_key(name), parts);
    }

    pub(crate) fn add_to(&mut self, unit: usize, part: &str) -> PartId {
        PartId {
            unit,
            part: self.parts[unit].add(part),
        }
    }

    pub(crate) fn parts_of(&self, unit: usize) -> &NameList {
        &self.parts[unit]
    }

    /// A unit that is alone needs no naming.
    pub(crate) fn find(&self, unit: &str, part: &str) -> Option<PartId> {
        let unit = if self.parts.len() == 1 {
            0
        } else {
            self.units.position(unit)?
        };
        Some(PartId {
            unit,
            part: self.parts[unit].position(part)?,
        })
    }

    /// Refuses a table of several units for a case that names none.
    pub(crate) fn check_units(&self, table: &Table, diagnostics: &mut Diagnostics) -> Checked<()> {
        if !self.is_nameless() {
            return Ok(());
        }
        let mut named = table
            .rows()
            .filter(|row| row.fits() && !row.text("unit").is_empty());
        let Some(first) = named.next() else {
            return Ok(());
        };
        let unit = name_key(first.text("unit"));
        let Some(other) = named.find(|row| name_key(row.text("unit")) != unit) else {
            return Ok(());
        };
        let message = format!(
            "row {} is about another unit, but the case has only one; add a unit column to the \
             components table, or keep the rows of one unit",
            first.number()
        );
        Err(diagnostics.error(other.place("unit"), message))
    }

    fn is_nameless(&self) -> bool {
        self.parts.len() == 1 && self.units.position("").is_some()
    }

    pub(crate) fn of_row(
        &self,
        row: Row<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<NamedParts> {
        let unit = self.unit_of_row(row, diagnostics);
        self.part_of_row(row, unit, diagnostics)
    }

    /// The part of a `row` whose `unit` has been read.
    pub(crate) fn part_of_row(
        &self,
        row: Row<'_>,
        unit: Checked<usize>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<NamedParts> {
        let name = row.filled("component", "name the part", diagnostics)?;
        let unit = unit?;
        let parts = self.parts[unit].positions(name.text).ok_or_else(|| {
            let within = if self.parts.len() > 1 {
                format!(" in {}", quoted(row.text("unit")))
            } else {
                String::new()
            };
            let advice =
                self.parts[unit].advice(name.text, "add it there, or remove this row", diagnostics);
            diagnostics.error(
                name.place,
                format!("the components table has no such part{within}; {advice}"),
            )
        })?;
        Ok(NamedParts {
            first: PartId {
                unit,
                part: parts.start,
            },
            count: parts.len(),
        })
    }

    pub(crate) fn unit_of_row(
        &self,
        row: Row<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<usize> {
        if self.is_nameless() || (self.parts.len() == 1 && row.text("unit").is_empty()) {
            return Ok(0);
        }
        let name = row.filled(
            "unit",
            "the case has several units, so name the one that this is about",
            diagnostics,
        )?;
        self.unit_named(name.text, diagnostics)
            .map_err(|error| error.report(name.place, diagnostics))
    }

    fn unit_named(&self, name: &str, diagnostics: &Diagnostics) -> Parsed<usize> {
        let Some(unit) = self.units.position(name) else {
            let advice = self
                .units
                .advice(name, "add it there, or remove this row", diagnostics);
            return wrong(format!("the components table has no such unit; {advice}"));
        };
        Ok(unit)
    }
}
