//! Each unit's line in the summary of a fleet.

use opportune::{Listing, NoPlan, UnitPlan};
use opportune_solver::Status;
use opportune_tables::Case;
use serde_json::Value;

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::results::plan::frame;
use crate::results::plan::verdict::has_no_useful_bound;
use crate::sections::no_plan;
use crate::sections::units::Units;

/// The units that a brief summary shows.
const BRIEF_UNITS: usize = 20;

pub(super) struct Line<'a> {
    case: &'a Case,
    result: Result<&'a UnitPlan, &'a NoPlan>,
}

/// From the units that most need attention.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Infeasible,
    Unplanned,
    Unproven,
    Finished,
    Kept,
}

pub(super) fn lines<'a>(units: &'a Units, plans: &'a [UnitPlan]) -> Vec<Line<'a>> {
    let mut plans = plans.iter();
    let lines = units.members().iter().filter_map(|member| {
        let result = match &member.no_plan {
            Some(reason) => Err(reason),
            None => Ok(plans.next()?),
        };
        Some(Line {
            case: &member.case,
            result,
        })
    });
    lines.collect()
}

pub(super) fn add(document: &mut Document, lines: &[Line], money: Money) {
    let mut lines: Vec<_> = lines.iter().map(|line| (line.status(), line)).collect();
    if lines.len() > BRIEF_UNITS {
        lines.sort_by_key(|((urgency, _), _)| *urgency);
    }
    document.heading("Units");
    let mut table = Table::new(["Unit", ">Cost", ">Stops", "Next stop", "Status"]);
    table.brief_rows = BRIEF_UNITS;
    for ((_, status), line) in lines {
        let [cost, stops, next] = line
            .result
            .map_or(Default::default(), |plan| cells(plan, money));
        table.row([
            words::unit_name(line.case).to_owned(),
            cost,
            stops,
            next,
            status,
        ]);
    }
    document.table(table);
    document.in_terminal(|terminal| {
        terminal.text("  --unit NAME shows the plan of one, and --out writes them all.")
    });
}

fn cells(plan: &UnitPlan, money: Money) -> [String; 3] {
    let next = match plan.stops.first() {
        Some(&step) => words::when(plan.case.clock(), step),
        None => "none".to_owned(),
    };
    [
        money.bare(plan.cost.total()),
        plan.stops.len().to_string(),
        next,
    ]
}

impl Line<'_> {
    fn status(&self) -> (Urgency, String) {
        let plan = match self.result {
            Ok(plan) => plan,
            Err(NoPlan::Infeasible(_)) => {
                return (Urgency::Infeasible, "no plan keeps the rules".into());
            }
            Err(NoPlan::OutOfTime) => return (Urgency::Unplanned, "no plan found in time".into()),
            Err(_) => return (Urgency::Unplanned, "cannot be planned this way".into()),
        };
        let Some(proof) = plan.proof else {
            return (Urgency::Kept, "kept".into());
        };
        match proof.status {
            _ if !self.case.shared_rules().is_empty() => {
                (Urgency::Finished, "planned with the fleet".into())
            }
            Status::Optimal if plan.is_estimated() => (Urgency::Finished, "lowest estimate".into()),
            Status::Optimal => (Urgency::Finished, "proven best".into()),
            Status::Searched if plan.will_replan => {
                (Urgency::Finished, "suits planning again".into())
            }
            _ if has_no_useful_bound(plan, proof) => (Urgency::Unproven, "the best found".into()),
            _ if plan.is_estimated() => (
                Urgency::Unproven,
                format!("within {} of the lowest estimate", words::gap(proof.gap)),
            ),
            _ => (
                Urgency::Unproven,
                format!("within {} of the best", words::gap(proof.gap)),
            ),
        }
    }

    pub(super) fn json(&self) -> Value {
        let entry = match self.result {
            Ok(plan) => plan_json(plan),
            Err(reason) => no_plan::json(self.case, reason),
        };
        fields::of_unit(self.case, entry)
    }
}

fn plan_json(plan: &UnitPlan) -> Value {
    let clock = plan.case.clock();
    let next = plan.stops.first().map(|step| step.0 as i64);
    let mut entry = frame::figures_json(plan);
    entry["stops"] = plan.stops.len().into();
    entry["inspections"] = frame::inspection_count(plan).into();
    entry["next_stop"] = next.map(|step| clock.number(step)).into();
    entry["calendar"] = frame::calendar_json(plan);
    if let Some(rules) = plan
        .adaptive
        .as_ref()
        .filter(|_| plan.listing == Listing::NextActions)
    {
        let expected: f64 = rules.parts.iter().flat_map(|part| &part.inspected).sum();
        entry["inspections"] = expected.into();
    }
    if clock.is_dated() {
        entry["next_stop_date"] = next.and_then(|step| clock.date(step)).into();
    }
    entry
}
