//! The whole output for new plans.

use std::sync::Arc;

use opportune::UnitReplan;

use crate::base::fields;
use crate::render::output::Output;
use crate::results::plan::frame::Frame;
use crate::results::plan::output as plan;
use crate::results::replan::changes::{self, UnitChanges};
use crate::results::replan::verdict::Verdict;
use crate::results::replan::{rules, warnings};
use crate::sections::inputs;
use crate::sections::units::Units;

pub(crate) fn output(units: &Units, replans: Vec<UnitReplan>, mut frame: Frame) -> Output {
    let verdict = Verdict::new(units, &replans);
    let warnings = warnings::all(units, &replans);
    frame.scope = verdict.scope;
    frame.lead = verdict.lead;
    frame.is_replan = true;
    frame.previous = replans[0].review.remaining.clone();
    rules::add(&mut frame.lead, &replans, units.is_fleet());
    let rule_checks = rules::json(&replans);

    let mut plans = Vec::with_capacity(replans.len());
    let mut changes = Vec::with_capacity(replans.len());
    for unit in replans {
        changes.push(UnitChanges {
            case: unit.plan.case.clone(),
            changes: unit.changes,
        });
        plans.push(unit.plan);
    }
    let changes: Arc<[_]> = changes.into();
    changes::add(&mut frame.lead, &changes, units.is_fleet());

    let mut output = plan::output(units, plans, &frame);
    output.summary = fields::joined(output.summary, verdict.summary);
    output.summary["rule_checks"] = rule_checks;
    // These come first, since a long list of warnings is cut short on the screen.
    output.warnings.splice(..0, warnings);
    output
        .titled(inputs::title("Revised maintenance plan", units))
        .with_list_of("changes", &changes, changes::json)
        .with_table_of("changes.csv", &changes, changes::csv)
}
