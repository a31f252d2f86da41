//! A `stages` study in sentences and tables.

use opportune_policy::stages::{
    Action, Interval, Objective, Performance, Solution, Study, Thresholds, Timing,
};

use crate::base::document::{Document, Table};
use crate::base::words::{self, number};
use crate::results::study::stages::data;
use crate::results::study::stages::policies::{action_name, next_interval, optima, policies};

pub(super) fn document(study: &Study, solution: &Solution) -> Document {
    let mut document = Document::default();
    add_answer(&mut document, study, solution);
    add_comparison(&mut document, study, solution);
    add_stages(&mut document, solution);
    add_sweep(&mut document, study, solution);
    add_bounds(&mut document, study, solution);
    document
}

fn has_costs(study: &Study) -> bool {
    let works = [
        study.inspect,
        study.minimal,
        study.major,
        study.repair,
        study.poisson,
    ];
    study.objective == Objective::Cost || works.iter().any(|work| work.full_cost() > 0.0)
}

/// In per cent, with three digits of the downtime however small it is.
fn availability(performance: &Performance) -> String {
    let down = 100.0 * performance.unavailability;
    match down {
        0.0 => "100%".into(),
        ..1e-8 => ">99.99999999%".into(),
        _ => format!(
            "{}%",
            words::grouped(100.0 - down, (2.0 - down.log10().floor()).max(2.0) as usize)
        ),
    }
}

fn cost(performance: &Performance) -> String {
    performance.cost.map_or("unlimited".into(), number)
}

/// The figure that the study optimises.
fn measure(study: &Study, performance: &Performance) -> String {
    if study.objective == Objective::Cost {
        cost(performance)
    } else {
        availability(performance)
    }
}

/// Such as "minimal maintenance in stages 2–4 and major maintenance in stage 5".
fn maintenance(actions: &[Action]) -> String {
    let phrases: Vec<_> = [Action::Minimal, Action::Major]
        .into_iter()
        .filter_map(|action| phrase(actions, action))
        .collect();
    if phrases.is_empty() {
        "no maintenance".into()
    } else {
        phrases.join(" and ")
    }
}

/// Such as "2–4, 7".
fn stages_with(actions: &[Action], wanted: Action) -> Option<String> {
    let mut ranges = Vec::new();
    let mut last = 0;
    for alike in actions.chunk_by(PartialEq::eq) {
        let first = last + 1;
        last += alike.len();
        if alike[0] == wanted {
            ranges.push(if first == last {
                first.to_string()
            } else {
                format!("{first}–{last}")
            });
        }
    }
    (!ranges.is_empty()).then(|| ranges.join(", "))
}

fn add_answer(document: &mut Document, study: &Study, solution: &Solution) {
    let best = &solution.one_interval;
    let work = maintenance(&best.actions);
    let advice = match best.intervals[0] {
        Interval::Never => "Never inspect: run the unit to failure, and repair it".into(),
        _ if best.performance.availability == 0.0 => {
            "The cheapest policy is to inspect continuously, so that the unit never runs".into()
        }
        Interval::Continuous => format!("Inspect continuously, and do {work}"),
        Interval::Every(time) => {
            let random = if study.timing == Timing::Fixed {
                ""
            } else {
                " on average"
            };
            let given = if study.interval.is_some() {
                ", as given"
            } else {
                ""
            };
            format!(
                "Inspect after every {} time units of running{random}{given}, and do {work}",
                number(time)
            )
        }
    };
    let own = measure(study, &best.performance);
    let result = match study.objective {
        Objective::Cost => format!("That costs {own} per time unit"),
        _ => format!("The availability is then {own}"),
    };
    let baseline = match best.intervals[0] {
        Interval::Never => String::new(),
        _ => format!(
            ", against {} without inspections",
            measure(study, &solution.run_to_failure.performance)
        ),
    };
    document.text(format!("{advice}. {result}{baseline}."));
    match measure(study, &solution.interval_per_stage.performance) {
        finer if finer == own => {
            document.text("An interval for each stage gains nothing worth having.")
        }
        finer => document.text(format!("An interval for each stage makes that {finer}.")),
    }
    if Thresholds::of(&best.actions).is_none() {
        document.text(
            "The best actions are not a threshold policy: a worse stage sometimes gets \
            less maintenance.",
        );
    }
    if solution
        .threshold
        .as_ref()
        .is_some_and(|given| given.intervals[0] == Interval::Never)
    {
        document.text("Under the given thresholds, it is best never to inspect.");
    }
}

fn add_comparison(document: &mut Document, study: &Study, solution: &Solution) {
    let mut policies = policies(solution);
    policies.push(("Run to failure", &solution.run_to_failure));
    let headings = policies.iter().map(|(name, _)| format!(">{name}"));
    let mut table = Table::new([String::new()].into_iter().chain(headings));
    let mut row = |name: &str, cell: &dyn Fn(&Performance) -> String| {
        table.row(
            [name.to_owned()]
                .into_iter()
                .chain(policies.iter().map(|(_, policy)| cell(&policy.performance))),
        );
    };
    row("Availability", &availability);
    if has_costs(study) {
        row("Cost", &cost);
    }
    row("Inspections", &|own| {
        own.inspections.map_or("continuous".into(), number)
    });
    row("Minimal maintenance", &|own| number(own.minimal));
    row("Major maintenance", &|own| number(own.major));
    row("Failures from wear", &|own| number(own.failures));
    if study.poisson_rate > 0.0 {
        row("Poisson failures", &|own| number(own.poisson_failures));
    }
    document.heading("In the long run, per time unit");
    document.table(table);
}

fn add_stages(document: &mut Document, solution: &Solution) {
    let mut policies = policies(solution);
    policies.retain(|(_, policy)| policy.intervals[0] != Interval::Never);
    if policies.is_empty() {
        return;
    }
    let cell = |work: &str, interval| match interval {
        Interval::Every(time) => format!("{work:7} {}", number(time)),
        Interval::Never => format!("{work:7} never"),
        Interval::Continuous if work == "none" => format!("{work:7} continuously"),
        Interval::Continuous => format!("{work:7} at once"),
    };
    let cells = |stage| -> Vec<_> {
        policies
            .iter()
            .map(|(_, own)| cell(action_name(own.actions[stage]), next_interval(own, stage)))
            .collect()
    };
    let rows: Vec<_> = (0..solution.one_interval.actions.len())
        .map(|stage| (stage + 1, cells(stage)))
        .collect();
    let mut table = Table::new(
        ["Stage found"]
            .into_iter()
            .chain(policies.iter().map(|(name, _)| *name)),
    );
    for alike in rows.chunk_by(|a, b| a.1 == b.1) {
        let first = alike[0].0;
        let last = alike[alike.len() - 1].0;
        let stages = if first == last {
            first.to_string()
        } else {
            format!("{first}–{last}")
        };
        table.row([stages].into_iter().chain(alike[0].1.clone()));
    }
    table.row(
        ["failed".into()].into_iter().chain(
            policies
                .iter()
                .map(|(_, own)| cell("repair", own.intervals[0])),
        ),
    );
    document.heading(
        "The maintenance to do, and the running time to the next inspection (stage 1 is new)",
    );
    document.table(table);
}

fn add_sweep(document: &mut Document, study: &Study, solution: &Solution) {
    let best = if study.objective == Objective::Cost {
        ">Cost"
    } else {
        ">Availability"
    };
    let given = study.threshold.map(|_| ">Given thresholds");
    let mut table = Table::new(
        [">Rate", ">Interval", "Minimal in", "Major in", best]
            .into_iter()
            .chain(given),
    );
    for point in &solution.sweep {
        let stages =
            |action| stages_with(&point.best.actions, action).unwrap_or_else(|| "–".into());
        let cells = [
            number(point.rate),
            number(point.rate.recip()),
            stages(Action::Minimal),
            stages(Action::Major),
        ];
        let measures = [Some(point.best.performance), point.threshold]
            .into_iter()
            .flatten();
        table.row(
            cells
                .into_iter()
                .chain(measures.map(|performance| measure(study, &performance))),
        );
    }
    document.heading("The best stages for maintenance at each inspection rate");
    document.table(table);
}

/// To eight digits, rounded outwards so that it stays true.
fn bound(study: &Study, value: f64, round: fn(f64) -> f64) -> String {
    let (value, unit) = if study.objective == Objective::Cost {
        (value, "")
    } else {
        (100.0 * value, "%")
    };
    let decimals = if value > 0.0 {
        (7.0 - value.log10().floor()).clamp(0.0, 20.0)
    } else {
        0.0
    };
    let scale = 10_f64.powf(decimals);
    format!(
        "{}{unit}",
        words::grouped(round(value * scale) / scale, decimals as usize)
    )
}

fn add_bounds(document: &mut Document, study: &Study, solution: &Solution) {
    let mut table = Table::new(["", ">Iterations", ">At least", ">At most", ""]);
    for (name, policy) in optima(solution) {
        let Some(run) = &policy.value_iteration else {
            continue;
        };
        let [lower, upper] = data::bounds(study, run.bounds);
        let [lower, upper] = [
            bound(study, lower, f64::floor),
            bound(study, upper, f64::ceil),
        ];
        let status = if run.converged {
            "converged"
        } else {
            "not converged"
        };
        table.row([
            name.into(),
            words::grouped(run.bounds.iteration as f64, 0),
            lower,
            upper,
            status.into(),
        ]);
    }
    if !table.rows.is_empty() {
        let bounded = if study.objective == Objective::Cost {
            "cost"
        } else {
            "availability"
        };
        document.heading(format!(
            "Value iteration's bounds on the best {bounded} at these intervals"
        ));
        document.table(table);
    }
}

/// Such as "major maintenance in stage 5"; `None` if no stage has this `action`.
fn phrase(actions: &[Action], action: Action) -> Option<String> {
    let stages = stages_with(actions, action)?;
    let noun = if stages.contains(['–', ',']) {
        "stages"
    } else {
        "stage"
    };
    Some(format!(
        "{} maintenance in {noun} {stages}",
        action_name(action)
    ))
}
