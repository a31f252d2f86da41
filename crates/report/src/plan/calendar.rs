//! Dated plans as an iCalendar file (RFC 5545).

use std::collections::BTreeMap;

use opportune_model::{Action, Step};
use opportune_tables::{Case, printable};

use super::UnitPlan;
use crate::words;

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

/// An all-day event for each unit's firm work on a date, and a tentative one for its provisional work.
pub(super) fn text(plans: &[UnitPlan]) -> String {
    let mut events = String::new();
    for plan in plans {
        let mut days: BTreeMap<_, Vec<_>> = BTreeMap::new();
        if plan.adaptive.is_some() {
            days.extend(
                plan.stops()
                    .into_iter()
                    .map(|step| ((step, false), Vec::new())),
            );
        }
        plan.work().for_each(|(action, provisional)| {
            days.entry((action.step, provisional))
                .or_default()
                .push(action)
        });
        let identity = identity(&plan.case);
        for ((step, provisional), work) in days {
            events.extend(
                event(plan, identity, step, provisional, &work)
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
    ]
    .map(folded)
    .concat();
    head + &events + &folded("END:VCALENDAR")
}

fn event(
    plan: &UnitPlan,
    identity: u64,
    step: Step,
    provisional: bool,
    work: &[Action],
) -> Option<[String; 9]> {
    let case = &plan.case;
    let day = |step: usize| Some(case.clock().date(step as i64)?.replace('-', ""));
    let (date, start) = (day(step.0)?, day(0)?);
    let named = |action: &Action| {
        format!(
            "{} {}",
            action.kind.name(),
            words::part_name(case, action.part)
        )
    };
    let mut lines: Vec<_> = work.iter().map(named).collect();
    let is_open = !provisional
        && plan
            .adaptive
            .as_ref()
            .is_some_and(|own| own.plan.calendar.contains(&step));
    let title = if is_open {
        "planned stop".to_owned()
    } else {
        words::some_of(lines.clone(), NAMED_WORK)
    };
    lines.extend(
        is_open.then(|| "The rules of the adaptive plan decide the work at this stop.".to_owned()),
    );
    lines.extend(
        provisional.then(|| {
            "Provisional: the result of the inspection before it decides the date.".into()
        }),
    );
    Some([
        "BEGIN:VEVENT".to_owned(),
        format!(
            "UID:{date}-{}-{identity:016x}@opportune",
            if provisional { "provisional" } else { "work" }
        ),
        // The plan's start stands in for the time of writing, which would differ on every run.
        format!("DTSTAMP:{start}T000000Z"),
        format!("DTSTART;VALUE=DATE:{date}"),
        format!(
            "SUMMARY:{}",
            escaped(&format!(
                "{}: {title}",
                case.name().unwrap_or("Maintenance")
            ))
        ),
        format!("DESCRIPTION:{}", escaped(&lines.join("\n"))),
        format!(
            "STATUS:{}",
            if provisional {
                "TENTATIVE"
            } else {
                "CONFIRMED"
            }
        ),
        "TRANSP:TRANSPARENT".to_owned(),
        "END:VEVENT".to_owned(),
    ])
}

/// A hash of the names of the unit and its parts: FNV-1a, since the standard one may change.
fn identity(case: &Case) -> u64 {
    let mut names: Vec<_> = case
        .unit()
        .parts()
        .iter()
        .map(|part| part.name.as_str())
        .collect();
    names.sort_unstable();
    let bytes = case
        .name()
        .into_iter()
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
    let (mut text, mut length) = (String::new(), 0);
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
