//! A plan, and how it holds up as one input changes.

use opportune_simulation::{Keeping, SweepPoint};
use opportune_solver::{SolveError, Status};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::{Chart, Document, Table};
use crate::words::{self, Money};
use crate::{Output, UnitPlan, Units, rules};

/// The input that a sweep varies.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweptInput {
    /// As the user gave it.
    pub name: String,
    /// What its values are in, such as "steps" or "% a year"; empty for plain numbers.
    pub measure: String,
    /// Whether the values are per cents of those in the case.
    pub is_relative: bool,
    /// In that measure.
    pub values: Vec<f64>,
}

impl SweptInput {
    fn label(&self) -> String {
        if self.measure.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.measure)
        }
    }

    fn shown(&self, value: f64) -> String {
        format!(
            "{value}{}",
            if self.measure.starts_with('%') {
                "%"
            } else {
                ""
            }
        )
    }
}

/// The output of `plan --sweep`: the `base` plan of one unit, and a point for each value of `input`.
pub fn sweep(units: &Units, base: UnitPlan, input: &SweptInput, points: &[SweepPoint]) -> Output {
    let case = base.case.clone();
    let costs = points
        .iter()
        .filter_map(|point| Some(point.best.as_ref().ok()?.cost.total()));
    let money = Money::new(costs.fold(base.cost.total(), f64::max), case.currency());
    let mut lead = Document::default();
    lead.heading(format!("If {} changes", input.name));
    lead.text(verdict(input, points, money));
    lead.table(table(&case, input, points, money));
    let notes = input.values.iter().zip(points).flat_map(|(&value, point)| {
        notes(&case, point, money)
            .into_iter()
            .map(move |note| format!("At {}, {note}.", input.shown(value)))
    });
    let notes: Vec<_> = notes.collect();
    if !notes.is_empty() {
        lead.list(notes, 12);
    }
    let chart = chart(&case, input, points);
    if !chart.curves.is_empty() {
        lead.chart(chart);
    }

    let records: Vec<_> = input
        .values
        .iter()
        .zip(points)
        .map(|(&value, point)| record(&case, value, point))
        .collect();
    let keys = [
        "value",
        "status",
        "cost",
        "gap",
        "stops",
        "first_step",
        "first_date",
        "base_plan",
        "base_cost",
        "loss",
    ];
    let csv = words::records_csv(&words::columns(&case, &keys), &records);
    let mut output = crate::plan(units, vec![base]).with_table("sweep.csv", csv);
    output.document.blocks.extend(lead.blocks);
    output.summary["sweep"] = json!({ "name": input.name, "measure": input.measure, "relative": input.is_relative, "points": records });
    output
}

fn verdict(input: &SweptInput, points: &[SweepPoint], money: Money) -> String {
    let losses = input
        .values
        .iter()
        .zip(points)
        .filter_map(|(&value, point)| Some((value, point, point.loss()?)));
    let losses: Vec<_> = losses.collect();
    let Some(&(value, point, most)) = losses.iter().max_by(|one, other| one.2.total_cmp(&other.2))
    else {
        return "The plan above could not be compared with the best one at any of these values."
            .into();
    };
    let scope = if losses.len() == points.len() {
        "Over these values"
    } else {
        "Where the two can be compared"
    };
    if most > 0.0 {
        let about = if matches!(point.keeping, Keeping::Simulated { .. }) {
            "about "
        } else {
            ""
        };
        let (most, value) = (money.full(most), input.shown(value));
        format!(
            "{scope}, keeping the plan above loses up to {about}{most} (at {value}) against the best plan found."
        )
    } else {
        format!("{scope}, no cheaper plan than the one above was found.")
    }
}

fn table(case: &Case, input: &SweptInput, points: &[SweepPoint], money: Money) -> Table {
    let mut table = Table::new([
        &format!(">{}", input.label()),
        ">Cost",
        ">Stops",
        "First stop",
        ">Loss if kept",
    ]);
    for (&value, point) in input.values.iter().zip(points) {
        let [cost, stops, first] = match &point.best {
            Ok(best) => {
                let stops = best.plan.stops();
                let first = stops
                    .first()
                    .map_or("none".into(), |&step| words::when(case.clock(), step));
                [
                    money.bare(best.cost.total()),
                    stops.len().to_string(),
                    first,
                ]
            }
            Err(_) => ["no plan".into(), String::new(), String::new()],
        };
        let loss = match (&point.keeping, point.loss()) {
            (Keeping::Breaks(_), _) => "breaks a rule".into(),
            (Keeping::Simulated { .. }, Some(loss)) => format!("about {}", money.bare(loss)),
            (_, loss) => loss.map(|loss| money.bare(loss)).unwrap_or_default(),
        };
        table.row([input.shown(value), cost, stops, first, loss]);
    }
    table
}

/// What a row's numbers don't say.
fn notes(case: &Case, point: &SweepPoint, money: Money) -> Vec<String> {
    let of_best = match &point.best {
        _ if matches!(point.keeping, Keeping::Skipped) => {
            Some("nothing was tried: the run was interrupted".into())
        }
        Ok(best) if best.status == Status::Optimal => None,
        Ok(best) => Some(format!(
            "the plan is not proven best: another could save up to {}",
            words::gap(best.gap())
        )),
        Err(reason) => Some(reason.to_string()),
    };
    let of_base = match &point.keeping {
        Keeping::Breaks(broken) => broken.first().map(|first| {
            format!(
                "the plan above breaks a rule: {}",
                rules::violation(case, first)
            )
        }),
        Keeping::Simulated {
            kept,
            best: Some(best),
        } => Some(format!(
            "the estimate doesn't cover the inspections of the plan above, so it and the best plan were simulated, \
             with the stops that moved replacements need: {} ± {} against {} ± {} (standard errors)",
            money.bare(kept.mean),
            money.bare(kept.standard_error),
            money.bare(best.mean),
            money.bare(best.standard_error),
        )),
        _ => None,
    };
    of_best.into_iter().chain(of_base).collect()
}

fn chart(case: &Case, input: &SweptInput, points: &[SweepPoint]) -> Chart {
    let curve = |name: &str, cost: fn(&SweepPoint) -> Option<f64>| {
        let known = input
            .values
            .iter()
            .zip(points)
            .filter_map(|(&value, point)| Some((value, cost(point)?)));
        (name.to_owned(), Vec::from_iter(known))
    };
    let best = curve("Best plan for each value", |point| {
        Some(point.best.as_ref().ok()?.cost.total())
    });
    // Simulated costs are on another footing, so they stay off these axes.
    let kept = curve("Keeping the plan", |point| {
        if let Keeping::Costs(cost) = point.keeping {
            Some(cost)
        } else {
            None
        }
    });
    Chart {
        name: "sweep-chart".into(),
        title: format!("Cost against {}", input.name),
        x_label: input.label(),
        y_label: case.currency().map_or("Expected cost".into(), |currency| {
            format!("Expected cost ({currency})")
        }),
        curves: [best, kept]
            .into_iter()
            .filter(|(_, points)| !points.is_empty())
            .collect(),
    }
}

fn record(case: &Case, value: f64, point: &SweepPoint) -> Value {
    let (best, clock) = (point.best.as_ref().ok(), case.clock());
    let stops = best.map(|best| best.plan.stops());
    let first = stops
        .as_ref()
        .and_then(|stops| Some(stops.first()?.0 as i64));
    let (base_plan, base_cost, broken) = match &point.keeping {
        Keeping::Costs(cost) => ("estimated", Some(*cost), &[][..]),
        Keeping::Simulated { kept, .. } => ("simulated", Some(kept.mean), &[][..]),
        Keeping::Breaks(broken) => ("breaks_rule", None, &broken[..]),
        _ => ("skipped", None, &[][..]),
    };
    let status = match &point.best {
        Ok(best) => best.status.name(),
        Err(SolveError::Infeasible) => "infeasible",
        Err(_) => "no_plan",
    };
    let record = json!({
        "value": value,
        "status": status,
        "cost": best.map(|best| best.cost.total()),
        "gap": best.map(|best| best.gap()),
        "stops": stops.as_ref().map(Vec::len),
        "first_step": first.map(|step| clock.number(step)),
        "first_date": first.and_then(|step| clock.date(step)),
        "base_plan": base_plan,
        "base_cost": base_cost,
        "loss": point.loss(),
        "violations": Vec::from_iter(broken.iter().map(|broken| rules::violation(case, broken))),
    });
    words::of_unit(case, record)
}
