//! An `inspection` study in sentences and tables.

use opportune_policy::inspection::{
    Action, Comparison, Concept, Flow, Indicators, Policy, Strategy, Study,
};

use crate::base::document::{Document, Table};
use crate::base::words::{Money, count, grouped, per_cent};
use crate::results::study::inspection::records::{
    cheapest, forecast_policy, inspections, interval, is_discounted,
};

/// The forecast is summed into about this many rows.
const FORECAST_ROWS: usize = 10;

pub(super) fn document(study: &Study, comparison: &Comparison) -> Document {
    let money = Money::new(cheapest(comparison).cost, None);
    let mut document = Document::default();
    answer(&mut document, study, comparison, money);
    concepts(&mut document, study, comparison, money);
    cycles(&mut document, comparison);
    states(&mut document, study, comparison);
    forecast(&mut document, study, comparison);
    document
}

/// What a policy prescribes, in a few words.
fn prescription(policy: &Policy) -> String {
    let actions = match &policy.strategy {
        Strategy::ByAge(Some(age)) => return format!("replace at age {age}"),
        Strategy::ByState(actions) if actions[0] != Action::RunToFailure => actions,
        _ => return "run to failure".into(),
    };
    let replace = match policy.strategy.repair_limit() {
        _ if policy.concept == Concept::Unrestricted => "replace in some states".into(),
        Some(limit) if limit <= actions.len() => format!("replace from state {limit}"),
        _ => "replace when failed".into(),
    };
    let intervals = || actions.iter().filter_map(|&action| interval(action));
    match (
        intervals().max().unwrap_or(1),
        intervals().min().unwrap_or(1),
    ) {
        _ if policy.concept == Concept::Monitored => format!("state always known, {replace}"),
        (1, 1) => format!("inspect every step, {replace}"),
        (longest, shortest) if longest == shortest => {
            format!("inspect every {longest} steps, {replace}")
        }
        (longest, shortest) => format!("inspect after {shortest} to {longest} steps, {replace}"),
    }
}

fn answer(document: &mut Document, study: &Study, comparison: &Comparison, money: Money) {
    let best = cheapest(comparison);
    let cost = money.full(best.cost);
    let cost = if is_discounted(study) {
        let rate = grouped(100.0 * study.part.discount_rate, 10);
        format!(
            "{cost} from new, discounted at {}% a step",
            rate.trim_end_matches('0').trim_end_matches('.')
        )
    } else {
        format!("{cost} a step in the long run")
    };
    document.text(format!(
        "Best policy ({}): {}.",
        best.name,
        prescription(best)
    ));
    document.text(format!("It costs {cost}."));
    if let Some(free) = comparison
        .policies
        .iter()
        .find(|policy| policy.concept == Concept::Unrestricted)
    {
        document.text(format!(
            "The best of all rules is not a control-limit rule: it keeps a part in a worse state \
             than one that it replaces. It costs {}, against {} for the best control-limit rule.",
            money.full(free.cost),
            money.full(comparison.policies[0].cost)
        ));
    }
    if study
        .longest_interval
        .is_some_and(|first| first < comparison.longest_interval)
    {
        document.text(format!(
            "The longest interval was widened to {}.",
            count(comparison.longest_interval, "step")
        ));
    }
}

fn concepts(document: &mut Document, study: &Study, comparison: &Comparison, money: Money) {
    let least = cheapest(comparison).cost;
    document.heading("Policies");
    let cost = if is_discounted(study) {
        ">discounted cost"
    } else {
        ">cost per step"
    };
    let mut table = Table::new(["policy", "rule", cost, ">against best"]);
    for policy in &comparison.policies {
        let extra = if least > 0.0 {
            per_cent(policy.cost / least - 1.0)
        } else {
            String::new()
        };
        let sign = if extra.starts_with('-') || extra == "0.0%" || extra.is_empty() {
            ""
        } else {
            "+"
        };
        table.row([
            policy.name.clone(),
            prescription(policy),
            money.bare(policy.cost),
            format!("{sign}{extra}"),
        ]);
    }
    document.table(table);
    document.text("The cost of monitored leaves out the monitoring itself.");
    if !study.part.failure.is_certain() {
        document.text("Running to failure is not an option, since some failures never show.");
    }
}

/// A share to two decimals of a per cent, never rounded to certain or impossible.
fn share(value: f64) -> String {
    match value {
        _ if (1e-12..5e-5).contains(&value) => "<0.01%".into(),
        _ if (1.0 - 5e-5..1.0 - 1e-8).contains(&value) => ">99.99%".into(),
        _ => format!("{}%", grouped(100.0 * value, 2)),
    }
}

fn cycles(document: &mut Document, comparison: &Comparison) {
    document.heading("From one replacement to the next (times in steps)");
    let mut table = Table::new([
        "policy",
        ">cycle",
        ">life",
        ">uptime",
        ">availability",
        ">inspections",
        ">chance of failure",
    ]);
    let mut outlasting = 0.0_f64;
    for policy in &comparison.policies {
        let cells = policy.indicators.map_or(vec!["-".to_owned(); 6], |cycle| {
            let Indicators {
                life,
                uptime,
                availability,
                failure_chance,
                ..
            } = cycle;
            outlasting = outlasting.max(cycle.outlasting);
            let times = [cycle.cycle, life, uptime].map(|steps| grouped(steps, 1));
            let inspections = grouped(inspections(policy, cycle.inspections), 2);
            times
                .into_iter()
                .chain([share(availability), inspections, share(failure_chance)])
                .collect()
        });
        table.row([policy.name.clone()].into_iter().chain(cells));
    }
    document.table(table);
    if outlasting > 1e-6 {
        let horizon = count(comparison.horizon, "step");
        document.text(format!(
            "Parts left to fail that outlast {horizon} ({}) count as replaced then.",
            share(outlasting)
        ));
    }
}

fn order(action: Action) -> String {
    match action {
        Action::Inspect(interval) => format!("inspect after {}", count(interval, "step")),
        Action::RunToFailure => "run to failure".into(),
        Action::Replace => "replace".into(),
    }
}

fn states(document: &mut Document, study: &Study, comparison: &Comparison) {
    let working = study.part.wear.states() - 1;
    let is_shown =
        |policy: &&Policy| matches!(policy.concept, Concept::Condition | Concept::Unrestricted);
    let rules: Vec<_> = comparison.policies.iter().filter(is_shown).collect();
    let values = rules
        .iter()
        .flat_map(|policy| policy.values.iter().flatten());
    let money = Money::new(
        values.fold(0.0, |largest, value| value.abs().max(largest)),
        None,
    );
    let value = if is_discounted(study) {
        ">cost from here"
    } else {
        ">cost over new"
    };
    let rows: Vec<Vec<_>> = (0..working + 2)
        .map(|state| {
            rules
                .iter()
                .flat_map(|policy| state_cells(policy, state, working, money))
                .collect()
        })
        .collect();

    document.heading("What to do in the state found");
    let mut table = Table::new(
        ["state"]
            .into_iter()
            .chain(rules.iter().flat_map(|rule| [rule.name.as_str(), value])),
    );
    let mut first = 1;
    for run in rows[..working].chunk_by(|a, b| a == b) {
        let label = if run.len() == 1 {
            first.to_string()
        } else {
            format!("{first}-{}", first + run.len() - 1)
        };
        table.row([&label].into_iter().chain(&run[0]));
        first += run.len();
    }
    let labels: &[_] = if rows[working] == rows[working + 1] {
        &["failed"]
    } else {
        &["found failed", "broke down"]
    };
    for (&label, row) in labels.iter().zip(&rows[working..]) {
        table.row([label].into_iter().chain(row.iter().map(String::as_str)));
    }
    document.table(table);
}

/// What to do in a `state`, and the cost from there. The first so many states are `working`.
fn state_cells(policy: &Policy, state: usize, working: usize, money: Money) -> [String; 2] {
    let action = match &policy.strategy {
        Strategy::ByState(actions) if state < working => actions[state],
        _ => Action::Replace,
    };
    [
        order(action),
        policy
            .values
            .as_ref()
            .map_or("-".into(), |values| money.bare(values[state])),
    ]
}

fn forecast(document: &mut Document, study: &Study, comparison: &Comparison) {
    let policy = forecast_policy(study, comparison);
    let flows = &comparison.forecast;
    document.heading(format!(
        "Forecast under {} from state {}, not discounted",
        policy.name, study.forecast.from
    ));
    let money = Money::new(sum(flows, Flow::cost), None);
    let mut table = Table::new([
        "steps",
        ">inspections",
        ">replacements",
        ">failures",
        ">cost",
    ]);
    let width = study.forecast.steps.div_ceil(FORECAST_ROWS);
    table.row(forecast_row("0".into(), &flows[..1], policy, money));
    for (first, period) in (1..).step_by(width).zip(flows[1..].chunks(width)) {
        let last = first + period.len() - 1;
        let label = if first == last {
            first.to_string()
        } else {
            format!("{first}-{last}")
        };
        table.row(forecast_row(label, period, policy, money));
    }
    table.row(forecast_row("total".into(), flows, policy, money));
    document.table(table);
    if width > 1 {
        document.in_terminal(|terminal| terminal.text("--out writes every step to forecast.csv."));
    }
}

fn forecast_row(label: String, flows: &[Flow], policy: &Policy, money: Money) -> [String; 5] {
    [
        label,
        grouped(inspections(policy, sum(flows, |flow| flow.inspections)), 3),
        grouped(sum(flows, |flow| flow.replacements), 3),
        grouped(sum(flows, |flow| flow.failures), 3),
        money.bare(sum(flows, Flow::cost)),
    ]
}

fn sum(flows: &[Flow], amount: fn(&Flow) -> f64) -> f64 {
    flows.iter().map(amount).sum()
}
