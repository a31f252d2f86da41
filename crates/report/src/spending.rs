//! Mean spending by period, on work and on what goes wrong.

use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::{Chart, Document, Table};
use crate::periods::periods;
use crate::words::{self, Money};

const WORK: &str = "Planned work";
const LOSSES: &str = "Failures and running";

/// Undiscounted amounts by step.
pub(crate) struct Spending<'a> {
    pub(crate) work: &'a [f64],
    pub(crate) losses: &'a [f64],
}

impl Spending<'_> {
    /// Adds the table, and gives its rows for JSON.
    pub(crate) fn add(&self, document: &mut Document, case: &Case, money: Money) -> Vec<Value> {
        document.heading("Spending, on average and not discounted");
        let mut table = Table::new(["Period", &format!(">{WORK}"), &format!(">{LOSSES}"), ">Total"]);
        let mut records = Vec::new();
        for period in periods(case.clock(), case.unit().horizon()) {
            let (work, losses) = (period.sum(self.work), period.sum(self.losses));
            table.row([period.label.clone(), money.bare(work), money.bare(losses), money.bare(work + losses)]);
            let [from, to] = [period.steps.start, period.steps.end - 1].map(|step| case.clock().number(step as i64));
            let amounts = json!({ "planned": work, "unplanned": losses, "total": work + losses });
            records.push(words::joined(json!({ "period": period.label, "from": from, "to": to }), amounts));
        }
        document.table(table);
        records
    }

    pub(crate) fn chart(&self, case: &Case) -> Chart {
        let steps = || (0..).map(|step| case.clock().number(step) as f64);
        let curve = |name: &str, amounts: &[f64]| (name.to_owned(), steps().zip(amounts.iter().copied()).collect());
        Chart {
            name: "spending-by-step".to_owned(),
            title: "Expected spending".to_owned(),
            x_label: "step".to_owned(),
            y_label: case.currency().map_or("spending".to_owned(), |currency| format!("spending ({currency})")),
            curves: vec![curve(WORK, self.work), curve(LOSSES, self.losses)],
        }
    }
}

/// The `records` that [`Spending::add`] gives.
pub(crate) fn csv<'a>(records: impl IntoIterator<Item = &'a Value>) -> String {
    words::records_csv(&["period", "from", "to", "planned", "unplanned", "total"], records)
}
