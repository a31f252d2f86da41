//! The output of an `age` study.

use opportune_policy::age::{Bounded, BoundedCost, Outcome, Resolution, Solution, Study};
use serde_json::{Value, json};

use crate::base::document::{Chart, Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;

const COLUMNS: [&str; 6] = [
    "age",
    "average_cost",
    "discounted_cost",
    "equivalent_cost",
    "cycle_length",
    "failure_chance",
];

/// Ages around the best one that the text shows, as shares of it.
const NEARBY: [f64; 6] = [0.5, 0.75, 0.9, 1.1, 1.25, 1.5];

/// The best replacement age, what the alternatives cost, and the cost curves.
pub fn age_study(study: &Study, solution: &Solution) -> Output {
    let mut document = Document::default();
    document.text(answer(solution));
    if let Some((total, per_step)) = solution.life_cycle_cost.filter(|_| study.investment > 0.0) {
        document.text(format!(
            "With the investment of {}, the life-cycle cost is {}, or {} a step.",
            money(study.investment),
            money(total),
            money(per_step)
        ));
    }
    document.heading("Over an unbounded horizon");
    document.table(outcomes(solution));
    document.text(conventions(study));
    curves(&mut document, solution);
    if let Some(bounded) = &solution.bounded {
        horizon(&mut document, bounded, study.discount_rate > 0.0);
    }

    let curve: Vec<_> = solution.curve.iter().map(outcome_json).collect();
    let csv = fields::records_csv(&COLUMNS, &curve);
    let mut summary = json!({ "study": "age" });
    let rest = json!({
        "investment": study.investment,
        "life_cycle_cost": solution.life_cycle_cost.map(|(total, _)| total),
        "life_cycle_equivalent_cost": solution.life_cycle_cost.map(|(_, per_step)| per_step),
        "discount_rate": study.discount_rate,
        "resolution": study.unit().map_or(json!("continuous"), |unit| json!(unit)),
        "run_to_failure": outcome_json(&solution.run_to_failure),
        "best_average": outcome_json(&solution.best_average),
        "compared": solution.compared.iter().map(outcome_json).collect::<Value>(),
        "horizon": solution.bounded.as_ref().map(bounded_json),
        "cut_off": solution.cut_off.map(|(age, chance)| json!({ "age": age, "chance": chance })),
        "curve": curve,
    });
    for part in [outcome_json(&solution.best), rest] {
        summary = fields::joined(summary, part);
    }
    Output::new(document, summary)
        .titled("Study of the replacement age")
        .with_table("ages.csv", csv)
        .with_warnings(warnings(study, solution))
}

fn money(amount: f64) -> String {
    if amount < 1.0 {
        words::number(amount)
    } else {
        Money::new(amount, None).bare(amount)
    }
}

fn answer(solution: &Solution) -> String {
    let Solution {
        best,
        run_to_failure,
        ..
    } = solution;
    let per_step = money(best.equivalent_cost);
    let cost = best
        .discounted_cost
        .map_or(format!("{per_step} a step on average"), |total| {
            format!(
                "{} in all after discounting, or {per_step} a step",
                money(total)
            )
        });
    match best.age {
        Some(age) => format!(
            "Replace at age {}, or on failure if that comes first. That costs {cost}: {} less than \
             running to failure.",
            words::time(age),
            words::per_cent((1.0 - best.equivalent_cost / run_to_failure.equivalent_cost).max(0.0))
        ),
        None => format!("Run to failure: no replacement age pays. That costs {cost}."),
    }
}

fn outcomes(solution: &Solution) -> Table {
    let best = &solution.best;
    let mut rows = vec![
        ("best", best),
        ("run to failure", &solution.run_to_failure),
        ("lowest average", &solution.best_average),
    ];
    rows.extend(solution.compared.iter().map(|outcome| ("yours", outcome)));
    let centre = best.age.unwrap_or(solution.run_to_failure.cycle_length);
    rows.extend(NEARBY.iter().filter_map(|share| {
        let distance = |outcome: &Outcome| (outcome.age.unwrap_or(0.0) - share * centre).abs();
        Some((
            "",
            solution
                .curve
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))?,
        ))
    }));
    let order = |outcome: &Outcome| outcome.age.unwrap_or(f64::INFINITY);
    rows.sort_by(|a, b| order(a.1).total_cmp(&order(b.1)));
    rows.dedup_by(|later, first| later.1.age == first.1.age);

    let discounted: &[&str] = if best.discounted_cost.is_some() {
        &[">Discounted", ">Equivalent"]
    } else {
        &[]
    };
    let mut table = Table::new(
        [
            &["", ">Age"],
            discounted,
            &[">Average", ">Mean cycle", ">Ends in failure"],
        ]
        .concat(),
    );
    table.brief_rows = rows.len();
    for (name, outcome) in rows {
        let mut cells = vec![name.to_owned(), age_cell(outcome.age)];
        cells.extend(
            outcome
                .discounted_cost
                .into_iter()
                .flat_map(|total| [money(total), money(outcome.equivalent_cost)]),
        );
        cells.extend([
            money(outcome.average_cost),
            words::number(outcome.cycle_length),
            words::chance(outcome.failure_chance),
        ]);
        table.row(cells);
    }
    table
}

fn age_cell(age: Option<f64>) -> String {
    age.map_or("none".into(), words::time)
}

fn conventions(study: &Study) -> String {
    let per_step = if study.discount_rate > 0.0 {
        "Equivalent and average costs are"
    } else {
        "Average costs are"
    };
    let time = match study.unit() {
        None => "Time is continuous.".into(),
        Some(1.0) => "A failure is dealt with at the end of its step.".into(),
        Some(unit) => {
            let origin = if study.resolution == Resolution::Natural {
                "(sigma/rate)² = "
            } else {
                ""
            };
            format!(
                "Time passes in units of {origin}{} steps.",
                words::time(unit)
            )
        }
    };
    let extension = study.extension.map_or(String::new(), |extension| {
        format!(
            " Costs include a life extension of {} every {} steps.",
            money(extension.cost),
            words::time(extension.every)
        )
    });
    format!("{per_step} per step. {time}{extension}")
}

fn chart(name: &str, title: &str, axes: [&str; 2], curves: Vec<(&str, Vec<(f64, f64)>)>) -> Chart {
    let curves = curves.into_iter().filter(|(_, points)| !points.is_empty());
    Chart::new(
        name,
        title,
        axes,
        curves
            .map(|(name, points)| (name.to_owned(), points))
            .collect(),
    )
}

fn curves(document: &mut Document, solution: &Solution) {
    const AGE: &str = "replacement age (steps)";
    if solution.best.discounted_cost.is_some() {
        let curves = vec![("discounted cost", by_age(solution, |at| at.discounted_cost))];
        document.chart(chart(
            "discounted-cost",
            "Discounted cost by replacement age",
            [AGE, "discounted cost"],
            curves,
        ));
    }
    let equivalent = by_age(solution, |at| {
        at.discounted_cost.and(Some(at.equivalent_cost))
    });
    let curves = vec![
        ("average cost", by_age(solution, |at| Some(at.average_cost))),
        ("equivalent cost", equivalent),
    ];
    document.chart(chart(
        "cost-per-step",
        "Cost per step by replacement age",
        [AGE, "cost per step"],
        curves,
    ));
    let curves = vec![("failed", by_age(solution, |at| Some(at.failure_chance)))];
    document.chart(chart(
        "lifetime",
        "The chance of failure by each age",
        ["age (steps)", "chance"],
        curves,
    ));
}

fn horizon(document: &mut Document, bounded: &Bounded, is_discounted: bool) {
    document.heading(format!(
        "Over the first {} steps",
        words::time(bounded.length)
    ));
    let costs: &[&str] = if is_discounted {
        &[">Discounted", ">Undiscounted"]
    } else {
        &[">Cost"]
    };
    let mut table = Table::new([&["", ">Age"], costs].concat());
    for (name, row) in [
        ("best for this horizon", &bounded.best),
        ("best in the long run", &bounded.long_run),
        ("run to failure", &bounded.run_to_failure),
    ] {
        let amounts = [row.cost, row.undiscounted_cost]
            .into_iter()
            .take(costs.len())
            .map(money);
        table.row(
            [name.to_owned(), age_cell(row.age)]
                .into_iter()
                .chain(amounts),
        );
    }
    document.table(table);
    let grid = bounded.grid.map_or(String::new(), |unit| {
        format!(
            " These figures are approximate, from a grid of {} steps.",
            words::time(unit)
        )
    });
    document.text(format!(
        "The part that is left at the end has no value.{grid}"
    ));
    let cost = if is_discounted {
        "discounted cost"
    } else {
        "cost"
    };
    let curves = vec![(cost, bounded.by_age.clone())];
    document.chart(chart(
        "horizon-by-age",
        "Cost over the horizon by replacement age",
        ["replacement age (steps)", cost],
        curves,
    ));
    let curves = vec![(cost, bounded.by_length.clone())];
    document.chart(chart(
        "horizon-by-length",
        "Cost so far under the best age",
        ["time (steps)", cost],
        curves,
    ));
}

fn outcome_json(outcome: &Outcome) -> Value {
    json!({
        "age": outcome.age.map(fields::json_time),
        "discounted_cost": outcome.discounted_cost,
        "equivalent_cost": outcome.equivalent_cost,
        "average_cost": outcome.average_cost,
        "cycle_length": outcome.cycle_length,
        "failure_chance": outcome.failure_chance,
    })
}

fn bounded_json(bounded: &Bounded) -> Value {
    json!({
        "length": fields::json_time(bounded.length),
        "grid": bounded.grid,
        "best": cost_json(&bounded.best),
        "long_run": cost_json(&bounded.long_run),
        "run_to_failure": cost_json(&bounded.run_to_failure),
    })
}

fn warnings(study: &Study, solution: &Solution) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some((age, chance)) = solution.cut_off {
        warnings.push(format!(
            "under this law some parts never fail, so the average cost of running to failure rests \
             on a cut-off: sums stop at age {}, which a part reaches with a chance of {}",
            words::time(age),
            words::number(chance)
        ));
    }
    if study
        .unit()
        .is_some_and(|unit| solution.run_to_failure.cycle_length < 3.0 * unit)
    {
        warnings.push(
            "the part lasts under three units of time, so the result depends on their length; \
             lower resolution"
                .into(),
        );
    }
    if study.investment > 0.0 && solution.life_cycle_cost.is_none() {
        warnings.push(
            "the investment has no effect on an average cost; give a discount_rate to count it"
                .into(),
        );
    }
    warnings
}

fn by_age(solution: &Solution, value: fn(&Outcome) -> Option<f64>) -> Vec<(f64, f64)> {
    solution
        .curve
        .iter()
        .filter_map(|at| at.age.zip(value(at)))
        .collect()
}

fn cost_json(row: &BoundedCost) -> Value {
    json!({
        "age": row.age.map(fields::json_time),
        "cost": row.cost,
        "undiscounted_cost": row.undiscounted_cost,
        "finished_cycles_cost": row.finished_cycles_cost,
    })
}
