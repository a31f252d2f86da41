//! Plans as an iCalendar file (RFC 5545).

use std::collections::BTreeMap;

use jiff::Timestamp;
use opportune::{UnitPlan, Work};
use opportune_model::Step;
use opportune_tables::{Case, printable};

use crate::base::{copies, words};

/// In bytes, without the line's ending.
const LONGEST_LINE: usize = 75;

/// An event's title names this many pieces of work; its description has them all.
const NAMED_WORK: usize = 3;

/// A calendar must hold something, and this shows as nothing.
const NO_EVENTS: [&str; 8] = [
    "BEGIN:VTIMEZONE",
    "TZID:UTC",
    "BEGIN:STANDARD",
    "DTSTART:19700101T000000",
    "TZOFFSETFROM:+0000",
    "TZOFFSETTO:+0000",
    "END:STANDARD",
    "END:VTIMEZONE",
];

/// The start of 2026, in Unix time. Seconds counted from here fit the format's integers for 68 years.
const FIRST_SEQUENCE: i64 = 1_767_225_600;

/// What a calendar program goes by, to keep the newer of two events with one UID.
#[derive(Clone, Copy)]
struct Revision {
    stamp: Timestamp,
    sequence: i64,
}

impl Revision {
    /// No file says how often a plan has been revised, so the clock does the counting. A re-plan
    /// is also newer than a plan of the same second.
    fn now(is_replan: bool) -> Self {
        let stamp = fixed_time().unwrap_or_else(Timestamp::now);
        let sequence = (stamp.as_second() - FIRST_SEQUENCE).max(0) + i64::from(is_replan);
        Self {
            stamp,
            sequence: sequence.min(i32::MAX.into()),
        }
    }
}

/// The time that `SOURCE_DATE_EPOCH` sets, for output that must be the same on every run.
fn fixed_time() -> Option<Timestamp> {
    let seconds = std::env::var("SOURCE_DATE_EPOCH").ok()?.parse().ok()?;
    Timestamp::from_second(seconds).ok()
}

/// What one event stands for: a unit's firm work on a date, or its provisional work.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    step: Step,
    is_provisional: bool,
}

/// An all-day event for each unit's firm work on a date, and a tentative one for its provisional
/// work.
pub(super) fn text(plans: &[UnitPlan], is_replan: bool) -> String {
    let revision = Revision::now(is_replan);
    let mut events = String::new();
    for plan in plans {
        let identity = identity(&plan.case);
        for (slot, work) in slots(plan) {
            events.extend(
                event(plan, identity, revision, slot, &work)
                    .into_iter()
                    .flatten()
                    .map(folded),
            );
        }
    }
    if events.is_empty() {
        events.extend(NO_EVENTS.map(folded));
    }
    let head = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Opportune//Maintenance plan//EN",
    ];
    head.map(folded).concat() + &events + &folded("END:VCALENDAR")
}

/// The stops of an adaptive plan have a slot even if none of their work is known yet.
fn slots(plan: &UnitPlan) -> BTreeMap<Slot, Vec<Work<'_>>> {
    let mut slots = BTreeMap::new();
    if plan.adaptive.is_some() {
        for &step in &plan.stops {
            slots.insert(
                Slot {
                    step,
                    is_provisional: false,
                },
                Vec::new(),
            );
        }
    }
    for work in plan.work() {
        let slot = Slot {
            step: work.action.step,
            is_provisional: work.is_provisional,
        };
        slots.entry(slot).or_default().push(work);
    }
    slots
}

fn event(
    plan: &UnitPlan,
    identity: u64,
    revision: Revision,
    slot: Slot,
    work: &[Work],
) -> Option<[String; 10]> {
    let case = &plan.case;
    let date = day(case, slot.step)?;
    let mut lines = Vec::new();
    let operation = |work: &&Work| work.activity().operation;
    let runs = copies::runs(
        case,
        work,
        |work| work.action.part,
        |a, b| operation(a) == operation(b),
    );
    for (name, work) in runs {
        let subject = words::subject(case, &name, work.activity());
        lines.push(format!("{} {subject}", operation(&work).name()));
    }
    let mut title = words::some_of(lines.clone(), NAMED_WORK);
    if slot.is_provisional {
        lines.push("Provisional: the result of the inspection before it decides the date.".into());
    } else if plan.adaptive.is_some() && plan.stops.contains(&slot.step) {
        title = match work {
            [] => "planned stop".to_owned(),
            _ => format!("planned stop; {title}"),
        };
        if case.unit().parts().iter().any(|part| part.is_inspectable()) {
            lines.push("Inspection results decide any other work at this stop.".into());
        }
    }
    let title = format!("{}: {title}", case.name().unwrap_or("Maintenance"));
    let kind = if slot.is_provisional {
        "provisional"
    } else {
        "work"
    };
    let status = if slot.is_provisional {
        "TENTATIVE"
    } else {
        "CONFIRMED"
    };
    Some([
        "BEGIN:VEVENT".to_owned(),
        format!("UID:{date}-{kind}-{identity:016x}@opportune"),
        format!("DTSTAMP:{}", revision.stamp.strftime("%Y%m%dT%H%M%SZ")),
        format!("SEQUENCE:{}", revision.sequence),
        format!("DTSTART;VALUE=DATE:{date}"),
        format!("SUMMARY:{}", escaped(&title)),
        format!("DESCRIPTION:{}", escaped(&lines.join("\n"))),
        format!("STATUS:{status}"),
        "TRANSP:TRANSPARENT".to_owned(),
        "END:VEVENT".to_owned(),
    ])
}

fn day(case: &Case, step: Step) -> Option<String> {
    Some(case.clock().date(step.0 as i64)?.replace('-', ""))
}

/// A hash of the names of the case, the unit and its parts: FNV-1a, since the standard one may change.
fn identity(case: &Case) -> u64 {
    let mut names: Vec<_> = case
        .unit()
        .parts()
        .iter()
        .map(|part| part.name.as_str())
        .collect();
    names.sort_unstable();
    let bytes = [case.case_name()]
        .into_iter()
        .chain(case.name())
        .chain(names)
        .flat_map(|name| name.bytes().chain([0xff]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

fn escaped(text: &str) -> String {
    let line = |line| {
        printable(line)
            .replace('\\', "\\\\")
            .replace(';', "\\;")
            .replace(',', "\\,")
    };
    text.lines().map(line).collect::<Vec<_>>().join("\\n")
}

/// One line with its ending, broken between characters where it is too long.
fn folded(line: impl AsRef<str>) -> String {
    let mut text = String::new();
    let mut length = 0;
    for character in line.as_ref().chars() {
        if length + character.len_utf8() > LONGEST_LINE {
            text.push_str("\r\n ");
            length = 1;
        }
        text.push(character);
        length += character.len_utf8();
    }
    text + "\r\n"
}
