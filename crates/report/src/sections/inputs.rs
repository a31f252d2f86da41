//! The inputs and settings behind a result, for its page.

use opportune_deterioration::FailureMode;
use opportune_model::{End, Part};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, words};
use crate::sections::sharing::demands;
use crate::sections::units::Units;

/// The name of a kind of page, with the unit's name or the size of the fleet.
pub(crate) fn title(kind: &str, units: &Units) -> String {
    match units.first().name() {
        _ if units.is_fleet() => format!("{kind}: {}", words::count(units.members().len(), "unit")),
        Some(name) => format!("{kind}: {name}"),
        None => kind.to_owned(),
    }
}

/// The settings, and the parts too unless `units` are a fleet.
pub(crate) fn add(document: &mut Document, units: &Units) {
    let case = units.first().clone();
    let is_fleet = units.is_fleet();
    document.on_page(move |page| {
        page.heading("Inputs and settings");
        page.table(settings(&case));
        let shared = demands::lines(&case);
        if !shared.is_empty() {
            page.list(shared, usize::MAX);
        }
        if !is_fleet {
            page.table(parts(&case));
        }
    });
}

fn settings(case: &Case) -> Table {
    let unit = case.unit();
    let clock = case.clock();
    let settings = unit.settings();
    let site = unit.site();
    let money = |amount| {
        words::amount(amount)
            + &case
                .currency()
                .map_or(String::new(), |name| format!(" {name}"))
    };
    let mut table = Table::new(["Setting", "Value"]);
    let mut row = |name: &str, value: String| table.row([name.to_owned(), value]);
    row("Start", clock.label(0));
    row("Horizon", clock.duration(settings.horizon));
    row("Cost of a stop", money(settings.occasion_cost));
    let rate = format!(
        "{}% a {}",
        words::number(100.0 * settings.discount_rate),
        clock.step_name()
    );
    row(
        "Discount rate",
        if settings.discount_rate > 0.0 {
            rate
        } else {
            "none".to_owned()
        },
    );
    row(
        "After the horizon",
        if settings.end == End::Stop {
            "the unit retires"
        } else {
            "the unit runs on"
        }
        .into(),
    );
    if let Some(hours) = site.hours {
        row("Hours at a stop", words::amount(hours));
    }
    for group in &site.groups {
        row(
            &format!("Set-up of {}", group.name),
            money(group.setup_cost),
        );
    }
    let files = case
        .inputs()
        .iter()
        .filter_map(|path| Some(path.file_name()?.to_string_lossy()));
    if !case.inputs().is_empty() {
        row("Files", words::some_of(files, 12));
    }
    table
}

/// A heading, and each part's cell.
type Column<'a> = (&'a str, &'a dyn Fn(&Part) -> Option<String>);

/// Columns that no part uses are left out.
fn parts(case: &Case) -> Table {
    let paid = |amount: f64| (amount != 0.0).then(|| words::amount(amount));
    let duration = |steps| case.clock().duration(steps);
    let columns: [Column; 12] = [
        ("Part", &|part| Some(part.name.clone())),
        ("Wear", &|part| Some(part.law.name().to_owned())),
        ("Failure is", &|part| {
            (part.failure == FailureMode::Hidden).then(|| "hidden".to_owned())
        }),
        (">Age", &|part| Some(duration(part.origin().age))),
        (">Life limit", &|part| part.life_limit().map(duration)),
        (">Replacement", &|part| {
            (part.is_replaceable).then(|| words::amount(part.replace_cost))
        }),
        ("Repairs", &|part| {
            let each = part
                .repairs
                .iter()
                .map(|way| format!("{}: {}", way.name, words::amount(way.cost)));
            each.reduce(|all, repair| format!("{all}; {repair}"))
        }),
        (">Inspect every", &|part| part.inspect_every.map(duration)),
        (">Failure", &|part| paid(part.failure_cost)),
        (">Inspection", &|part| part.inspect_cost.map(words::amount)),
        (">Downtime", &|part| paid(part.downtime_cost)),
        (">Hours", &|part| paid(part.hours)),
    ];
    let parts = case.unit().parts();
    let used: Vec<_> = columns
        .iter()
        .filter(|(_, cell)| parts.iter().any(|part| cell(part).is_some()))
        .collect();
    let mut table = Table::new(used.iter().map(|(heading, _)| heading));
    for part in parts {
        table.row(used.iter().map(|(_, cell)| cell(part).unwrap_or_default()));
    }
    copies::joined(case, table, 0)
}

pub(crate) fn settings_json(case: &Case) -> Value {
    let settings = case.unit().settings();
    let clock = case.clock();
    json!({
        "start": clock.date(0).map_or(json!(clock.number(0)), Value::from),
        "step": clock.step_name(),
        "horizon": settings.horizon,
        "occasion_cost": settings.occasion_cost,
        "discount_rate_per_step": settings.discount_rate,
        "end": if settings.end == End::Stop { "stop" } else { "continue" },
        "hours": case.unit().site().hours,
        "currency": case.currency(),
    })
}
