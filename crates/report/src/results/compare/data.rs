//! A comparison as JSON and CSV.

use opportune_simulation::{SimulatedTotals, Source};
use opportune_tables::{Field, csv_text};
use serde_json::{Value, json};

use crate::base::fields;
use crate::results::compare::row::{Pricing, Row};
use crate::sections::cost;
use crate::sections::units::Units;

pub(super) fn row_json(row: &Row, units: &Units) -> Value {
    let priced_by = match row.pricing() {
        Pricing::Exact => "exact",
        Pricing::Estimate => "estimate",
        Pricing::Simulation => "simulation",
    };
    let baseline = row.plan.baseline.abs();
    let mut entry = json!({
        "name": row.name,
        "feasible": row.keeps_rules(),
        "violations": row.violations,
        "cost": cost::json(&row.plan.cost),
        "priced_by": priced_by,
        "standard_error": row.plan.standard_error,
        "stops": row.plan.stops,
        "expected_failures": row.plan.failures,
        "difference": row.plan.difference,
        "difference_percent": (baseline != 0.0).then(|| 100.0 * row.plan.difference / baseline),
    });
    if let Some(status) = row.status() {
        entry["status"] = status.name().into();
    }
    if let Source::Overhaul(period) = row.plan.source
        && !units.is_fleet()
    {
        entry["period"] = period.into();
    }
    if let Some(SimulatedTotals {
        total,
        extra,
        stops,
        runs,
        ..
    }) = row.plan.simulated
    {
        entry["simulated"] = json!({
            "mean": total.mean,
            "standard_error": total.standard_error,
            "interval": [total.mean - total.margin(), total.mean + total.margin()],
            "difference": extra.mean,
            "difference_standard_error": extra.standard_error,
            "stops": stops,
            "runs": runs,
        });
    }
    entry
}

pub(super) fn csv(entries: &Value) -> String {
    let paths = [
        "name",
        "feasible",
        "priced_by",
        "cost/total",
        "cost/replacement",
        "cost/inspection",
        "cost/occasion",
        "cost/risk",
        "cost/information",
        "cost/end",
        "stops",
        "expected_failures",
        "difference",
        "difference_percent",
        "simulated/mean",
        "simulated/standard_error",
        "simulated/difference",
        "cost/repair",
    ];
    let header = paths.map(|path| path.trim_start_matches("cost/").replace('/', "_"));
    let entries = entries.as_array().into_iter().flatten();
    let rows = entries.map(|entry| paths.iter().map(|path| cell(entry, path)).collect());
    csv_text(&header.each_ref().map(String::as_str), rows)
}

fn cell(entry: &Value, path: &str) -> Field {
    entry
        .pointer(&format!("/{path}"))
        .map_or(Field::Empty, fields::field)
}

/// Programs look for the adaptive plan by its name, after the optimum without inspections.
pub(super) fn repeat_as_adaptive(entries: &mut Vec<Value>, optimum: usize) {
    let mut entry = entries[optimum].clone();
    entry["name"] = "adaptive plan".into();
    entries.insert(optimum + 2, entry);
}
