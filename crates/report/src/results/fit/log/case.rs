//! The case that was made from a log: its costs, and what is still to be filled in.

use std::path::Path;

use opportune::{Blank, FittedCase, FoundCost, LogFit};

use crate::base::document::{Document, Table};
use crate::base::words::{self, Money, count};
use crate::results::fit::log::output::fitted;

/// So many runs of rows are named, and so many parts.
const NAMED: usize = 12;

pub(super) fn add_costs(document: &mut Document, fit: &LogFit) {
    let costs = fitted(fit).flat_map(|(kind, _)| [kind.replace_cost, kind.failure_cost]);
    let costs = costs.flatten();
    let Some(largest) = costs.clone().map(|cost| cost.amount).reduce(f64::max) else {
        return;
    };
    let money = Money::new(largest, None);
    document.heading(match &fit.currency {
        Some(currency) => format!("Costs in {currency}"),
        None => "Costs".to_owned(),
    });
    let mut table = Table::new(["Part", ">Planned replacement", "", ">Failure", ""]);
    for (kind, _) in fitted(fit) {
        let costs = [kind.replace_cost, kind.failure_cost].map(|cost| cells(cost, money));
        table.row([kind.name.clone()].into_iter().chain(costs.concat()));
    }
    document.table(table);
    if costs.into_iter().any(|cost| cost.jobs.is_some()) {
        document.text(
            "  A log seldom holds the lost output that a failure brings; add that to failure_cost. \
             If its costs hold the stop, take that off replace_cost.",
        );
    }
}

fn cells(cost: Option<FoundCost>, money: Money) -> [String; 2] {
    let Some(cost) = cost else {
        return [String::new(), "to fill in".to_owned()];
    };
    let source = match cost.jobs {
        None => "given".to_owned(),
        Some(1) => "from 1 job".to_owned(),
        Some(jobs) => format!("mean of {}", count(jobs, "job")),
    };
    [money.bare(cost.amount), source]
}

pub(super) fn add(document: &mut Document, fit: &LogFit, case: &FittedCase, folder: Option<&Path>) {
    document.heading("The case");
    let files = words::some_of(case.files.iter().map(|(name, _)| name.as_str()), NAMED);
    let horizon = match fit.step {
        Some(step) => format!("{} in steps of a {}", case.horizon, step.name()),
        None => format!("{} steps", case.horizon),
    };
    let contents = format!("{files}. It starts at {}, and plans {horizon}.", fit.until);
    let shown = folder.map_or("DIR".to_owned(), |folder| folder.display().to_string());
    document.text(match folder {
        Some(_) => format!("  In {shown}: {contents}"),
        None => format!("  --out DIR writes {contents}"),
    });
    if case.blanks.is_empty() {
        return document.text(format!("  Next: opportune plan {shown}"));
    }
    document.text(format!(
        "  Fill these in, and then run opportune plan {shown}:"
    ));
    let mut table = Table::new(["File", "Where", "What"]);
    for (column, meaning) in [
        ("replace_cost", "a planned replacement, without the stop"),
        (
            "failure_cost",
            "a failure: the damage, the new part and the unplanned stop",
        ),
        (
            "occasion_cost",
            "one stop, however many parts are replaced in it",
        ),
    ] {
        let blanks = Vec::from_iter(case.blanks.iter().filter(|own| own.column == column));
        if let Some(first) = blanks.first() {
            let place = format!("{column}, {}", rows(&blanks));
            table.row([first.file.to_owned(), place, meaning.to_owned()]);
        }
    }
    document.table(table);
    document.text(
        "  Or fit again with --occasion-cost, and with --costs and a table of component, \
         replace_cost and failure_cost.",
    );
}

/// As in "rows 2–4, 7 (seal, belt, pad, fan)".
fn rows(blanks: &[&Blank]) -> String {
    let mut names = Vec::from_iter(blanks.iter().filter_map(|own| own.component.as_deref()));
    if names.is_empty() {
        return format!("line {}", blanks[0].row);
    }
    names.dedup();
    let runs = blanks
        .chunk_by(|a, b| a.row + 1 == b.row)
        .map(|run| match run {
            [first, .., last] => format!("{}–{}", first.row, last.row),
            _ => run[0].row.to_string(),
        });
    let noun = if blanks.len() == 1 { "row" } else { "rows" };
    let runs = words::some_of(runs, NAMED);
    format!("{noun} {runs} ({})", words::some_of(names, NAMED))
}
