//! What the page of a plan leads with: the next stop and the saving.

use opportune::{Appraisal, Listing, NoSaving, UnitPlan};
use opportune_model::{Operation, Step};
use opportune_simulation::{Saving, Source};

use crate::base::document::Document;
use crate::base::words::{self, Money};
use crate::results::plan::today::difference;
use crate::results::plan::work::{KINDS, named_work};

/// A sentence names this many parts or units.
const NAMED: usize = 4;

/// The next stop, and any inspection that comes sooner because it needs none.
pub(super) fn add_next_work(document: &mut Document, plans: &[UnitPlan]) {
    let case = &plans[0].case;
    let stop = plans
        .iter()
        .filter_map(|plan| plan.stops.first().copied())
        .min();
    document.text(match stop {
        Some(step) => {
            format!(
                "The next stop is {}{}.",
                words::on_step(case, step),
                stop_work(plans, step)
            )
        }
        None => "No stop is planned.".to_owned(),
    });
    let first = plans
        .iter()
        .flat_map(|plan| plan.plan.activities())
        .min_by_key(|action| action.step);
    if let Some(action) = first.filter(|action| stop.is_none_or(|stop| action.step < stop)) {
        let work = match action.operation {
            Operation::Inspect => "inspection",
            Operation::Replace => "replacement",
            _ => "repair",
        };
        document.text(format!(
            "The first {work} is {}.",
            words::on_step(case, action.step)
        ));
    }
}

/// The end of the sentence on the first stop, which is at `step`.
fn stop_work(plans: &[UnitPlan], step: Step) -> String {
    let [only] = plans else {
        let stopping = plans
            .iter()
            .filter(|plan| plan.stops.first() == Some(&step));
        let names = stopping.map(|plan| words::unit_name(&plan.case));
        return format!(", for {}", words::some_of(names, NAMED));
    };
    if only.listing == Listing::NextActions {
        return ", and the rules decide its work".to_owned();
    }
    let clauses: Vec<_> = KINDS
        .into_iter()
        .filter_map(|kind| clause(only, step, kind))
        .collect();
    if clauses.is_empty() {
        return ", and results decide its work".to_owned();
    }
    format!(": {}", clauses.join("; "))
}

/// As in "replace seal, belt (provisional)".
fn clause(plan: &UnitPlan, step: Step, kind: &str) -> Option<String> {
    let mut names = Vec::new();
    let at_stop = plan.work().filter(|work| work.action.step == step);
    let of_kind = at_stop
        .clone()
        .filter(|work| work.activity().operation.name() == kind);
    let count = of_kind.count();
    for (name, work) in named_work(&plan.case, at_stop, kind) {
        let remark = if work.is_provisional {
            " (provisional)"
        } else {
            ""
        };
        names.push(format!("{name}{remark}"));
    }
    let parts = match names.len() {
        0 => return None,
        1..=NAMED => names.join(", "),
        _ => words::count(count, "part"),
    };
    Some(format!("{kind} {parts}"))
}

pub(super) fn add_saving(document: &mut Document, plans: &[UnitPlan], appraisal: &Appraisal) {
    match appraisal.saving {
        Ok(saving) => document.text(in_words(saving, plans)),
        Err(_) if plans[0].today.is_some() => {}
        Err(NoSaving::NoPractice) => {
            document.text("No usual practice keeps every rule, so there is no saving to state.");
        }
        Err(_) => {
            document.text("For the saving against the usual practices, run opportune compare.");
        }
    }
}

fn in_words(saving: Saving, plans: &[UnitPlan]) -> String {
    let money = Money::new(saving.cost, plans[0].case.currency());
    let saved = saving.practice_cost - saving.cost;
    let verdict = difference(saved, saving.margin, saving.practice_cost, money);
    let against = format!(
        "{verdict} the best usual practice, {}",
        practice(saving, plans)
    );
    if saving.margin.is_none() {
        return format!("The plan costs {against}.");
    }
    let cost = money.full(saving.cost);
    let mut text =
        format!("In simulation, acting on each result, the plan costs {cost}: {against}.");
    if -saved > saving.margin.unwrap_or(0.0) && plans.iter().any(UnitPlan::is_estimated) {
        text += " The estimate leaves out the stops that moved replacements need; an adaptive plan \
                 counts them.";
    }
    text
}

fn practice(saving: Saving, plans: &[UnitPlan]) -> String {
    match saving.practice {
        Source::Overhaul(_) if plans.len() > 1 => {
            "overhauling each unit at a fixed interval".to_owned()
        }
        Source::Overhaul(period) => {
            format!(
                "overhauling everything every {}",
                plans[0].case.clock().duration(period)
            )
        }
        Source::OwnIntervals => "replacing each part at its own best age".to_owned(),
        _ => "running to failure".to_owned(),
    }
}
