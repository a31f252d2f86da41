//! What a planner should check about the previous plan's work.

use opportune_model::{ActionKind, Step};
use opportune_simulation::{Change, Unreported};
use opportune_tables::Case;

use super::UnitReplan;
use super::changes::{finding, past};
use crate::Units;
use crate::words::{self, part_name as name};

/// A warning about a fleet names this many pieces of work.
const NAMED_WORK: usize = 10;

pub(super) fn all(units: &Units, replans: &[UnitReplan]) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |before: &str, of_unit: &dyn Fn(&UnitReplan) -> Vec<String>, after: &str| {
        let items = replans.iter().flat_map(|unit| {
            of_unit(unit)
                .into_iter()
                .map(|item| units.about(&unit.plan.case, &item))
        });
        let items = words::some_of(
            items,
            if units.is_fleet() {
                NAMED_WORK
            } else {
                usize::MAX
            },
        );
        if !items.is_empty() {
            warnings.push(format!("{before}: {items}{after}"));
        }
    };
    warn(
        "the results don't mention these planned replacements, so they are not taken as done",
        &|unit| {
            dated(
                &unit.plan.case,
                &unit.review.unreported,
                ActionKind::Replace,
            )
        },
        ". If they were done, add them to the results or give --assume-done",
    );
    warn(
        "the results don't mention these planned inspections",
        &|unit| {
            dated(
                &unit.plan.case,
                &unit.review.unreported,
                ActionKind::Inspect,
            )
        },
        ". Add what they found; --assume-done cannot supply a result",
    );
    warn(
        "these replacements are taken as done, as planned",
        &|unit| dated(&unit.plan.case, &unit.review.assumed, ActionKind::Replace),
        "",
    );
    warn(
        "the frozen steps cannot all be kept within the rules, so this had to give",
        &|unit| {
            unit.forced
                .iter()
                .map(|change| forced(&unit.plan.case, change))
                .collect()
        },
        "",
    );
    let doubts = replans.iter().flat_map(|UnitReplan { plan, review, .. }| {
        review
            .assumed
            .iter()
            .filter_map(|work| Some((&plan.case, doubt(&plan.case, work)?)))
    });
    warnings.extend(
        units.unit_warnings(
            Vec::from_iter(doubts)
                .iter()
                .map(|(case, doubt)| (*case, doubt.as_str())),
        ),
    );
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
        .map(|work| format!("{} ({})", name(case, work.part), past(case, work.steps_ago)))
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
    let work = format!("{} {}", change.kind.name(), name(case, change.part));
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
        "{}: {}, but --assume-done has it replaced at {}, {effect}. Check that it really was replaced",
        name(case, work.part),
        finding(case, work.part, record),
        past(case, work.steps_ago)
    ))
}
