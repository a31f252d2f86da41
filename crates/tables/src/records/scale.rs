//! From ratings as they are written to states, best first.

use std::str::FromStr;

use opportune_deterioration::fit::{MAX_FITTED_STATES, Rating};

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::base::spelling::name_key;
use crate::base::text::quoted;
use crate::records::contents::Records;
use crate::records::record_file::{RecordFile, listed};
use crate::records::series::{self, Entry, Series, SeriesColumns};
use crate::records::survey::{add_new_ratings, is_one_survey, rises_with_age};
use crate::value::parsed::{Parsed, wrong};

/// How ratings become states.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Scale {
    /// Each whole number is a state. The way that most changes go is the way of wear.
    Numbers,
    /// An index, cut into bands.
    Bands(Bands),
    /// These ratings, best first.
    Labels(Vec<String>),
}

/// The limits between bands of an index, from the best to the worst. A limit belongs to the band
/// above it.
#[derive(Debug, Clone)]
pub struct Bands(Vec<f64>);

impl FromStr for Bands {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let limit = |text: &str| {
            text.trim()
                .parse::<f64>()
                .ok()
                .filter(|limit| limit.is_finite())
        };
        let limits: Vec<f64> = (text.split(',').map(limit).collect::<Option<_>>())
            .ok_or("give numbers with commas between them, such as 80,70,60")?;
        if limits.len() >= MAX_FITTED_STATES {
            Err(format!("give at most {} limits", MAX_FITTED_STATES - 1))
        } else if limits.is_sorted_by(|a, b| a < b) || limits.is_sorted_by(|a, b| a > b) {
            Ok(Self(limits))
        } else {
            Err(
                "give the limits in order from the best to the worst, each once, such as 80,70,60"
                    .into(),
            )
        }
    }
}

impl Bands {
    /// The bands from the lowest up.
    fn labels(&self) -> Vec<String> {
        let mut limits = self.0.clone();
        limits.sort_by(f64::total_cmp);
        let between = limits
            .windows(2)
            .map(|ends| format!("{} to {}", ends[0], ends[1]));
        let [lowest, highest] = [
            format!("below {}", limits[0]),
            format!("{} or more", limits[limits.len() - 1]),
        ];
        [lowest]
            .into_iter()
            .chain(between)
            .chain([highest])
            .collect()
    }
}

/// Ratings as positions among their labels, before it is settled which end is best.
struct Rated {
    series: Series<usize>,
    labels: Vec<String>,
    /// `None` if only the ratings can tell.
    rises_with_wear: Option<bool>,
}

pub(super) fn read(
    source: &RecordFile,
    columns: &SeriesColumns,
    scale: &Scale,
    diagnostics: &mut Diagnostics,
) -> Checked<Records<Rating>> {
    let Rated {
        series,
        mut labels,
        rises_with_wear,
    } = match scale {
        Scale::Labels(labels) => labelled(source, columns, labels, diagnostics)?,
        Scale::Bands(bands) => banded(source, columns, bands, diagnostics)?,
        Scale::Numbers => numbered(source, columns, diagnostics)?,
    };
    let rating = |entry: &Entry<usize>| Rating {
        asset: entry.asset,
        time: entry.time,
        state: entry.value,
    };
    let mut ratings: Vec<Rating> = series.entries.iter().map(rating).collect();
    let is_from_new = columns.age.is_some()
        || !series.is_dated && is_one_survey(source, &mut ratings, diagnostics);
    let rises_with_wear = match rises_with_wear {
        Some(rises) => rises,
        None if is_from_new => rises_with_age(source, &ratings, diagnostics)?,
        None => mostly_rise(source, &mut ratings, diagnostics)?,
    };
    if !rises_with_wear {
        labels.reverse();
        ratings
            .iter_mut()
            .for_each(|rating| rating.state = labels.len() - 1 - rating.state);
    }
    if is_from_new {
        add_new_ratings(&mut ratings);
    }
    Ok(Records {
        labels,
        is_from_new,
        ..Records::new(ratings, series.is_dated)
    })
}

fn banded(
    source: &RecordFile,
    columns: &SeriesColumns,
    bands: &Bands,
    diagnostics: &mut Diagnostics,
) -> Checked<Rated> {
    let Bands(limits) = bands;
    let band = |text: &str| {
        let index = series::number(source, text)?;
        Ok(limits.iter().filter(|&&limit| index >= limit).count())
    };
    Ok(Rated {
        series: series::read(source, columns, band, diagnostics)?,
        labels: bands.labels(),
        rises_with_wear: limits.get(1).map(|&second| second > limits[0]),
    })
}

fn labelled(
    source: &RecordFile,
    columns: &SeriesColumns,
    labels: &[String],
    diagnostics: &mut Diagnostics,
) -> Checked<Rated> {
    let keys: Vec<String> = labels.iter().map(|label| name_key(label)).collect();
    let is_new = |index: usize| !keys[index].is_empty() && !keys[..index].contains(&keys[index]);
    if !(2..=MAX_FITTED_STATES).contains(&keys.len()) || !(0..keys.len()).all(is_new) {
        let message = format!(
            "give from 2 to {MAX_FITTED_STATES} different ratings, best first, such as \
             good,worn,failed"
        );
        return Err(diagnostics.error(Place::option("Scale::Labels"), message));
    }
    let state = |text: &str| labelled_state(source, text, labels, &keys);
    Ok(Rated {
        series: series::read(source, columns, state, diagnostics)?,
        labels: labels.to_vec(),
        rises_with_wear: Some(true),
    })
}

/// The label that `text` is: exactly, or else by its [`name_key`], or else as a number.
fn labelled_state(
    source: &RecordFile,
    text: &str,
    labels: &[String],
    keys: &[String],
) -> Parsed<usize> {
    if let Some(state) = labels.iter().position(|label| label == text) {
        return Ok(state);
    }
    let key = name_key(text);
    if let Some(state) = keys.iter().position(|known| *known == key) {
        return Ok(state);
    }
    if let Ok(number) = source.table.number(text)
        && let Some(state) = labels.iter().position(|label| label.parse() == Ok(number))
    {
        return Ok(state);
    }
    let known = listed(labels.iter().map(String::as_str));
    wrong(
        Message::new(format!("this is none of {known}; add it to "))
            .option("Scale::Labels")
            .text(", or give ")
            .option_with("missing", quoted(text)),
    )
}

/// Whole numbers as states, from the lowest up. One that is skipped is still a state, which the fit
/// will miss.
fn numbered(
    source: &RecordFile,
    columns: &SeriesColumns,
    diagnostics: &mut Diagnostics,
) -> Checked<Rated> {
    let whole = |text: &str| whole_rating(source, text);
    let Series { entries, is_dated } = series::read(source, columns, whole, diagnostics)?;
    let values = || entries.iter().map(|entry| entry.value);
    let lowest = values().min().unwrap_or(0);
    let highest = values().max().unwrap_or(0);
    if highest - lowest >= MAX_FITTED_STATES as i64 {
        let message = Message::new(format!(
            "the ratings run from {lowest} to {highest}, which is \
             more than {MAX_FITTED_STATES} states; group them \
             with "
        ))
        .option("Scale::Bands")
        .text(", list them with ")
        .option("Scale::Labels")
        .text(", or name a code for \"no reading\" with ")
        .option("missing");
        return Err(diagnostics.error(source.place(), message));
    }
    let state = |entry: &Entry<i64>| Entry {
        asset: entry.asset,
        time: entry.time,
        value: (entry.value - lowest) as usize,
    };
    let labels = (lowest..=highest)
        .map(|number| number.to_string())
        .collect();
    let entries = entries.iter().map(state).collect();
    Ok(Rated {
        series: Series { entries, is_dated },
        labels,
        rises_with_wear: None,
    })
}

fn whole_rating(source: &RecordFile, text: &str) -> Parsed<i64> {
    match source.table.number(text) {
        Ok(number) if number.fract() == 0.0 && number.abs() < 1e15 => Ok(number as i64),
        Ok(_) => wrong(
            Message::new("this is not a whole number; cut an index into states with ")
                .option("Scale::Bands")
                .text(", as in ")
                .option_with("Scale::Bands", "80,70,60"),
        ),
        Err(_) if !text.contains(char::is_numeric) => wrong(
            Message::new("this is not a number; list such ratings best first, as in ")
                .option_with("Scale::Labels", "good,worn,failed")
                .text(", or give ")
                .option_with("missing", quoted(text)),
        ),
        Err(error) => Err(error),
    }
}

/// Wear takes many small steps and a repair one large one, so the commoner direction is that of
/// wear.
fn mostly_rise(
    source: &RecordFile,
    ratings: &mut [Rating],
    diagnostics: &mut Diagnostics,
) -> Checked<bool> {
    ratings.sort_unstable_by(|a, b| a.asset.cmp(&b.asset).then(a.time.total_cmp(&b.time)));
    let pairs = || {
        ratings
            .windows(2)
            .filter(|pair| pair[0].asset == pair[1].asset && pair[0].time < pair[1].time)
    };
    let up = pairs().filter(|pair| pair[0].state < pair[1].state).count();
    let down = pairs().filter(|pair| pair[0].state > pair[1].state).count();
    let counts = format!("ratings go up in {up} pairs and down in {down}");
    let remedy = Message::new("list the ratings with ")
        .option("Scale::Labels")
        .text(", or at least two limits with ")
        .option("Scale::Bands")
        .text(", best first");
    if up == down && up > 0 {
        let message = Message::new(format!("{counts}, so it is unclear which end is best; "));
        return Err(diagnostics.error(source.place(), message.append(remedy)));
    }
    if up.min(down) * 2 > up.max(down) {
        let best = if up > down { "low" } else { "high" };
        let message = Message::new(format!(
            "{counts}, so {best} was taken to be good; if it is not, "
        ));
        diagnostics.note(source.place(), message.append(remedy));
    }
    Ok(up >= down)
}
