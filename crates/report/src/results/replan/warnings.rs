//! What a planner should check about the previous plan's work.

use opportune::UnitReplan;
use opportune_model::{ActionKind, Step};
use opportune_simulation::{Change, Unreported};
use opportune_tables::Case;

use crate::base::words::{self, part_name as name};
use crate::results::replan::changes::{finding, past};
use crate::sections::units::Units;

/// A warning about a fleet names this many pieces of work.
const NAMED_WORK: usize = 10;

/// A warning that lists pieces of work, between two texts.
struct Listing {
    before: &'static str,
    work: fn(&UnitReplan) -> Vec<String>,
    after: &'static str,
}

const LISTINGS: [Listing; 4] = [
    Listing {
        before: "the results don't mention these planned replacements, so they are not taken as \
            done",
        work: |unit| {
            dated(
                &unit.plan.case,
                &unit.review.unreported,
                ActionKind::Replace,
            )
        },
        after: ". If they were done, add them to the results or give --assume-done",
    },
    Listing {
        before: "the results don't mention these planned inspections",
        work: |unit| {
            dated(
                &unit.plan.case,
                &unit.review.unreported,
                ActionKind::Inspect,
            )
        },
        after: ". Add what they found; --assume-done cannot supply a result",
    },
    Listing {
        before: "these replacements are taken as done, as planned",
        work: |unit| dated(&unit.plan.case, &unit.review.assumed, ActionKind::Replace),
        after: "",
    },
    Listing {
        before: "the frozen steps cannot all be kept within the rules, so this had to give",
        work: |unit| {
            let case = &unit.plan.case;
            let work = unit.forced.iter().map(|change| forced(case, change));
            let stops = unit.forced_stops.iter().map(|&step| {
                let change = if unit.plan.stops.contains(&step) {
                    "added"
                } else {
                    "dropped"
                };
                format!("a stop ({change} at {})", words::when(case.clock(), step))
            });
            work.chain(stops).collect()
        },
        after: "",
    },
];

pub(super) fn all(units: &Units, replans: &[UnitReplan]) -> Vec<String> {
    let mut warnings = Vec::new();
    for Listing {
        before,
        work,
        after,
    } in LISTINGS
    {
        let items = replans.iter().flat_map(|unit| {
            work(unit)
                .into_iter()
                .map(|item| units.about(&unit.plan.case, &item))
        });
        let items = words::some_of(items, units.most_named(NAMED_WORK));
        if !items.is_empty() {
            warnings.push(format!("{before}: {items}{after}"));
        }
    }

    let mut doubts = Vec::new();
    for unit in replans {
        let case = &unit.plan.case;
        let own = unit
            .review
            .assumed
            .iter()
            .filter_map(|work| doubt(case, work));
        doubts.extend(own.map(|doubt| (case, doubt)));
    }
    warnings
        .extend(units.unit_warnings(doubts.iter().map(|(case, doubt)| (*case, doubt.as_str()))));

    if let rows @ 1.. = replans.iter().map(|unit| unit.review.past_horizon).sum() {
        let rows = words::count(rows, "row");
        warnings.push(format!(
            "the previous plan goes on past the horizon; that work ({rows}) is left out"
        ));
    }
    warnings
}

fn dated(case: &Case, work: &[Unreported], kind: ActionKind) -> Vec<String> {
    let of_kind = work.iter().filter(|work| work.kind == kind);
    of_kind
        .map(|work| {
            let when = past(case, work.steps_ago);
            match work
                .repair
                .map(|repair| &case.unit().parts()[work.part].repairs[repair])
            {
                Some(repair) => format!(
                    "{} (its repair, {}; {when})",
                    name(case, work.part),
                    repair.name
                ),
                None => format!("{} ({when})", name(case, work.part)),
            }
        })
        .collect()
}

fn forced(case: &Case, change: &Change) -> String {
    let at = |word, step: Option<Step>| {
        step.map_or(String::new(), |step| {
            format!(" {word} {}", words::when(case.clock(), step))
        })
    };
    let (from, to) = if change.from.is_some() && change.to.is_some() {
        ("from", "to")
    } else {
        ("at", "at")
    };
    let work = format!("{} {}", change.operation().name(), name(case, change.part));
    format!(
        "{work} ({}{}{})",
        change.name(),
        at(from, change.from),
        at(to, change.to)
    )
}

fn doubt(case: &Case, work: &Unreported) -> Option<String> {
    let record = work.contradiction(case.unit())?;
    let effect = if record.steps_ago == work.steps_ago {
        "which sets that finding aside"
    } else {
        "before that finding"
    };
    Some(format!(
        "{}: {}, but --assume-done has it replaced at {}, {effect}. Check that it really was \
         replaced",
        name(case, work.part),
        finding(case, work.part, record),
        past(case, work.steps_ago)
    ))
}
