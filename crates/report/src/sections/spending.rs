//! Mean spending by period, on work and on what goes wrong.

use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Bars, Chart, Document, Paper, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::sections::periods::periods;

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
        document.bars(bars(case, &[(WORK, self.work), (LOSSES, self.losses)]));
        let mut table = Table::new([
            "Period",
            &format!(">{WORK}"),
            &format!(">{LOSSES}"),
            ">Total",
        ]);
        let mut records = Vec::new();
        for period in periods(case.clock(), case.unit().horizon()) {
            let work = period.sum(self.work);
            let losses = period.sum(self.losses);
            table.row([
                period.label.clone(),
                money.bare(work),
                money.bare(losses),
                money.bare(work + losses),
            ]);
            let [from, to] = [period.steps.start, period.steps.end - 1]
                .map(|step| case.clock().number(step as i64));
            let amounts = json!({ "planned": work, "unplanned": losses, "total": work + losses });
            records.push(fields::joined(
                json!({ "period": period.label, "from": from, "to": to }),
                amounts,
            ));
        }
        document.table(table);
        records
    }

    pub(crate) fn chart(&self, case: &Case) -> Chart {
        let steps = || (0..).map(|step| case.clock().number(step) as f64);
        let curve = |name: &str, amounts: &[f64]| {
            (
                name.to_owned(),
                steps().zip(amounts.iter().copied()).collect(),
            )
        };
        Chart {
            paper: Paper::Plain,
            name: "spending-by-step".to_owned(),
            title: "Expected spending".to_owned(),
            x_label: "step".to_owned(),
            y_label: words::money_label("spending", case),
            curves: vec![curve(WORK, self.work), curve(LOSSES, self.losses)],
        }
    }
}

/// Named amounts by step, summed by period.
pub(crate) fn bars(case: &Case, layers: &[(&str, &[f64])]) -> Bars {
    let periods = periods(case.clock(), case.unit().horizon());
    let layer = |&(name, by_step): &(&str, &[f64])| {
        (
            name.to_owned(),
            periods.iter().map(|period| period.sum(by_step)).collect(),
        )
    };
    Bars {
        title: "Spending by period".to_owned(),
        category_label: "period".to_owned(),
        value_label: words::money_label("spending", case),
        categories: periods.iter().map(|period| period.label.clone()).collect(),
        layers: layers.iter().map(layer).collect(),
        ticks: None,
    }
}

/// The `records` that [`Spending::add`] gives.
pub(crate) fn csv<'a>(records: impl IntoIterator<Item = &'a Value>) -> String {
    fields::records_csv(
        &["period", "from", "to", "planned", "unplanned", "total"],
        records,
    )
}
