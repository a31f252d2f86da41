//! What a planner should check about the previous plan's work.

use opportune_model::{ActionKind, Step};
use opportune_simulation::{Change, Replan, Review, Unreported};
use opportune_tables::Case;

use super::changes::{finding, name, past};
use crate::words;

pub(super) fn all(case: &Case, review: &Review, replan: &Replan) -> Vec<String> {
    let unreported = |kind| review.unreported.iter().filter(move |work| work.kind == kind);
    let dated = |work: &Unreported| format!("{} ({})", name(case, work.part), past(case, work.steps_ago));
    let mut warnings = Vec::new();
    let mut warn = |before: &str, items: Vec<String>, after: &str| {
        if !items.is_empty() {
            warnings.push(format!("{before}: {}{after}", items.join(", ")));
        }
    };
    warn(
        "the results don't mention these planned replacements, so they are not taken as done",
        unreported(ActionKind::Replace).map(dated).collect(),
        ". If they were done, add them to the results or give --assume-done",
    );
    warn(
        "the results don't mention these planned inspections",
        unreported(ActionKind::Inspect).map(dated).collect(),
        ". Add what they found; --assume-done cannot supply a result",
    );
    warn("these replacements are taken as done, as planned", review.assumed.iter().map(dated).collect(), "");
    warn(
        "the frozen steps cannot all be kept within the rules, so this had to give",
        replan.forced().map(|change| forced(case, change)).collect(),
        "",
    );
    warnings.extend(review.assumed.iter().filter_map(|work| doubt(case, work)));
    if review.past_horizon > 0 {
        let rows = words::count(review.past_horizon, "row");
        warnings.push(format!("the previous plan goes on past the horizon; that work ({rows}) is left out"));
    }
    warnings
}

fn forced(case: &Case, change: &Change) -> String {
    let at = |word, step: Option<Step>| {
        step.map_or(String::new(), |step| format!(" {word} {}", words::when(case.clock(), step)))
    };
    let (from, to) = if change.from.is_some() && change.to.is_some() { ("from", "to") } else { ("at", "at") };
    let work = format!("{} {}", change.kind.name(), name(case, change.part));
    format!("{work} ({}{}{})", change.name(), at(from, change.from), at(to, change.to))
}

fn doubt(case: &Case, work: &Unreported) -> Option<String> {
    let record = work.contradiction(case.unit())?;
    let effect =
        if record.steps_ago == work.steps_ago { "which sets that finding aside" } else { "before that finding" };
    Some(format!(
        "{}: {}, but --assume-done has it replaced at {}, {effect}. Check that it really was replaced",
        name(case, work.part),
        finding(case, work.part, record),
        past(case, work.steps_ago)
    ))
}
