//! The cost over the horizon, in many runs.

use opportune_model::Cost;
use opportune_simulation::{FleetRuns, Simulation};
use serde_json::json;

use crate::base::document::Document;
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::simulate::planner::{Planner, warnings};
use crate::results::simulate::tables::{add_breaches, add_costs, add_failures, failures_csv};
use crate::sections::sharing::forecast;
use crate::sections::sharing::limits::Uses;
use crate::sections::spending::{self, Spending};
use crate::sections::units::Units;
use crate::sections::{cost, distribution, inputs, no_plan};

/// From the sum over `units`. `estimates` are the own costs of their
/// plans, where the model covers them.
pub(crate) fn output(
    units: &Units,
    planner: Planner,
    simulation: &Simulation,
    estimates: &[Option<Cost>],
    together: Option<&FleetRuns>,
) -> Output {
    let case = units.first();
    let estimate = estimates
        .iter()
        .copied()
        .collect::<Option<Vec<_>>>()
        .map(cost::sum);
    let mut coverage = json!({});
    let total = simulation.total;
    let runs = simulation.totals.len();
    let [p10, p50, p90] = simulation.quantiles([0.1, 0.5, 0.9]);
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!(
        "{} costs {} on average.",
        planner.meaning(),
        money.full(total.mean)
    ));
    document.text(format!(
        "That is the mean of {}, with a standard error of {}.",
        words::count(runs, "run"),
        money.bare(total.standard_error)
    ));
    document.text(format!(
        "One run in ten costs {} or less, half cost {} or less, and one in ten over {}.",
        money.bare(p10),
        money.bare(p50),
        money.bare(p90)
    ));
    if let Some(own) = estimate.filter(|_| planner.is_adaptive) {
        document.text(format!(
            "The plan's own cost, for keeping to its rules, is {}.",
            money.full(own.total())
        ));
    }
    if let Some(shared) = simulation.shared_stops {
        if shared > 0.0 {
            let saved = money.full(shared);
            let sum = money.bare(total.mean + shared);
            document.text(format!(
                "Extra stops that parts shared saved {saved}; without that, the mean is {sum}."
            ));
        }
        coverage["shared_stops"] = shared.into();
    }
    no_plan::add_coverage(units, &mut document, &mut coverage);
    let unit = case.clone();
    let totals = simulation.totals.clone();
    document.on_page(move |page| {
        if let Some(bars) = distribution::bars(&unit, &totals) {
            page.heading("How much the cost can vary");
            page.bars(bars);
        }
    });
    document.heading(cost::heading(case));
    let title = if planner.is_adaptive {
        ">The plan's own cost"
    } else {
        ">The plan's own estimate"
    };
    add_costs(
        &mut document,
        case,
        &simulation.cost,
        estimate.map(|cost| (title, cost)),
        money,
    );
    let who = if units.is_fleet() {
        "The units stop"
    } else {
        "The unit stops"
    };
    document.text(format!(
        "  {who} for planned work {} times on average.",
        words::grouped(simulation.stops, 1)
    ));
    let broken = add_breaches(
        &mut document,
        units,
        &simulation.broken_rules,
        ">Share of runs",
        words::chance,
    );
    let uses = Uses {
        case,
        planned: None,
        runs: together,
        worths: None,
    };
    if let Some(runs) = together {
        uses.add(&mut document, money);
        forecast::add(&mut document, case, runs);
        coverage["fleet"] =
            json!({ "limits": uses.json(), "forecast": forecast::json(case, runs) });
    }
    document.heading("Failures over the horizon");
    let failures = add_failures(&mut document, units, &simulation.failures);

    let spending = Spending {
        work: &simulation.work_by_step,
        losses: &simulation.losses_by_step,
    };
    let spending = spending.add(&mut document, case, money);
    inputs::add(&mut document, units);

    let summary = json!({
        "mean": total.mean,
        "standard_error": total.standard_error,
        "p10": p10,
        "p50": p50,
        "p90": p90,
        "runs": runs,
        "react": planner.keyword(),
        "adaptive": planner.is_adaptive,
        "model": fields::model_name(planner.is_adaptive),
        "cost": cost::json(&simulation.cost),
        "estimate": estimate.as_ref().map(cost::json),
        "stops": simulation.stops,
        "failures": failures,
        "broken_rules": broken,
        "spending": spending,
        "settings": inputs::settings_json(case),
    });
    let main = fields::records_csv(
        &[
            "mean",
            "standard_error",
            "p10",
            "p50",
            "p90",
            "runs",
            "react",
        ],
        [&summary],
    );
    let output = Output::new(document, fields::joined(summary, coverage))
        .titled(inputs::title("Simulation", units))
        .with_table("simulation.csv", main)
        .with_table("spending.csv", spending::csv(&spending))
        .with_table("failures.csv", failures_csv(&failures))
        .with_warnings(warnings(units, simulation.unproven_plans));
    match together {
        Some(_) => output.with_table("shared-limits.csv", uses.csv()),
        None => output,
    }
}
