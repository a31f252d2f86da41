//! Each part's chance of failure over time.

use opportune::{PartRisk, UnitPlan};
use opportune_tables::Case;

use crate::base::document::{Chart, Document, Paper, Table};
use crate::base::words;

/// More curves than this can't be told apart.
const PARTS_A_CHART: usize = 6;

pub(super) fn add(document: &mut Document, plan: &UnitPlan, risks: &[PartRisk]) {
    if risks.is_empty() {
        return;
    }
    let case = &plan.case;
    document.heading("Chance of failure");
    document.text(match plan.adaptive {
        Some(_) => {
            "The chance that each part has failed if it is left alone. The rules act on \
            this risk."
        }
        None => {
            "The chance that each part has failed since its last planned replacement, if every \
            date is kept."
        }
    });
    let charted = risks.partition_point(|risk| !risk.curve.is_empty());
    for (position, shown) in risks[..charted].chunks(PARTS_A_CHART).enumerate() {
        let first = position * PARTS_A_CHART;
        let title = if risks.len() > PARTS_A_CHART {
            format!(
                "Parts {} to {}, from the most at risk",
                first + 1,
                first + shown.len()
            )
        } else {
            "Chance of failure over time".to_owned()
        };
        document.chart(Chart {
            paper: Paper::Plain,
            name: format!("failure-chance-{}", position + 1),
            title,
            x_label: match case.clock().date(0) {
                Some(start) => format!("{}s from {start}", case.clock().step_name()),
                None => "step".to_owned(),
            },
            y_label: "chance of failure (%)".to_owned(),
            curves: shown.iter().map(|risk| curve(case, risk)).collect(),
        });
    }
    if charted < risks.len() {
        let mut table = Table::new(["Part", ">Highest chance of failure"]);
        for risk in risks {
            table.row([
                words::part_name(case, risk.part).to_owned(),
                words::chance(risk.peak),
            ]);
        }
        document.table(table);
    }
}

fn curve(case: &Case, risk: &PartRisk) -> (String, Vec<(f64, f64)>) {
    let points = risk.curve.iter().map(|point| {
        let step = case.clock().number(point.step.0 as i64);
        (step as f64, 100.0 * point.chance)
    });
    (
        words::part_name(case, risk.part).to_owned(),
        points.collect(),
    )
}
