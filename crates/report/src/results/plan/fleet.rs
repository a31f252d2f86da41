//! The plans of a fleet, in summary.

use std::sync::Arc;

use opportune::{Listing, Proof, UnitPlan};
use opportune_model::Cost;
use opportune_simulation::worst_status;
use opportune_solver::Status;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::plan::fleet_lines::{self, Line};
use crate::results::plan::frame::Frame;
use crate::results::plan::today::Today;
use crate::results::plan::verdict::Basis;
use crate::results::plan::{adaptive, budgets, sharing, verdict, work};
use crate::sections::periods::periods;
use crate::sections::units::Units;
use crate::sections::{cost, inputs, no_plan, spending};

/// The text and the summary.
pub(super) fn output(units: &Units, plans: &Arc<[UnitPlan]>, frame: &Frame) -> Output {
    let case = units.first();
    let total = cost::sum(plans.iter().map(|plan| plan.cost));
    let money = Money::new(total.total(), case.currency());
    let sharing = frame.sharing.as_ref();
    let proof = sharing
        .map(|fleet| fleet.proof)
        .or_else(|| joint_proof(plans, &total));
    let lines = fleet_lines::lines(units, plans);

    let mut document = opening(units, plans, frame, proof, money);
    if let Some(fleet) = sharing {
        sharing::add(&mut document, case, fleet);
    }
    fleet_lines::add(&mut document, &lines, money);
    let campaigns = sharing.map_or(&[][..], |fleet| &fleet.evaluation.campaign_spending);
    let is_adaptive = plans.iter().any(|plan| plan.adaptive.is_some());
    let spending = if plans.iter().all(|plan| plan.adaptive.is_some()) {
        adaptive::totals::add_spending(&mut document, plans, campaigns, money)
    } else {
        add_spending(&mut document, plans, campaigns, money)
    };
    budgets::add_for_fleet(&mut document, plans, money);
    let mut more = Value::Null;
    if is_adaptive {
        more = adaptive::totals::add_cost(&mut document, plans, money);
    } else {
        cost::add(&mut document, case, &total, None, money);
    }
    let uncounted = plans.iter().map(|plan| plan.uncounted_stop_cost).sum();
    cost::add_caveat(&mut document, uncounted, money);

    let statuses = plans
        .iter()
        .map(|plan| plan.proof.map_or(Status::Searched, |proof| proof.status));
    let summary = json!({
        "status": no_plan::worst_status(units).or(statuses.reduce(worst_status).map(Status::name)),
        "model": fields::model_name(is_adaptive),
        "cost": cost::json(&total),
        "bound": proof.map(|proof| proof.bound),
        "gap": proof.map(|proof| proof.gap),
        "practice": Today::json(plans),
        "settings": inputs::settings_json(case),
        "spending": spending,
        "units": lines.iter().map(Line::json).collect::<Value>(),
    });
    Output::new(document, fields::joined(summary, more))
}

fn opening(
    units: &Units,
    plans: &Arc<[UnitPlan]>,
    frame: &Frame,
    proof: Option<Proof>,
    money: Money,
) -> Document {
    let headline = verdict::headline(plans, money);
    let mut verdicts = vec![proven(plans, proof, frame.scope.as_deref(), money)];
    verdicts.extend(verdict::simulated(plans, money));
    if let lacking @ 1.. = units.unplanned().count() {
        verdicts.push(format!(
            "Not included: {} with no plan.",
            words::count(lacking, "unit")
        ));
    }
    let headline = format!("{}, {headline}", words::count(plans.len(), "unit"));
    frame.opening(plans, headline, verdicts)
}

/// Adds the tables of the summary to `output`, whose plans are listed as the `first` is.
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
        "model",
    ];
    let flat = records("units")
        .map(|unit| fields::joined(unit.clone(), json!({ "cost": unit["cost"]["total"] })));
    let units = fields::records_csv(&fields::columns(&first.case, &columns), flat);
    let mut columns = vec!["period", "from", "to", "stops", "planned"];
    if records("spending").all(|period| period.get("total").is_some()) {
        columns.extend(["unplanned", "total"]);
    }
    let spending = match first.listing {
        Listing::NextActions => spending::csv(records("spending")),
        _ => fields::records_csv(&columns, records("spending")),
    };
    output
        .with_table("units.csv", units)
        .with_table("spending.csv", spending)
}

/// What has been proven of the sum, if something has been of every plan.
fn joint_proof(plans: &[UnitPlan], total: &Cost) -> Option<Proof> {
    let mut sum = plans[0].proof?;
    for plan in &plans[1..] {
        let proof = plan.proof?;
        sum.status = worst_status(sum.status, proof.status);
        sum.bound += proof.bound;
        sum.change_charge += proof.change_charge;
    }
    let room = total.total() - sum.bound;
    let size = (total.total() + sum.change_charge).abs();
    sum.gap = match room > 0.0 {
        true if size > 0.0 => room / size,
        true => 1.0,
        false => 0.0,
    };
    Some(sum)
}

fn proven(plans: &[UnitPlan], proof: Option<Proof>, scope: Option<&str>, money: Money) -> String {
    let solved = plans.iter().filter_map(|plan| plan.proof);
    let proven = solved
        .clone()
        .filter(|proof| proof.status == Status::Optimal)
        .count();
    let solved = solved.count();
    let proven_words = words::grouped(proven as f64, 0);
    let claim = match Basis::of(plans) {
        Basis::Estimate => "lowest by their estimates",
        _ => "best",
    };
    match proof {
        Some(proof) if proven == solved || proven == 0 => {
            verdict::proven(plans, verdict::total(plans), proof, scope, money)
        }
        Some(proof) => {
            let verdict = verdict::proven(plans, verdict::total(plans), proof, scope, money);
            format!("{verdict} Units that are proven {claim}: {proven_words}.")
        }
        None if solved == 0 => {
            "No unit was solved again, so nothing has been proven anew.".to_owned()
        }
        None => {
            let scope = scope.map_or(String::new(), |scope| format!(" {scope}"));
            format!(
                "Proven {claim}{scope}: {proven_words} of the {} solved again.",
                words::count(solved, "unit")
            )
        }
    }
}

/// With what `campaigns` cost at each step, if there are any.
fn add_spending(
    document: &mut Document,
    plans: &[UnitPlan],
    campaigns: &[f64],
    money: Money,
) -> Vec<Value> {
    let clock = plans[0].case.clock();
    let horizon = plans[0].case.unit().horizon();
    let mut spending = campaigns.to_vec();
    spending.resize(horizon, 0.0);
    let mut stops = vec![0; horizon];
    for plan in plans {
        for (step, outlay) in work::outlays(plan).into_iter().enumerate() {
            let expected = plan
                .adaptive
                .as_ref()
                .map(|adaptive| adaptive.work_by_step[step]);
            spending[step] += expected.unwrap_or(outlay.spending());
        }
        for step in &plan.stops {
            stops[step.0] += 1;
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
        let planned = period.sum(&spending);
        let stops = stops[period.steps.clone()].iter().sum::<usize>();
        table.row([
            period.label.clone(),
            words::grouped(stops as f64, 0),
            money.bare(planned),
        ]);
        let [from, to] =
            [period.steps.start, period.steps.end - 1].map(|step| clock.number(step as i64));
        records.push(json!({
            "period": period.label,
            "from": from,
            "to": to,
            "stops": stops,
            "planned": planned,
        }));
    }
    document.table(table);
    records
}
