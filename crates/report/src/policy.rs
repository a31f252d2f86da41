//! The best stand-alone policy of every part.

use std::collections::BTreeMap;

use opportune_deterioration::{FailureMode, State};
use opportune_model::Part;
use opportune_policy::inspection::Action;
use opportune_policy::standalone::{Advice, Caveat, Kind, Obstacle, Policy};
use opportune_tables::{Clock, Field, Inventory, csv_text};
use serde_json::{Map, Value, json};

use crate::Output;
use crate::document::{Bars, Document, Table};
use crate::flags::Flags;
use crate::words::{self, Money};

const KINDS: [Kind; 3] = [Kind::RunToFailure, Kind::Age, Kind::Condition];

/// A warning names this many of its parts.
const NAMED_PARTS: usize = 5;

const CHARTED_PARTS: usize = 12;

/// A part with its unit, which may be empty, and its advice.
#[derive(Clone, Copy)]
struct Entry<'a> {
    part: &'a Part,
    unit: &'a str,
    advice: &'a Advice,
}

/// The output of `policy`, with one of `advice` for each part of `inventory`.
pub fn policy(inventory: &Inventory, advice: &[Advice]) -> Output {
    let entries = inventory.parts.iter().zip(&inventory.units).zip(advice);
    let entries: Vec<_> = entries
        .map(|((part, unit), advice)| Entry { part, unit, advice })
        .collect();
    let total: f64 = advice.iter().map(|advice| advice.best.cost_per_step).sum();
    let mut summary = json!({
        "cost_per_step": total,
        "occasion_cost": inventory.site.occasion_cost,
        "discount_rate": inventory.site.discount_rate,
        "step": inventory.clock.step_name(),
        "currency": inventory.currency,
    });
    // For thousands of parts, the wording takes as long as the mathematics.
    let ((document, csv), components) = rayon::join(
        || (document(inventory, &entries, total), csv(&entries)),
        || entries.iter().map(Entry::json).collect(),
    );
    summary["components"] = components;
    Output::new(document, summary)
        .titled("The best policy for each part")
        .with_table("policies.csv", csv)
        .with_warnings(
            inventory
                .notes
                .iter()
                .map(Flags::line)
                .chain(warnings(&entries)),
        )
}

fn document(inventory: &Inventory, entries: &[Entry], total: f64) -> Document {
    let (clock, site) = (&inventory.clock, inventory.site);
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

impl Entry<'_> {
    fn name(&self) -> String {
        if self.unit.is_empty() {
            self.part.name.clone()
        } else {
            format!("{} / {}", self.unit, self.part.name)
        }
    }

    fn describe(&self, policy: &Policy, clock: &Clock) -> String {
        match (policy.kind, policy.age) {
            (Kind::Condition, _) => "inspect".into(),
            (_, Some(age)) => {
                format!(
                    "replace at {} {}{}",
                    words::time(age),
                    clock.step_name(),
                    if age == 1.0 { "" } else { "s" }
                )
            }
            _ if self.part.failure == FailureMode::Hidden => "never replace".into(),
            _ => "run to failure".into(),
        }
    }

    /// Runs of states with the same action, and then the life limits.
    fn rule(&self, policy: &Policy, duration: impl Fn(usize) -> String) -> String {
        let label = |index| self.part.state_label(State::from_index(index));
        let (mut first, mut clauses) = (0, Vec::new());
        for run in policy.actions.chunk_by(|a, b| a == b) {
            let states = if run.len() == 1 {
                label(first)
            } else {
                format!("{} to {}", label(first), label(first + run.len() - 1))
            };
            first += run.len();
            clauses.push(match run[0] {
                Action::Inspect(steps) => format!("{states} → inspect in {}", duration(steps)),
                Action::Replace => format!("{states} → replace"),
                _ => format!("{states} → run to failure"),
            });
        }
        if self.part.min_life > 0 {
            clauses.push(format!(
                "keep a working part until it is {} old",
                duration(self.part.min_life)
            ));
        }
        clauses.extend(
            self.part
                .life_limit()
                .map(|limit| format!("replace at {} old at the latest", duration(limit))),
        );
        clauses.join("; ")
    }

    fn json(&self) -> Value {
        let mut object = Map::with_capacity(10);
        object.insert("component".into(), self.part.name.as_str().into());
        if !self.unit.is_empty() {
            object.insert("unit".into(), self.unit.into());
        }
        let mut object = self.policy_json(&self.advice.best, object);
        object["runners_up"] = self
            .advice
            .runners_up
            .iter()
            .map(|other| self.policy_json(other, Map::with_capacity(3)))
            .collect();
        let missing = |&(kind, obstacle): &(Kind, Obstacle)| json!({ "policy": keyword(kind), "reason": obstacle_words(kind, obstacle) });
        object["ruled_out"] = self.advice.ruled_out.iter().map(missing).collect();
        if !self.advice.caveats.is_empty() {
            object["warnings"] = self
                .advice
                .caveats
                .iter()
                .map(|&caveat| caveat_words(caveat))
                .collect();
        }
        object
    }

    fn policy_json(&self, policy: &Policy, mut object: Map<String, Value>) -> Value {
        object.insert("policy".into(), keyword(policy.kind).into());
        object.insert("age".into(), policy.age.map(words::json_time).into());
        object.insert("cost_per_step".into(), policy.cost_per_step.into());
        if policy.kind == Kind::Condition {
            let state = |(index, action): (usize, &Action)| {
                let state = self.part.state_label(State::from_index(index));
                match action {
                    Action::Inspect(steps) => {
                        json!({ "state": state, "action": "inspect", "interval": steps })
                    }
                    Action::Replace => json!({ "state": state, "action": "replace" }),
                    _ => json!({ "state": state, "action": "run_to_failure" }),
                }
            };
            object.insert(
                "rule".into(),
                policy.actions.iter().enumerate().map(state).collect(),
            );
            object.insert("min_life".into(), self.part.min_life.into());
            object.insert("max_life".into(), self.part.life_limit().into());
        }
        object.into()
    }

    fn policy(&self, kind: Kind) -> Option<&Policy> {
        std::iter::once(&self.advice.best)
            .chain(&self.advice.runners_up)
            .find(|policy| policy.kind == kind)
    }
}

fn csv(entries: &[Entry]) -> String {
    let header = [
        "unit",
        "component",
        "policy",
        "cost_per_step",
        "age",
        "rule",
        "run_to_failure_cost",
        "age_cost",
        "condition_cost",
    ];
    let skipped = usize::from(entries.iter().all(|entry| entry.unit.is_empty()));
    let row = |entry: &Entry| {
        let best = &entry.advice.best;
        let texts =
            [entry.unit, &entry.part.name, keyword(best.kind)].map(|text| Field::Text(text.into()));
        let rule = (best.kind == Kind::Condition)
            .then(|| Field::Text(entry.rule(best, |steps| words::count(steps, "step"))));
        let details = [
            Some(Field::Number(best.cost_per_step)),
            best.age.map(Field::Number),
            rule,
        ];
        let costs = KINDS.map(|kind| {
            entry
                .policy(kind)
                .map(|policy| Field::Number(policy.cost_per_step))
        });
        let rest = details
            .into_iter()
            .chain(costs)
            .map(|field| field.unwrap_or(Field::Empty));
        texts.into_iter().chain(rest).skip(skipped).collect()
    };
    csv_text(&header[skipped..], entries.iter().map(row))
}

fn warnings(entries: &[Entry]) -> Vec<String> {
    let mut by_caveat: BTreeMap<Caveat, Vec<&Entry>> = BTreeMap::new();
    for entry in entries {
        entry
            .advice
            .caveats
            .iter()
            .for_each(|&caveat| by_caveat.entry(caveat).or_default().push(entry));
    }
    let line = |(caveat, entries): (Caveat, Vec<&Entry>)| {
        let mut names: Vec<_> = entries
            .iter()
            .take(NAMED_PARTS)
            .map(|entry| entry.name())
            .collect();
        if entries.len() > NAMED_PARTS {
            names.push(format!(
                "and {}",
                words::count(entries.len() - NAMED_PARTS, "more part")
            ));
        }
        format!("{}: {}", names.join(", "), caveat_words(caveat))
    };
    by_caveat.into_iter().map(line).collect()
}

fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::RunToFailure => "run_to_failure",
        Kind::Age => "age",
        _ => "condition",
    }
}

fn obstacle_words(kind: Kind, obstacle: Obstacle) -> &'static str {
    match (kind, obstacle) {
        (Kind::Age, _) => "no age pays",
        (Kind::RunToFailure, _) => "its life limit rules out running on",
        (_, Obstacle::LifeLimit) => "its life limit comes before an inspection is due",
        (_, Obstacle::DoesNotPay) => "no inspection pays",
        (_, Obstacle::TooLong) => {
            "it lasts too many steps to price inspections within its life limits"
        }
        _ => "its costs or the discount rate are too extreme to price inspections",
    }
}

fn caveat_words(caveat: Caveat) -> &'static str {
    match caveat {
        Caveat::LeftFailed => {
            "it is cheapest to let it fail unseen and leave it so. If it must work, raise its downtime_cost or give it a max_life"
        }
        Caveat::NothingToInspect => {
            "its law has no condition to observe, so its inspect_cost is not used"
        }
        Caveat::CutOff => {
            "under its law some parts never fail, so the cost of running to failure rests on a cut-off at 100 median lives"
        }
        Caveat::WideBands => {
            "the cost of inspecting it is too low: its bands of wear are so wide that each inspection seems to undo some wear. Give it more states"
        }
        Caveat::LongestInterval => {
            "an inspection interval is the longest that was tried, so a longer one may be cheaper"
        }
        _ => "the search for its inspection rule did not converge, so a cheaper rule may exist",
    }
}
