//! Which column a title stands for, and the unit that it gives.

use crate::cell;
use crate::clock::TimeUnit;
use crate::dialect::numbers::currency;
use crate::spelling::compact;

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

pub(crate) fn recognise(title: &str, known: &[&'static str]) -> Option<(&'static str, Likeness)> {
    if title.len() > LONGEST || title.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (name, unit) = split_unit(title);
    let name = compact(name);
    if let Some(column) = known
        .iter()
        .find(|column| column.chars().filter(|&c| c != '_').eq(name.chars()))
    {
        return Some((
            column,
            if unit.is_empty() {
                Likeness::Exact
            } else {
                Likeness::WithUnit
            },
        ));
    }
    let mut synonyms = SYNONYMS.iter().filter(|(column, _)| known.contains(column));
    synonyms
        .find(|(_, others)| others.contains(&name.as_str()))
        .map(|&(column, _)| (column, Likeness::Synonym))
}

/// Whether this labels a row or column of sums.
pub(crate) fn is_total(text: &str) -> bool {
    const WORDS: &str = "total totals sum sums subtotal grandtotal totalcost rowsum rowtotal summe gesamt summa \
                         totalt totaal totale somme suma σ";
    text.len() < 30 && !text.is_empty() && !text.starts_with(|c: char| c.is_ascii_digit()) && {
        let word = compact(split_unit(text).0);
        WORDS.split(' ').any(|known| known == word)
    }
}

/// A unit of time; `Some(None)` is the step.
pub(crate) fn time_unit(unit: &str) -> Option<Option<TimeUnit>> {
    let unit = unit.to_lowercase();
    cell::time_unit(
        unit.strip_prefix("in ")
            .unwrap_or(&unit)
            .trim_end_matches('.'),
    )
}

/// A unit of money, as its power of ten and its currency: `k€`, `MSEK`, `$ thousands`, `£'000`.
pub(crate) fn money_unit(unit: &str) -> Option<(i32, Option<&'static str>)> {
    const MULTIPLES: [(i32, &[&str]); 2] = [
        (
            3,
            &[
                "thousands",
                "thousand",
                "x1000",
                "1000s",
                "1000",
                "1,000",
                "'000",
                "’000",
                "000s",
                "000",
                "k",
                "t",
            ],
        ),
        (6, &["millions", "million", "mio.", "mio", "mn", "m"]),
    ];
    let unit = unit.to_lowercase();
    let unit = unit.strip_prefix("in ").unwrap_or(&unit);
    if let Some(sign) = currency(unit) {
        return Some((0, Some(sign)));
    }
    let mut multiples = MULTIPLES
        .iter()
        .flat_map(|&(power, words)| words.iter().map(move |&word| (power, word)));
    multiples.find_map(|(power, word)| {
        let rest = unit
            .strip_prefix(word)
            .or_else(|| unit.strip_suffix(word))?
            .trim();
        let rest = rest.strip_prefix("of ").unwrap_or(rest);
        // Alone, "t" and "m" are tonnes and metres.
        (currency(rest).is_some() || rest.is_empty() && !["t", "m"].contains(&word))
            .then(|| (power, currency(rest)))
    })
}

/// Whether a cell under a title gives that column's unit.
pub(crate) fn is_unit(text: &str) -> bool {
    let is_bracketed =
        matches!(split_unit(text), ("", unit) if !unit.is_empty() && unit.parse::<f64>().is_err());
    let is_named = || {
        time_unit(text).is_some()
            || money_unit(text).is_some()
            || [
                "h", "hours", "min", "s", "mm", "cm", "km", "kg", "%", "cycles",
            ]
            .contains(&text.to_lowercase().as_str())
            || crate::dialect::dates::declared_order(text).is_some()
    };
    !text.is_empty()
        && text.len() < LONGEST
        && text.parse::<f64>().is_err()
        && (is_bracketed || is_named())
}

/// The power of ten or the unit of time that a heading gives to what is below: `Costs in k€`, `Lives (years)`.
pub(crate) fn heading_unit(text: &str) -> Option<&str> {
    let text = Some(text).filter(|text| text.len() < LONGEST)?;
    let is_multiple = |unit: &str| money_unit(unit).is_some_and(|(power, _)| power > 0);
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
        .or_else(|| words().find(|word| matches!(money_unit(word), Some((1.., Some(_))))))
}
