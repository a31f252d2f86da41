//! One row of a plan table: a piece of work, or a stop with none.

use opportune_model::{Booking, Operation, Part};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::folded;
use crate::case::parts::name_index::{NameIndex, NameList, NamedParts};
use crate::case::parts::repairs::repair_of_row;
use crate::case::plan::booked::Bookable;
use crate::case::time::row_time::RowTime;
use crate::case::unit::Case;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell;

/// The column that makes a table one of calendars.
pub(crate) const STOP_KIND: &str = "stop_kind";
/// The action of a row that has no work.
pub(super) const STOP: &str = "stop";

const DATED: Schema = Schema {
    known: &[
        "step",
        "date",
        "component",
        "action",
        "provisional",
        "unit",
        "repair",
    ],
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
        "repair",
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
    pub(super) parts: NamedParts,
    pub(super) operation: Operation,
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
    cases: &'a [Case],
    name_index: &'a NameIndex,
    groups: NameList,
}

impl<'a> EntryReader<'a> {
    pub(crate) fn new(cases: &'a [Case], name_index: &'a NameIndex) -> Self {
        let mut groups = NameList::default();
        // The units share their groups.
        for group in &cases[0].unit().site().groups {
            groups.add(&group.name);
        }
        Self {
            cases,
            name_index,
            groups,
        }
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
        let parts = self.name_index.part_of_row(row, unit, diagnostics);
        let operation = operation(
            row,
            parts.map(|parts| parts.first.of(self.cases)),
            diagnostics,
        );
        let remedy = "write yes if an earlier result can change this work, or leave the cell empty";
        let is_provisional = if row.has(STOP_KIND) {
            row.optional(
                "provisional",
                |text| cell::yes_or_no(text, remedy),
                diagnostics,
            )?
        } else {
            None
        };
        Ok(Work {
            parts: parts?,
            operation: operation?,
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

/// What `row` says is done to this `part`.
pub(crate) fn operation(
    row: Row<'_>,
    part: Checked<&Part>,
    diagnostics: &mut Diagnostics,
) -> Checked<Operation> {
    if row.has(STOP_KIND) && folded(row.text("action")) == STOP {
        let message = "a stop is for the whole unit; empty the component, or write replace or \
                       inspect";
        return Err(diagnostics.error(row.place("action"), message));
    }
    let operations = [Operation::Replace, Operation::Inspect, Operation::Repair(0)];
    let parse = |text| {
        cell::keyword(
            text,
            &operations.map(|operation| (operation.name(), operation)),
        )
    };
    match row.required(
        "action",
        "write replace, repair or inspect",
        parse,
        diagnostics,
    )? {
        Operation::Repair(_) => repair_of_row(row, part, diagnostics).map(Operation::Repair),
        Operation::Replace if part.is_ok_and(|part| !part.is_replaceable) => {
            let message = "this part is never replaced, since it has no replace_cost; give it one";
            Err(diagnostics.error(row.place("action"), message))
        }
        operation => Ok(operation),
    }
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
