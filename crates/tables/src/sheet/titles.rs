//! Which column a title stands for, and the unit that it gives.

use crate::base::spelling::compact;
use crate::value::column_unit::{is_wear_unit, money_unit, time_unit};
use crate::value::dates::declared_order;

/// The history's column of measured wear. Users have columns of their own with this name or one
/// like it, so nothing about its title is an error, and its cells are left as text.
pub(crate) const VALUE: &str = "value";

/// Columns that cases could have of their own before these had a meaning. So a title that is only
/// like one of them gets a note, and no error.
pub(super) const ADDED_LATER: &[&str] = &[
    "copies",
    "stays",
    "pf_interval",
    "inspect_every",
    "max_failure_chance",
    "life_left",
    "repair",
    "scope",
    "fleet_stops",
    "fleet_hours",
    "campaign_cost",
    "shape_low",
    "shape_high",
    "scale_low",
    "scale_high",
    "fit_correlation",
    "life_low",
    "life_high",
    "accuracy",
];

/// Titles that are not read, since they may mean something else, with what to do if they don't.
const NEAR_MISSES: &[(&str, &[&str], &str)] = &[
    (
        "copies",
        &["qty", "quantity", "count", "number", "pieces"],
        "if the costs are for one piece and each wears on its own, call it copies",
    ),
    (
        "inspect_every",
        &[
            "inspectinterval",
            "inspectioninterval",
            "testinterval",
            "prooftestinterval",
        ],
        "if inspections are required this often, call it inspect_every",
    ),
    (
        "inspect_every",
        &["repaircost", "maxrepairs"],
        "repairs go in a table of their own, repairs.csv (in a workbook, the sheet \"repairs\")",
    ),
];

/// What to do about an unknown `title`, in a table that has these `known` columns.
pub(super) fn advice_on(title: &str, known: &[&str]) -> Option<&'static str> {
    let words = compact(title);
    let mut misses = NEAR_MISSES
        .iter()
        .filter(|(beside, ..)| known.contains(beside));
    Some(
        misses
            .find(|(_, titles, _)| titles.contains(&words.as_str()))?
            .2,
    )
}

/// Other names of columns. They count only in a table that lacks the column under its own name.
const SYNONYMS: &[(&str, &[&str])] = &[
    (
        "component",
        &[
            "components",
            "componentname",
            "componentid",
            "part",
            "parts",
            "partname",
            "item",
            "name",
        ],
    ),
    ("model", &["wearmodel", "wearlaw", "law", "distribution"]),
    (
        "replace_cost",
        &[
            "replacementcost",
            "preventivecost",
            "preventativecost",
            "preventivereplacementcost",
            "pmcost",
            "renewalcost",
        ],
    ),
    (
        "failure_cost",
        &[
            "correctivecost",
            "correctivereplacementcost",
            "cmcost",
            "breakdowncost",
            "costoffailure",
        ],
    ),
    ("inspect_cost", &["inspectioncost", "costofinspection"]),
    ("operating_cost", &["runningcost"]),
    ("occasion_cost", &["stopcost"]),
    ("setup_cost", &["setup", "cost"]),
    ("cost", &["repaircost"]),
    ("life", &["lifetime", "servicelife", "meanlife"]),
    ("max_life", &["maximumlife", "lifelimit"]),
    ("min_life", &["minimumlife"]),
    ("age", &["currentage"]),
    ("shape", &["weibullshape"]),
    ("scale", &["weibullscale", "characteristiclife"]),
    ("states", &["numberofstates"]),
    ("hours", &["crewhours"]),
    ("state", &["condition", "conditionstate", "rating"]),
    ("event", &["eventtype", "action"]),
    ("action", &["task", "activity"]),
    ("date", &["eventdate", "inspectiondate"]),
    ("step", &["timestep"]),
    ("from", &["start", "startdate", "fromdate"]),
    ("to", &["end", "enddate", "todate", "until"]),
    ("limit", &["budget", "budgetlimit"]),
    ("group", &["groupname"]),
];
/// No title is this long, and comparing takes time.
const LONGEST: usize = 200;

/// A title's name, and what it has in brackets at its end.
pub(crate) fn split_unit(title: &str) -> (&str, &str) {
    let title = title.trim_end_matches(['*', ':', ' ']);
    match title
        .strip_suffix([')', ']', '）'])
        .and_then(|rest| rest.split_once(['(', '[', '（']))
    {
        Some((name, unit)) => (name.trim_end(), unit.trim()),
        None => (title, ""),
    }
}

/// How closely a title names its column. The closest of several counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Exact,
    WithUnit,
    Synonym,
}

/// The known column that a title stands for.
pub(super) struct TitleMatch {
    pub(super) name: &'static str,
    pub(super) likeness: Likeness,
}

pub(super) fn recognise(title: &str, known: &[&'static str]) -> Option<TitleMatch> {
    if title.len() > LONGEST || title.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (words, unit) = split_unit(title);
    let words = compact(words);
    if words == VALUE && (money_unit(unit).is_some() || !is_wear_unit(&unit.to_lowercase())) {
        return None;
    }
    for &name in known {
        if name.chars().filter(|&c| c != '_').eq(words.chars()) {
            let likeness = match unit {
                "" => Likeness::Exact,
                _ => Likeness::WithUnit,
            };
            return Some(TitleMatch { name, likeness });
        }
    }
    for &(name, synonyms) in SYNONYMS {
        if known.contains(&name) && synonyms.contains(&words.as_str()) {
            let likeness = Likeness::Synonym;
            return Some(TitleMatch { name, likeness });
        }
    }
    None
}

/// Whether a cell under a title gives that column's unit.
pub(crate) fn is_unit(text: &str) -> bool {
    let is_bracketed =
        matches!(split_unit(text), ("", unit) if !unit.is_empty() && unit.parse::<f64>().is_err());

    !text.trim_matches(['.', ' ']).is_empty()
        && text.len() < LONGEST
        && text.parse::<f64>().is_err()
        && (is_bracketed || is_unit_name(text))
}

fn is_unit_name(text: &str) -> bool {
    const OTHERS: [&str; 10] = [
        "h", "hours", "min", "s", "mm", "cm", "km", "kg", "%", "cycles",
    ];
    time_unit(text).is_some()
        || money_unit(text).is_some()
        || OTHERS.contains(&text.to_lowercase().as_str())
        || declared_order(text).is_some()
}

/// The power of ten or the unit of time that a heading gives to what is below: `Costs in k€`,
/// `Lives (years)`.
pub(crate) fn heading_unit(text: &str) -> Option<&str> {
    let text = Some(text).filter(|text| text.len() < LONGEST)?;
    let is_multiple = |unit: &str| money_unit(unit).is_some_and(|money| money.power_of_ten > 0);
    let words = || {
        text.split([' ', '(', ')', '[', ']', ',', ';'])
            .map(|word| word.trim_end_matches('.'))
    };
    let after_in = words()
        .zip(words().skip(1))
        .filter(|(word, _)| word.eq_ignore_ascii_case("in"))
        .map(|(_, next)| next);
    let mut units = [text, split_unit(text).1]
        .into_iter()
        .filter(|unit| is_unit(unit))
        .chain(after_in);
    units
        .find(|unit| is_multiple(unit) || time_unit(unit).flatten().is_some())
        .or_else(|| words().find(|word| is_multiple_of_currency(word)))
}

fn is_multiple_of_currency(word: &str) -> bool {
    money_unit(word).is_some_and(|money| money.power_of_ten > 0 && money.currency.is_some())
}
