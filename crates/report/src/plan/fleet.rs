//! The plans of a fleet, in summary.

use std::sync::Arc;

use opportune_model::{Cost, Step};
use opportune_simulation::worst_status;
use opportune_solver::Status;
use opportune_tables::Case;
use serde_json::{Value, json};

use super::unit::Proof;
use super::{UnitPlan, adaptive, budgets, cost};
use crate::document::{Document, Table};
use crate::periods::periods;
use crate::words::{self, Money};
use crate::{NoPlan, Output, Units, no_plan, spending};

/// The units that a brief summary shows.
const BRIEF_UNITS: usize = 20;

/// A unit's line in the summary.
struct Line<'a> {
    case: &'a Case,
    outcome: Result<&'a UnitPlan, &'a NoPlan>,
    stops: Vec<Step>,
}

/// The text and the summary. `scope` and `lead` are as for one unit.
pub(super) fn output(
    units: &Units,
    plans: &Arc<[UnitPlan]>,
    scope: Option<&str>,
    lead: Document,
) -> Output {
    let (case, lines) = (units.first(), lines(units, plans));
    let total = cost::sum(plans.iter().map(|plan| plan.cost));
    let money = Money::new(total.total(), case.currency());
    let proof = joint_proof(plans, &total);
    let stops = lines.iter().map(|line| line.stops.len()).sum();
    let inspections = plans.iter().map(UnitPlan::inspections).sum();

    let is_adaptive = plans[0].adaptive.is_some();
    let (headline, verdict) = match proof.filter(|_| is_adaptive) {
        Some(proof) => (
            adaptive::headline(case, stops, total.total(), money),
            adaptive::verdict(proof, money),
        ),
        None => (
            super::headline(case, stops, inspections, total.total(), money),
            verdict(plans, proof, &total, scope, money),
        ),
    };
    let mut document = super::opening(
        plans,
        format!("{}, {headline}", words::count(plans.len(), "unit")),
    );
    document.text(verdict);
    if let lacking @ 1.. = units.unplanned().count() {
        document.text(format!(
            "Not included: {} with no plan.",
            words::count(lacking, "unit")
        ));
    }
    document.blocks.extend(lead.blocks);
    add_units(&mut document, &lines, money);
    let (spending, more) = if is_adaptive {
        (
            adaptive::add_spending(&mut document, plans, money),
            adaptive::add_cost(&mut document, plans, money),
        )
    } else {
        let spending = add_spending(&mut document, plans, money);
        budgets::add_for_fleet(&mut document, plans, money);
        cost::add(&mut document, case, &total, None, money);
        cost::add_caveat(
            &mut document,
            plans.iter().map(|plan| plan.unplanned_stop_cost).sum(),
            money,
        );
        (spending, Value::Null)
    };

    let statuses = plans
        .iter()
        .map(|plan| plan.proof.map_or(Status::Searched, |proof| proof.status));
    let summary = json!({
        "status": no_plan::worst_status(units).or(statuses.reduce(worst_status).map(Status::name)),
        "cost": cost::json(&total),
        "bound": proof.map(|proof| proof.bound),
        "gap": proof.map(|proof| proof.gap),
        "settings": super::settings_json(case),
        "spending": spending,
        "units": lines.iter().map(Line::json).collect::<Value>(),
    });
    Output::new(document, words::joined(summary, more))
}

/// Adds the tables of the summary to `output`, whose plans are of the same kind as the `first`.
pub(super) fn with_tables(output: Output, first: &UnitPlan) -> Output {
    let records = |key: &str| output.summary[key].as_array().into_iter().flatten();
    let columns = [
        "status",
        "cost",
        "bound",
        "gap",
        "stops",
        "inspections",
        "next_stop",
        "next_stop_date",
    ];
    let flat = records("units")
        .map(|unit| words::joined(unit.clone(), json!({ "cost": unit["cost"]["total"] })));
    let units = words::records_csv(&words::columns(&first.case, &columns), flat);
    if first.adaptive.is_some() {
        return output.with_table("units.csv", units);
    }
    let spending = words::records_csv(
        &["period", "from", "to", "stops", "planned"],
        records("spending"),
    );
    output
        .with_table("units.csv", units)
        .with_table("spending.csv", spending)
}

fn lines<'a>(units: &'a Units, plans: &'a [UnitPlan]) -> Vec<Line<'a>> {
    let mut plans = plans.iter();
    let lines = units.members().iter().filter_map(|member| {
        let outcome = match &member.no_plan {
            Some(reason) => Err(reason),
            None => Ok(plans.next()?),
        };
        let stops = outcome.map_or(Vec::new(), UnitPlan::stops);
        Some(Line {
            case: member.case,
            outcome,
            stops,
        })
    });
    lines.collect()
}

/// What has been proven of the sum, if something has been of every plan.
fn joint_proof(plans: &[UnitPlan], total: &Cost) -> Option<Proof> {
    let proofs: Vec<_> = plans.iter().map(|plan| plan.proof).collect::<Option<_>>()?;
    let sum = proofs.into_iter().reduce(|sum, proof| Proof {
        status: worst_status(sum.status, proof.status),
        bound: sum.bound + proof.bound,
        change_charge: sum.change_charge + proof.change_charge,
        ..sum
    })?;
    let (room, size) = (
        total.total() - sum.bound,
        (total.total() + sum.change_charge).abs(),
    );
    let gap = match room > 0.0 {
        true if size > 0.0 => room / size,
        is_open => f64::from(u8::from(is_open)),
    };
    Some(Proof { gap, ..sum })
}

fn verdict(
    plans: &[UnitPlan],
    proof: Option<Proof>,
    total: &Cost,
    scope: Option<&str>,
    money: Money,
) -> String {
    let solved = plans.iter().filter_map(|plan| plan.proof);
    let proven = solved
        .clone()
        .filter(|proof| proof.status == Status::Optimal)
        .count();
    let (solved, proven_words) = (solved.count(), words::grouped(proven as f64, 0));
    match proof {
        Some(proof) if proven == solved || proven == 0 => {
            super::verdict(proof, total.total(), scope, money)
        }
        Some(proof) => {
            let verdict = super::verdict(proof, total.total(), scope, money);
            format!("{verdict} Units that are proven best: {proven_words}.")
        }
        None if solved == 0 => {
            "No unit was solved again, so nothing has been proven anew.".to_owned()
        }
        None => {
            let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
            format!(
                "Proven best{scope}: {proven_words} of the {} solved again.",
                words::count(solved, "unit")
            )
        }
    }
}

impl Line<'_> {
    /// The status in words, after a rank that is lower the more it needs attention.
    fn status(&self) -> (u8, String) {
        match self.outcome.map(|plan| plan.proof) {
            Err(NoPlan::OutOfTime) => (1, "no plan found in time".to_owned()),
            Err(NoPlan::Unsuitable(_)) => (1, "cannot be planned this way".to_owned()),
            Err(_) => (0, "no plan keeps the rules".to_owned()),
            Ok(Some(proof)) if proof.status == Status::Optimal => (3, "proven best".to_owned()),
            Ok(Some(proof)) if self.outcome.is_ok_and(|plan| plan.adaptive.is_some()) => {
                match proof.status {
                    Status::Searched => (3, "best found".to_owned()),
                    _ => (2, "search cut short".to_owned()),
                }
            }
            Ok(Some(proof)) => (2, format!("within {} of the best", words::gap(proof.gap))),
            Ok(None) => (4, "kept".to_owned()),
        }
    }

    fn json(&self) -> Value {
        let plan = match self.outcome {
            Ok(plan) => plan,
            Err(reason) => return words::of_unit(self.case, reason.json(self.case)),
        };
        let (clock, next) = (
            self.case.clock(),
            self.stops.first().map(|step| step.0 as i64),
        );
        let mut entry = json!({
            "status": plan.status(),
            "cost": cost::json(&plan.cost),
            "bound": plan.proof.map(|proof| proof.bound),
            "gap": plan.proof.map(|proof| proof.gap),
            "stops": self.stops.len(),
            "inspections": plan.inspections(),
            "next_stop": next.map(|step| clock.number(step)),
        });
        if let Some(own) = &plan.adaptive {
            entry["calendar"] = adaptive::calendar_json(self.case, &own.plan);
            entry["inspections"] = own
                .plan
                .parts
                .iter()
                .flat_map(|part| &part.inspected)
                .sum::<f64>()
                .into();
        }
        if clock.is_dated() {
            entry["next_stop_date"] = next.and_then(|step| clock.date(step)).into();
        }
        words::of_unit(self.case, entry)
    }
}

fn add_units(document: &mut Document, lines: &[Line], money: Money) {
    let mut lines: Vec<_> = lines.iter().map(|line| (line.status(), line)).collect();
    if lines.len() > BRIEF_UNITS {
        lines.sort_by_key(|((rank, _), _)| *rank);
    }
    document.heading("Units");
    let mut table = Table::new(["Unit", ">Cost", ">Stops", "Next stop", "Status"]);
    table.brief_rows = BRIEF_UNITS;
    for ((_, status), line) in lines {
        let figures = line.outcome.map_or(Default::default(), |plan| {
            let next = line.stops.first().map_or("none".to_owned(), |&step| {
                words::when(line.case.clock(), step)
            });
            [
                money.bare(plan.cost.total()),
                line.stops.len().to_string(),
                next,
            ]
        });
        table.row(
            [words::unit_name(line.case).to_owned()]
                .into_iter()
                .chain(figures)
                .chain([status]),
        );
    }
    document.table(table);
    document.in_terminal(|terminal| {
        terminal.text("  --unit NAME shows the plan of one, and --out writes them all.")
    });
}

fn add_spending(document: &mut Document, plans: &[UnitPlan], money: Money) -> Vec<Value> {
    let (clock, horizon) = (plans[0].case.clock(), plans[0].case.unit().horizon());
    let (mut spending, mut stops) = (vec![0.0; horizon], vec![0; horizon]);
    for plan in plans {
        for (step, outlay) in plan.case.unit().outlays(&plan.plan).into_iter().enumerate() {
            spending[step] += outlay.spending();
            stops[step] += usize::from(outlay.stops);
        }
    }
    document.heading("Spending on planned work and stops, not discounted");
    document.bars(spending::bars(
        &plans[0].case,
        &[("Planned work and stops", &spending)],
    ));
    let mut table = Table::new(["Period", ">Stops", ">Spending"]);
    let mut records = Vec::new();
    for period in periods(clock, horizon) {
        let (planned, stops) = (
            period.sum(&spending),
            stops[period.steps.clone()].iter().sum::<usize>(),
        );
        table.row([
            period.label.clone(),
            words::grouped(stops as f64, 0),
            money.bare(planned),
        ]);
        let [from, to] =
            [period.steps.start, period.steps.end - 1].map(|step| clock.number(step as i64));
        records.push(json!({ "period": period.label, "from": from, "to": to, "stops": stops, "planned": planned }));
    }
    document.table(table);
    records
}
