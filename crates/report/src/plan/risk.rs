//! Each part's chance of failure over time.

use opportune_deterioration::LastObservation;
use opportune_model::{ActionKind, Model};

use super::UnitPlan;
use crate::document::{Chart, Document, Table};
use crate::words;

/// More curves than this can't be told apart.
const PARTS_A_CHART: usize = 6;
const MOST_CHARTS: usize = 4;

pub(super) fn add(document: &mut Document, plan: &UnitPlan) {
    let (unit, clock) = (plan.case.unit(), plan.case.clock());
    let model = Model::new(unit.clone());
    // An adaptive plan has no dates for most of its work.
    let dated = plan
        .plan
        .actions()
        .iter()
        .filter(|action| plan.adaptive.is_none() && action.kind == ActionKind::Replace);
    let mut replacements = vec![Vec::new(); unit.parts().len()];
    dated.for_each(|action| replacements[action.part].push(action.step.0));
    let peak = |part| {
        chances(&model, part, &replacements[part])
            .iter()
            .fold(0.0, |most, point| point.1.max(most))
    };
    let mut peaks: Vec<_> = (0..unit.parts().len())
        .map(|part| (part, peak(part)))
        .filter(|own| own.1 > 0.0)
        .collect();
    if peaks.is_empty() {
        return;
    }
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));

    document.heading("Chance of failure");
    document.text(match plan.adaptive {
        Some(_) => "The chance that each part has failed if it is left alone. The rules act on this risk.",
        None => "The chance that each part has failed since its last planned replacement, if every date is kept.",
    });
    let name = |part| words::part_name(&plan.case, part).to_owned();
    for (position, parts) in peaks.chunks(PARTS_A_CHART).take(MOST_CHARTS).enumerate() {
        let curve = |&(part, _): &(usize, f64)| {
            let points = chances(&model, part, &replacements[part]).into_iter();
            (
                name(part),
                points
                    .map(|(step, chance)| (clock.number(step as i64) as f64, 100.0 * chance))
                    .collect(),
            )
        };
        let first = position * PARTS_A_CHART;
        document.chart(Chart {
            name: format!("failure-chance-{}", position + 1),
            title: match peaks.len() > PARTS_A_CHART {
                true => format!(
                    "Parts {} to {}, from the most at risk",
                    first + 1,
                    first + parts.len()
                ),
                false => "Chance of failure over time".to_owned(),
            },
            x_label: clock.date(0).map_or("step".to_owned(), |start| {
                format!("{}s from {start}", clock.step_name())
            }),
            y_label: "chance of failure (%)".to_owned(),
            curves: parts.iter().map(curve).collect(),
        });
    }
    if peaks.len() > PARTS_A_CHART * MOST_CHARTS {
        let mut table = Table::new(["Part", ">Highest chance of failure"]);
        peaks
            .iter()
            .for_each(|&(part, peak)| table.row([name(part), words::chance(peak)]));
        document.table(table);
    }
}

/// By step. A step with a replacement has two points: before it and after.
fn chances(model: &Model, part: usize, replacements: &[usize]) -> Vec<(usize, f64)> {
    let (mut points, mut start, mut origin) = (Vec::new(), 0, model.first_outlook(part).origin());
    for &end in replacements.iter().chain([&model.unit().horizon()]) {
        let survival = model
            .coefficients(part)
            .risk()
            .survival(origin, end - start);
        points.extend(
            (start..).zip(
                survival
                    .into_iter()
                    .map(|chance| (1.0 - chance).clamp(0.0, 1.0)),
            ),
        );
        (start, origin) = (end, LastObservation::NEW);
    }
    points
}
