//! What is expected of the redundant sets.

use opportune::UnitPlan;
use opportune_model::RedundantSet;
use opportune_solver::SetForecast;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};

fn each(unit: &UnitPlan) -> impl Iterator<Item = (&RedundantSet, &SetForecast)> {
    let forecasts = unit.adaptive.iter().flat_map(|plan| &plan.sets);
    unit.case.unit().site().sets.iter().zip(forecasts)
}

pub(crate) fn add(document: &mut Document, plans: &[UnitPlan]) {
    if plans.iter().flat_map(each).next().is_none() {
        return;
    }
    let case = &plans[0].case;
    let money = Money::new(plans[0].cost.total(), case.currency());
    let mut table = Table::new(["Set", "Needs", ">Availability", ">Failures", ">Cost"]);
    for unit in plans {
        for (set, forecast) in each(unit) {
            table.row([
                match plans.len() {
                    1 => set.name.clone(),
                    _ => format!("{}: {}", words::unit_name(&unit.case), set.name),
                },
                format!("{} of {}", set.needs, set.members.len()),
                availability(forecast.availability),
                words::three_digits(forecast.failures),
                money.bare(forecast.cost),
            ]);
        }
    }
    document.heading("Redundant sets");
    document.table(table);
    document.text(format!(
        "  Availability is the share of {}s with enough members throughout. Failures are expected \
         over the horizon, and their cost counts under failures and running.",
        case.clock().step_name()
    ));
}

/// Rounded down, with enough decimals to show two digits of what is missing.
fn availability(share: f64) -> String {
    const MOST_DECIMALS: f64 = 5.0;
    let missing = 100.0 * (1.0 - share).max(0.0);
    let decimals = (1.0 - missing.log10().floor()).clamp(1.0, MOST_DECIMALS);
    let scale = 10_f64.powf(decimals);
    let shown = (100.0 * share * scale).floor() / scale;
    format!("{shown:.*}%", decimals as usize)
}

pub(crate) fn json(unit: &UnitPlan) -> Vec<Value> {
    let records = each(unit).map(|(set, forecast)| {
        let record = json!({
            "set": set.name,
            "members": set.members.len(),
            "needs": set.needs,
            "availability": forecast.availability,
            "failures": forecast.failures,
            "cost": forecast.cost,
        });
        fields::of_unit(&unit.case, record)
    });
    records.collect()
}
