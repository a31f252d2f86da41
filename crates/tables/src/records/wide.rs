//! Tables with a row for each asset and a column for each year.

use std::collections::{BTreeMap, HashMap};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::spelling::compact;
use crate::base::text::counted;
use crate::records::record_file::{RecordFile, listed};

/// The column that holds the readings of one year.
#[derive(Clone)]
pub(super) struct YearColumn {
    pub(super) column: usize,
    pub(super) year: f64,
}

/// The one year in a title, and the rest of the title.
fn split_year(title: &str) -> Option<(f64, String)> {
    let is_year = |digits: &&str| digits.len() == 4 && ("1800".."2200").contains(digits);
    let mut years = title
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(is_year);
    let year = years.next().filter(|_| years.next().is_none())?;
    // A spreadsheet may save a numeric title as 2013.0.
    let rest = if title.parse::<f64>().is_ok() {
        String::new()
    } else {
        compact(&title.replacen(year, "", 1))
    };
    Some((year.parse().ok()?, rest))
}

/// The columns of readings, each with its year. They are those whose titles differ only in the
/// year.
pub(super) fn year_columns(
    source: &RecordFile,
    wanted: Option<&str>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<YearColumn>> {
    let titles = source.table.header();
    let mut families: BTreeMap<String, Vec<YearColumn>> = BTreeMap::new();
    for (column, title) in titles.iter().enumerate() {
        if let Some((year, rest)) = split_year(title) {
            families
                .entry(rest)
                .or_default()
                .push(YearColumn { column, year });
        }
    }
    let (series, strays): (Vec<_>, Vec<_>) = families
        .into_iter()
        .partition(|(_, columns)| columns.len() > 1);
    let chosen = Vec::from_iter(
        series
            .iter()
            .filter(|(rest, _)| wanted.is_none_or(|name| compact(name) == *rest)),
    );
    let [(_, columns)] = chosen[..] else {
        let message = if series.is_empty() {
            Message::new(
                "the table has no column for each year; for one with a row for each reading, give ",
            )
            .option("time")
            .text(" and ")
            .option("value")
            .text(format!(", from {}", listed(source.titles())))
        } else {
            let firsts = series
                .iter()
                .map(|(_, columns)| titles[columns[0].column].as_str());
            Message::new("say which columns hold the readings: give ")
                .option("value")
                .text(format!(
                    " with what their titles have besides the year (\"\" for nothing). The series \
                     begin with {}",
                    listed(firsts)
                ))
        };
        return Err(diagnostics.error(source.place(), message));
    };
    for (_, stray) in strays {
        let message =
            "this column was not read, since its title is unlike those of the other years";
        diagnostics.note(source.place().column(&titles[stray[0].column]), message);
    }
    Ok(columns.clone())
}

pub(super) fn note_repeated_ids(source: &RecordFile, id: usize, diagnostics: &mut Diagnostics) {
    let mut first_rows = HashMap::new();
    let mut repeats = source
        .table
        .rows()
        .filter(|row| !row.text(id).is_empty())
        .filter_map(|row| {
            let first = *first_rows.entry(row.text(id)).or_insert(row.number());
            (first != row.number()).then_some((row, first))
        });
    if let Some((row, first)) = repeats.next() {
        let more = match repeats.count() {
            0 => String::new(),
            more => format!(", here and in {}", counted(more, "more row")),
        };
        let message = format!(
            "this id is repeated from row {first}; each row was taken as an asset of its own{more}"
        );
        diagnostics.note(row.place(id), message);
    }
}
