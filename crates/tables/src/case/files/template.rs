//! A case's files as a workbook to fill in.

use jiff::civil::Date;
use toml::de::{DeTable, DeValue};

use crate::case::files::folder::{READ, SETTINGS};
use crate::storage::csv_writer::{Field, unguarded};
use crate::storage::workbook::writer::{LONGEST_NAME, Sheet, WorkbookError, workbook_bytes};

const MEANINGS: [(&str, &str); 13] = [
    (
        "horizon",
        "How far to plan: a number of steps, or a duration such as 10y",
    ),
    (
        "occasion_cost",
        "The cost of one stop, however many parts are replaced in it",
    ),
    (
        "start",
        "The first step: a number, or a date if step is set; 0 if empty",
    ),
    ("step", "day, week, month, quarter or year"),
    (
        "discount_rate",
        "Per year if step is set, and per step otherwise; 0 if empty",
    ),
    (
        "end",
        "continue (if empty): the unit stays in service; stop: it retires",
    ),
    (
        "usage",
        "The pace of each counter, as in 6000 h/year, 150 starts/year",
    ),
    ("hours", "The crew hours of each step; no limit if empty"),
    (
        "fleet_stops",
        "The most units that can be stopped in one step; no limit if empty",
    ),
    (
        "fleet_hours",
        "The crew hours of each step for all units together; no limit if empty",
    ),
    (
        "campaign_cost",
        "Paid once for each step in which any unit has a planned stop",
    ),
    ("currency", "A name or sign to show beside money"),
    ("name", "The name of the case; that of this file if empty"),
];

const GUIDE: [&str; 14] = [
    "Put your own numbers in, save, and run: opportune check FILE.xlsx, then opportune plan \
     FILE.xlsx",
    "Keep the names of the sheets and the columns. This sheet is not read.",
    "",
    "components: a row for each part, with its wear and its costs. An empty cell takes the \
     default.",
    "case: the settings.",
    "fleet (optional): unit, type, age, usage, size.",
    "repairs (optional): component, repair, cost, and either restores, or from and to.",
    "history.csv (optional): component, date or step, event (replaced, repaired, inspected, \
     failed), state.",
    "practice (optional): what is done today, as component (or all), action, every, act_at.",
    "redundancy (optional): set, members (as a | b), needs, failure_cost, downtime_cost.",
    "calendar (optional): from, to, status (closed), occasion_cost, hours.",
    "groups (optional): group, setup_cost.",
    "budgets (optional): from, to, limit, scope (unit or fleet).",
    "matrix NAME: the chances of moving between states in one step, for parts whose matrix is \
     NAME.",
];

/// A workbook that reads as the same case as `files`, each a path within the case's folder and its
/// content, as plain comma-separated text or TOML. A `README.md` goes on the sheet of notes.
///
/// # Errors
/// If a file is malformed, or the name of a matrix is too long for a sheet.
pub fn case_workbook(files: &[(&str, &str)]) -> Result<Vec<u8>, WorkbookError> {
    let mut sheets = Vec::new();
    for path in READ {
        match (path.strip_suffix(".csv"), content(files, path)) {
            (Some(name), Some(text)) => sheets.push(table(name, text)?),
            (Some(_), None) => {}
            (None, text) => sheets.push(settings(text.unwrap_or_default())?),
        }
    }
    for (path, text) in files {
        if let Some(name) = path
            .strip_prefix("matrices/")
            .and_then(|name| name.strip_suffix(".csv"))
        {
            let sheet = format!("matrix {name}");
            if sheet.encode_utf16().count() > LONGEST_NAME {
                return Err(WorkbookError(format!(
                    "the name of {path} is too long for a sheet"
                )));
            }
            sheets.push(table(&sheet, text)?);
        }
    }
    sheets.push(notes(
        content(files, "README.md").unwrap_or("# A case for opportune"),
    ));
    workbook_bytes(&sheets)
}

fn content<'a>(files: &[(&str, &'a str)], wanted: &str) -> Option<&'a str> {
    let &(_, text) = files.iter().find(|(path, _)| *path == wanted)?;
    Some(text)
}

fn table(name: &str, text: &str) -> Result<Sheet, WorkbookError> {
    let malformed = |error| WorkbookError(format!("{name}: {error}"));
    let mut reader = csv::ReaderBuilder::new()
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(Some(b'#'))
        .from_reader(text.as_bytes());
    let header = reader.headers().map_err(malformed)?.clone();
    let rows = reader
        .records()
        .map(|row| Ok(row.map_err(malformed)?.iter().map(field).collect()));
    Ok(Sheet::new(
        name,
        &Vec::from_iter(&header),
        rows.collect::<Result<_, _>>()?,
    ))
}

/// A number or a date only if it reads back as the same text, since it may be a name such as `007`.
fn field(text: &str) -> Field {
    match (text.parse::<f64>(), text.parse::<Date>()) {
        _ if text.is_empty() => Field::Empty,
        (Ok(number), _) if number.is_finite() && number.to_string() == text => {
            Field::Number(number)
        }
        (_, Ok(date)) if date.to_string() == text => Field::Date(text.to_owned()),
        _ => Field::Text(unguarded(text).to_owned()),
    }
}

fn settings(text: &str) -> Result<Sheet, WorkbookError> {
    let table = DeTable::parse(text)
        .map_err(|error| WorkbookError(format!("{SETTINGS}: {}", error.message())))?;

    let mut rows: Vec<_> = MEANINGS
        .iter()
        .map(|(name, meaning)| blank(name, meaning))
        .collect();
    for (name, value) in table.get_ref() {
        let position = MEANINGS
            .iter()
            .position(|(known, _)| known == name.get_ref())
            .unwrap_or_else(|| {
                rows.push(blank(name.get_ref(), ""));
                rows.len() - 1
            });
        rows[position][1] = match value.get_ref() {
            DeValue::String(text) => field(text),
            _ => field(&text[value.span()].replace('_', "")),
        };
    }
    Ok(Sheet::new("case", &["setting", "value", "meaning"], rows))
}

/// The row of a setting that has no value yet.
fn blank(name: &str, meaning: &str) -> Vec<Field> {
    vec![
        Field::Text(name.into()),
        Field::Empty,
        Field::Text(meaning.into()),
    ]
}

fn notes(readme: &str) -> Sheet {
    let mut lines = readme.lines();
    let title = lines.next().unwrap_or_default().trim_start_matches("# ");
    let lines = lines
        .skip_while(|line| line.is_empty())
        .chain([""])
        .chain(GUIDE);
    Sheet::new(
        "notes",
        &[title],
        lines
            .map(|line| vec![Field::Text(line.to_owned())])
            .collect(),
    )
}
