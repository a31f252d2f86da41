//! One row of a plan table: a piece of work, or a stop with none.

use opportune_model::{ActionKind, Booking};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::case::parts::name_index::{NameIndex, NameList};
use crate::case::plan::booked::Bookable;
use crate::case::time::row_time::RowTime;
use crate::case::unit::Case;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell;
use crate::value::parsed::{Parsed, wrong};

/// The column that makes a table one of calendars.
pub(crate) const STOP_KIND: &str = "stop_kind";
/// The action of a row that has no work.
pub(super) const STOP: &str = "stop";

const DATED: Schema = Schema {
    known: &["step", "date", "component", "action", "provisional", "unit"],
    required: &[&["step", "date"], &["component"], &["action"]],
};

const WITH_CALENDAR: Schema = Schema {
    known: &[
        "step",
        "date",
        "component",
        "action",
        "provisional",
        "unit",
        "chance",
        STOP_KIND,
        "booked",
    ],
    required: &[&["step", "date"], &[STOP_KIND]],
};

/// Without the column `stop_kind`, any `chance` and `booked` are the user's own.
pub(crate) fn plan_table(file: &File, diagnostics: &mut Diagnostics) -> Checked<Table> {
    Table::read_either(file, STOP_KIND, &WITH_CALENDAR, &DATED, diagnostics)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum StopKind {
    /// The stop is in the calendar.
    Planned,
    /// The work needs a stop where none is planned.
    Extra,
}

impl StopKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Planned => "planned",
            Self::Extra => "extra",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Work {
    pub(super) part: usize,
    pub(super) kind: ActionKind,
    /// Always false in a table without calendars.
    pub(super) is_provisional: bool,
}

/// A sound row.
pub(crate) struct PlanEntry<'a> {
    pub(super) row: Row<'a>,
    pub(crate) unit: usize,
    pub(crate) when: RowTime,
    pub(super) work: Option<Work>,
    pub(super) stop_kind: Option<StopKind>,
    pub(super) booking: Option<Booking>,
}

/// Reads the rows of a plan for some cases.
pub(crate) struct EntryReader<'a> {
    name_index: &'a NameIndex,
    groups: NameList,
}

impl<'a> EntryReader<'a> {
    pub(crate) fn new(cases: &[Case], name_index: &'a NameIndex) -> Self {
        let mut groups = NameList::default();
        // The units share their site.
        for group in &cases[0].unit().site().groups {
            groups.add(&group.name);
        }
        Self { name_index, groups }
    }

    /// The rest of a `row` whose time has been read.
    pub(crate) fn read<'t>(
        &self,
        row: Row<'t>,
        when: Checked<RowTime>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<PlanEntry<'t>> {
        let unit = self.name_index.unit_of_row(row, diagnostics);
        let work = if is_bare_stop(row) {
            Ok(None)
        } else {
            self.work(row, unit, diagnostics).map(Some)
        };
        let stop_kind = stop_kind(row, diagnostics);
        let unit = unit?;
        let bookable = Bookable {
            groups: &self.groups,
            parts: self.name_index.parts_of(unit),
        };
        let booked = row.cell("booked")?;
        let booking = booked.map(|cell| bookable.read(cell, diagnostics));
        Ok(PlanEntry {
            row,
            unit,
            when: when?,
            work: work?,
            stop_kind: stop_kind?,
            booking: booking.transpose()?,
        })
    }

    fn work(
        &self,
        row: Row<'_>,
        unit: Checked<usize>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Work> {
        let id = self.name_index.part_of_row(row, unit, diagnostics);
        let kind = kind(row, diagnostics);
        let is_provisional = if row.has(STOP_KIND) {
            row.optional("provisional", yes_or_no, diagnostics)?
        } else {
            None
        };
        Ok(Work {
            part: id?.part,
            kind: kind?,
            is_provisional: is_provisional.unwrap_or(false),
        })
    }
}

/// Whether `row` stands for a stop alone, with no work.
pub(crate) fn is_bare_stop(row: Row<'_>) -> bool {
    row.has(STOP_KIND)
        && row.text("component").is_empty()
        && ["", STOP].contains(&folded(row.text("action")).as_str())
}

pub(crate) fn kind(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<ActionKind> {
    if row.has(STOP_KIND) && folded(row.text("action")) == STOP {
        let message = "a stop is for the whole unit; empty the component, or write replace or \
                       inspect";
        return Err(diagnostics.error(row.place("action"), message));
    }
    let kinds = [ActionKind::Replace, ActionKind::Inspect].map(|kind| (kind.name(), kind));
    row.required(
        "action",
        "write replace or inspect",
        |text| cell::keyword(text, &kinds),
        diagnostics,
    )
}

fn stop_kind(row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<Option<StopKind>> {
    let kinds = [StopKind::Planned, StopKind::Extra].map(|kind| (kind.name(), kind));
    let parse = |text| cell::keyword(text, &kinds);
    if !is_bare_stop(row) {
        row.optional(STOP_KIND, parse, diagnostics)
    } else if row.text("action").is_empty() {
        let need = "write planned for a stop, or give the row a component and an action";
        row.required(STOP_KIND, need, parse, diagnostics).map(Some)
    } else {
        let written = row.optional(STOP_KIND, parse, diagnostics)?;
        Ok(written.or(Some(StopKind::Planned)))
    }
}

fn yes_or_no(text: &str) -> Parsed<bool> {
    match folded(text).as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "" => Ok(false),
        _ => wrong("write yes if an earlier result can change this work, or leave the cell empty"),
    }
}
