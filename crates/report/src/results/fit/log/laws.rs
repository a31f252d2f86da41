//! The tables and plots of a log's laws.

use opportune::{KindFit, LogFit, WeibullFit};
use opportune_tables::RecordUnit;

use crate::base::document::{Document, Table};
use crate::base::words;
use crate::results::fit::log::output::fitted;
use crate::results::fit::tables::whole;
use crate::results::fit::weibull::{Ageing, probability_plot, with_interval};

/// A page has a plot for so many kinds, from the one with most failures.
const MOST_PLOTS: usize = 24;

/// As in "days".
fn plural(unit: Option<RecordUnit>) -> String {
    format!("{}s", unit.map_or("step", RecordUnit::name))
}

pub(super) fn add(document: &mut Document, fit: &LogFit) {
    let unit = plural(fit.step);
    document.heading(format!("Laws, in {unit}, with 95% intervals"));
    let mut table = Table::new([
        "Part",
        ">Failures",
        ">Lives",
        "Shape",
        "Scale",
        ">Mean life",
        ">B10",
        "Wears out",
    ]);
    for (kind, law) in fitted(fit) {
        let ageing = match Ageing::of(&law.details) {
            Ageing::WearsOut => "yes",
            Ageing::Improves => "no",
            Ageing::Unclear => "not shown",
            Ageing::Given => "shape given",
        };
        let mut row = vec![kind.name.clone()];
        row.extend(cells(law));
        row.extend([words::three_digits(law.b10.value), ageing.to_owned()]);
        table.row(row);
    }
    document.table(table);
    document.text(
        "  63% have failed by the scale, and 10% by B10. A life that a planned replacement or the \
         end of the records cut short counts as one of at least that length.",
    );
}

fn cells(law: &WeibullFit) -> [String; 5] {
    [
        whole(law.details.failures),
        whole(law.details.lives),
        with_interval(law.shape),
        with_interval(law.scale),
        words::three_digits(law.mean_life.value),
    ]
}

pub(super) fn add_groups(document: &mut Document, fit: &LogFit) {
    let mut columns = fit.tables[0].columns.iter();
    let Some(column) = columns.find(|column| column.purpose == "by") else {
        return;
    };
    document.heading(format!("By {}", column.title));
    let header = [
        "Part",
        "Group",
        ">Failures",
        ">Lives",
        "Shape",
        "Scale",
        ">Mean life",
    ];
    let mut table = Table::new(header);
    for (kind, pooled) in fitted(fit) {
        for group in &kind.groups {
            let name = match group.name.as_str() {
                "" => "(not given)",
                name => name,
            };
            let mut row = vec![kind.name.clone(), name.to_owned()];
            match &group.law {
                Some(law) => row.extend(cells(law)),
                None => row.extend(["0", &whole(group.lives), "", "", ""].map(String::from)),
            }
            if let Some(law) = &group.law
                && law.details.prior != pooled.details.prior
            {
                row[4] = format!("{}, as for all", words::three_digits(law.shape.value));
            }
            table.row(row);
        }
    }
    document.table(table);
    document.list(fitted(fit).map(|(kind, _)| verdict(kind)), 25);
}

fn verdict(kind: &KindFit) -> String {
    let name = &kind.name;
    let chance = match kind.p_value {
        None => return format!("{name}: there is only one group."),
        Some(..0.001) => "p < 0.001".to_owned(),
        Some(chance) => format!("p = {}", words::grouped(chance, 3)),
    };
    if !kind.groups_differ {
        return format!(
            "{name}: no difference is shown ({chance}), so the case gives all groups one law."
        );
    }
    let rest = match kind.groups.iter().any(|group| group.law.is_none()) {
        true => " One with no failures has the law of all, which errs on the short side.",
        false => "",
    };
    format!(
        "{name}: the groups really differ ({chance}), so the case gives each its own law.{rest}"
    )
}

pub(super) fn add_plots(document: &mut Document, fit: &LogFit) {
    let mut kinds = Vec::from_iter(fitted(fit));
    kinds.sort_by_key(|(_, law)| std::cmp::Reverse(law.details.failures));
    let age = format!("age ({})", plural(fit.time_unit));
    let plots = kinds.iter().take(MOST_PLOTS);
    let plots = plots.map(|(kind, law)| probability_plot(&law.details, &kind.name, &age));
    let plots = Vec::from_iter(plots);
    document.on_page(move |page| {
        page.heading("Weibull probability plots");
        page.text("Where a law fits, the observed points lie along its line.");
        plots.iter().for_each(|plot| page.chart(plot.clone()));
    });
}
