//! The calendar: closed steps, and steps with an occasion cost or crew hours of their own.

use std::ops::Range;

use opportune_model::CalendarEntry;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::text::{counted, quoted};
use crate::case::parts::roster::{Roster, Scope};
use crate::case::site::sharing::{CAMPAIGN_COST, FLEET_HOURS, FLEET_STOPS, FleetValues};
use crate::case::time::period::{Period, Timeline, from_start};
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell;
use crate::value::clock::Clock;

const SCHEMA: Schema = Schema {
    known: &[
        "step",
        "date",
        "from",
        "to",
        "status",
        "occasion_cost",
        "hours",
        FLEET_STOPS,
        FLEET_HOURS,
        CAMPAIGN_COST,
        "unit",
        "type",
    ],
    required: &[
        &["step", "date", "from"],
        &[
            "status",
            "occasion_cost",
            "hours",
            FLEET_STOPS,
            FLEET_HOURS,
            CAMPAIGN_COST,
        ],
    ],
};

/// A column of numbers, and an entry's value in it.
type Numbers = (&'static str, fn(&Entry<'_>) -> Option<f64>);

const NUMBERS: [Numbers; 5] = [
    ("occasion_cost", |entry| entry.occasion_cost),
    ("hours", |entry| entry.hours),
    (FLEET_STOPS, |entry| entry.fleet.stops),
    (FLEET_HOURS, |entry| entry.fleet.hours),
    (CAMPAIGN_COST, |entry| entry.fleet.campaign_cost),
];

/// A sound row that reaches the start.
struct Entry<'a> {
    row: Row<'a>,
    scope: Scope,
    steps: Range<usize>,
    is_closed: Option<bool>,
    occasion_cost: Option<f64>,
    hours: Option<f64>,
    fleet: FleetValues,
    /// Where its range is, if that covers part of a step.
    cut: Option<Place<'a>>,
}

/// What one row says of some units.
pub(super) struct CalendarRow {
    pub(super) rules: CalendarEntry,
    /// Whether it opens its steps, which a row for more units may have closed.
    pub(super) opens: bool,
    pub(super) fleet: FleetValues,
}

pub(super) fn read_calendar(
    file: &File,
    roster: &Roster,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(Scope, CalendarRow)>> {
    let table = Table::read(file, &SCHEMA.with_types(roster.has_types()), diagnostics)?;
    let mut entries: Vec<_> = table
        .rows()
        .filter_map(|row| entry(row, roster, time, diagnostics).ok()?)
        .collect();
    let clock = time?.clock;
    let is_blank = |entry: &Entry<'_>| {
        entry.is_closed.is_none() && NUMBERS.iter().all(|(_, value)| value(entry).is_none())
    };
    if !entries.is_empty() && entries.iter().all(is_blank) {
        let message =
            "no row from the start on sets anything; to close a step, write closed as its status";
        diagnostics.note(table.place(), message);
    }
    note_cut_steps(&entries, clock, diagnostics);
    entries.sort_by_key(|entry| (entry.scope, entry.steps.start));
    for of_scope in entries.chunk_by(|a, b| a.scope == b.scope) {
        refuse_contradictions(
            of_scope,
            "status",
            |entry| entry.is_closed,
            clock,
            diagnostics,
        );
        for (column, value) in NUMBERS {
            refuse_contradictions(of_scope, column, value, clock, diagnostics);
        }
    }
    Ok(entries.into_iter().map(for_model).collect())
}

fn for_model(entry: Entry<'_>) -> (Scope, CalendarRow) {
    let mut rules = CalendarEntry::new(entry.steps);
    rules.is_closed = entry.is_closed.unwrap_or(false);
    rules.occasion_cost = entry.occasion_cost;
    rules.hours = entry.hours;
    let opens = entry.is_closed == Some(false);
    (
        entry.scope,
        CalendarRow {
            rules,
            opens,
            fleet: entry.fleet,
        },
    )
}

fn entry<'a>(
    row: Row<'a>,
    roster: &Roster,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<Entry<'a>>> {
    row.check_width(diagnostics)?;
    let period = Period::of_row(row, time, diagnostics);
    let is_closed = row.optional(
        "status",
        |text| cell::keyword(text, &[("closed", true), ("open", false)]),
        diagnostics,
    );
    let [occasion_cost, hours] =
        ["occasion_cost", "hours"].map(|column| row.optional(column, cell::amount, diagnostics));
    let fleet = FleetValues::read(|column| row.cell(column), diagnostics);
    let scope = roster.scope_of(row, diagnostics)?;
    let fleet = fleet?;
    if let Some(column) = fleet.first_given().filter(|_| scope != Scope::All) {
        let message =
            "this holds for all units together; move it to a row that names no unit or type";
        return Err(diagnostics.error(row.place(column), message));
    }
    let period = period?;
    let is_closed = is_closed?;
    let occasion_cost = occasion_cost?;
    let hours = hours?;
    let cut = period.cuts_a_step.then_some(period.place);
    Ok(from_start(period.steps()).map(|steps| Entry {
        row,
        scope,
        steps,
        is_closed,
        occasion_cost,
        hours,
        fleet,
        cut,
    }))
}

fn note_cut_steps(entries: &[Entry<'_>], clock: &Clock, diagnostics: &mut Diagnostics) {
    let mut cut = entries
        .iter()
        .filter_map(|entry| Some((entry.cut?, entry.steps.clone())));
    let Some((place, steps)) = cut.next() else {
        return;
    };
    let mut message = format!(
        "this range begins or ends within a {}, and was taken as {}",
        clock.step_name(),
        clock.period(steps)
    );
    if let others @ 1.. = cut.count() {
        message += &format!(
            "; {} fitted to whole steps too",
            counted(others, "more row")
        );
    }
    diagnostics.note(place, message);
}

/// With `entries` in order of their first steps, each need only agree with the one that reaches
/// furthest.
fn refuse_contradictions<T: PartialEq>(
    entries: &[Entry<'_>],
    column: &'static str,
    value: impl Fn(&Entry<'_>) -> Option<T>,
    clock: &Clock,
    diagnostics: &mut Diagnostics,
) {
    let mut furthest: Option<&Entry<'_>> = None;
    for entry in entries.iter().filter(|entry| value(entry).is_some()) {
        if let Some(other) = furthest
            .filter(|other| entry.steps.start < other.steps.end && value(other) != value(entry))
        {
            let message = format!(
                "row {} says {} for {}; make the rows agree, or split the range so that they \
                 don't overlap",
                other.row.number(),
                quoted(other.row.text(column)),
                clock.label(entry.steps.start as i64)
            );
            diagnostics.error(entry.row.place(column), message);
        } else if furthest.is_none_or(|other| other.steps.end < entry.steps.end) {
            furthest = Some(entry);
        }
    }
}
