//! The stops of a plan, with their work.

use std::collections::BTreeMap;

use opportune::{Listing, UnitPlan, Work};
use opportune_model::{Outlay, Step};
use opportune_tables::{Case, ListedAction, ListedPlan, PlanTable};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, fields, words};

/// The most parts that a stop lists by name in a terminal.
pub(super) const NAMED_PARTS: usize = 24;

/// The keywords of the kinds of work, in the order in which a stop lists them.
pub(super) const KINDS: [&str; 3] = ["replace", "repair", "inspect"];

/// Those pieces of `work` that are of this `kind`, each with the name of its part and its repair.
pub(super) fn named_work<'a>(
    case: &Case,
    work: impl Iterator<Item = Work<'a>>,
    kind: &str,
) -> Vec<(String, Work<'a>)> {
    let of_kind = work.filter(|work| work.activity().operation.name() == kind);
    let runs = by_part_name(case, of_kind).into_iter();
    runs.map(|(name, work)| (words::subject(case, &name, work.activity()), work))
        .collect()
}

/// Like work on copies is one piece.
fn by_part_name<'a>(case: &Case, work: impl Iterator<Item = Work<'a>>) -> Vec<(String, Work<'a>)> {
    let shown = |work: &Work| {
        (
            work.repair,
            work.is_provisional,
            work.chance.map(words::chance),
        )
    };
    copies::runs(
        case,
        work,
        |work| work.action.part,
        |a, b| shown(a) == shown(b),
    )
}

/// What the listed work lays out at each step, with every planned stop paid for.
pub(super) fn outlays(plan: &UnitPlan) -> Vec<Outlay> {
    let unit = plan.case.unit();
    match &plan.adaptive {
        Some(adaptive) => unit.outlays_under(&adaptive.stops, &adaptive.listed_course()),
        None => unit.outlays(&plan.plan),
    }
}

/// The table that reads back as these `plans`.
pub(super) fn plan_table(plans: &[UnitPlan]) -> PlanTable<'_> {
    PlanTable::new(plans.iter().map(|plan| (&plan.case, listed(plan))))
}

fn listed(plan: &UnitPlan) -> ListedPlan {
    match &plan.adaptive {
        Some(adaptive) if plan.listing == Listing::WholeHorizon => {
            let work = plan.work();
            let actions = work
                .map(|work| ListedAction::of(work.activity(), work.is_provisional, work.chance));
            ListedPlan::adaptive(adaptive.stops.clone(), actions)
        }
        _ => ListedPlan::dated(&plan.plan),
    }
}

/// A step at which the unit stops, with the work that needs it to.
struct Stop<'a> {
    step: Step,
    hours: f64,
    work: Vec<Work<'a>>,
}

fn stops(plan: &UnitPlan) -> Vec<Stop<'_>> {
    let unit = plan.case.unit();
    let mut needing = plan
        .work()
        .filter(|work| unit.stops_for(work.activity()))
        .peekable();
    let mut stops = Vec::new();
    for (step, outlay) in (0..).map(Step).zip(outlays(plan)) {
        let work = std::iter::from_fn(|| needing.next_if(|work| work.action.step == step));
        let work = work.collect();
        if outlay.stops {
            stops.push(Stop {
                step,
                hours: outlay.hours,
                work,
            });
        }
    }
    stops
}

/// Each stop names at `most` so many parts for each kind of work.
pub(super) fn add_stops(document: &mut Document, plan: &UnitPlan, most: usize) {
    let unit = plan.case.unit();
    document.heading("Stops");
    let stops = stops(plan);
    if stops.is_empty() {
        return document.text(match plan.adaptive {
            Some(_) => "  None is planned: the unit stops only if a result calls for it.",
            None => "  None: within the horizon, no replacement both pays and is allowed.",
        });
    }
    let mut all_work = stops.iter().flat_map(|stop| &stop.work);
    let [_, repairs, inspects] = KINDS.map(|kind| {
        all_work
            .clone()
            .any(|work| work.activity().operation.name() == kind)
    });
    let has_hours = stops.iter().any(|stop| unit.hours(stop.step).is_finite());
    let is_shown = [true, true, repairs, inspects, has_hours];
    let header = ["When", "Replace", "Repair", "Inspect", ">Hours"].map(String::from);
    let mut table = Table::new(shown(header, is_shown));
    for stop in &stops {
        table.row(shown(cells(plan, stop, most), is_shown));
    }
    document.table(table);
    if all_work.any(|work| work.is_provisional) {
        document.text(match plan.adaptive {
            Some(_) => {
                "  * If wear goes at its usual pace; results decide. The figure is the chance that \
                 it is done then."
            }
            None => "  * Provisional: the result of the inspection before it decides the date.",
        });
    }
    if stops.iter().any(|stop| is_extra(plan, stop.step)) {
        document.text("  An extra stop is made only if the work comes to be needed.");
    }
}

fn shown(cells: [String; 5], is_shown: [bool; 5]) -> impl Iterator<Item = String> {
    let cells = cells.into_iter().zip(is_shown);
    cells.filter_map(|(cell, is_shown)| is_shown.then_some(cell))
}

fn is_extra(plan: &UnitPlan, step: Step) -> bool {
    plan.stops.binary_search(&step).is_err()
}

fn cells(plan: &UnitPlan, stop: &Stop, most: usize) -> [String; 5] {
    let mut when = words::when(plan.case.clock(), stop.step);
    if is_extra(plan, stop.step) {
        when += "\u{a0}(extra)";
    }
    let mut hours = words::amount(stop.hours);
    let limit = plan.case.unit().hours(stop.step);
    if limit.is_finite() {
        hours += &format!(" of {}", words::amount(limit));
    }
    let [mut replaced, repaired, inspected] =
        KINDS.map(|kind| names(&plan.case, &stop.work, kind, most));
    if replaced.is_empty() && repaired.is_empty() && plan.adaptive.is_some() {
        replaced = "as results decide".to_owned();
    }
    [when, replaced, repaired, inspected, hours]
}

/// The parts that get this `kind` of work at a stop, under the name of each repair.
fn names(case: &Case, stop: &[Work], kind: &str, most: usize) -> String {
    let mut by_repair: BTreeMap<Option<&str>, Vec<Work>> = BTreeMap::new();
    for &work in stop
        .iter()
        .filter(|work| work.activity().operation.name() == kind)
    {
        let repairs = &case.unit().parts()[work.action.part].repairs;
        let repair = work.repair.map(|repair| repairs[repair].name.as_str());
        by_repair.entry(repair).or_default().push(work);
    }
    let lists = by_repair.into_iter().map(|(repair, work)| {
        let heading = repair.map_or(String::new(), |repair| format!("{repair}: "));
        heading + &part_names(case, work, most)
    });
    Vec::from_iter(lists).join("; ")
}

/// Each is starred if its `work` is provisional.
fn part_names(case: &Case, work: Vec<Work>, most: usize) -> String {
    let mut names = Vec::new();
    for (name, work) in by_part_name(case, work.into_iter()) {
        let remark = match work.chance {
            _ if !work.is_provisional => String::new(),
            Some(chance) => format!("*\u{a0}({})", words::chance(chance)),
            None => "*".to_owned(),
        };
        names.push(format!("{name}{remark}"));
    }
    let hint = if names.len() > most {
        " (see --format csv)"
    } else {
        ""
    };
    words::some_of(names, most) + hint
}

pub(super) fn stops_json(plan: &UnitPlan) -> Value {
    let case = &plan.case;
    let outlays = (0..).map(Step).zip(outlays(plan));
    let records = outlays.filter(|(_, outlay)| outlay.stops).map(|(step, outlay)| {
        let limit = Some(case.unit().hours(step)).filter(|limit| limit.is_finite());
        let figures =
            json!({ "spending": outlay.spending(), "hours": outlay.hours, "hours_limit": limit });
        fields::json_at(case.clock(), step, fields::joined(figures, adaptive_stop_json(plan, step)))
    });
    records.collect()
}

fn adaptive_stop_json(plan: &UnitPlan, step: Step) -> Value {
    let Some(adaptive) = &plan.adaptive else {
        return Value::Null;
    };
    let unit = plan.case.unit();
    let booking = adaptive.stops.booking(step).cloned().unwrap_or_default();
    let groups = booking
        .groups()
        .iter()
        .map(|&group| unit.site().groups[group].name.as_str());
    let parts = booking
        .parts()
        .iter()
        .map(|&part| words::part_name(&plan.case, part));
    let overrun = plan
        .overruns
        .as_ref()
        .map(|overruns| overruns.hours_by_step[step.0]);
    json!({
        "stop_kind": if is_extra(plan, step) { "extra" } else { "planned" },
        "booked_groups": groups.collect::<Value>(),
        "booked_parts": parts.collect::<Value>(),
        "hours_overrun_chance": overrun,
    })
}
