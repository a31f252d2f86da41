//! What a fleet uses of each limit that it shares.

use opportune_model::{End, LimitUse, Resource, SharedLimit};
use opportune_simulation::{FleetRuns, LimitRuns};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Bars, Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::sections::periods::periods;
use crate::sections::sharing::terms;

/// A step counts as full from this share of its limit on.
const FULL: f64 = 0.995;

/// A brief text shows so many periods.
const BRIEF_ROWS: usize = 30;

/// What is known of the use of the limits. Each list goes by limit.
#[derive(Clone, Copy)]
pub(crate) struct Uses<'a> {
    pub(crate) case: &'a Case,
    /// By the plan's own figures. A simulation has none.
    pub(crate) planned: Option<&'a [LimitUse]>,
    pub(crate) runs: Option<&'a FleetRuns>,
    pub(crate) worths: Option<&'a [f64]>,
}

/// The same for one limit.
struct Line<'a> {
    limit: &'a SharedLimit,
    planned: Option<LimitUse>,
    runs: Option<LimitRuns>,
    worth: Option<f64>,
}

impl Line<'_> {
    fn mean(&self) -> f64 {
        let simulated = self.runs.map_or(0.0, |runs| runs.mean);
        self.planned.map_or(simulated, |planned| planned.expected)
    }

    fn chance(&self) -> Option<f64> {
        self.runs.map(|runs| runs.overrun_chance)
    }
}

impl<'a> Uses<'a> {
    pub(crate) fn add(self, document: &mut Document, money: Money) {
        self.add_budgets(document, money);
        self.add_by_period(
            document,
            Resource::Stops,
            "Units stopped at once (fleet_stops)",
            "place",
        );
        self.add_by_period(
            document,
            Resource::Hours,
            "The fleet's crew hours (fleet_hours)",
            "hour",
        );
        if self.case.shared_rules().limits.is_empty() {
            return;
        }
        let runs = self
            .runs
            .map(|made| words::count(made.runs, "simulated run"));
        let chances = runs.map(|runs| format!(" The chances are from {runs}."));
        if self.planned.is_some() {
            document.text(format!(
                "  Each limit holds for firm work, and on average.{}",
                chances.unwrap_or_default()
            ));
            document.text(match self.worths {
                Some(_) => "  What more would save is an estimate, as if work could be split. --sweep prices a real change.",
                None => "  What more would save could not be estimated well enough. --sweep prices that.",
            });
        }
    }

    /// A record for each limit.
    pub(crate) fn json(self) -> Vec<Value> {
        let records = self.lines().map(|line| {
            let mut record = json!({
                "limit": line.limit.limit,
                "recorded": line.limit.recorded,
                "overrun_chance": line.chance(),
            });
            if let Some(planned) = line.planned {
                record["expected"] = planned.expected.into();
                record["firm"] = planned.firm.into();
                record["worth"] = line.worth.into();
            } else if let Some(runs) = line.runs {
                record["mean"] = runs.mean.into();
                record["standard_error"] = runs.standard_error.into();
            }
            fields::joined(terms::json(self.case, line.limit), record)
        });
        records.collect()
    }

    pub(crate) fn csv(self) -> String {
        let mut columns = vec!["rule", "type", "period", "from", "to", "limit", "recorded"];
        match self.planned {
            Some(_) => columns.extend(["expected", "firm", "overrun_chance", "worth"]),
            None => columns.extend(["mean", "standard_error", "overrun_chance"]),
        }
        fields::records_csv(&columns, self.json())
    }

    fn lines(self) -> impl Iterator<Item = Line<'a>> {
        let limits = self.case.shared_rules().limits.iter().enumerate();
        limits.map(move |(position, limit)| Line {
            limit,
            planned: self.planned.map(|uses| uses[position]),
            runs: self.runs.map(|made| made.limits[position]),
            worth: self.worths.map(|worths| worths[position]),
        })
    }

    fn add_budgets(self, document: &mut Document, money: Money) {
        let lines = Vec::from_iter(
            self.lines()
                .filter(|line| line.limit.resource == Resource::Money),
        );
        if lines.is_empty() {
            return;
        }
        let period = |line: &Line| terms::period(self.case, line.limit);
        document.heading("The fleet's budgets: work, stops and campaigns, not discounted");
        document.bars(Bars {
            title: "Spending against the budget".to_owned(),
            category_label: "period".to_owned(),
            value_label: words::money_label("spending", self.case),
            categories: lines.iter().map(period).collect(),
            layers: vec![(
                "On average".to_owned(),
                lines.iter().map(Line::mean).collect(),
            )],
            ticks: Some((
                "Budget".to_owned(),
                lines.iter().map(|line| Some(line.limit.limit)).collect(),
            )),
        });
        let mut table = self.table(
            &["Period", ">On average", ">Limit"],
            ">Chance of going over",
            ">1 more saves",
        );
        for line in &lines {
            let mut cells = vec![
                period(line),
                money.bare(line.mean()),
                money.bare(line.limit.limit),
            ];
            cells.extend(line.chance().map(words::chance));
            cells.extend(line.worth.map(|worth| words::grouped(worth, 2)));
            table.row(cells);
        }
        document.table(table);
        let mean = lines.iter().map(Line::mean).sum::<f64>() / lines.len() as f64;
        let ends_low = lines[lines.len() - 1].mean() < mean / 2.0;
        if ends_low && self.case.unit().settings().end == End::Continue {
            document.text(
                "  The last periods spend less, since work that can wait falls past the horizon.",
            );
        }
    }

    /// The limits of single steps, of which there are too many to list.
    fn add_by_period(self, document: &mut Document, resource: Resource, heading: &str, noun: &str) {
        let lines = Vec::from_iter(self.lines().filter(|line| line.limit.resource == resource));
        if lines.is_empty() {
            return;
        }
        document.heading(heading);
        let full = format!(">Full {}s", self.case.clock().step_name());
        let header = ["Period", ">Most, on average", ">Limit then", &full];
        let mut table = self.table(
            &header,
            ">Highest chance of going over",
            &format!(">1 more {noun} saves"),
        );
        for period in periods(self.case.clock(), self.case.unit().horizon()) {
            let lines = lines
                .iter()
                .filter(|line| period.steps.contains(&line.limit.steps.start));
            let Some(busiest) = lines.clone().max_by(|a, b| a.mean().total_cmp(&b.mean())) else {
                continue;
            };
            let is_full = |line: &&Line| line.mean() >= FULL * line.limit.limit;
            let mut cells = vec![
                period.label.clone(),
                words::grouped(busiest.mean(), 1),
                words::amount(busiest.limit.limit),
                lines.clone().filter(is_full).count().to_string(),
            ];
            cells.extend(
                lines
                    .clone()
                    .filter_map(Line::chance)
                    .reduce(f64::max)
                    .map(words::chance),
            );
            let worth = lines.map(|line| line.worth).sum::<Option<f64>>();
            cells.extend(worth.map(words::roughly));
            table.row(cells);
        }
        document.table(table);
    }

    /// With the columns of the `chance` and the `worth`, where those are known.
    fn table(self, header: &[&str], chance: &str, worth: &str) -> Table {
        let known = [self.runs.map(|_| chance), self.worths.map(|_| worth)];
        let mut table = Table::new(header.iter().copied().chain(known.into_iter().flatten()));
        table.brief_rows = BRIEF_ROWS;
        table
    }
}
