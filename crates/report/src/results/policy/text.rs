//! The advice as sentences, tables and a chart.

use opportune_policy::standalone::{Advice, Kind};
use opportune_tables::Inventory;

use crate::base::document::{Bars, Document, Table};
use crate::base::words::{self, Money};
use crate::results::policy::entry::{Entry, KINDS, obstacle_words};

const CHARTED_PARTS: usize = 12;

pub(super) fn document(inventory: &Inventory, entries: &[Entry], total: f64) -> Document {
    let clock = &inventory.clock;
    let site = inventory.site;
    let money = |amount| Money::new(amount, inventory.currency.as_deref()).full(amount);
    let shares = KINDS
        .into_iter()
        .zip([
            "run to failure",
            "replaced at an age",
            "replaced on condition",
        ])
        .filter_map(|(kind, name)| {
            let parts = entries
                .iter()
                .filter(|entry| entry.advice.best.kind == kind)
                .count();
            (parts > 0).then(|| format!("{} {name}", words::grouped(parts as f64, 0)))
        });
    let mut document = Document::default();
    document.text(format!(
        "With each part on its own, the best policies cost {} a {}{}: {}.",
        money(total),
        clock.step_name(),
        if site.discount_rate > 0.0 {
            " (the level equivalent of the discounted cost)"
        } else {
            ""
        },
        shares.collect::<Vec<_>>().join(", ")
    ));
    document.heading(format!("Policies, with costs per {}", clock.step_name()));
    let mut policies = Table::new(["Part", "Best policy", ">Cost", "Runners-up"]);
    let mut rules = Table::new(["Part", "What to do in each state"]);
    for entry in entries {
        let Advice {
            best,
            runners_up,
            ruled_out,
            ..
        } = entry.advice;
        let others = runners_up.iter().map(|other| {
            format!(
                "{}: {}",
                entry.describe(other, clock),
                words::number(other.cost_per_step)
            )
        });
        let missing = ruled_out
            .iter()
            .map(|&(kind, obstacle)| obstacle_words(kind, obstacle).to_owned());
        let others = others.chain(missing).collect::<Vec<_>>().join("; ");
        policies.row([
            entry.name(),
            entry.describe(best, clock),
            words::number(best.cost_per_step),
            others,
        ]);
        if best.kind == Kind::Condition {
            rules.row([
                entry.name(),
                entry.rule(best, |steps| clock.duration(steps)),
            ]);
        }
    }
    document.bars(cost_bars(inventory, entries));
    document.table(policies);
    if !rules.rows.is_empty() {
        document.heading("Inspection rules");
        document.table(rules);
    }
    document.heading("Costs");
    document.text(format!(
        "A replacement costs replace_cost + {} for its stop; an evident failure_cost is all-in.",
        money(site.occasion_cost)
    ));
    document
}

/// The best policy of the dearest parts, against running them to failure.
fn cost_bars(inventory: &Inventory, entries: &[Entry]) -> Bars {
    let mut dearest: Vec<_> = entries.iter().collect();
    dearest.sort_by(|a, b| {
        b.advice
            .best
            .cost_per_step
            .total_cmp(&a.advice.best.cost_per_step)
    });
    dearest.truncate(CHARTED_PARTS);
    let unmaintained = dearest
        .iter()
        .map(|entry| Some(entry.policy(Kind::RunToFailure)?.cost_per_step));
    let currency = inventory
        .currency
        .as_ref()
        .map_or(String::new(), |currency| format!(" ({currency})"));
    Bars {
        title: match entries.len() > CHARTED_PARTS {
            true => format!("The {CHARTED_PARTS} parts that cost most"),
            false => "The cost of each part".to_owned(),
        },
        category_label: "part".to_owned(),
        value_label: format!("cost per {}{currency}", inventory.clock.step_name()),
        categories: dearest.iter().map(|entry| entry.name()).collect(),
        layers: vec![(
            "Best policy".to_owned(),
            dearest
                .iter()
                .map(|entry| entry.advice.best.cost_per_step)
                .collect(),
        )],
        ticks: Some(("Run to failure".to_owned(), unmaintained.collect())),
    }
}
