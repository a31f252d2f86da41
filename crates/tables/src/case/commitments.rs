//! Work that is already fixed or ruled out.

use std::path::Path;

use opportune_model::{Activity, Operation, Part, Plan, Step};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::limits::MOST_FORBIDDEN;
use crate::base::message::Message;
use crate::base::spelling::folded;
use crate::case::fleet::Fleet;
use crate::case::parts::name_index::{NameIndex, NamedParts};
use crate::case::plan::row::{STOP_KIND, is_bare_stop, operation, plan_table};
use crate::case::time::period::{Period, Timeline, from_start};
use crate::case::time::table_clock::TableClock;
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::table_file::open_table;
use crate::value::cell;

const FORBIDDEN: Schema = Schema {
    known: &[
        "step",
        "date",
        "from",
        "to",
        "component",
        "action",
        "provisional",
        "unit",
        "repair",
    ],
    required: &[&["step", "date", "from"], &["component"], &["action"]],
};

const FORBIDDEN_WITH_CALENDAR: Schema = Schema {
    known: &[
        "step",
        "date",
        "from",
        "to",
        "component",
        "action",
        "provisional",
        "unit",
        "repair",
        "chance",
        STOP_KIND,
        "booked",
    ],
    required: FORBIDDEN.required,
};

#[derive(Clone, Copy, PartialEq)]
enum Commitment {
    Fixed,
    Forbidden,
}

/// What one row fixes or rules out.
struct Work<'a> {
    period: Period<'a>,
    parts: NamedParts,
    operations: Vec<Operation>,
}

impl Fleet {
    /// Reads the work that every plan must have (`fix`) and that none may have (`forbid`), both in
    /// the format of a plan. `forbid` may have ranges of steps or dates.
    ///
    /// # Errors
    /// Every problem in the two tables. The fleet is then unchanged.
    pub fn commit(&mut self, fix: Option<&Path>, forbid: Option<&Path>) -> Result<(), Diagnostics> {
        let mut diagnostics = Diagnostics::default();
        let fixed = read_work(fix, Commitment::Fixed, self, &mut diagnostics);
        let forbidden = read_work(forbid, Commitment::Forbidden, self, &mut diagnostics);
        let work = fixed.and_then(|fixed| Ok(fixed.into_iter().zip(forbidden?)));
        let (work, notes) = diagnostics.finish(work)?;
        self.add_commitments(work);
        self.add_reading(&notes, fix.into_iter().chain(forbid));
        Ok(())
    }
}

/// The work of each unit, which is none without a `path`.
fn read_work(
    path: Option<&Path>,
    commitment: Commitment,
    fleet: &Fleet,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Plan>> {
    let Some(path) = path else {
        return Ok(vec![Plan::default(); fleet.cases().len()]);
    };
    let file = open_table(path, &[], diagnostics)?.read_as(fleet.cases()[0].reading);
    let table = match commitment {
        Commitment::Fixed => plan_table(&file, diagnostics)?,
        Commitment::Forbidden => {
            let with = &FORBIDDEN_WITH_CALENDAR;
            Table::read_either(&file, STOP_KIND, with, &FORBIDDEN, diagnostics)?
        }
    };
    let name_index = NameIndex::of_cases(fleet.cases());
    name_index.check_units(&table, diagnostics)?;
    // As in the results, step numbers count from the start that the case has on disk.
    let moved_by = fleet.moved_by as i64;
    let table_clock = TableClock::of(
        &table,
        &fleet
            .clock()
            .moved(-moved_by)
            .expect("the case had that start"),
    );
    let shift = table_clock.origin.unwrap_or(0) - moved_by;
    let horizon = fleet.horizon();
    let time = Timeline {
        clock: table_clock.clock(),
        horizon,
    };

    if moved_by > 0
        && time.clock.is_dated()
        && table_clock.origin.is_none()
        && table.rows().any(is_numbered)
    {
        let start = time.clock.label(0);
        diagnostics.note(
            table.place(),
            format!("its step numbers are counted from the case's start, {start}"),
        );
    }

    if let Some(stop) = table.rows().find(|&row| is_lone_stop(row)) {
        let message = "only work can be fixed or forbidden, so stops with none were left out";
        diagnostics.note(table.place().row(stop.number()), message);
    }

    let mut work = vec![Vec::new(); fleet.cases().len()];
    let mut count = 0;
    for row in table.rows().filter(|&row| !is_lone_stop(row)) {
        let Ok(Work {
            period,
            parts,
            operations,
        }) = read_row(row, commitment, time, &name_index, fleet, diagnostics)
        else {
            continue;
        };
        let steps = period.steps();
        let Some(steps) = from_start(steps.start + shift..steps.end + shift) else {
            if commitment == Commitment::Fixed {
                let start = fleet.clock().label(0);
                let message = format!(
                    "this is before the start ({start}), and was left out; if it was done, \
                     record it"
                );
                diagnostics.note(period.place, message);
            }
            continue;
        };
        if steps.end > horizon {
            let last = fleet.clock().label(horizon as i64 - 1);
            diagnostics.note(
                period.place,
                format!("the plan's last step is {last}; work after that was left out"),
            );
        }
        let steps = steps.start..steps.end.min(horizon);
        count += steps.len() * parts.ids().count() * operations.len();
        if count > MOST_FORBIDDEN {
            let message = format!(
                "the rows up to here cover more than {MOST_FORBIDDEN} pieces of work; close \
                 steps for all parts in the case's calendar instead"
            );
            return Err(diagnostics.error(period.place, message));
        }
        for (id, step) in parts
            .ids()
            .flat_map(|id| steps.clone().map(move |step| (id, Step(step))))
        {
            let each = operations.iter();
            work[id.unit].extend(each.map(|&operation| Activity::new(step, id.part, operation)));
        }
    }
    Ok(work.into_iter().map(Plan::of).collect())
}

/// A row that is too wide is left to get its error.
fn is_lone_stop(row: Row<'_>) -> bool {
    row.fits() && is_bare_stop(row)
}

fn is_numbered(row: Row<'_>) -> bool {
    ["step", "from", "to"]
        .iter()
        .any(|column| has_step_number(row.text(column)))
}

fn has_step_number(text: &str) -> bool {
    cell::range_ends(text)
        .unwrap_or([text; 2])
        .iter()
        .any(|end| cell::whole(end).is_ok())
}

fn read_row<'a>(
    row: Row<'a>,
    commitment: Commitment,
    time: Timeline<'_>,
    name_index: &NameIndex,
    fleet: &Fleet,
    diagnostics: &mut Diagnostics,
) -> Checked<Work<'a>> {
    row.check_width(diagnostics)?;
    let mut period = Period::of_row(row, Ok(time), diagnostics);
    let parts = name_index.of_row(row, diagnostics);
    let part = parts.map(|parts| parts.first.of(fleet.cases()));
    let is_any_repair = folded(row.text("action")) == "repair" && row.text("repair").is_empty();
    let mut operations = match part {
        Ok(part)
            if commitment == Commitment::Forbidden && is_any_repair && !part.repairs.is_empty() =>
        {
            Ok((0..part.repairs.len()).map(Operation::Repair).collect())
        }
        _ => operation(row, part, diagnostics).map(|operation| vec![operation]),
    };
    if commitment == Commitment::Fixed {
        if let Some(range) = period
            .as_ref()
            .ok()
            .filter(|period| period.begun.end > period.first + 1)
        {
            period = Err(diagnostics.error(
                range.place,
                Message::new("fixed work needs one step or date; only ")
                    .option("forbid")
                    .text(" takes ranges"),
            ));
        }
        if let (Ok(part), Ok([operation])) = (part, operations.as_deref())
            && let Some(message) = why_not_fixed(part, *operation)
        {
            operations = Err(diagnostics.error(row.place("action"), message));
        }
    }
    Ok(Work {
        period: period?,
        parts: parts?,
        operations: operations?,
    })
}

fn why_not_fixed(part: &Part, operation: Operation) -> Option<&'static str> {
    match operation {
        Operation::Inspect if !part.is_inspectable() => Some(
            "this part cannot be inspected; it needs an inspect_cost, and a condition or a hidden \
             failure to find",
        ),
        Operation::Repair(repair) if part.repairs[repair].needs_finding() => Some(
            "this repair depends on the state that is found, so it cannot be fixed; fix the \
             inspection instead",
        ),
        _ => None,
    }
}
