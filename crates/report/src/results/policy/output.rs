//! The whole output for the advice on parts.

use std::collections::BTreeMap;

use opportune_policy::standalone::{Advice, Caveat};
use opportune_tables::Inventory;
use serde_json::json;

use crate::base::flags::Flags;
use crate::base::words;
use crate::render::output::Output;
use crate::results::policy::entry::{Entry, caveat_words};
use crate::results::policy::{data, text};

/// A warning names this many of its parts.
const NAMED_PARTS: usize = 5;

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
        || {
            (
                text::document(inventory, &entries, total),
                data::csv(&entries),
            )
        },
        || entries.iter().map(data::json).collect(),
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

fn warnings(entries: &[Entry]) -> Vec<String> {
    let mut by_caveat: BTreeMap<Caveat, Vec<&Entry>> = BTreeMap::new();
    for entry in entries {
        for &caveat in &entry.advice.caveats {
            by_caveat.entry(caveat).or_default().push(entry);
        }
    }
    let mut warnings = Vec::new();
    for (caveat, entries) in by_caveat {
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
        warnings.push(format!("{}: {}", names.join(", "), caveat_words(caveat)));
    }
    warnings
}
