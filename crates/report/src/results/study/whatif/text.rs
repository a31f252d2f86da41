//! A `whatif` study in sentences and tables.

use opportune_policy::whatif::{Action, Analysis, Inputs, PolicyResult, Scenario, State};

use crate::base::document::{Document, Table};
use crate::base::words::{Money, count, per_cent};
use crate::results::study::whatif::wording::{method_name, number, plain, risk, years};

pub(super) fn document(inputs: &Inputs, analysis: &Analysis, money: Option<Money>) -> Document {
    let mut document = Document::default();
    answer(&mut document, inputs, analysis, money);
    policies(&mut document, analysis, money);
    if !inputs.repairs.is_empty() {
        repairs(&mut document, inputs, analysis);
    }
    if !analysis.scenarios.is_empty() {
        scenarios(&mut document, inputs, analysis, money);
        delays(&mut document, analysis, money);
    }
    stages(&mut document, inputs, &analysis.policies[0]);
    document
}

fn answer(document: &mut Document, inputs: &Inputs, analysis: &Analysis, money: Option<Money>) {
    let current = &analysis.policies[0];
    let idle = &analysis.policies[1];
    document.text(format!(
        "As maintained today the equipment lasts {} on average, against {} with no maintenance. At \
         condition {} (stage {} of {}), its chance of failing within {} is {}.",
        years(current.life),
        years(idle.life),
        plain(inputs.condition),
        analysis.stage,
        inputs.stage_lives.len(),
        years(inputs.horizon),
        risk(current.failure_probability),
    ));
    let Some(money) = money else { return };
    let before = current.present_value.total();
    let policies = analysis.policies.iter().map(|own| {
        (
            "policy",
            &own.name,
            before - own.present_value.total(),
            own.failure_probability,
        )
    });
    let scenarios = analysis.scenarios.iter().map(|own| {
        (
            "scenario",
            &own.name,
            own.outlook.net_present_value,
            own.outlook.failure_probability(),
        )
    });
    let best = scenarios
        .chain(policies)
        .filter(|option| option.2 > 1e-6 * before)
        .max_by(|one, other| one.2.total_cmp(&other.2));
    let verdict = best.map_or(
        "Nothing tried here costs less.".into(),
        |(kind, name, saving, chance)| {
            format!(
                "The {kind} {name} saves most, {}, with a chance of failure of {}.",
                money.full(saving),
                risk(chance)
            )
        },
    );
    document.text(format!(
        "Continuing as before costs {} in present value over that time. {verdict}",
        money.full(before)
    ));
}

fn policies(document: &mut Document, analysis: &Analysis, money: Option<Money>) {
    document.heading("Policies, if adopted now");
    let header = [
        "policy",
        ">life (years)",
        ">change",
        ">availability",
        ">chance of failure",
    ];
    let mut table = Table::new(header.into_iter().chain(money.map(|_| ">present cost")));
    for policy in &analysis.policies {
        let change = policy.life / analysis.policies[0].life - 1.0;
        let change = match change {
            _ if change.abs() < 0.0005 => String::new(),
            _ if change >= 9.0 => format!("×{}", plain(1.0 + change)),
            _ => format!(
                "{}{}",
                if change > 0.0 { "+" } else { "" },
                per_cent(change)
            ),
        };
        let availability = format!("{:.2}%", 100.0 * policy.availability);
        let cells = [
            policy.name.clone(),
            number(policy.life),
            change,
            availability,
            risk(policy.failure_probability),
        ];
        table.row(
            cells
                .into_iter()
                .chain(money.map(|money| money.bare(policy.present_value.total()))),
        );
    }
    document.table(table);
}

fn repairs(document: &mut Document, inputs: &Inputs, analysis: &Analysis) {
    document.heading("Times a year, in the long run");
    // More columns than this would not fit, so further repairs go on in another table.
    for (index, repairs) in inputs.repairs.chunks(4).enumerate() {
        let is_first = index == 0;
        let mut header = vec!["policy".to_owned()];
        header.extend(is_first.then(|| ">inspections".into()));
        header.extend(repairs.iter().map(|repair| format!(">{}", repair.name)));
        header.extend(is_first.then(|| "tuning".into()));
        let mut table = Table::new(header);
        for policy in &analysis.policies {
            let mut row = vec![policy.name.clone()];
            row.extend(is_first.then(|| number(policy.inspection_frequency)));
            row.extend(
                policy.frequencies[4 * index..][..repairs.len()]
                    .iter()
                    .map(|&frequency| number(frequency)),
            );
            row.extend(is_first.then(|| tuning(policy)));
            table.row(row);
        }
        document.table(table);
    }
}

fn tuning(policy: &PolicyResult) -> String {
    let Some(tuning) = &policy.tuning else {
        return String::new();
    };
    let how = match (tuning.reached, tuning.converged) {
        (false, _) => "goal not reached: nearest shown".into(),
        (true, false) => "least squares".into(),
        (true, true) => format!(
            "{}, {}",
            method_name(tuning.method),
            count(tuning.errors.len() - 1, "iteration")
        ),
    };
    if tuning.seeded_stages.is_empty() {
        how
    } else {
        format!("{how}, extended")
    }
}

fn describe(scenario: &Scenario) -> String {
    let when = if scenario.delay > 0.0 {
        format!("after {}", years(scenario.delay))
    } else {
        "now".into()
    };
    let what = match scenario.action {
        Action::Replace => format!("replace {when}, then"),
        Action::Refurbish(condition) => format!("refurbish to {} {when}, then", plain(condition)),
        _ => format!("{when}, switch to"),
    };
    let failures = scenario
        .after_failure
        .map(|condition| format!("; a failure is repaired to {}", plain(condition)));
    format!(
        "{}: {what} {}{}.",
        scenario.name,
        scenario.then,
        failures.unwrap_or_default()
    )
}

fn scenarios(document: &mut Document, inputs: &Inputs, analysis: &Analysis, money: Option<Money>) {
    document.heading(format!("Scenarios over {}", years(inputs.horizon)));
    let costs = [
        ">maintenance",
        ">action",
        ">failures",
        ">present cost",
        ">NPV",
    ];
    let mut table = Table::new(
        ["scenario", ">chance of failure"]
            .into_iter()
            .chain(money.map(|_| costs).into_iter().flatten()),
    );
    let current = &analysis.policies[0];
    let own = analysis.scenarios.iter().map(|scenario| {
        let outlook = &scenario.outlook;
        (
            scenario.name.as_str(),
            outlook.failure_probability(),
            outlook.present_value,
            outlook.net_present_value,
        )
    });
    for (name, chance, cost, saving) in [(
        "continue as before",
        current.failure_probability,
        current.present_value,
        0.0,
    )]
    .into_iter()
    .chain(own)
    {
        let amounts = money.map(|money| {
            [
                cost.maintenance,
                cost.action,
                cost.failure,
                cost.total(),
                saving,
            ]
            .map(|amount| money.bare(amount))
        });
        table.row(
            [name.to_owned(), risk(chance)]
                .into_iter()
                .chain(amounts.into_iter().flatten()),
        );
    }
    document.table(table);
    if money.is_some() {
        document.text("NPV is the saving against continuing as before.");
    }
    for scenario in inputs.scenarios.iter().take(10) {
        document.text(describe(scenario));
    }
}

fn delays(document: &mut Document, analysis: &Analysis, money: Option<Money>) {
    let mut table = Table::new([
        "scenario",
        "share of the delay",
        ">0%",
        ">50%",
        ">100%",
        ">150%",
        ">200%",
    ]);
    for scenario in analysis
        .scenarios
        .iter()
        .filter(|scenario| !scenario.sweep.is_empty())
    {
        let shown = || scenario.sweep.iter().step_by(scenario.sweep.len() / 4);
        let chances = shown().map(|outlook| risk(outlook.failure_probability()));
        table.row(
            [scenario.name.clone(), "chance of failure".into()]
                .into_iter()
                .chain(chances),
        );
        if let Some(money) = money {
            table.row(
                [String::new(), "NPV".into()]
                    .into_iter()
                    .chain(shown().map(|outlook| money.bare(outlook.net_present_value))),
            );
        }
    }
    if !table.rows.is_empty() {
        document.heading("Acting sooner or later");
        document.table(table);
    }
}

fn stages(document: &mut Document, inputs: &Inputs, current: &PolicyResult) {
    document.heading("Stages, as maintained today");
    let mut table = Table::new([
        "stage",
        "condition",
        ">years in a life",
        ">share of time at work",
        ">years to failure",
    ]);
    let working = current
        .states
        .iter()
        .filter(|state| matches!(state.state, State::Working(_)));
    for (stage, state) in working.enumerate() {
        table.row([
            (stage + 1).to_string(),
            format!(
                "{} to {}",
                plain(inputs.conditions[stage]),
                plain(inputs.conditions[stage + 1])
            ),
            number(current.life_curve[stage + 1].0 - current.life_curve[stage].0),
            per_cent(state.probability),
            number(current.remaining_lives[stage]),
        ]);
    }
    table.brief_rows = 10;
    document.table(table);
}
